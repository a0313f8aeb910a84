package blas_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lbfgsb/lbfgsb/blas"
	"github.com/lbfgsb/lbfgsb/internal/kernel"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Solve a positive definite system by its Cholesky factor.
func Example() {
	a := []float64{4, 2, 2, 10}
	b := []float64{8, 22}
	if err := blas.Dpofa(a, 2, 2); err != nil {
		fmt.Println(err)
		return
	}
	for _, job := range []blas.Job{blas.UpperTransposed, blas.Upper} {
		if err := blas.Dtrsl(a, 2, 2, b, job); err != nil {
			fmt.Println(err)
			return
		}
	}
	fmt.Println(b)
	// Output: [1 2]
}

func TestIncrements(t *testing.T) {
	x, y := []float64{1, 9, 2, 9, 3}, []float64{10, 20, 30}
	dot, err := blas.Ddot(3, x, 2, y, -1)
	require.NoError(t, err)
	assert.Equal(t, 100.0, dot)

	require.NoError(t, blas.Daxpy(3, 2, x, -2, y, 1))
	assert.Equal(t, []float64{16, 24, 32}, y)
	require.NoError(t, blas.Dcopy(2, x, 0, y, 2))
	assert.Equal(t, []float64{1, 24, 1}, y)
	require.NoError(t, blas.Dscal(2, 3, x, 4))
	assert.Equal(t, []float64{3, 9, 2, 9, 9}, x)

	norm, err := blas.Dnrm2(2, []float64{3e300, 1, 4e300}, 2)
	require.NoError(t, err)
	assert.InEpsilon(t, 5e300, norm, 1e-15)
}

func TestDaxpyWithZeroDoesNothing(t *testing.T) {
	y := []float64{1}
	require.NoError(t, blas.Daxpy(1, 0, []float64{math.Inf(1)}, 1, y, 1))
	assert.Equal(t, 1.0, y[0])
}

func TestShortSlicesAreErrors(t *testing.T) {
	x := []float64{1, 2, 3}
	_, err := blas.Ddot(2, x, 3, x, 1)
	assert.ErrorContains(t, err, "x has length 3")
	_, err = blas.Dnrm2(math.MaxInt, x, math.MaxInt)
	assert.Error(t, err)
	assert.ErrorContains(t, blas.Daxpy(2, 1, x, 1, x, math.MinInt), "y has length 3")
	assert.Error(t, blas.Dcopy(1, nil, 0, x, 1))
	assert.Error(t, blas.Dscal(4, 2, x, 1))
	assert.Error(t, blas.Dpofa(x, 2, 2))
	assert.Error(t, blas.Dtrsl(x, 0, 1, x, blas.Upper))
	assert.Equal(t, []float64{1, 2, 3}, x)
}

func TestPivotErrors(t *testing.T) {
	assert.Equal(t, &blas.PivotError{Routine: "dpofa", Info: 2}, blas.Dpofa([]float64{1, 2, 2, 4}, 2, 2))
	assert.Equal(t, &blas.PivotError{Routine: "dtrsl", Info: 1}, blas.Dtrsl([]float64{0}, 1, 1, []float64{1}, blas.Lower))
}

func randomMatrix(rng *rand.Rand, n int) []float64 {
	a := make([]float64, n*n)
	for i := range n {
		for j := range i {
			a[i*n+j] = rng.NormFloat64()
			a[j*n+i] = a[i*n+j]
		}
		a[i*n+i] = 2 * float64(n)
	}
	return a
}

func TestDtrslSolvesEachJob(t *testing.T) {
	const n = 7
	a := randomMatrix(rand.New(rand.NewPCG(1, 1)), n)
	for _, job := range []blas.Job{blas.Lower, blas.Upper, blas.LowerTransposed, blas.UpperTransposed} {
		x := slices.Clone(a[:n])
		require.NoError(t, blas.Dtrsl(a, n, n, x, job))
		for i := range n {
			lo, hi := 0, i+1
			if job == blas.Upper || job == blas.LowerTransposed {
				lo, hi = i, n
			}
			assert.InDelta(t, a[i], kernel.Dot(a[i*n:][lo:hi], x[lo:hi]), 1e-13, "job %d", job)
		}
	}
}

// The solver works by rows, and is held to the Fortran by its digests. This
// holds the routines here to the solver.
func TestSameBitsAsTheSolver(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for n := 1; n < 20; n++ {
		a := randomMatrix(rng, n)
		rows := kernel.Small{Data: slices.Clone(a), Stride: n}
		got, want := slices.Clone(a[:n]), slices.Clone(a[:n])
		require.NoError(t, blas.Dpofa(a, n, n))
		require.NoError(t, blas.Dtrsl(a, n, n, got, blas.UpperTransposed))
		require.NoError(t, blas.Dtrsl(a, n, n, got, blas.Upper))
		require.True(t, rows.Factor(n, n))
		rows.SolveTransposed(want)
		rows.Solve(want)
		assert.Equal(t, want, got)
	}
}
