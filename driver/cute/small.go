package cute

import (
	"math"

	cutedata "github.com/lbfgsb/lbfgsb/testdata/cute"
)

func allinit() Instance {
	lower, upper := []float64{-inf, 1, -1e10, 2}, []float64{inf, inf, 1, 2}
	return explicit(make([]float64, 4), lower, upper, func(g, x []float64) float64 {
		a, b, c, d := x[0], x[1], x[2], x[3]
		s, ds := square(math.Sin(c)), math.Sin(2*c)
		t, dt := square(math.Sin(d)), math.Sin(2*d)
		p, q := c*c+square(d+a), a-4+t+square(b*c)
		g[0] = 2*a + 2*a*b*b + 4*p*(d+a) + 2*q
		g[1] = 2*b + 2*a*a*b + 4*b*b*b + 4*q*b*c*c
		g[2] = 1 + 2*(c+d) + 2*ds + 4*p*c + 4*q*b*b*c
		g[3] = 2*(c+d) + 1 + 2*(d-1) + 4*p*(d+a) + 2*(q+t)*dt
		return c - 1 + a*a + b*b + square(c+d) + d - 3 + 2*s + square(a*b) + square(d-1) + square(b*b) + p*p + q*q + t*t
	})
}

// addSquare adds r² to f, and to g its gradient, given that of r.
func addSquare(f sum, g []float64, r float64, dr ...float64) sum {
	for i, d := range dr {
		g[i] += 2 * r * d
	}
	return f.plus(r * r)
}

func biggs5() Instance {
	p := uniform(6, 0, -inf, inf, func(g, x []float64) float64 {
		clear(g)
		var f sum
		for k := 1; k <= 13; k++ {
			t := 0.1 * float64(k)
			e1, e2, e5 := math.Exp(-t*x[0]), math.Exp(-t*x[1]), math.Exp(-t*x[4])
			r := x[2]*e1 - x[3]*e2 + x[5]*e5 - math.Exp(-t) + 5*math.Exp(-10*t) - 3*math.Exp(-4*t)
			f = addSquare(f, g, r, -t*x[2]*e1, t*x[3]*e2, e1, -e2, -t*x[5]*e5, e5)
		}
		return f.value()
	})
	copy(p.Start, []float64{1, 2, 1, 1, 4})
	p.fix(5, 3)
	return p
}

// quadratic is cᵀx + ½xᵀHx, from two tables.
func quadratic(name string) func() Instance {
	type element struct {
		i, j int
		h    float64
	}
	return func() Instance {
		var c, lower, upper []float64
		for _, r := range cutedata.Table(name + "_vars") {
			c, lower, upper = append(c, r.Float("c")), append(lower, r.Float("lower")), append(upper, r.Float("upper"))
		}
		var triangle []element
		for _, r := range cutedata.Table(name + "_hessian") {
			triangle = append(triangle, element{r.Int("i") - 1, r.Int("j") - 1, r.Float("h")})
		}
		return explicit(make([]float64, len(c)), lower, upper, func(g, x []float64) float64 {
			copy(g, c)
			for _, e := range triangle {
				if g[e.i] += e.h * x[e.j]; e.i != e.j {
					g[e.j] += e.h * x[e.i]
				}
			}
			var f sum
			for i := range x {
				f = f.plus(x[i] * (c[i] + g[i]) / 2)
			}
			return f.value()
		})
	}
}

func hatflda() Instance {
	return uniform(4, 0.1, 1e-7, inf, func(g, x []float64) float64 {
		f := addChain(sum{total: square(x[0] - 1)}, g, x, func(a, b float64) (f, da, db float64) {
			root := math.Sqrt(b)
			return square(a - root), 2 * (a - root), -(a - root) / root
		})
		g[0] += 2 * (x[0] - 1)
		return f
	})
}

func hatfldb() Instance {
	p := hatflda()
	p.Upper[1] = 0.8
	return p
}

func hatfldc() Instance {
	p := uniform(25, 0.9, 0, 10, func(g, x []float64) float64 {
		f := addChain(sum{total: square(x[0]-1) + square(x[24]-1)}, g[1:], x[1:], func(a, b float64) (f, da, db float64) {
			gap := b - a*a
			return gap * gap, -4 * a * gap, 2 * gap
		})
		g[0] = 2 * (x[0] - 1)
		g[24] += 2 * (x[24] - 1)
		return f
	})
	p.Lower[24], p.Upper[24] = -inf, inf
	return p
}

func hs25() Instance {
	return explicit([]float64{100, 12.5, 3}, []float64{0.1, 0, 0}, []float64{100, 25.6, 5}, func(g, x []float64) float64 {
		clear(g)
		var f sum
		for k := 1; k <= 99; k++ {
			t := 0.01 * float64(k)
			gap := 25 + math.Pow(-50*math.Log(t), 0.6666666666) - x[1]
			power := math.Pow(gap, x[2]) / x[0]
			e := math.Exp(-power)
			f = addSquare(f, g, e-t, e*power/x[0], e*power*x[2]/gap, -e*power*math.Log(gap))
		}
		return f.value()
	})
}

func hs45() Instance {
	p := uniform(5, 2, 0, 0, func(g, x []float64) float64 {
		for i := range x {
			g[i] = -x[(i+1)%5] * x[(i+2)%5] * x[(i+3)%5] * x[(i+4)%5] / 120
		}
		return 2 + g[0]*x[0]
	})
	p.Upper = []float64{1, 2, 3, 4, 5}
	return p
}

// maxlika is the negated log-likelihood of a mixture of three normal
// distributions. The variables are two weights, three means and three deviations.
func maxlika() Instance {
	// How often 95, 100, ..., 250 were observed.
	counts := []float64{1, 0, 1, 4, 4, 15, 15, 15, 13, 21, 12, 17, 4, 20, 8, 17, 8, 6, 6, 7, 4, 3, 3, 8, 1, 6, 0, 5, 1, 7, 1, 2}
	start := []float64{0.1, 0.2, 100, 125, 175, 11.2, 13.2, 15.8}
	lower, upper := []float64{0.001, 0.001, 100, 130, 170, 5, 5, 5}, []float64{0.499, 0.499, 180, 210, 240, 25, 25, 25}
	return explicit(start, lower, upper, func(g, x []float64) float64 {
		clear(g)
		var f sum
		weight := [3]float64{x[0], x[1], 1 - x[0] - x[1]}
		for k, count := range counts {
			var score, density [3]float64
			mixture := 0.0
			for j := range 3 {
				score[j] = (95 + 5*float64(k) - x[2+j]) / x[5+j]
				density[j] = math.Exp(-square(score[j])/2) / x[5+j]
				mixture += weight[j] * density[j]
			}
			f = f.plus(-count * math.Log(0.39894228*mixture))
			for j := range 3 {
				share := count * weight[j] * density[j] / (mixture * x[5+j])
				g[2+j] -= share * score[j]
				g[5+j] -= share * (square(score[j]) - 1)
			}
			g[0] -= count * (density[0] - density[2]) / mixture
			g[1] -= count * (density[1] - density[2]) / mixture
		}
		return f.value()
	})
}

// palmer fits y = a x² + b/(c + x²/d).
func palmer(name string) func() Instance {
	return func() Instance {
		var data [][2]float64
		for _, r := range cutedata.Table("palmer") {
			if r["problem"] == name {
				data = append(data, [2]float64{square(r.Float("x")), r.Float("y")})
			}
		}
		p := uniform(4, 1, 1e-5, inf, func(g, x []float64) float64 {
			clear(g)
			var f sum
			a, b, c, d := x[0], x[1], x[2], x[3]
			for _, point := range data {
				xx, y := point[0], point[1]
				q := 1 / (c + xx/d)
				f = addSquare(f, g, a*xx+b*q-y, xx, q, -b*q*q, b*q*q*xx/(d*d))
			}
			return f.value()
		})
		p.Lower[0] = -inf
		return p
	}
}

func pspdoc() Instance {
	p := uniform(4, 3, -inf, inf, func(g, x []float64) float64 {
		clear(g)
		f := 0.0
		for i := range 2 {
			gap := x[i+1] - x[i+2]
			norm := math.Sqrt(1 + x[i]*x[i] + gap*gap)
			f += norm
			g[i], g[i+1], g[i+2] = g[i]+x[i]/norm, g[i+1]+gap/norm, g[i+2]-gap/norm
		}
		return f
	})
	p.Upper[0] = -1
	return p
}
