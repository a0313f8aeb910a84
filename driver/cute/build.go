package cute

import (
	"math"

	"github.com/lbfgsb/lbfgsb/driver"
)

type objective = func(g, x []float64) float64

var inf = math.Inf(1)

// A sum carries the rounding error of its additions (Knuth's TwoSum).
type sum struct{ total, lost float64 }

func (s sum) plus(v float64) sum {
	total := s.total + v
	part := total - s.total
	return sum{total, s.lost + ((s.total - (total - part)) + (v - part))}
}

func (s sum) value() float64 {
	if math.IsNaN(s.lost) {
		return s.total // it overflowed
	}
	return s.total + s.lost
}

// uniform returns a problem whose n variables share a start and bounds.
func uniform(n int, start, lower, upper float64, f objective) Instance {
	filled := func(v float64) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = v
		}
		return x
	}
	return Instance{Problem: driver.Problem{FuncGrad: f, Lower: filled(lower), Upper: filled(upper)}, Start: filled(start)}
}

func explicit(start, lower, upper []float64, f objective) Instance {
	return Instance{Problem: driver.Problem{FuncGrad: f, Lower: lower, Upper: upper}, Start: start}
}

func (p *Instance) fix(i int, v float64) { p.Start[i], p.Lower[i], p.Upper[i] = v, v, v }

// A link is a function of two neighbouring variables, with both derivatives.
type link func(a, b float64) (f, da, db float64)

// chain sums term(x[i], x[i+1]).
func chain(term link) objective {
	return func(g, x []float64) float64 { return addChain(sum{}, g, x, term) }
}

// addChain sets g to the gradient of a chain, and returns its value plus f.
func addChain(f sum, g, x []float64, term link) float64 {
	carried := 0.0
	for i := range len(x) - 1 {
		v, da, db := term(x[i], x[i+1])
		f, g[i], carried = f.plus(v), carried+da, db
	}
	g[len(x)-1] = carried
	return f.value()
}

func square(v float64) float64 { return v * v }
