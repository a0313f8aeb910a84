package setulb_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lbfgsb/lbfgsb/setulb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryMethodSolvesASmoothProblem(t *testing.T) {
	for _, config := range everyMethod {
		p := rosenbrock(config, 7)
		p.finish()
		assert.True(t, strings.HasPrefix(p.Task, setulb.TaskConvergence), "%+v: %s", config, p.Task)
		assert.Less(t, p.F, 1e-6, "%+v", config)
	}
}

// Every trial on |x| lands beyond the kink, so only the start has the other slope.
func TestTheStartTakesPartInTheHull(t *testing.T) {
	options := setulb.DefaultNonsmooth()
	options.Tightening = 1
	p := rosenbrock(setulb.Config{Method: setulb.Henao, Nonsmooth: &options}, 1)
	p.X[0], p.Nbd[0] = 1e-4, setulb.Unbounded
	p.term = func(a, _, _ float64) (f, da, db float64) { return math.Abs(a), math.Copysign(1, a), 0 }
	p.finish()
	assert.Contains(t, p.Task, "HULL")
	assert.EqualValues(t, 1, p.Isave[setulb.IsaveIterations])
}

func TestNonFiniteStart(t *testing.T) {
	for _, config := range everyMethod {
		for name, spoil := range map[string]func(p *problem){
			"F":    func(p *problem) { p.F = math.NaN(); clear(p.G) },
			"G(2)": func(p *problem) { p.G[1] = math.Inf(-1) },
		} {
			p := rosenbrock(config, 3)
			p.call()
			p.evaluate()
			spoil(p)
			p.call()
			assert.Equal(t, "ABNORMAL_TERMINATION: "+name+" IS NOT FINITE AT THE START", p.Task)
		}
	}
}

func TestAWallShortensTheStep(t *testing.T) {
	walls := [][2]float64{{math.Inf(1), 0}, {math.Inf(-1), 0}, {math.NaN(), 1}, {0, math.NaN()}, {-5, math.Inf(1)}}
	for _, config := range everyMethod {
		for _, wall := range walls {
			for _, size := range []float64{1, 1e-3} {
				p := rosenbrock(config, 1)
				p.X[0], p.Nbd[0] = 0, setulb.Unbounded
				p.term = func(a, _, _ float64) (f, da, db float64) {
					if a /= size; a >= 0.8 {
						return wall[0], wall[1], 0
					}
					return 10 * (a - 0.3) * (a - 0.3), 20 * (a - 0.3) / size, 0
				}
				p.finish()
				assert.InDelta(t, 0.3, p.X[0]/size, 1e-4, "%+v, wall %v: %s", config, wall, p.Task)
			}
		}
	}
}

func TestAWallOnEverySideIsNamed(t *testing.T) {
	for _, config := range everyMethod {
		for name, spoil := range map[string]func(p *problem){
			"F": func(p *problem) { p.F = math.Inf(1) },
			"G": func(p *problem) { p.G[0] = math.NaN() },
		} {
			p := rosenbrock(config, 3)
			p.call()
			p.evaluate()
			x, f, g := slices.Clone(p.X), p.F, slices.Clone(p.G)
			for p.call(); p.Task == "FG_LNSRCH"; p.call() {
				if p.evaluate(); !slices.Equal(x, p.X) {
					spoil(p)
				}
			}
			assert.Equal(t, "ABNORMAL_TERMINATION_IN_LNSRCH: "+name+" IS NOT FINITE", p.Task, "%+v", config)
			assert.Equal(t, [][]float64{x, {f}, g}, [][]float64{p.X, {p.F}, p.G})
		}
	}
}

func TestAFailedRunCannotGoOn(t *testing.T) {
	p := rosenbrock(setulb.Config{}, 3)
	p.runTo(setulb.TaskNewX)
	clear(p.G) // so that no direction leads downhill
	p.Factr, p.Dsave[setulb.DsaveTolerance] = 0, 0
	p.call()
	require.Equal(t, "ABNORMAL_TERMINATION_IN_LNSRCH", p.Task)
	p.Task = setulb.TaskNewX
	p.call()
	assert.Contains(t, p.Task, setulb.TaskError)
}

func TestUnitStep(t *testing.T) {
	for _, unit := range []bool{false, true} {
		settings, longest := setulb.DefaultNonsmooth(), 0.0
		settings.UnitStep = unit
		p := rosenbrock(setulb.Config{Method: setulb.Diagonal, Nonsmooth: &settings}, 1)
		p.term = func(a, _, _ float64) (f, da, db float64) { return -a / 10, -0.1, 0 }
		for p.call(); p.answer(); p.call() {
			longest = max(longest, p.Dsave[setulb.DsaveStep])
		}
		assert.Equal(t, unit, longest == 1)
	}
}

func TestCreepingUpToAWallIsNotConvergence(t *testing.T) {
	for _, config := range everyMethod {
		p := rosenbrock(config, 1)
		p.X[0], p.Nbd[0] = 0, setulb.Unbounded
		p.term = func(a, _, _ float64) (f, da, db float64) { return -a + 0*math.Sqrt(0.7-a), -1, 0 }
		for p.call(); p.Task == setulb.TaskNewX || strings.HasPrefix(p.Task, setulb.TaskFG); p.call() {
			p.evaluate()
		}
		assert.NotContains(t, p.Task, setulb.TaskConvergence, "%+v", config)
		assert.InDelta(t, 0.7, p.X[0], 1e-6)
	}
}

func TestACallAfterTheEndChangesNothing(t *testing.T) {
	for _, ending := range []string{"", "STOP: CPU LIMIT"} {
		p := rosenbrock(setulb.Config{}, 4)
		if ending == "" {
			p.finish()
		} else {
			p.runTo(setulb.TaskNewX)
			p.Task = ending + "   "
			p.call()
			assert.Equal(t, ending, p.Task)
		}
		p.X[0] = 5
		task, before := p.Task, p.snapshot()
		p.call()
		assert.Equal(t, task, p.Task)
		assert.Equal(t, before, p.snapshot())
	}
}

func TestStopCPURestoresTheIterate(t *testing.T) {
	p := rosenbrock(setulb.Config{}, 4)
	p.call()
	p.evaluate()
	x, f, g := slices.Clone(p.X), p.F, slices.Clone(p.G)
	p.Task = setulb.TaskStopCPU
	p.call()
	assert.Equal(t, [][]float64{x, {f}, g}, [][]float64{p.X, {p.F}, p.G}, "there is nothing to restore yet")

	p.Task = setulb.TaskStart
	p.runTo("FG_LNSRCH")
	p.evaluate()
	require.NotEqual(t, x, p.X)
	p.Task = setulb.TaskStopCPU
	p.call()
	assert.Equal(t, [][]float64{x, {f}, g}, [][]float64{p.X, {p.F}, p.G})
}

func TestARunGoesOnWithATighterTolerance(t *testing.T) {
	whole, resumed := rosenbrock(setulb.Config{}, 6), rosenbrock(setulb.Config{}, 6)
	whole.finish()
	resumed.Pgtol = 0.1
	resumed.finish()
	require.Greater(t, resumed.F, whole.F)
	resumed.Pgtol, resumed.Task = whole.Pgtol, setulb.TaskNewX
	resumed.finish()
	assert.Equal(t, whole.X, resumed.X)
}

func TestASilentRunAllocatesNothing(t *testing.T) {
	for _, config := range everyMethod {
		for seed := 1; seed < 12; seed++ {
			p := generate(config, seed)
			start := slices.Clone(p.X)
			assert.Zero(t, testing.AllocsPerRun(1, func() {
				copy(p.X, start)
				p.Task = setulb.TaskStart
				p.finish()
			}), "%+v, case %d", config, seed)
		}
	}
}
