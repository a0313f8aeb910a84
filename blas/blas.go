// Package blas has the BLAS and LINPACK routines that Algorithm 778 ships.
//
// They take the Fortran's arguments in its order and give its bits on every
// processor: sums run in order, and no multiply is fused with an add. A
// Fortran argument such as a(i) becomes the slice a[i-1:]. Where the Fortran
// would read out of bounds, these return an error and change nothing.
//
// A vector is n elements of a slice, inc apart. With a negative increment it
// runs backward from the far end. If n <= 0 it is empty.
package blas

import (
	"errors"
	"fmt"
	"math"

	"github.com/lbfgsb/lbfgsb/internal/kernel"
)

// first returns the index of a vector's first element, having checked that
// the slice holds all of it.
func first(name string, n int, x []float64, inc int) (int, error) {
	if n <= 0 {
		return 0, nil
	}
	stride := uint(max(inc, -inc))
	if len(x) == 0 || stride > 0 && uint(n-1) > uint(len(x)-1)/stride {
		return 0, fmt.Errorf("blas: %s has length %d, too short for %d elements with increment %d", name, len(x), n, inc)
	}
	return max(0, (1-n)*inc), nil
}

func firsts(n int, x []float64, incx int, y []float64, incy int) (ix, iy int, err error) {
	ix, errX := first("x", n, x, incx)
	iy, errY := first("y", n, y, incy)
	return ix, iy, errors.Join(errX, errY)
}

// Ddot returns the sum of x[i]*y[i].
func Ddot(n int, x []float64, incx int, y []float64, incy int) (float64, error) {
	ix, iy, err := firsts(n, x, incx, y, incy)
	if err != nil {
		return 0, err
	}
	sum := 0.0
	for i := range n {
		sum += float64(x[ix+i*incx] * y[iy+i*incy])
	}
	return sum, nil
}

// Daxpy adds a*x to y. If a is 0 it does nothing, even where x is not finite.
func Daxpy(n int, a float64, x []float64, incx int, y []float64, incy int) error {
	ix, iy, err := firsts(n, x, incx, y, incy)
	if err != nil || a == 0 {
		return err
	}
	for i := range n {
		y[iy+i*incy] += float64(a * x[ix+i*incx])
	}
	return nil
}

// Dcopy copies x to y.
func Dcopy(n int, x []float64, incx int, y []float64, incy int) error {
	ix, iy, err := firsts(n, x, incx, y, incy)
	if err != nil {
		return err
	}
	for i := range n {
		y[iy+i*incy] = x[ix+i*incx]
	}
	return nil
}

// Dscal multiplies x by a. It does nothing if incx <= 0.
func Dscal(n int, a float64, x []float64, incx int) error {
	if incx <= 0 {
		return nil
	}
	if _, err := first("x", n, x, incx); err != nil {
		return err
	}
	for i := range n {
		x[i*incx] *= a
	}
	return nil
}

// Dnrm2 returns the Euclidean norm of x, without needless overflow or
// underflow, or 0 if incx <= 0.
//
// As in the standard BLAS, n counts the elements. Algorithm 778's own version,
// which it never calls, takes n as the last index; the two agree when incx is 1.
func Dnrm2(n int, x []float64, incx int) (float64, error) {
	if incx <= 0 {
		return 0, nil
	}
	if _, err := first("x", n, x, incx); err != nil {
		return 0, err
	}
	scale := 0.0
	for i := range n {
		scale = max(scale, math.Abs(x[i*incx]))
	}
	if scale == 0 || !kernel.Finite(scale) {
		return scale, nil
	}
	sum := 0.0
	for i := range n {
		scaled := x[i*incx] / scale
		sum += float64(scaled * scaled)
	}
	return scale * math.Sqrt(sum), nil
}
