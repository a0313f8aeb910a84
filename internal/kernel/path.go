package kernel

import "math"

// The flags in a variable's status, which replace the Fortran's iwhere.
const (
	Fixed     int32 = 1 << iota // its bounds were equal at the start
	Unbounded                   // it had no bound at the start
	Changed                     // Active has flipped since this flag was cleared
	Moving                      // it follows the steepest descent path
	Breaks                      // it moves toward a bound
	Endless                     // it moves, and nothing will stop it
	Undefined                   // its breakpoint is NaN

	Active int32 = math.MinInt32 // it is held on a bound; the sign bit, to serve as a mask
)

// Descend lays out the projected steepest descent path from X, as the first
// loop of cauchy does. It sets Z to X, D to the direction, T to the step at
// which each variable meets its bound (NaN if it does not), and Status.
// It returns the number of breakpoints and the union of all the flags.
func (b *Bounds) Descend(v *Vectors) (breakpoints int, seen int32) { return descend(b, v) }

func descendGo(b *Bounds, v *Vectors) (breakpoints int, seen int32) {
	x := v.X
	g, d, t, status := v.G[:len(x)], v.D[:len(x)], v.T[:len(x)], v.Status[:len(x)]
	l, u, nbd := b.L[:len(x)], b.U[:len(x)], b.Nbd[:len(x)]
	copy(v.Z, x)
	for i, gi := range g {
		old, below, above := status[i], x[i]-l[i], u[i]-x[i]
		atLower := below <= 0 && nbd[i] <= 2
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
			flags = Moving | Endless
		}
		if flags&Breaks != 0 {
			breakpoints++
			if ti != ti {
				flags |= Undefined
			}
		}
		flags |= old&(Fixed|Unbounded|Changed) ^ (old^flags)>>31&Changed
		d[i], t[i], status[i] = di, ti, flags
		seen |= flags
	}
	return breakpoints, seen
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
