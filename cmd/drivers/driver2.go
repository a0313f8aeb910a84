package main

import (
	"math"
	"strings"

	"github.com/lbfgsb/lbfgsb/setulb"
)

// driver2 follows driver2.f, which turns the solver's tests and printing off
// and uses its own.
func driver2(e *env, solver setulb.Config) string {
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
		iprint       = -1
		factr, pgtol = 0, 0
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
			if isave[setulb.IsaveEvaluations] >= 99 { // isave(34)
				task = "STOP: TOTAL NO. of f AND g EVALUATIONS EXCEEDS LIMIT"
			}
			if dsave[setulb.DsaveProjGradNorm] <= 1e-10*(1+math.Abs(f)) { // dsave(13)
				task = "STOP: THE PROJECTED GRADIENT IS SUFFICIENTLY SMALL"
			}
			if printIterate(e, f, isave, dsave); strings.HasPrefix(task, "STOP") {
				printTask(e, task)
				printVector(e, "Final X=", x[:n])
			}
		default:
			if !strings.HasPrefix(task, "STOP") {
				printTask(e, task)
			}
			return task
		}
	}
}
