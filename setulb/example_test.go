package setulb_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/lbfgsb/lbfgsb/setulb"
)

// Minimize (x - 3)² + (y + 1)² with x <= 2, by version 3.0.
func Example() {
	const n, m, factr, pgtol, iprint = 2, 5, 1e7, 1e-5, -1
	config := setulb.Config{Version: setulb.V30}
	waLen, iwaLen, err := config.WorkspaceLen(n, m)
	if err != nil {
		log.Fatal(err)
	}
	var (
		x, g        = []float64{0, 0}, make([]float64, n)
		l, u        = []float64{0, 0}, []float64{2, 0}
		nbd         = []int32{setulb.UpperBound, setulb.Unbounded}
		wa, iwa     = make([]float64, waLen), make([]int32, iwaLen)
		lsave       = make([]bool, setulb.LsaveLen)
		isave       = make([]int32, setulb.IsaveLen)
		dsave       = make([]float64, setulb.DsaveLen)
		f           float64
		task, csave = setulb.TaskStart, ""
	)
	for {
		config.Setulb(n, m, x, l, u, nbd, &f, g, factr, pgtol, wa, iwa, &task, iprint, &csave, lsave, isave, dsave)
		if strings.HasPrefix(task, setulb.TaskFG) {
			g[0], g[1] = 2*(x[0]-3), 2*(x[1]+1)
			f = (g[0]*g[0] + g[1]*g[1]) / 4
		} else if task != setulb.TaskNewX {
			break
		}
	}
	fmt.Printf("%s\nx = %.3f with %d active bound\n", task, x, isave[setulb.IsaveActive])
	// Output:
	// CONVERGENCE: NORM_OF_PROJECTED_GRADIENT_<=_PGTOL
	// x = [2.000 -1.000] with 1 active bound
}
