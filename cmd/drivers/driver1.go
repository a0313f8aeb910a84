package main

import (
	"strings"

	"github.com/lbfgsb/lbfgsb/setulb"
)

// driver1 follows driver1.f, which leaves stopping and printing to the solver.
func driver1(e *env, solver setulb.Config) string {
	var (
		task, csave string
		f           float64
		lsave       = make([]bool, 4)
		isave       = make([]int32, 44)
		dsave       = make([]float64, 29)
		nbd, iwa    = make([]int32, nmax), make([]int32, 3*nmax)
		x, g        = make([]float64, nmax), make([]float64, nmax)
		l, u        = make([]float64, nmax), make([]float64, nmax)
		wa          = make([]float64, lenwa)
	)
	const (
		iprint       = 1
		factr, pgtol = 1e7, 1e-5
		n, m         = 25, 5
	)
	setUpSample(e, n, x, l, u, nbd)

	task = "START"
	for { // label 111
		solver.Setulb(n, m, x, l, u, nbd, &f, g, factr, pgtol, wa, iwa, &task, iprint, &csave, lsave, isave, dsave)
		switch {
		case strings.HasPrefix(task, "FG"):
			f = sampleObjective(n, x, g)
		case strings.HasPrefix(task, "NEW_X"):
		default:
			return task
		}
	}
}
