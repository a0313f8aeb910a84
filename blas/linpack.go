package blas

import (
	"fmt"
	"math"

	"github.com/lbfgsb/lbfgsb/internal/kernel"
)

// A PivotError is LINPACK's nonzero info.
type PivotError struct {
	Routine string // "dpofa" or "dtrsl"
	Info    int    // the row and column at fault, counted from 1
}

// Error names the routine and the pivot.
func (e *PivotError) Error() string {
	if e.Routine == "dpofa" {
		return fmt.Sprintf("blas: dpofa: the leading minor of order %d is not positive definite", e.Info)
	}
	return fmt.Sprintf("blas: %s: diagonal element %d is zero", e.Routine, e.Info)
}

func checkMatrix(a []float64, lda, n int) error {
	if n > 0 && (lda < n || len(a) < n || n-1 > (len(a)-n)/lda) {
		return fmt.Errorf("blas: length %d with leading dimension %d does not hold a matrix of order %d", len(a), lda, n)
	}
	return nil
}

// Dpofa overwrites the upper triangle of a symmetric positive definite matrix
// with R, where RᵀR is the matrix. It does not touch the lower triangle.
// Element (i, j) is a[i+j*lda]. If the matrix is not positive definite, the
// error is a [*PivotError] and the factorization is left unfinished.
func Dpofa(a []float64, lda, n int) error {
	if err := checkMatrix(a, lda, n); err != nil {
		return err
	}
	for j := range n {
		column := a[j*lda:][:j+1]
		for k := range j {
			earlier := a[k*lda:][:k+1]
			column[k] = (column[k] - kernel.Dot(earlier[:k], column)) / earlier[k]
		}
		pivot := column[j] - kernel.Dot(column[:j], column)
		if pivot <= 0 {
			return &PivotError{"dpofa", j + 1}
		}
		column[j] = math.Sqrt(pivot)
	}
	return nil
}

// A Job tells [Dtrsl] which system to solve. The values are LINPACK's.
type Job int

// The triangle of T to use, and whether to solve with its transpose.
const (
	Lower           Job = 0
	Upper           Job = 1
	LowerTransposed Job = 10
	UpperTransposed Job = 11
)

// Dtrsl overwrites b with the solution of Tx = b or Tᵀx = b, for a triangular
// T stored as in [Dpofa]. If T has a zero on its diagonal, the error is a
// [*PivotError] and b is unchanged.
func Dtrsl(t []float64, ldt, n int, b []float64, job Job) error {
	if err := checkMatrix(t, ldt, n); err != nil {
		return err
	}
	if _, err := first("b", n, b, 1); err != nil {
		return err
	}
	for j := range n {
		if t[j*ldt+j] == 0 {
			return &PivotError{"dtrsl", j + 1}
		}
	}
	upper, transposed := job%10 != 0, job%100/10 != 0
	for step := range n {
		j := step
		if upper != transposed {
			j = n - 1 - step
		}
		column := t[j*ldt:][:n]
		offDiagonal, others := column[j+1:], b[j+1:n]
		if upper {
			offDiagonal, others = column[:j], b[:j]
		}
		if transposed {
			b[j] -= kernel.Dot(offDiagonal, others)
		}
		if b[j] /= column[j]; !transposed && b[j] != 0 {
			kernel.Along(others, others, -b[j], offDiagonal)
		}
	}
	return nil
}
