package hanso

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lbfgsb/lbfgsb/internal/kernel"
)

// MaxPoints limits the points given to [LeastNorm] and the size of a [Window].
const MaxPoints = 1000

// LeastNorm returns the point of least Euclidean norm in the convex hull of
// the given points, and weights that combine them into it. The points may
// repeat or be dependent.
//
// It works from their inner products, so a result near zero is accurate to
// about 1e-8 of the longest point that it uses, and usually far better.
func LeastNorm(points [][]float64) (point, weights []float64, err error) {
	k := len(points)
	if k == 0 {
		return nil, nil, errors.New("hanso: no points")
	}
	if k > MaxPoints {
		return nil, nil, fmt.Errorf("hanso: %d points, but the limit is %d", k, MaxPoints)
	}
	largest := 0.0
	for j, p := range points {
		if len(p) != len(points[0]) {
			return nil, nil, fmt.Errorf("hanso: point %d has length %d, but point 0 has %d", j, len(p), len(points[0]))
		}
		if i := kernel.FirstNonFinite(p); i >= 0 {
			return nil, nil, fmt.Errorf("hanso: element %d of point %d is %g", i, j, p[i])
		}
		largest = max(largest, maxAbs(p))
	}

	h := newHull(make([]float64, hullLen(k)), k)
	point = make([]float64, len(points[0]))
	unit := unitFor(largest)
	for j, p := range points {
		kernel.Scale(point, unit, p)
		kernel.Scale(point, unit, point)
		for i := range j + 1 {
			h.set(i, j, kernel.LaneDot(point, points[i]))
		}
	}
	h.solve()
	clear(point)
	for j, p := range points {
		kernel.Along(point, point, h.weights[j], p)
	}
	return point, slices.Clone(h.weights), nil
}

func maxAbs(x []float64) (largest float64) {
	for _, v := range x {
		largest = kernel.Max(math.Abs(v), largest)
	}
	return largest
}

// unitFor returns a power of two that brings largest near 1, so that squares
// neither overflow nor vanish.
func unitFor(largest float64) float64 {
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, -max(exponent, -1000))
}

// A hull minimizes zᵀQz over the simplex, by Wolfe's method (Finding the
// nearest point in a polytope, Mathematical Programming 11, 1976).
type hull struct {
	q, factor       kernel.Small
	weights, affine []float64

	support [MaxPoints + 1]uint16 // the points that may have weight
	size    int
}

const hullTolerance = 1e-15

func hullLen(k int) int { return 2*k*k + 2*k }

func newHull(storage []float64, k int) hull {
	return hull{
		q:       kernel.Small{Data: storage[:k*k], Stride: k},
		factor:  kernel.Small{Data: storage[k*k:][:k*k], Stride: k},
		weights: storage[2*k*k:][:k],
		affine:  storage[2*k*k+k:][:k],
	}
}

func (h *hull) at(i, j int) float64 { return h.q.Data[i*h.q.Stride+j] }

func (h *hull) set(i, j int, v float64) {
	h.q.Data[i*h.q.Stride+j], h.q.Data[j*h.q.Stride+i] = v, v
}

// solve always leaves weights on the simplex, even if it stops short.
func (h *hull) solve() {
	k, shortest := len(h.weights), 0
	for j := range k {
		if h.at(j, j) < h.at(shortest, shortest) {
			shortest = j
		}
	}
	clear(h.weights)
	h.weights[shortest], h.support[0], h.size = 1, uint16(shortest), 1
	for range 5 * k {
		j, gain := h.steepest()
		if !(gain > hullTolerance*h.longest()) || h.weights[j] > 0 {
			return
		}
		h.support[h.size] = uint16(j)
		h.size++
		for arrived := false; !arrived; arrived = h.approach() {
			if !h.minimizeAffine() {
				return
			}
		}
	}
}

// steepest returns the point toward which the norm falls fastest, and how fast.
func (h *hull) steepest() (best int, gain float64) {
	k, square, least := len(h.weights), 0.0, math.Inf(1)
	for j, weight := range h.weights {
		product := kernel.Dot(h.q.Row(j, k), h.weights)
		square += float64(weight * product)
		if product < least {
			best, least = j, product
		}
	}
	return best, square - least
}

func (h *hull) longest() (square float64) {
	for _, j := range h.support[:h.size] {
		square = max(square, h.at(int(j), int(j)))
	}
	return square
}

// minimizeAffine finds the weights of least norm on the support that sum to 1,
// whatever their signs. It fails if the support is affinely dependent.
func (h *hull) minimizeAffine() bool {
	support, affine, scale := h.support[:h.size], h.affine[:h.size], h.longest()
	for a, i := range support {
		row := h.factor.Row(a, h.size)
		for b, j := range support {
			row[b] = h.at(int(i), int(j))/scale + 1
		}
		affine[a] = 1
	}
	if !h.factor.Factor(h.size, h.size) {
		return false
	}
	for a := range support {
		if pivot := h.factor.Row(a, h.size)[a]; !(pivot*pivot >= hullTolerance) {
			return false
		}
	}
	h.factor.SolveTransposed(affine)
	h.factor.Solve(affine)
	sum := 0.0
	for _, v := range affine {
		sum += v
	}
	kernel.Scale(affine, 1/sum, affine)
	return kernel.FirstNonFinite(affine) < 0
}

// approach moves the weights toward the affine minimizer until one reaches
// zero, and drops that point. It reports whether it got all the way.
func (h *hull) approach() (arrived bool) {
	fraction, blocking := 1.0, -1
	for a, j := range h.support[:h.size] {
		if weight := h.weights[j]; h.affine[a] < 0 && weight/(weight-h.affine[a]) <= fraction {
			fraction, blocking = weight/(weight-h.affine[a]), a
		}
	}
	kept := 0
	for a, j := range h.support[:h.size] {
		h.weights[j] = float64((1-fraction)*h.weights[j]) + float64(fraction*h.affine[a])
		if a == blocking || h.weights[j] <= 0 {
			h.weights[j] = 0
			continue
		}
		h.support[kept] = j
		kept++
	}
	h.size = kept
	return blocking < 0
}
