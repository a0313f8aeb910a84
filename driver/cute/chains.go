package cute

import "math"

// edensch is 16 + Σ (x_i - 2)⁴ + ((x_i - 2) x_{i+1})² + (x_{i+1} + 1)².
func edensch(n int) Instance {
	return uniform(n, 8, -inf, inf, func(g, x []float64) float64 {
		return addChain(sum{total: 16}, g, x, func(a, b float64) (f, da, db float64) {
			a -= 2
			return square(a*a) + square(a*b) + square(b+1), 4*a*a*a + 2*a*b*b, 2*a*a*b + 2*(b+1)
		})
	})
}

// penalty1 is 1e-5 Σ (x_i - 1)² + (Σ x_i² - 1/4)², from x_i = i.
func penalty1(n int) Instance {
	p := uniform(n, 0, -inf, inf, func(g, x []float64) float64 {
		misfit, excess := sum{}, sum{total: -0.25}
		for _, v := range x {
			misfit, excess = misfit.plus(square(v-1)), excess.plus(v*v)
		}
		e := excess.value()
		for i, v := range x {
			g[i] = 2e-5*(v-1) + 4*e*v
		}
		return 1e-5*misfit.value() + e*e
	})
	for i := range n {
		p.Start[i] = float64(i + 1)
	}
	return p
}

// bdexp is Σ (x_i + x_{i+1}) exp(-(x_i + x_{i+1}) x_{i+2}). It is 0 at 0, and
// tends to 0 as x grows; solvers head outward and stop on a small gradient.
func bdexp(n int) Instance {
	return uniform(n, 1, 0, inf, func(g, x []float64) float64 {
		clear(g)
		var f sum
		for i := range n - 2 {
			s, c := x[i]+x[i+1], x[i+2]
			e := math.Exp(-s * c)
			f = f.plus(s * e)
			g[i] += e * (1 - s*c)
			g[i+1] += e * (1 - s*c)
			g[i+2] -= s * s * e
		}
		return f.value()
	})
}

func mccormck(n int) Instance {
	return uniform(n, 0, -1.5, 3, chain(func(a, b float64) (f, da, db float64) {
		sin, cos := math.Sincos(a + b)
		return 1 - 1.5*a + 2.5*b + square(a-b) + sin, -1.5 + 2*(a-b) + cos, 2.5 - 2*(a-b) + cos
	}))
}

// probpenl is 100 (Σ x_i - 1)² + (1e-4/n) Σ (x_i + x_{i+1}) exp(-x_i x_{i+1}).
// Published runs stop near x_i = 1/n, where the gradient is below 1e-5. That is
// not a minimum: a tighter tolerance leads far lower.
func probpenl(n int) Instance {
	weight := 1e-4 / float64(n)
	return uniform(n, 0.5, -5, 5, func(g, x []float64) float64 {
		f := addChain(sum{}, g, x, func(a, b float64) (f, da, db float64) {
			e := math.Exp(-a * b)
			return (a + b) * e, e * (1 - (a+b)*b), e * (1 - (a+b)*a)
		})
		excess := sum{total: -1}
		for _, v := range x {
			excess = excess.plus(v)
		}
		e := excess.value()
		for i := range x {
			g[i] = weight*g[i] + 200*e
		}
		return 100*e*e + weight*f
	})
}

// nonscomp is (x_1 - 1)² + 4 Σ (x_i - x_{i-1}²)². At its solution every odd
// bound is active with a zero multiplier.
func nonscomp(n int) Instance {
	p := uniform(n, 3, -100, 100, func(g, x []float64) float64 {
		f := addChain(sum{total: square(x[0] - 1)}, g, x, func(a, b float64) (f, da, db float64) {
			gap := b - a*a
			return 4 * gap * gap, -16 * a * gap, 8 * gap
		})
		g[0] += 2 * (x[0] - 1)
		return f
	})
	for i := 0; i < n; i += 2 {
		p.Lower[i] = 1
	}
	return p
}

// raybendl is the travel time along a ray through knots (a_k, z_k), where the
// speed is 1 + 0.01 z. It has no gradient where two neighbours coincide.
func raybendl(knots int) Instance {
	n := 2*knots + 2
	p := uniform(n, 0, -inf, inf, func(g, x []float64) float64 {
		clear(g)
		var f sum
		for i := 2; i < n; i += 2 {
			da, dz := x[i]-x[i-2], x[i+1]-x[i-1]
			before, after := 1/(1+0.01*x[i-1]), 1/(1+0.01*x[i+1])
			length, slowness := math.Sqrt(da*da+dz*dz), (before+after)/2
			f = f.plus(slowness * length)
			g[i-2] -= slowness * da / length
			g[i-1] -= slowness*dz/length + 0.005*before*before*length
			g[i] += slowness * da / length
			g[i+1] += slowness*dz/length - 0.005*after*after*length
		}
		return f.value()
	})
	for i := range n {
		if p.Start[i] = 100 * float64(i/2) / float64(knots); i < 2 || i >= n-2 {
			p.fix(i, p.Start[i])
		}
	}
	return p
}

// linverse seeks a bidiagonal L, with variables a_1, b_1, ..., a_N, that makes
// LTLᵀ the identity for t(i,j) = sin i cos j. As in CUTE, some terms of the
// squared error are left out. It is not convex, and its minimizers are degenerate.
func linverse(order int) Instance {
	sin, cos := make([]float64, order+2), make([]float64, order+2)
	for i := range sin {
		sin[i], cos[i] = math.Sincos(float64(i - 1)) // row i is at i+1, after rows -1 and 0
	}
	p := uniform(2*order-1, -1, -inf, inf, func(g, x []float64) float64 {
		clear(g)
		var f sum
		for row := range order {
			// The five variables that this row involves, with zeros before the first.
			var v [5]float64
			skip := max(0, 4-2*row)
			copy(v[skip:], x[2*row-4+skip:])
			value, dv := linverseRow(v, sin[row:], cos[row:])
			f = f.plus(value)
			for k := skip; k < 5; k++ {
				g[2*row-4+k] += dv[k]
			}
		}
		return f.value()
	})
	for i := 0; i < len(p.Start); i += 2 {
		p.Lower[i] = 1e-8
	}
	return p
}

// linverseRow takes v = (a_{i-2}, b_{i-2}, a_{i-1}, b_{i-1}, a_i), and the sines
// and cosines from i-2 on.
func linverseRow(v [5]float64, sin, cos []float64) (f float64, dv [5]float64) {
	a2, b2, a1, b1, a := v[0], v[1], v[2], v[3], v[4]
	t := func(i, j int) float64 { return sin[2-i] * cos[2-j] } // i and j rows back
	p, q := t(0, 1)*a+t(1, 1)*b1, t(0, 2)*a+t(1, 2)*b1
	diagonal := t(0, 0)*a*a + 2*t(0, 1)*a*b1 + t(1, 1)*b1*b1 - 1
	first, second := p*a1+q*b2, q*a2
	dp, dq := 4*first*a1, 4*first*b2+4*second*a2
	return square(diagonal) + 2*square(first) + 2*square(second), [5]float64{
		4 * second * q, 4 * first * q, 4 * first * p,
		4*diagonal*p + dp*t(1, 1) + dq*t(1, 2),
		4*diagonal*(t(0, 0)*a+t(0, 1)*b1) + dp*t(0, 1) + dq*t(0, 2),
	}
}

// orthreg fits a conic Au² + 2Buw + Cw² - 2Du - 2Ew = 1 to 4^levels points. The
// paper does not say how it treated CUTE's constraints; here their squares join f.
func orthreg(levels int) Instance {
	data := []float64{0.5, 0.5}
	for a, b := 9.0, 6.0; levels > 0; levels, a, b = levels-1, a/3.1415926535, b/3.1415926535 {
		var next []float64
		for k := 0; k < len(data); k += 2 {
			s, t := data[k], data[k+1]
			next = append(next, s+a, t+a, s+b, t-b, s-a, t-a, s-b, t+b)
		}
		data = next
	}
	p := uniform(5+len(data), 0, -inf, inf, func(g, x []float64) float64 {
		clear(g[:5])
		a, b, c, d, e := x[0], x[1], x[2], x[3], x[4]
		var f sum
		for k := 0; k < len(data); k += 2 {
			u, w := x[5+k], x[6+k]
			r := a*u*u + 2*b*u*w + c*w*w - 2*d*u - 2*e*w - 1
			f = f.plus(square(u-data[k]) + square(w-data[k+1]) + r*r)
			for j, dr := range [...]float64{u * u, 2 * u * w, w * w, -2 * u, -2 * w} {
				g[j] += 2 * r * dr
			}
			g[5+k], g[6+k] = 2*(u-data[k])+4*r*(a*u+b*w-d), 2*(w-data[k+1])+4*r*(b*u+c*w-e)
		}
		return f.value()
	})
	p.Start[0], p.Start[2] = 1, 1
	copy(p.Start[5:], data)
	return p
}

// hs110 is Σ ln²(x_i - 2) + ln²(10 - x_i), less (Π x_i)^0.2, which overflows
// beyond the sizes allowed.
func hs110(n int) Instance {
	return uniform(n, 9, 2.001, 9.999, func(g, x []float64) float64 {
		var f, logs sum
		for _, v := range x {
			logs = logs.plus(math.Log(v))
		}
		root := math.Exp(0.2 * logs.value())
		for i, v := range x {
			left, right := math.Log(v-2), math.Log(10-v)
			f, g[i] = f.plus(left*left+right*right), 2*left/(v-2)-2*right/(10-v)-0.2*root/v
		}
		return f.plus(-root).value()
	})
}

// s368 is (Σ x_i³)² - (Σ x_i²)(Σ x_i⁴).
func s368(n int) Instance {
	p := uniform(n, 0, 0, 1, func(g, x []float64) float64 {
		var second, third, fourth sum
		for _, v := range x {
			second, third, fourth = second.plus(v*v), third.plus(v*v*v), fourth.plus(square(v*v))
		}
		s2, s3, s4 := second.value(), third.value(), fourth.value()
		for i, v := range x {
			g[i] = 6*s3*v*v - 2*s4*v - 4*s2*v*v*v
		}
		return s3*s3 - s2*s4
	})
	for i := range n {
		p.Start[i] = float64(i+1) / float64(n+1)
	}
	return p
}
