package setulb

import "strings"

// The tasks that a caller sets, and the prefixes of those that it gets back.
const (
	TaskStart = "START" // set this to begin

	TaskFG   = "FG"    // evaluate f and g at x, and call again
	TaskNewX = "NEW_X" // x is a new iterate; call again to go on

	TaskStop    = "STOP"      // set this, with any text after it, to end a run
	TaskStopCPU = "STOP: CPU" // the same, and restore the x, f and g from which the last search began

	TaskConvergence = "CONV"     // a stopping test was met
	TaskWarning     = "WARN"     // a nonsmooth method can make no more progress
	TaskAbnormal    = "ABNORMAL" // the run failed; x is the last good point
	TaskError       = "ERROR"    // the input is wrong; nothing else was changed
)

const (
	taskEvaluateStart = "FG_START"
	taskEvaluateTrial = "FG_LNSRCH"
	taskSearchFailed  = "ABNORMAL_TERMINATION_IN_LNSRCH"
	taskHull          = "CONVERGENCE: ZERO_GRAD_IN_CONV_HULL"
	taskNoProgress    = "WARNING: NO_PROGRESS_IN_NONSMOOTH_LNSRCH"

	// again is never returned: it asks the loop for another search direction.
	again = ""
)

func (v Version) taskSmallGradient() string {
	if v == V30 {
		return "CONVERGENCE: NORM_OF_PROJECTED_GRADIENT_<=_PGTOL"
	}
	return "CONVERGENCE: NORM OF PROJECTED GRADIENT <= PGTOL"
}

func (v Version) taskSmallReduction() string {
	if v == V30 {
		return "CONVERGENCE: REL_REDUCTION_OF_F_<=_FACTR*EPSMCH"
	}
	return "CONVERGENCE: REL_REDUCTION_OF_F <= FACTR*EPSMCH"
}

// A phase is what a task says about a run. The first three are also saved, to
// check that the caller answers the question that was asked.
type phase int32

const (
	atStartValue phase = iota + 1
	atTrialValue
	atIterate
	starting
	stopping
	finished
	unknown
)

// readTask returns what a task asks for, and its text without the padding of C
// or Fortran. The tasks of a run in progress are spared the trimming.
func readTask(task string) (request phase, text string) {
	has := func(prefix string) bool { return strings.HasPrefix(task, prefix) }
	switch {
	case has("FG_LN"):
		return atTrialValue, taskEvaluateTrial
	case has(TaskNewX):
		return atIterate, TaskNewX
	case has("FG_ST"):
		return atStartValue, taskEvaluateStart
	}
	text, _, _ = strings.Cut(task, "\x00")
	text = strings.TrimRight(text, " ")
	switch {
	case text == TaskStart:
		return starting, text
	case has(TaskStop):
		return stopping, text
	case has(TaskConvergence), has(TaskWarning), has(TaskAbnormal), has(TaskError):
		return finished, text
	}
	return unknown, text
}
