package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/lbfgsb/lbfgsb/internal/fortran"
	"github.com/lbfgsb/lbfgsb/setulb"
)

// driver3 follows driver3.f, which is driver2 with a limit on time. That can
// run out in the middle of a line search, when the latest iterate is in wa.
func driver3(e *env, solver setulb.Config) string {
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
		tlimit       = 0.2
		iprint       = -1
		factr, pgtol = 0, 0
		n, m         = 1000, 10
	)
	setUpSample(e, n, x, l, u, nbd)

	task = "START"
	time1 := e.clock()
	for { // label 111
		solver.Setulb(n, m, x, l, u, nbd, &f, g, factr, pgtol, wa, iwa, &task, iprint, &csave, lsave, isave, dsave)
		switch {
		case strings.HasPrefix(task, "FG") && e.clock()-time1 > tlimit:
			task = "STOP: CPU EXCEEDING THE TIME LIMIT."
			printTask(e, task)
			j := 3*n + 2*m*n + 11*m*m
			printVector(e, "Latest iterate X =", wa[j:j+n])
			fmt.Fprintf(e.out, "At latest iterate   f =%s    |proj g| =%s\n",
				fortran.D(dsave[setulb.DsavePreviousF], 12, 5), fortran.D(dsave[setulb.DsaveProjGradNorm], 12, 5))
		case strings.HasPrefix(task, "FG"):
			f = sampleObjective(n, x, g)
		case strings.HasPrefix(task, "NEW_X"):
			if isave[setulb.IsaveEvaluations] >= 900 {
				task = "STOP: TOTAL NO. of f AND g EVALUATIONS EXCEEDS LIMIT"
			}
			if dsave[setulb.DsaveProjGradNorm] <= 1e-10*(1+math.Abs(f)) {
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
