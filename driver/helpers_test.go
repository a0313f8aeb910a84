package driver_test

import (
	"context"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/lbfgsb/lbfgsb/driver"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type funcGrad = func(grad, x []float64) float64

var (
	inf = math.Inf(1)
	nan = math.NaN()
)

// mul keeps the compiler from fusing, so that counts hold on every processor.
func mul(a, b float64) float64 { return float64(a * b) }

// bowl is (x-1)² + 4(y+2)².
func bowl(g, x []float64) float64 {
	a, b := x[0]-1, x[1]+2
	g[0], g[1] = 2*a, 8*b
	return mul(a, a) + mul(4*b, b)
}

func rosenbrock(g, x []float64) (f float64) {
	clear(g)
	for i := range len(x) - 1 {
		gap, miss := x[i+1]-mul(x[i], x[i]), 1-x[i]
		f += mul(100*gap, gap) + mul(miss, miss)
		g[i] += mul(-400*x[i], gap) - mul(2, miss)
		g[i+1] += mul(200, gap)
	}
	return f
}

func repeat(n int, values ...float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = values[i%len(values)]
	}
	return v
}

func boxed(f funcGrad, n int, radius float64) driver.Problem {
	return driver.Problem{FuncGrad: f, Lower: repeat(n, -radius), Upper: repeat(n, radius)}
}

func valueOnly(f funcGrad) func([]float64) float64 {
	return func(x []float64) float64 { return f(make([]float64, len(x)), x) }
}

// transformed returns factor*f + offset.
func transformed(f funcGrad, factor, offset float64) funcGrad {
	return func(g, x []float64) float64 {
		v := f(g, x)
		for i := range g {
			g[i] *= factor
		}
		return mul(factor, v) + offset
	}
}

// minimize is driver.Minimize, with the promises that hold for every run checked.
func minimize(t *testing.T, p driver.Problem, x0 []float64, opts ...driver.Option) (driver.Result, error) {
	t.Helper()
	var calls atomic.Int64
	var first float64
	inBox := func(x []float64) {
		for i, v := range x {
			if v-v != 0 || p.Lower != nil && v < p.Lower[i] || p.Upper != nil && v > p.Upper[i] {
				t.Errorf("x[%d] = %g is outside the box", i, v)
			}
		}
	}
	watch := func(x []float64, evaluate func() float64) float64 {
		inBox(x)
		f := evaluate()
		if calls.Add(1) == 1 {
			first = f
		}
		copy(x, repeat(len(x), nan)) // which must do no harm
		return f
	}
	watched := p
	if p.FuncGrad != nil {
		watched.FuncGrad = func(g, x []float64) float64 { return watch(x, func() float64 { return p.FuncGrad(g, x) }) }
	} else {
		watched.Func = func(x []float64) float64 { return watch(x, func() float64 { return p.Func(x) }) }
	}
	start := slices.Clone(x0)

	r, err := driver.Minimize(context.Background(), watched, start, opts...)

	require.Equal(t, x0, start)
	require.EqualValues(t, calls.Load(), r.Evaluations)
	require.False(t, err != nil && r.Status.Converged())
	inBox(r.X)
	if first-first == 0 {
		require.LessOrEqual(t, r.F, first)
		if g := make([]float64, len(x0)); p.FuncGrad == nil {
			require.Equal(t, p.Func(r.X), r.F)
		} else if require.Equal(t, p.FuncGrad(g, r.X), r.F); r.Status != driver.NonFinite {
			require.Equal(t, g, r.Grad)
		}
	}
	return r, err
}

// solve is minimize for a run that must converge.
func solve(t *testing.T, p driver.Problem, x0 []float64, opts ...driver.Option) driver.Result {
	t.Helper()
	r, err := minimize(t, p, x0, opts...)
	assert.NoError(t, err)
	assert.True(t, r.Status.Converged(), "%v: %s", r.Status, r.Message)
	return r
}

// finish steps s to its end.
func finish(s *driver.Stepper, f funcGrad) (driver.Result, error) {
	for request := s.Step(); request != driver.Done; request = s.Step() {
		if request == driver.Evaluate {
			s.SetValue(f(s.Grad(), s.X()))
		}
	}
	return s.Result()
}
