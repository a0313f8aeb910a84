package driver_test

import (
	"context"
	"math"
	"testing"

	"github.com/lbfgsb/lbfgsb/driver"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDifferencesAtABound(t *testing.T) {
	p := driver.Problem{Lower: []float64{0, -5}, Upper: []float64{2, 5}, Func: func(x []float64) float64 {
		return math.Pow(2-x[0], 1.5) - x[0] + (x[1]-1)*(x[1]-1)
	}}
	for _, option := range []driver.Option{driver.WithDiffWorkers(2), driver.WithCentralDiff(), driver.WithDiffStep(1e-7)} {
		r := solve(t, p, []float64{2, 0}, option)
		assert.InDeltaSlice(t, []float64{2, 1, -2}, append(r.X, r.F), 1e-6)
	}
}

func TestAccuracyOfDifferences(t *testing.T) {
	// The variables are free, on each bound, in a narrow box, and fixed.
	p := driver.Problem{
		Func:  valueOnly(rosenbrock),
		Lower: []float64{-inf, 0.5, -inf, 0.5, 0.5}, Upper: []float64{inf, inf, 0.5, 0.5 + 1e-6, 0.5},
	}
	x, want := repeat(5, 0.5), make([]float64, 5)
	rosenbrock(want, x)
	want[4] = 0
	r, _ := minimize(t, p, x, driver.WithMaxIterations(0))
	assert.InDeltaSlice(t, want, r.Grad, 1e-5)
	assert.Equal(t, 5, r.Evaluations)
	r, _ = minimize(t, p, x, driver.WithMaxIterations(0), driver.WithCentralDiff())
	assert.InDeltaSlice(t, want, r.Grad, 1e-7)
	assert.Equal(t, 9, r.Evaluations)
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	p, x0 := driver.Problem{Func: valueOnly(rosenbrock)}, repeat(7, -1.2, 1)
	assert.Equal(t, solve(t, p, x0), solve(t, p, x0, driver.WithDiffWorkers(3)))
}

func TestAPanicInAWorkerReachesTheCaller(t *testing.T) {
	assert.PanicsWithValue(t, "oops", func() {
		_, _ = driver.Minimize(context.Background(), driver.Problem{Func: func(x []float64) float64 {
			if x[1] != 0 {
				panic("oops")
			}
			return 0
		}}, []float64{0, 0}, driver.WithDiffWorkers(2))
	})
}

func TestAStepTooSmallToChangeFIsWidened(t *testing.T) {
	f := valueOnly(bowl)
	for name, c := range map[string]struct {
		f         func([]float64) float64
		step      float64
		tolerance float64
	}{
		"below an ulp of x": {f, 1e-20, 1e-4},
		"a few ulps of f":   {f, 1e-15, 1e-4},
		"single precision":  {func(x []float64) float64 { return float64(float32(f(x) + 1)) }, 1e-8, 1e-2},
		"float32 arguments": {func(x []float64) float64 { return f([]float64{float64(float32(x[0])), float64(float32(x[1]))}) }, 1e-8, 1e-2},
		"four decimals":     {func(x []float64) float64 { return math.Round(f(x)*1e4) / 1e4 }, 1e-8, 0.05},
		"a large constant":  {func(x []float64) float64 { return f(x) + 1e10 }, 1e-8, 0.05},
	} {
		r, _ := minimize(t, driver.Problem{Func: c.f}, []float64{3, 1}, driver.WithDiffStep(c.step), driver.WithFactr(0))
		assert.InDeltaSlice(t, []float64{1, -2}, r.X, c.tolerance, "%s: %v", name, r.Status)
	}

	r, err := minimize(t, driver.Problem{Func: func(x []float64) float64 { return f(x) + 1e20 }}, []float64{3, 1})
	assert.Equal(t, driver.FlatDifferences, r.Status)
	assert.ErrorContains(t, err, "no difference step changes f")
}

func TestATrulyFlatRegionIsAMinimum(t *testing.T) {
	r := solve(t, driver.Problem{Func: func(x []float64) float64 { return 1 + max(0, x[0]) }}, []float64{-0.01, 5})
	assert.Equal(t, []float64{0, 0}, r.Grad)
}

func TestCheckGradientNamesTheWorstFirst(t *testing.T) {
	p := boxed(func(g, x []float64) float64 { f := rosenbrock(g, x); g[3] *= 1.01; g[1] = nan; return f }, 6, 2)
	p.Lower[5], p.Upper[5] = 1, 1
	entries, err := driver.CheckGradient(context.Background(), p, repeat(6, -7, 0.4))
	require.NoError(t, err)
	require.Len(t, entries, 5)
	assert.Equal(t, []int{1, 3}, []int{entries[0].Index, entries[1].Index})
	assert.InDelta(t, 0.01, entries[1].Error, 1e-3)
	assert.Less(t, entries[2].Error, 1e-8)
	assert.Contains(t, entries[1].String(), "gradient[3]")

	_, err = driver.CheckGradient(context.Background(), driver.Problem{Func: valueOnly(bowl)}, []float64{0, 0})
	assert.ErrorContains(t, err, "no gradient to check")
}
