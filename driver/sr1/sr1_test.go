package sr1_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/lbfgsb/lbfgsb/driver"
	"github.com/lbfgsb/lbfgsb/driver/cute"
	"github.com/lbfgsb/lbfgsb/driver/sr1"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func Example() {
	p, err := cute.New("TORSION1", 10)
	if err != nil {
		log.Fatal(err)
	}
	r, err := sr1.Minimize(context.Background(), p.Problem, p.Start, driver.WithMemory(5))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: f = %.6f with %d active bounds\n", r.Status, r.F, len(r.Active))
	// Output: small gradient: f = -0.492342 with 68 active bounds
}

func obstacle(t *testing.T) cute.Instance {
	p, err := cute.New("OBSTCLBM", 14)
	require.NoError(t, err)
	return p
}

func TestEachSearchFindsTheMinimum(t *testing.T) {
	p := obstacle(t)
	want, err := driver.Minimize(context.Background(), p.Problem, p.Start, driver.WithFactr(0))
	require.NoError(t, err)
	costs := map[int]bool{}
	for _, config := range []sr1.Config{{}, {NoBisection: true}, {NoBisection: true, ShortSteps: true}} {
		got, err := config.Minimize(context.Background(), p.Problem, p.Start)
		require.NoError(t, err)
		assert.Equal(t, driver.SmallGradient, got.Status)
		assert.InDelta(t, want.F, got.F, 1e-8)
		assert.Len(t, got.Active, len(want.Active))
		costs[got.Evaluations] = true
	}
	assert.Len(t, costs, 3)
}

func TestCountsAndLimits(t *testing.T) {
	p := obstacle(t)
	for budget := 1; budget < 400; budget += 13 {
		for _, differences := range []bool{false, true} {
			values, gradients, g := 0, 0, make([]float64, len(p.Start))
			apart := driver.Problem{Lower: p.Lower, Upper: p.Upper, Func: func(x []float64) float64 {
				for i := range x {
					require.True(t, p.Lower[i] <= x[i] && x[i] <= p.Upper[i])
				}
				values++
				defer clear(x)
				return p.FuncGrad(g, x)
			}}
			if !differences {
				apart.Grad = func(g, x []float64) { gradients++; p.FuncGrad(g, x) }
			}
			r, err := sr1.Minimize(context.Background(), apart, p.Start, driver.WithMaxEvaluations(budget), driver.WithMaxIterations(12))
			require.NoError(t, err)
			require.Contains(t, []driver.Status{driver.EvaluationLimit, driver.IterationLimit}, r.Status)
			require.True(t, values == r.Evaluations && values <= budget && r.Iterations <= 12)
			if require.Equal(t, p.FuncGrad(g, r.X), r.F); !differences {
				require.Equal(t, gradients, r.Gradients)
				require.Equal(t, g, r.Grad)
			}
		}
	}
}

func TestWalls(t *testing.T) {
	for _, wall := range [][2]float64{{math.Inf(1), 0}, {math.Inf(-1), 0}, {math.NaN(), 0}, {1e300, 0}, {1e15, 0}, {-9, math.NaN()}} {
		for _, upper := range [][]float64{nil, {2}} {
			r, err := sr1.Minimize(context.Background(), driver.Problem{Upper: upper, FuncGrad: func(g, x []float64) float64 {
				if g[0] = 20 * (x[0] - 0.3); x[0] < 0.8 {
					return g[0] * g[0] / 40
				}
				g[0] = wall[1]
				return wall[0]
			}}, []float64{0})
			require.NoError(t, err, wall)
			assert.InDelta(t, 0.3, r.X[0], 1e-6, wall)
		}
	}
}

func TestEndings(t *testing.T) {
	p := obstacle(t)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	r, err := sr1.Minimize(ctx, p.Problem, p.Start, driver.WithCallback(func(driver.Progress) bool { return false }))
	require.NoError(t, err)
	assert.Equal(t, driver.Stopped, r.Status)
	r, err = sr1.Minimize(ctx, p.Problem, p.Start, driver.WithCallback(func(driver.Progress) bool { cancel(); return true }))
	assert.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 1, r.Iterations)

	for want, f := range map[driver.Status]func(g, x []float64) float64{
		driver.NonFinite:        func(_, _ []float64) float64 { return math.NaN() },
		driver.LineSearchFailed: func(g, x []float64) float64 { g[0] = -2 * x[0]; return x[0] * x[0] },
	} {
		r, err = sr1.Minimize(context.Background(), driver.Problem{FuncGrad: f}, []float64{1})
		var failure *driver.Failure
		assert.ErrorAs(t, err, &failure)
		assert.Equal(t, want, r.Status)
		assert.Equal(t, []float64{1}, r.X)
	}
	for _, option := range []driver.Option{driver.WithMemory(0), driver.WithNonsmooth(), driver.WithValueScale(4)} {
		_, err = sr1.Minimize(context.Background(), p.Problem, p.Start, option)
		var input *driver.InputError
		assert.ErrorAs(t, err, &input)
	}
}
