package cute

import (
	"math"

	"github.com/lbfgsb/lbfgsb/internal/kernel"
)

// At a kink these take sign(0) = 1, and the gradient of the first largest piece.

const rootHalf = 1 / math.Sqrt2

func sign(v float64) float64 {
	if v < 0 {
		return -1
	}
	return 1
}

// scatter is a fixed, evenly spread number in [-1, 1) for variable i.
func scatter(i int) float64 {
	k := int64(i) % 10007
	return 2*float64((7919*k*k+104729*k+13)%10007)/10007 - 1
}

// rosenbrockObjective is (x_1 - 1)² + Σ |x_i - x_{i-1}²|^p.
func rosenbrockObjective(p float64) objective {
	return func(g, x []float64) float64 {
		f := addChain(sum{total: square(x[0] - 1)}, g, x, func(a, b float64) (f, da, db float64) {
			gap := b - a*a
			slope := sign(gap) * math.Pow(math.Abs(gap), p-1)
			return slope * gap, -2 * a * p * slope, p * slope
		})
		g[0] += 2 * (x[0] - 1)
		return f
	}
}

// rosenbrock has odd variables in [10, 100] and even ones in [-100, 100]. At
// p = 1 an even variable may settle at -√10 instead of √10, which is a local
// minimum higher by 2√10.
func rosenbrock(start func(i int, middle float64) float64) func(int) Instance {
	return func(n int) Instance {
		p := uniform(n, 0, -100, 100, rosenbrockObjective(1))
		for i := range n {
			if i%2 == 0 {
				p.Lower[i] = 10
			}
			p.Start[i] = start(i+1, (p.Lower[i]+p.Upper[i])/2)
		}
		return p
	}
}

func printedStart(i int, middle float64) float64   { return middle - (1 - math.Ldexp(1, 1-i)) }
func scatteredStart(i int, middle float64) float64 { return max(middle, 3) + 2*scatter(i) }
func replayStart(int, float64) float64             { return 3 }

// cutOff puts every q-th variable in [c - 5.5, c - 0.5], which excludes the
// unconstrained minimizer at c, and the rest in [-100, 100].
func cutOff(c float64, q int, f objective) func(int) Instance {
	return func(n int) Instance {
		p := uniform(n, 0, -100, 100, f)
		for i := range n {
			if (i+1)%q == 0 {
				p.Lower[i], p.Upper[i] = c-5.5, c-0.5
			}
			p.Start[i] = (p.Lower[i]+p.Upper[i])/2 + 2*scatter(i+1)
		}
		return p
	}
}

func firstLargest(x []float64) (index int) {
	for i, v := range x {
		if math.Abs(v) > math.Abs(x[index]) {
			index = i
		}
	}
	return index
}

func maxq(g, x []float64) float64 {
	i := firstLargest(x)
	clear(g)
	g[i] = 2 * x[i]
	return square(x[i])
}

// mxhilb is max_i |Σ_j x_j/(i + j - 1)|, at a cost of n².
func mxhilb(n int) Instance {
	reciprocal := make([]float64, 2*n)
	for k := range reciprocal {
		reciprocal[k] = 1 / float64(k+1)
	}
	return cutOff(0, 2, func(g, x []float64) float64 {
		for i := range x {
			g[i] = kernel.LaneDot(x, reciprocal[i:])
		}
		i := firstLargest(g)
		row := g[i]
		kernel.Scale(g, sign(row), reciprocal[i:])
		return math.Abs(row)
	})(n)
}

func lq(a, b float64) (f, da, db float64) {
	if excess := a*a + b*b - 1; excess > 0 {
		return -a - b + excess, 2*a - 1, 2*b - 1
	}
	return -a - b, -1, -1
}

var cb3Pieces = [...]link{
	func(a, b float64) (f, da, db float64) { return square(a*a) + b*b, 4 * a * a * a, 2 * b },
	func(a, b float64) (f, da, db float64) { return square(2-a) + square(2-b), 2 * (a - 2), 2 * (b - 2) },
	func(a, b float64) (f, da, db float64) { f = 2 * math.Exp(b-a); return f, -f, f },
}

func cb3(a, b float64) (f, da, db float64) {
	for k, piece := range cb3Pieces {
		if v, va, vb := piece(a, b); k == 0 || v > f {
			f, da, db = v, va, vb
		}
	}
	return f, da, db
}

func cb3Sums(g, x []float64) float64 {
	largest, f := 0, -inf
	for k, piece := range cb3Pieces {
		if v := addChain(sum{}, g, x, piece); v > f {
			largest, f = k, v
		}
	}
	return addChain(sum{}, g, x, cb3Pieces[largest])
}

// faces is ln(1 + max(|Σ x_i|, max |x_i|)).
func faces(g, x []float64) float64 {
	var all sum
	for _, v := range x {
		all = all.plus(v)
	}
	total, i := all.value(), firstLargest(x)
	if math.Abs(x[i]) > math.Abs(total) {
		clear(g)
		g[i] = sign(x[i]) / (1 + math.Abs(x[i]))
		return math.Log1p(math.Abs(x[i]))
	}
	for j := range x {
		g[j] = sign(total) / (1 + math.Abs(total))
	}
	return math.Log1p(math.Abs(total))
}

// brown2 is Σ |a|^(b² + 1) + |b|^(a² + 1), in a narrower box against overflow.
func brown2(n int) Instance {
	power := func(a, b float64) (f, da, db float64) {
		if a == 0 {
			return 0, 0, 0
		}
		f = math.Pow(math.Abs(a), b*b+1)
		return f, (b*b + 1) * f / a, 2 * b * f * math.Log(math.Abs(a))
	}
	p := cutOff(0, 2, chain(func(a, b float64) (f, da, db float64) {
		f, da, db = power(a, b)
		other, otherDb, otherDa := power(b, a)
		return f + other, da + otherDa, db + otherDb
	}))(n)
	for i := 0; i < n; i += 2 {
		p.Lower[i], p.Upper[i] = -5, 5
	}
	return p
}

func mifflin2(a, b float64) (f, da, db float64) {
	excess := a*a + b*b - 1
	weight := 2 + 1.75*sign(excess)
	return -a + weight*excess, 2*weight*a - 1, 2 * weight * b
}

func myopic(a, b float64) (f, da, db float64) {
	mix := a + 0.1*b
	return math.Abs(a-b) + mix*mix, sign(a-b) + 2*mix, -sign(a-b) + 0.2*mix
}

func crescent(a, b float64) (f, da, db float64) {
	excess := a*a + square(b-1) - 1
	return b + math.Abs(excess), 2 * sign(excess) * a, 1 + 2*sign(excess)*(b-1)
}
