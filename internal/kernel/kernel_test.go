package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func normals(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func TestRingDropsTheOldestPair(t *testing.T) {
	r := NewRing(make([]float64, 6), 1, 3)
	for k := range 5 {
		s, y := r.Push()
		s[0], y[0] = float64(k), float64(10*k)
	}
	row := make([]float64, 6)
	r.Row(row, 0)
	assert.Equal(t, []float64{20, 30, 40, 2, 3, 4}, row)
}

func TestBlocksDoNotChangeTheSums(t *testing.T) {
	const n, m = 3001, 7
	rng := rand.New(rand.NewPCG(1, 2))
	r := NewRing(normals(rng, 2*n*m), n, m)
	r.Head, r.Len = 3, m
	status := make([]int32, n)
	for i := 0; i < n; i += 3 {
		status[i] = Active
	}
	coef, want := normals(rng, 2*m), normals(rng, n)
	got := Product{slices.Clone(want), make([]float64, 2*m)}

	r.MulAddMulT(coef, status, got)

	r.MulAdd(want, coef, status)
	assert.Equal(t, want, got.V)
	for j := range m {
		assert.Equal(t, Dot(r.Y(j), want), got.Out[j])
		assert.Equal(t, Dot(r.S(j), want), got.Out[m+j])
	}
}

func TestConfineHidesInfinitiesInRowsLeftOut(t *testing.T) {
	r := NewRing([]float64{math.Inf(1), 2, math.NaN(), 3}, 2, 1)
	r.Len = 1
	p := Product{[]float64{0, 5}, make([]float64, 2)}
	r.MulT(p)
	r.Confine(&p, []int32{Active, 0}, Active, 0)
	assert.Equal(t, []float64{15, 10}, p.Out)
}

func TestSolveKeepsDaxpysShortcut(t *testing.T) {
	b := []float64{4, 0}
	Small{[]float64{2, math.Inf(1), 0, 1}, 2}.Solve(b)
	assert.Equal(t, []float64{2, 0}, b)
}

func TestFirstNonFiniteIgnoresOverflowOfItsOwnSum(t *testing.T) {
	assert.Equal(t, -1, FirstNonFinite([]float64{1e300, -1e300}))
	assert.Equal(t, 1, FirstNonFinite([]float64{1, math.Inf(-1), math.NaN()}))
}
