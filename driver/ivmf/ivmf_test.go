package ivmf_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/lbfgsb/lbfgsb/driver"
	"github.com/lbfgsb/lbfgsb/driver/ivmf"
	"github.com/lbfgsb/lbfgsb/internal/building"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A heater and a motor switch on and off, and only their sum is measured.
func Example() {
	var data ivmf.Data
	for i := range 32 {
		phase := 2 * math.Pi * float64(i) / 32
		heater, motor := 8*math.Sin(phase), 4*math.Sin(phase-1)
		row := make([]float64, 120)
		for t := range row {
			row[t] = float64(t/7%2)*heater + float64((t+3)/11%2)*motor
		}
		data.Current, data.Voltage = append(data.Current, row), append(data.Voltage, 325*math.Sin(phase))
	}
	r, err := ivmf.Factorize(context.Background(), data, 2)
	if err != nil {
		log.Fatal(err)
	}
	for _, power := range r.Power {
		fmt.Printf("%.2f kW when on\n", slices.Max(power)/1000)
	}
	// Output:
	// 1.30 kW when on
	// 0.35 kW when on
}

type method = func(context.Context, ivmf.Data, int, ...ivmf.Option) (ivmf.Result, error)

var methods = []method{ivmf.Factorize, ivmf.ICA, ivmf.SemiNMF}

func simulated(seed uint64, periods int) (ivmf.Data, [][]float64) {
	b := building.Simulate(seed, periods)
	return ivmf.Data{Current: b.Current, Voltage: b.Voltage}, b.Power
}

func TestThePowersAddUpAndMatchTheLoads(t *testing.T) {
	data, truth := simulated(0, building.Day)
	for m, factorize := range methods {
		r, err := factorize(context.Background(), data, 5)
		require.NoError(t, err)
		assert.Less(t, r.Residual, 0.02)
		for period := 0; period < building.Day; period += 41 {
			missing := 0.0
			for k := range truth {
				missing += truth[k][period] - r.Power[k][period]
			}
			assert.InDelta(t, 0, missing, 60)
		}
		paired, err := ivmf.PairedError(truth, r.Power)
		require.NoError(t, err)
		assert.Less(t, paired, []float64{0.2, 0.3, 1}[m])
	}
}

func TestTheResultDoesNotDependOnTheProcessors(t *testing.T) {
	data, _ := simulated(2, 40)
	run := func(processors, starts int) ivmf.Result {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(processors))
		r, err := ivmf.Factorize(context.Background(), data, 4, ivmf.WithStarts(starts), ivmf.WithSeed(7), ivmf.WithMaxIterations(15))
		require.NoError(t, err)
		return r
	}
	assert.Equal(t, run(1, 5), run(4, 5))
	assert.LessOrEqual(t, run(1, 5).Objective, run(1, 1).Objective)
}

func TestCancellationKeepsTheBestSoFar(t *testing.T) {
	data, _ := simulated(3, 40)
	for _, factorize := range methods {
		ctx, cancel := context.WithCancel(context.Background())
		r, err := factorize(ctx, data, 3, ivmf.WithProgress(func(p ivmf.Progress) {
			if p.Iteration == 2 {
				cancel()
			}
		}))
		cancel()
		assert.ErrorIs(t, err, context.Canceled)
		assert.Equal(t, driver.Canceled, r.Status)
		want, _ := factorize(context.Background(), data, 3, ivmf.WithMaxIterations(2))
		assert.Equal(t, want.Power, r.Power)
	}
}

func TestDegenerateData(t *testing.T) {
	for name, current := range map[string][][]float64{
		"one sample":  {{1, 2, 0, 4}},
		"two periods": {{1, 2}, {-1, 0}, {3, 3}},
		"constant":    {{1, 1, 1}, {2, 2, 2}},
		"tiny":        {{1e-90, 0, 3e-90}, {0, 0, 1e-90}},
		"huge":        {{1e90, 0, 3e90}, {0, 0, 1e90}},
	} {
		for m, factorize := range methods {
			for _, voltage := range [][]float64{nil, []float64{1, 1, 1}[:len(current)]} {
				r, err := factorize(context.Background(), ivmf.Data{Current: current, Voltage: voltage}, 6)
				if m == 1 && (name == "two periods" || name == "constant") {
					assert.ErrorContains(t, err, "nothing to separate")
					continue
				}
				require.NoError(t, err, name)
				assert.NotRegexp(t, "NaN|Inf", fmt.Sprint(r), name)
				assert.Less(t, r.Residual, 0.5, "%s by method %d", name, m)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	good := [][]float64{{1, 2}, {3, 5}}
	for want, data := range map[string]ivmf.Data{
		"has 0 samples":           {},
		"has 2049 samples":        {Current: make([][]float64, 2049)},
		"has 1 periods":           {Current: [][]float64{{1}}},
		"current[1] has length 1": {Current: [][]float64{{1, 2}, {3}}},
		"current[0] has NaN at 1": {Current: [][]float64{{1, math.NaN()}}},
		"is zero":                 {Current: [][]float64{{0, 0}}},
		"voltage has 1 samples":   {Current: good, Voltage: []float64{1}},
		"has a norm of 0":         {Current: good, Voltage: []float64{0, 0}},
		"it is -2.75 W":           {Current: good, Voltage: []float64{-1, -1}},
	} {
		_, err := ivmf.Factorize(context.Background(), data, 2)
		assert.ErrorContains(t, err, want)
	}
	for want, option := range map[string]ivmf.Option{
		"lambda": ivmf.WithLambda(-1), "epsilon": ivmf.WithEpsilon(0), "power factor": ivmf.WithMinPowerFactor(1),
		"starts": ivmf.WithStarts(0), "max iterations": ivmf.WithMaxIterations(-1), "opts[0]": nil,
	} {
		_, err := ivmf.Factorize(context.Background(), ivmf.Data{Current: good}, 2, option)
		assert.ErrorContains(t, err, want)
	}
}

func TestErrors(t *testing.T) {
	truth := [][]float64{{2, 0}, {0, 1}}
	for _, c := range []struct {
		estimate        [][]float64
		paired, grouped float64
	}{
		{[][]float64{{0, 1}, {2, 0}}, 0, 0},
		{[][]float64{{1, 0}, {0, 1}, {1, 0}}, 0.2, 0},
		{[][]float64{{2, 0}}, 0.2, 0.2},
		{nil, 1, 1},
	} {
		paired, err := ivmf.PairedError(truth, c.estimate)
		require.NoError(t, err)
		grouped, err := ivmf.GroupedError(truth, c.estimate)
		require.NoError(t, err)
		assert.Equal(t, []float64{c.paired, c.grouped}, []float64{paired, grouped})
	}
	_, err := ivmf.GroupedError(truth, [][]float64{{1}})
	assert.ErrorContains(t, err, "estimate[0] has length 1")
}

func TestCut(t *testing.T) {
	const length = 333.3
	recording := func(visit func(v, i float64)) error {
		for n := range 4500 {
			phase := 2 * math.Pi * (float64(n) - 200.5) / length
			if 2000 < n && n < 2400 {
				visit(0.01*math.Sin(float64(n))-0.02, 0) // a dropout, with noise around zero
			} else {
				visit(math.Sin(phase), math.Cos(phase)*float64(1+int((float64(n)-200.5)/length)))
			}
		}
		return nil
	}
	p, err := ivmf.Cut(recording, 50, 2)
	require.NoError(t, err)
	assert.Equal(t, []int{12, 1, 5}, []int{p.Crossings, p.Dropped, len(p.Current[0])})
	assert.InDeltaSlice(t, []float64{200.5, length}, []float64{p.FirstCrossing, p.Length}, 1e-3)
	for i := 1; i < 49; i++ {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.5) / 50)
		assert.InDelta(t, sin, p.Voltage[i], 1e-3)
		assert.InDeltaSlice(t, []float64{1.5 * cos, 3.5 * cos, 6.5 * cos, 9.5 * cos, 11.5 * cos}, p.Current[i], 0.01)
	}

	_, err = ivmf.Cut(recording, 50, 6)
	assert.ErrorContains(t, err, "fewer than 2 columns")
	_, err = ivmf.Cut(func(visit func(v, i float64)) error { visit(1, 1); return nil }, 50, 1)
	assert.ErrorContains(t, err, "rises through zero 0 times")
}

// BenchmarkFactorize is a day, and ten and a hundred times that, for 50 iterations.
func BenchmarkFactorize(b *testing.B) {
	for _, days := range []int{1, 10, 100} {
		data, _ := simulated(0, days*building.Day)
		b.Run(fmt.Sprint("periods=", days*building.Day), func(b *testing.B) {
			b.ReportAllocs()
			iterations := 0
			for range b.N {
				r, err := ivmf.Factorize(context.Background(), data, 15, ivmf.WithRandomStart(), ivmf.WithMaxIterations(50))
				require.NoError(b, err)
				iterations += r.Iterations
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(iterations), "ms/iteration")
		})
	}
}
