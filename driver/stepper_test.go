package driver_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/lbfgsb/lbfgsb/driver"
	"github.com/lbfgsb/lbfgsb/setulb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAResetStepperAllocatesNothing(t *testing.T) {
	for method := setulb.LBFGSB; method <= setulb.Diagonal; method++ {
		p, x0 := boxed(rosenbrock, 10, 2), repeat(10, -1.2, 1)
		s, err := driver.NewStepper(repeat(30, 0), nil, nil, driver.WithMethod(method))
		require.NoError(t, err)
		assert.Zero(t, testing.AllocsPerRun(2, func() {
			err = s.Reset(x0, p.Lower, p.Upper)
			for request := s.Step(); request != driver.Done; request = s.Step() {
				s.Progress()
				if request == driver.Evaluate {
					s.SetValue(rosenbrock(s.Grad(), s.X()))
				}
			}
		}), method)
		require.NoError(t, err)
		assert.Error(t, s.Reset(nil, nil, nil))
		got, _ := s.Result()
		assert.Equal(t, solve(t, p, x0, driver.WithMethod(method)), got)
		assert.Equal(t, got.X, s.X())
	}
}

func TestANewIterateIsShownWhateverTheCallerWrote(t *testing.T) {
	s, err := driver.NewStepper([]float64{3, 1}, nil, nil)
	require.NoError(t, err)
	for request := s.Step(); request != driver.Done; request = s.Step() {
		if want := make([]float64, 2); request == driver.Evaluate {
			s.SetValue(bowl(s.Grad(), s.X()))
		} else {
			require.Equal(t, bowl(want, s.X()), s.Progress().F)
			require.Equal(t, want, s.Grad())
		}
		clear(s.X())
	}
	assert.InDeltaSlice(t, []float64{1, -2}, s.X(), 1e-6)
}

func TestRequestNames(t *testing.T) {
	requests := []driver.Request{0, driver.Evaluate, driver.NewIterate, driver.Done, 4}
	assert.Equal(t, "[Request(0) Evaluate NewIterate Done Request(4)]", fmt.Sprint(requests))
}

func TestMisuseOfAStepper(t *testing.T) {
	var zero driver.Stepper
	zero.SetValue(1)
	zero.Stop()
	assert.Equal(t, driver.Done, zero.Step())
	_, err := zero.Result()
	assert.ErrorContains(t, err, "holds no run")
	_, err = zero.MarshalBinary()
	assert.Error(t, err)

	require.NoError(t, zero.Reset([]float64{3, 1}, nil, nil))
	require.Equal(t, driver.Evaluate, zero.Step())
	assert.Equal(t, driver.Done, zero.Step())
	_, err = zero.Result()
	assert.ErrorContains(t, err, "without a call of SetValue")
}

func TestStopAndCallback(t *testing.T) {
	p, x0 := driver.Problem{FuncGrad: rosenbrock}, []float64{-1.2, 1}
	var log strings.Builder
	r, err := minimize(t, p, x0, driver.WithLog(&log), driver.WithCallback(func(at driver.Progress) bool {
		assert.Equal(t, valueOnly(rosenbrock)(at.X), at.F)
		clear(at.X)
		return at.Iterations < 3
	}))
	require.NoError(t, err)
	assert.Equal(t, driver.Stopped, r.Status)
	limited, _ := minimize(t, p, x0, driver.WithMaxIterations(3))
	assert.Equal(t, limited.X, r.X)
	assert.Regexp(t, `^iteration +evaluations +f +projected gradient\n +0 +1 +2\.4\d+e\+01 +2\.156e\+02\n(.*\n){3}stopped: `, log.String())

	s, err := driver.NewStepper(x0, nil, nil)
	require.NoError(t, err)
	s.Step()
	s.SetValue(rosenbrock(s.Grad(), s.X()))
	s.Stop()
	r, err = finish(s, rosenbrock)
	require.NoError(t, err)
	assert.Equal(t, driver.Stopped, s.Status())
	assert.Equal(t, x0, r.X)
}

func TestCancellation(t *testing.T) {
	for _, allowed := range []int{0, 1, 2, 9} {
		ctx, cancel := context.WithCancel(context.Background())
		calls := 0
		if allowed == 0 {
			cancel()
		}
		r, err := driver.Minimize(ctx, driver.Problem{Func: func(x []float64) float64 {
			if calls++; calls == allowed {
				cancel()
			}
			return valueOnly(rosenbrock)(x)
		}}, []float64{-1.2, 1})
		cancel()
		assert.ErrorIs(t, err, context.Canceled)
		assert.Equal(t, driver.Canceled, r.Status)
		assert.Equal(t, []int{allowed, allowed}, []int{calls, r.Evaluations})
		assert.Equal(t, allowed > 0, r.X != nil)
	}
}

func TestFuncAndGradApart(t *testing.T) {
	x0 := []float64{-1.2, 1}
	apart := driver.Problem{Func: valueOnly(rosenbrock), Grad: func(g, x []float64) { rosenbrock(g, x) }}
	assert.Equal(t, solve(t, driver.Problem{FuncGrad: rosenbrock}, x0), solve(t, apart, x0))
}

func TestInverseHessian(t *testing.T) {
	d := []float64{100, 200, 400, 800, 1600, 3200}
	var iterates [][]float64
	r, err := minimize(t, driver.Problem{FuncGrad: func(g, x []float64) (f float64) {
		for i := range x {
			g[i] = d[i] * x[i]
			f += g[i] * x[i] / 2
		}
		return f
	}}, repeat(6, 1), driver.WithMemory(3), driver.WithMaxIterations(5), driver.WithCallback(func(p driver.Progress) bool {
		iterates = append(iterates, append([]float64(nil), p.X...))
		return true
	}))
	require.NoError(t, err)
	s, y := make([]float64, 6), make([]float64, 6)
	for i := range s {
		s[i] = iterates[3][i] - iterates[2][i]
		y[i] = d[i] * s[i]
	}
	h := r.InverseHessian
	require.NoError(t, h.MulVec(y, y))
	assert.InDeltaSlice(t, s, y, 1e-14)
	assert.Error(t, h.MulVec(y, y[:5]))

	dense, err := h.Dense()
	require.NoError(t, err)
	assert.InDelta(t, 0.0017919, dense[0][0], 1e-7)
	for i, v := range h.Diagonal() {
		assert.InEpsilon(t, dense[i][i], v, 1e-12)
	}
}

func TestInverseHessianIsInTheCallersUnits(t *testing.T) {
	r := solve(t, driver.Problem{FuncGrad: bowl}, []float64{3, 1}, driver.WithScale([]float64{8, 4}), driver.WithValueScale(32))
	dense, err := r.InverseHessian.Dense()
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{0.5, 0.125}, r.InverseHessian.Diagonal(), 1e-9)
	assert.InDeltaSlice(t, []float64{0.5, 0}, dense[0], 1e-9)
}
