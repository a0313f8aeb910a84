package kernel

import "math"

// Bounds are the Fortran's l, u and nbd, all of one length. Nbd[i] is 0 for
// no bound, 1 for a lower, 2 for both and 3 for an upper. A bound that is not
// in use may hold anything.
type Bounds struct {
	L, U []float64
	Nbd  []int32
}

// HasLower reports whether a variable of kind nbd has a lower bound.
func HasLower(nbd int32) bool { return uint32(nbd-1) < 2 }

// HasUpper reports whether a variable of kind nbd has an upper bound.
func HasUpper(nbd int32) bool { return uint32(nbd-2) < 2 }

// Slope returns Dot(G, D) and the largest magnitude in the projected gradient
// (projgr), which is G[i] cut to the distance from X[i] to the bound downhill.
func (b *Bounds) Slope(v *Vectors) (gd, norm float64) { return slope(b, v) }

func slopeGo(b *Bounds, v *Vectors) (gd, norm float64) {
	x := v.X
	g, d, l, u, nbd := v.G[:len(x)], v.D[:len(x)], b.L[:len(x)], b.U[:len(x)], b.Nbd[:len(x)]
	for i, gi := range g {
		gd += float64(gi * d[i])
		if gi < 0 {
			if HasUpper(nbd[i]) {
				gi = Max(x[i]-u[i], gi)
			}
		} else if HasLower(nbd[i]) {
			gi = Min(x[i]-l[i], gi)
		}
		norm = Max(math.Abs(gi), norm)
	}
	return gd, norm
}

// Clamp sets x[i] = Min(Max(x[i], L[i]), U[i]), for the bounds in use.
func (b *Bounds) Clamp(x []float64) { clamp(b, x[:len(b.Nbd)]) }

func clampGo(b *Bounds, x []float64) {
	l, u, nbd := b.L[:len(x)], b.U[:len(x)], b.Nbd[:len(x)]
	for i := range x {
		x[i] = clampOne(x[i], l[i], u[i], nbd[i])
	}
}

func clampOne(x, l, u float64, nbd int32) float64 {
	if HasLower(nbd) {
		x = Max(x, l)
	}
	if HasUpper(nbd) {
		x = Min(x, u)
	}
	return x
}

// ProjectStep saves Z in T and sets each free Z[i] to Z[i]+R[i], clamped.
// It reports whether any of those ends on a bound.
func (b *Bounds) ProjectStep(v *Vectors) (hit bool) { return projectStep(b, v) }

func projectStepGo(b *Bounds, v *Vectors) (hit bool) {
	z := v.Z
	r, status, l, u, nbd := v.R[:len(z)], v.Status[:len(z)], b.L[:len(z)], b.U[:len(z)], b.Nbd[:len(z)]
	copy(v.T, z)
	for i := range z {
		if status[i]&Active == 0 {
			z[i] = clampOne(z[i]+r[i], l[i], u[i], nbd[i])
			hit = hit || z[i] == l[i] && HasLower(nbd[i]) || z[i] == u[i] && HasUpper(nbd[i])
		}
	}
	return hit
}

// MaxStep returns the longest step, up to limit, that keeps x + step*d in the
// box, and the variable that stops it or -1. It is the loop that subsm and
// lnsrlb share.
func (b *Bounds) MaxStep(x, d []float64, limit float64) (step float64, blocking int) {
	n := len(b.Nbd)
	x, d, step, blocking = x[:n], d[:n], limit, -1
	for i := firstBlocking(b, x, d, step, 0); i < n; i = firstBlocking(b, x, d, step, i+1) {
		room := b.U[i] - x[i]
		if d[i] < 0 {
			room = b.L[i] - x[i]
		}
		shorter := room / d[i]
		if !(shorter > 0) {
			return 0, i
		}
		if shorter < step {
			step, blocking = shorter, i
		}
	}
	return step, blocking
}

// firstBlockingGo returns the first variable, counting from the given one,
// that moves and is on its bound or would pass it. It returns len(x) if none does.
func firstBlockingGo(b *Bounds, x, d []float64, step float64, from int) int {
	d, l, u, nbd := d[:len(x)], b.L[:len(x)], b.U[:len(x)], b.Nbd[:len(x)]
	for i := from; i < len(x); i++ {
		if nbd[i] == 0 {
			continue
		}
		move, below, above := d[i]*step, l[i]-x[i], u[i]-x[i]
		if (below >= 0 || move < below) && d[i] < 0 && HasLower(nbd[i]) ||
			(above <= 0 || move > above) && d[i] > 0 && HasUpper(nbd[i]) {
			return i
		}
	}
	return len(x)
}
