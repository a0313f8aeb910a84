package cute

import "math"

// In every grid of side p, node (i, j) is variable p*j + i, counted from 0.

// grid builds one of CUTE's grid problems. Its edge is fixed at 0, and node
// gives the bounds of the rest.
func grid(p int, rows func(j int) stencil, node func(i, j int) (lower, upper float64), start startRule) Instance {
	stencils := make([]stencil, p)
	instance := uniform(p*p, 0, 0, 0, func(g, x []float64) float64 {
		clear(g)
		var f sum
		for j := 1; j < p-1; j++ {
			f = stencils[j].addRow(f, g[p*(j-1):][:3*p], x[p*(j-1):][:3*p])
		}
		return f.value()
	})
	for j := 1; j < p-1; j++ {
		stencils[j] = rows(j)
		for i := 1; i < p-1; i++ {
			lower, upper := node(i, j)
			instance.Lower[p*j+i], instance.Upper[p*j+i], instance.Start[p*j+i] = lower, upper, start(lower, upper)
		}
	}
	return instance
}

// A stencil weighs the squared differences from an inner node to its
// neighbours, and the load on the node itself.
type stencil struct{ east, west, north, south, load float64 }

// addRow adds the terms of the middle one of three rows.
func (s stencil) addRow(f sum, g, x []float64) sum {
	p := len(x) / 3
	below, row, above := x[:p], x[p:][:p], x[2*p:][:p]
	gBelow, gRow, gAbove := g[:p], g[p:][:p], g[2*p:][:p]
	var toPrevious, toThis float64 // the parts of gRow[i-1] and gRow[i] so far
	for i := 1; i < p-1; i++ {
		v := row[i]
		de, dw, dn, ds := row[i+1]-v, row[i-1]-v, above[i]-v, below[i]-v
		e, w, n, so := s.east*de, s.west*dw, s.north*dn, s.south*ds
		f = f.plus(e*de + w*dw + n*dn + so*ds - s.load*v)
		gAbove[i] += 2 * n
		gBelow[i] += 2 * so
		gRow[i-1] += toPrevious + 2*w
		toPrevious, toThis = toThis-2*(e+w+n+so)-s.load, 2*e
	}
	gRow[p-2] += toPrevious
	gRow[p-1] += toThis
	return f
}

type startRule func(lower, upper float64) float64

func fromOne(_, _ float64) float64            { return 1 }
func fromLower(lower, _ float64) float64      { return lower }
func fromUpper(_, upper float64) float64      { return upper }
func fromMiddle(lower, upper float64) float64 { return (lower + upper) / 2 }

func membrane(load float64) func(int) stencil {
	return func(int) stencil { return stencil{0.25, 0.25, 0.25, 0.25, load} }
}

func torsion(force float64, start startRule) func(int) Instance {
	return func(p int) Instance {
		q := p - 1
		h := 1 / float64(q)
		return grid(p, membrane(force*h*h), func(i, j int) (lower, upper float64) {
			toEdge := h * float64(min(i, j, q-i, q-j))
			return -toEdge, toEdge
		}, start)
	}
}

func obstacleA(x, y float64) (lower, upper float64) { return math.Sin(3.2*x) * math.Sin(3.3*y), 2000 }

func obstacleB(x, y float64) (lower, upper float64) {
	s := math.Sin(9.2*x) * math.Sin(9.3*y)
	return s * s * s, s*s + 0.02
}

func obstacle(shape func(x, y float64) (lower, upper float64), start startRule) func(int) Instance {
	return func(p int) Instance {
		h := 1 / float64(p-1)
		return grid(p, membrane(h*h), func(i, j int) (lower, upper float64) { return shape(float64(i)*h, float64(j)*h) }, start)
	}
}

// film is the cubed thickness of the oil in a journal bearing.
func film(eccentricity, angle float64) float64 {
	w := 1 + eccentricity*math.Cos(angle)
	return w * w * w
}

// jnlbrng keeps CUTE's truncated constants, and its products of thicknesses
// where the finite element formula has sums.
func jnlbrng(eccentricity float64) func(int) Instance {
	return func(p int) Instance {
		h, k := 6.2831853/float64(p-1), 20/float64(p-1)
		w := func(j int) float64 { return film(eccentricity, float64(j)*h) }
		return grid(p, func(j int) stencil {
			ahead, behind := 0.0833333333*2*w(j)*w(j+1), 0.0833333333*2*w(j)*w(j-1)
			return stencil{ahead * h / k, behind * h / k, ahead * k / h, behind * k / h, eccentricity * h * k * math.Sin(float64(j)*h)}
		}, func(_, _ int) (lower, upper float64) { return 0, inf }, fromLower)
	}
}

// A column of a MINPACK-2 grid weighs the squared differences to the next
// column and within itself, and carries a load.
type column struct{ across, within, load float64 }

// minpackGrid has only inner nodes as variables; the edge around them is 0.
// The columns run from the edge's, 0, to side.
func minpackGrid(side int, lower float64, weights func(i int) column) Instance {
	columns := make([]column, side+1)
	for i := range columns {
		columns[i] = weights(i)
	}
	return uniform(side*side, 0, lower, inf, func(g, x []float64) float64 {
		at := func(i, j int) float64 {
			if i < 1 || i > side || j < 1 || j > side {
				return 0
			}
			return x[side*(j-1)+i-1]
		}
		var f sum
		for j := 0; j <= side; j++ {
			for i, c := range columns {
				v := at(i, j)
				east, north := at(i+1, j)-v, at(i, j+1)-v
				f = f.plus(c.across*east*east + c.within*north*north - c.load*v)
				if i > 0 && j > 0 {
					g[side*(j-1)+i-1] = 2*(columns[i-1].across*(v-at(i-1, j))-c.across*east+c.within*(v-at(i, j-1)-north)) - c.load
				}
			}
		}
		return f.value()
	})
}

func minpackTorsion(side int) Instance {
	h := 1 / float64(side+1)
	p := minpackGrid(side, 0, func(int) column { return column{0.5, 0.5, 5 * h * h} })
	for k := range p.Start {
		i, j := k%side+1, k/side+1
		toEdge := h * float64(min(i, j, side+1-i, side+1-j))
		p.Lower[k], p.Upper[k], p.Start[k] = -toEdge, toEdge, toEdge
	}
	return p
}

func journal(side int) Instance {
	h, k := 2*math.Pi/float64(side+1), 20/float64(side+1)
	w := func(i int) float64 { return film(0.1, float64(i)*h) }
	p := minpackGrid(side, 0, func(i int) column {
		return column{k / h * (w(i) + w(i+1)) / 4, h / k * (w(i-1) + 4*w(i) + w(i+1)) / 12, 0.1 * h * k * math.Sin(float64(i)*h)}
	})
	for i := range p.Start {
		p.Start[i] = max(math.Sin(float64(i%side+1)*h), 0)
	}
	return p
}

// lminsurf is the area of a surface over the unit square, with its edge on a plane.
func lminsurf(p int) Instance {
	q := float64(p - 1)
	instance := uniform(p*p, 0, -inf, inf, func(g, x []float64) float64 {
		clear(g)
		var f sum
		for j := range p - 1 {
			for k := p * j; k < p*j+p-1; k++ {
				a, b := x[k]-x[k+p+1], x[k+1]-x[k+p]
				area := math.Sqrt(1 + q*q/2*(a*a+b*b))
				f = f.plus(area)
				a, b = a/(2*area), b/(2*area)
				g[k], g[k+p+1], g[k+1], g[k+p] = g[k]+a, g[k+p+1]-a, g[k+1]+b, g[k+p]-b
			}
		}
		return f.value() / (q * q)
	})
	for k := range p * p {
		if i, j := k%p, k/p; i == 0 || j == 0 || i == p-1 || j == p-1 {
			instance.fix(k, 1+8*float64(i)/q+4*float64(j)/q)
		}
	}
	return instance
}
