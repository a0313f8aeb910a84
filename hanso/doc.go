// Package hanso has the parts that let a quasi-Newton method minimize a
// function with kinks, after Overton's HANSO and Henao's L-BFGS-B-NS.
//
// At a kink the slope never becomes small, so [LineSearch] asks only that it
// has risen. Nor does the gradient become small, so a [Window] collects the
// gradients of nearby points and measures how close their convex hull comes to
// zero. [LeastNorm] solves that problem for any set of vectors.
//
// To minimize with them, use the nonsmooth methods of packages driver and setulb.
//
// References: A. S. Lewis and M. L. Overton, Nonsmooth optimization via
// quasi-Newton methods, Mathematical Programming 141 (2013). W. Henao, An
// L-BFGS-B-NS optimizer for non-smooth functions, New York University (2014).
package hanso
