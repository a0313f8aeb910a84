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

// allIf returns all ones or all zeros, without a branch.
func allIf(condition bool) (mask uint64) {
	if condition {
		mask = 1
	}
	return -mask
}

// roomAhead returns the distance to the upper or the lower bound, or +Inf if
// there is none. It chooses among integers, which compiles without a branch.
func roomAhead(x, l, u float64, nbd int32, upward bool) float64 {
	room, above := math.Float64bits(x-l), math.Float64bits(u-x)
	if nbd--; upward {
		room, nbd = above, nbd-1
	}
	if uint32(nbd) >= 2 {
		room = 0x7ff << 52
	}
	return math.Float64frombits(room)
}

// Slope returns Dot(G, D) and the largest magnitude in the projected gradient
// (projgr), which is G[i] cut to the distance from X[i] to the bound downhill.
func (b *Bounds) Slope(v *Vectors) (gd, norm float64) { return slope(b, v) }

func slopeGo(b *Bounds, v *Vectors) (gd, norm float64) {
	x := v.X
	g, d, l, u, nbd := v.G[:len(x)], v.D[:len(x)], b.L[:len(x)], b.U[:len(x)], b.Nbd[:len(x)]
	for i, gi := range g {
		gd += float64(gi * d[i])
		if nbd[i] == 0 {
			norm = Max(math.Abs(gi), norm)
			continue
		}
		room, speed := roomAhead(x[i], l[i], u[i], nbd[i], gi < 0), math.Abs(gi)
		// Numbers that are not negative are in the order of their bits.
		if !math.Signbit(room) && min(math.Float64bits(room), math.Float64bits(speed)) <= math.Float64bits(norm) {
			continue
		}
		norm = Max(math.Abs(Min(room, speed)), norm)
	}
	return gd, norm
}

// Clamp sets dst[i] = Min(Max(x[i], L[i]), U[i]), for the bounds in use.
func (b *Bounds) Clamp(dst, x []float64) { clamp(b, dst[:len(b.Nbd)], x[:len(b.Nbd)]) }

func clampGo(b *Bounds, dst, x []float64) {
	dst, l, u, nbd := dst[:len(x)], b.L[:len(x)], b.U[:len(x)], b.Nbd[:len(x)]
	for i := range x {
		dst[i] = clampOne(x[i], l[i], u[i], nbd[i])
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
	wide := max(step, 0.51) // which rounds no move to zero
	for i := max(from, 0); i < len(x); i++ {
		// Most variables are far from both bounds, which is quicker to see.
		if move := d[i] * wide; l[i]-x[i] <= move && move <= u[i]-x[i] {
			continue
		}
		room, speed := roomAhead(x[i], l[i], u[i], nbd[i], d[i] > 0), math.Abs(d[i])
		if (room < speed*step || room <= 0) && speed > 0 {
			return i
		}
	}
	return len(x)
}
