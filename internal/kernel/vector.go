package kernel

import "math"

// Vectors are the n-vectors of an iteration, under the Fortran's names.
// All have the same length.
type Vectors struct {
	X, G []float64 // the caller's point and gradient
	Z    []float64 // the point that the line search aims at
	D    []float64 // the search direction
	T, R []float64 // X and G at the start of a line search; scratch between searches

	Status []int32 // each variable's flags
}

// Along sets dst[i] = x[i] + step*d[i]. dst may be x or d.
func Along(dst, x []float64, step float64, d []float64) {
	along(dst, x[:len(dst)], step, d[:len(dst)])
}

func alongGo(dst, x []float64, step float64, d []float64) {
	x, d = x[:len(dst)], d[:len(dst)]
	for i := range dst {
		dst[i] = x[i] + float64(step*d[i])
	}
}

// Sub sets dst[i] = a[i] - b[i]. dst may be a or b.
func Sub(dst, a, b []float64) { Along(dst, a, -1, b) }

// Scale sets dst[i] = factor*x[i]. dst may be x.
func Scale(dst []float64, factor float64, x []float64) { scale(dst, factor, x[:len(dst)]) }

func scaleGo(dst []float64, factor float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] = factor * x[i]
	}
}

// KeepFree sets dst[i] = x[i], or 0 where variable i is active.
func KeepFree(dst, x []float64, status []int32) { keepFree(dst, x[:len(dst)], status[:len(dst)]) }

func keepFreeGo(dst, x []float64, status []int32) {
	x, status = x[:len(dst)], status[:len(dst)]
	for i := range dst {
		dst[i] = math.Float64frombits(math.Float64bits(x[i]) &^ uint64(int64(status[i])>>63))
	}
}

// Dot sums a[i]*b[i] in order. One such sum gains nothing from vectors.
func Dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i := range a {
		sum += float64(a[i] * b[i])
	}
	return sum
}

// LaneDot sums a[i]*b[i] in sixteen interleaved parts. The order is the same
// on every processor but is not the Fortran's, so it serves the other methods.
func LaneDot(a, b []float64) float64 { return laneDot(a, b[:len(a)]) }

func laneDotGo(a, b []float64) float64 {
	var part [16]float64
	for ; len(a) >= 16; a, b = a[16:], b[16:] {
		x, y := (*[16]float64)(a), (*[16]float64)(b)
		for k := range part {
			part[k] += float64(x[k] * y[k])
		}
	}
	for i := range a {
		part[i%4] += float64(a[i] * b[i])
	}
	return addParts(&part)
}

// WeightedDot sums w[i]*a[i]*b[i] in the order of LaneDot.
func WeightedDot(w, a, b []float64) float64 { return weightedDot(w[:len(a)], a, b[:len(a)]) }

func weightedDotGo(w, a, b []float64) float64 {
	var part [16]float64
	for ; len(a) >= 16; w, a, b = w[16:], a[16:], b[16:] {
		weight, x, y := (*[16]float64)(w), (*[16]float64)(a), (*[16]float64)(b)
		for k := range part {
			part[k] += float64(weight[k] * x[k] * y[k])
		}
	}
	for i := range a {
		part[i%4] += float64(w[i] * a[i] * b[i])
	}
	return addParts(&part)
}

func addParts(part *[16]float64) float64 {
	for k := range 4 {
		part[k] = (part[k] + part[4+k]) + (part[8+k] + part[12+k])
	}
	return (part[0] + part[2]) + (part[1] + part[3])
}

// SmoothAbs sums √(d[i]² + epsilon) in four interleaved parts, and replaces
// each d[i] by the derivative of its term.
func SmoothAbs(d []float64, epsilon float64) float64 { return smoothAbs(d, epsilon) }

func smoothAbsGo(d []float64, epsilon float64) float64 {
	var part [4]float64
	for i, v := range d {
		root := math.Sqrt(float64(v*v) + epsilon)
		d[i] = v / root
		part[i%4] += root
	}
	return (part[0] + part[2]) + (part[1] + part[3])
}

// NewPair sets s[i] = step*D[i] and y[i] = G[i] - R[i].
func (v *Vectors) NewPair(step float64, s, y []float64) { newPair(v, step, s[:len(v.X)], y[:len(v.X)]) }

func newPairGo(v *Vectors, step float64, s, y []float64) {
	g, r, d, y := v.G[:len(s)], v.R[:len(s)], v.D[:len(s)], y[:len(s)]
	for i := range s {
		s[i], y[i] = step*d[i], g[i]-r[i]
	}
}

// ModelGradient sets R[i] = -theta*(Z[i]-X[i]) - G[i], and T to KeepFree of y.
func (v *Vectors) ModelGradient(theta float64, y []float64) { modelGradient(v, theta, y[:len(v.X)]) }

func modelGradientGo(v *Vectors, theta float64, y []float64) {
	keepFreeGo(v.T, y, v.Status)
	x := v.X
	g, z, r := v.G[:len(x)], v.Z[:len(x)], v.R[:len(x)]
	for i := range x {
		r[i] = float64(-theta*(z[i]-x[i])) - g[i]
	}
}

// Aim begins a line search. It sets D = Z - X, saves X in T and G in R, and
// moves X to Z, the usual first trial. It returns Dot(D, D) and Dot(G, D).
func (v *Vectors) Aim() (dd, gd float64) { return aim(v) }

func aimGo(v *Vectors) (dd, gd float64) {
	x := v.X
	g, z, d, t, r := v.G[:len(x)], v.Z[:len(x)], v.D[:len(x)], v.T[:len(x)], v.R[:len(x)]
	for i, xi := range x {
		gi, di := g[i], z[i]-xi
		d[i], t[i], r[i], x[i] = di, xi, gi, z[i]
		dd += float64(di * di)
		gd += float64(gi * di)
	}
	return dd, gd
}

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return v-v == 0 }

// FirstNonFinite returns the index of the first infinity or NaN in x, or -1.
func FirstNonFinite(x []float64) int {
	if Finite(LaneDot(x, x)) {
		return -1
	}
	for i, v := range x {
		if !Finite(v) {
			return i
		}
	}
	return -1
}
