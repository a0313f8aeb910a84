package driver

import (
	"math"
	"strings"

	"github.com/lbfgsb/lbfgsb/internal/kernel"
	"github.com/lbfgsb/lbfgsb/setulb"
)

// A watch is the evidence by which setulb's endings are judged.
//
// The Fortran's line search interpolates. An enormous value sends it back to a
// step too short to change anything, and it then reports that f has stopped
// falling. Nothing is done about that until it happens, so that a run without
// trouble takes the Fortran's steps. From then on the run is guarded: an
// enormous value counts as not finite, which makes setulb shorten the step gently.
type watch struct {
	guarded bool
	strikes int // false endings since f last really fell

	// Seen since f last really fell.
	sawWall     bool // a value that was not finite
	sawEnormous bool // or one out of all proportion to the step
	sawRise     bool // f rose by more than rounding where the slope was downhill
	sawChange   bool // f changed by more than rounding

	overrule   bool // the next call skips the factr test
	restarting bool // the next evaluation is of the best point
}

const (
	maxStrikes  = 3
	steepSlope  = 0.9 // the line search's own curvature condition
	roundingInF = 1e-13
)

func (w *watch) endSearch(gained bool) {
	if gained {
		*w = watch{guarded: w.guarded}
	}
}

// worthwhile is a change in scaled f that is far above both factr and rounding.
func (s *Stepper) worthwhile() float64 {
	d := &s.core.Dsave
	return 100 * max(d[setulb.DsaveTolerance], 1e-10) * max(math.Abs(d[setulb.DsavePreviousF]), 1)
}

// gained reports whether the last iteration lowered f by more than factr asks.
func (s *Stepper) gained() bool {
	d := &s.core.Dsave
	before := d[setulb.DsavePreviousF]
	return before-s.core.F > max(d[setulb.DsaveTolerance], roundingInF)*max(math.Abs(before), 1)
}

// inspectTrial notes what a trial shows, before setulb sees it.
func (s *Stepper) inspectTrial() {
	w, d := &s.watch, &s.core.Dsave
	before, step := d[setulb.DsavePreviousF], d[setulb.DsaveStep]
	rise, promised := s.core.F-before, -step*d[setulb.DsaveFirstSlope]
	noise, tooSteep := roundingInF*math.Abs(before), 1e6*max(promised, math.Abs(rise))
	w.sawChange = w.sawChange || math.Abs(rise) > noise
	if !kernel.Finite(s.core.F) {
		w.sawWall = true
		return
	}
	if rise <= 0 && math.Sqrt(kernel.LaneDot(s.core.G, s.core.G))*step*d[setulb.DsaveDirectionNorm] <= tooSteep {
		return // the usual case
	}

	change := s.slopeTimesStep()
	enormous := rise > 1e3*promised && rise > 1e-8*max(math.Abs(before), 1) || math.Abs(change) > max(tooSteep, noise)
	w.sawEnormous = w.sawEnormous || enormous
	w.sawRise = w.sawRise || rise > noise && change < 0 && !enormous
	// With a lower value, an enormous gradient could become the next iterate's.
	w.guarded = w.guarded || enormous && rise <= 0
	if enormous && w.guarded {
		s.core.F = math.Inf(1)
	}
}

// slopeTimesStep is the trial's scaled gradient times its displacement. It leaves
// out variables that are pressed on a bound, where any gradient is in order.
func (s *Stepper) slopeTimesStep() (change float64) {
	s.place(s.x)
	for i, g := range s.grad {
		if !s.box.Stops(i, s.x[i], -g) {
			change += float64(g * (s.x[i] - s.best.x[i]))
		}
	}
	return change / s.settings.ValueScale
}

// audit turns an ending of setulb into a status. If the ending is false and
// there is a remedy, it arranges that and returns Running.
func (s *Stepper) audit() Status {
	task := s.core.Task
	switch {
	case strings.HasPrefix(task, setulb.TaskError):
		return BadInput
	case strings.HasPrefix(task, setulb.TaskWarning):
		return NoProgress
	case strings.HasSuffix(task, "HULL"):
		return s.unlessFlat(SmallHull, s.settings.Nonsmooth.Tolerance)
	case strings.HasSuffix(task, "PGTOL") && s.core.F*s.settings.ValueScale == s.best.f:
		return s.unlessFlat(SmallGradient, s.core.Pgtol)
	case strings.HasSuffix(task, "EPSMCH"):
		return s.auditStall()
	case strings.HasSuffix(task, "START"):
		return NonFinite
	}
	s.watch.sawWall = s.watch.sawWall || strings.HasSuffix(task, "FINITE") && !s.watch.guarded
	if s.settings.Smooth() && !s.watch.guarded && (s.watch.sawEnormous || s.watch.sawWall) {
		s.watch.guarded = true
		return s.restart()
	}
	return s.giveUp()
}

func (s *Stepper) unlessFlat(status Status, tolerance float64) Status {
	if s.objective != nil && s.objective.Doubt() > tolerance {
		return FlatDifferences
	}
	return status
}

// auditStall accepts the factr test unless the last search ended while f was
// still falling steeply, with much more to gain.
func (s *Stepper) auditStall() Status {
	d, w := &s.core.Dsave, &s.watch
	first, last := d[setulb.DsaveFirstSlope], d[setulb.DsaveSlope]
	step, maxStep := d[setulb.DsaveStep], d[setulb.DsaveMaxStep]
	rise := s.core.F - d[setulb.DsavePreviousF]
	if kernel.Finite(first) && math.Abs(last) <= steepSlope*-first && rise <= s.worthwhile() {
		return SmallReduction
	}

	toGain := max(-first, rise)
	cutShort := step == maxStep && rise < 0 && !w.sawWall && !w.sawEnormous
	if cutShort {
		// Only the limit on the step ended the search. Extrapolate its slopes.
		toGain = last * last * step / (2 * max(last-first, 0))
	}
	if toGain <= s.worthwhile() {
		return SmallReduction
	}
	if !cutShort {
		w.guarded = true
		w.strikes++
	}
	switch {
	case cutShort || w.strikes == 1:
		s.core.Task, w.overrule = setulb.TaskNewX, true
		return Running
	case w.strikes < maxStrikes:
		return s.restart()
	}
	return s.giveUp()
}

// restart begins again at the best point, with no memory.
func (s *Stepper) restart() Status {
	s.startAtBest()
	s.watch.restarting = true
	return Running
}

// giveUp names the failure, unless better differences may yet help.
func (s *Stepper) giveUp() Status {
	w := &s.watch
	if s.objective != nil && s.objective.Refine() {
		*w = watch{guarded: w.guarded}
		s.startAtBest()
		return Running
	}
	if !w.sawRise && (w.sawWall || w.sawEnormous && w.guarded) {
		return NonFinite
	}
	return LineSearchFailed
}

// diagnose explains a failure by the evidence.
func (s *Stepper) diagnose() string {
	switch w := &s.watch; {
	case !kernel.Finite(kernel.LaneDot(s.core.G, s.core.G)):
		return "the gradient is so large that its square overflows; use WithValueScale, or check that f is bounded below"
	case s.status == NonFinite:
	case w.sawRise:
		return "f rose along a direction that the gradient called downhill; " +
			"check the gradient with CheckGradient, or use WithNonsmooth if f has kinks"
	case !w.sawChange || s.core.Dsave[setulb.DsaveProjGradNorm] < 1e-6*math.Sqrt(math.Abs(s.core.F)):
		return "f changes only by rounding along the search direction, so the tolerances may ask for more than f can show; " +
			"loosen them, or check the gradient with CheckGradient if it is still large"
	}
	return s.status.Advice()
}
