package hanso

import (
	"math"

	"github.com/lbfgsb/lbfgsb/internal/kernel"
)

// A bundle is the gradient at a site together with those of its neighbours.
type bundle struct {
	Site
	points     kernel.Ring
	neighbours [MaxPoints]uint16
	count      int

	mix, target, scratch []float64
}

func (b *bundle) gradient(j int) []float64 {
	if j == 0 {
		return b.G
	}
	return b.points.Y(int(b.neighbours[j-1]))
}

func (b *bundle) findNeighbours() {
	const chunk = 256 // most points prove to be far away within the first
	limit := b.Radius * b.Radius
	for j := range b.points.Len {
		x, square := b.points.S(j), 0.0
		for lo := 0; lo < len(x) && square <= limit; lo += chunk {
			gap := b.scratch[:min(chunk, len(x)-lo)]
			kernel.Sub(gap, x[lo:], b.X[lo:])
			square += kernel.LaneDot(gap, gap)
		}
		if 0 < square && square <= limit {
			b.neighbours[b.count] = uint16(j)
			b.count++
		}
	}
}

// absorbed reports whether a bound at the site can balance the value w of
// element i.
func (b *bundle) absorbed(i int, w float64) bool {
	return b.Lower != nil && b.X[i] <= b.Lower[i] && w >= 0 || b.Upper != nil && b.X[i] >= b.Upper[i] && w <= 0
}

// project zeroes the absorbed elements of w, and returns the norm of the rest.
func (b *bundle) project(w []float64) float64 {
	for i, v := range w {
		if b.absorbed(i, v) {
			w[i] = 0
		}
	}
	square := kernel.LaneDot(w, w)
	if 0x1p-900 < square && square < 0x1p900 {
		return math.Sqrt(square)
	}
	unit, sum := unitFor(maxAbs(w)), 0.0
	for _, v := range w {
		sum += float64((unit * v) * (unit * v))
	}
	return math.Sqrt(sum) / unit
}

// shorten improves a mix of the gradients in rounds, since which elements are
// absorbed depends on the mix. It leaves the projected mix in v.
func (b *bundle) shorten(v, storage []float64) (norm float64) {
	const (
		rounds    = 10
		leastGain = 0.999 // of the squared norm
	)
	copy(b.mix, b.G)
	copy(v, b.G)
	norm = b.project(v)
	if b.count == 0 {
		return norm
	}
	h := newHull(storage, b.count+1)
	for round := 0; round < rounds && norm > 0; round++ {
		b.aim(&h)
		before := norm
		norm = b.advance(v, norm)
		if gain := norm / before; gain*gain > leastGain || b.settled() {
			break
		}
	}
	return norm
}

// aim sets target to the mix that is shortest in the elements not now absorbed.
func (b *bundle) aim(h *hull) {
	unit, weight := unitFor(maxAbs(b.G)), b.target
	for i, w := range b.mix {
		weight[i] = unit
		if b.absorbed(i, w) {
			weight[i] = 0
		}
	}
	for j := range h.weights {
		kernel.Scale(b.scratch, unit, b.gradient(j))
		for i := range j + 1 {
			h.set(i, j, kernel.WeightedDot(weight, b.scratch, b.gradient(i)))
		}
	}
	h.solve()
	copy(b.scratch, weight)
	clear(b.target)
	for j, w := range h.weights {
		if w > 0 {
			kernel.Along(b.target, b.target, w, b.gradient(j))
		}
	}
}

// advance moves mix toward target as far as lowers the norm.
func (b *bundle) advance(v []float64, norm float64) float64 {
	blend := func(dst []float64, fraction float64) {
		kernel.Scale(dst, 1-fraction, b.mix)
		kernel.Along(dst, dst, fraction, b.target)
	}
	for fraction := 1.0; fraction >= 1.0/512; fraction /= 2 {
		blend(v, fraction)
		if shorter := b.project(v); shorter < norm {
			blend(b.mix, fraction)
			return shorter
		}
	}
	copy(v, b.mix)
	b.project(v)
	return norm
}

// settled reports whether mix has reached target with the same elements
// absorbed as aim assumed, so that another round would find the same.
func (b *bundle) settled() bool {
	for i, w := range b.mix {
		if w != b.target[i] || b.absorbed(i, w) != (b.scratch[i] == 0) {
			return false
		}
	}
	return true
}
