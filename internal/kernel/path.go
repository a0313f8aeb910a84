package kernel

import "math"

// The flags in a variable's status, which replace the Fortran's iwhere.
const (
	Fixed     int32 = 1 << iota // its bounds were equal at the start
	Unbounded                   // it had no bound at the start
	Changed                     // Active has flipped since this flag was cleared
	Moving                      // it follows the steepest descent path
	Breaks                      // it moves toward a bound

	Active int32 = math.MinInt32 // it is held on a bound; the sign bit, to serve as a mask
)

// A Descent sums up a path.
type Descent struct {
	Breakpoints int
	DD, YY      float64 // Dot(D, D), and Dot(y, y) for the y of Descend

	Moves     bool // some variable follows the path
	Endless   bool // one moves, and nothing will stop it
	Undefined bool // a breakpoint is NaN
}

// Descend lays out the projected steepest descent path from X, as the first
// loop of cauchy does. It sets Z to X, D to the direction, T to the step at
// which each variable meets its bound (NaN if it does not), and Status.
// The sum over y has no part in that, but costs nothing beside the one over D.
func (b *Bounds) Descend(v *Vectors, y []float64, out *Descent) { descend(b, v, y[:len(v.X)], out) }

func descendGo(b *Bounds, v *Vectors, y []float64, out *Descent) {
	x, g, d, t, status := v.X[:len(y)], v.G[:len(y)], v.D[:len(y)], v.T[:len(y)], v.Status[:len(y)]
	l, u, nbd := b.L[:len(y)], b.U[:len(y)], b.Nbd[:len(y)]
	copy(v.Z, x)
	*out = Descent{}
	var dd, yy float64
	for i, gi := range g {
		old, below, above := status[i], x[i]-l[i], u[i]-x[i]
		atLower := below <= 0 && nbd[i] != 3
		pressed := atLower && gi >= 0 || !atLower && above <= 0 && HasUpper(nbd[i]) && gi <= 0
		bounded := old&Unbounded == 0

		flags, di, ti := Moving, -gi, math.NaN()
		switch {
		case old&Fixed != 0 || pressed && bounded:
			flags, di = Active, 0
		case gi == 0 && bounded:
			flags, di = 0, 0
		case gi > 0 && HasLower(nbd[i]) && bounded:
			flags, ti = Moving|Breaks, below/gi
		case gi < 0 && HasUpper(nbd[i]) && bounded:
			flags, ti = Moving|Breaks, above/di
		case gi > 0 || gi < 0:
			out.Endless = true
		}
		if flags&Breaks != 0 {
			out.Breakpoints++
			out.Undefined = out.Undefined || ti != ti
		}
		out.Moves = out.Moves || flags&Moving != 0
		d[i], t[i], status[i] = di, ti, flags|(old&(Fixed|Unbounded|Changed)^(old^flags)>>31&Changed)
		dd += float64(di * di)
		yy += float64(y[i] * y[i])
	}
	out.DD, out.YY = dd, yy
}

// SelectFlagged lists, in ascending order, the variables that have the flag.
// It may write to all of list[:len(status)].
func SelectFlagged(list, status []int32, flag int32) []int32 {
	return list[:selectFlagged(list[:len(status)], status, flag)]
}

func selectFlaggedGo(list, status []int32, flag int32) (count int) {
	for i, s := range status {
		list[count] = int32(i)
		if s&flag != 0 {
			count++
		}
	}
	return count
}

// SelectAtMost is SelectFlagged for the variables with t[i] <= limit.
func SelectAtMost(list []int32, t []float64, limit float64) []int32 {
	return list[:selectAtMost(list[:len(t)], t, limit)]
}

func selectAtMostGo(list []int32, t []float64, limit float64) (count int) {
	for i, ti := range t {
		if ti <= limit {
			list[count] = int32(i)
			count++
		}
	}
	return count
}
