package hanso

import (
	"fmt"
	"math"

	"github.com/lbfgsb/lbfgsb/internal/kernel"
)

// Conditions say which steps a [LineSearch] accepts.
type Conditions struct {
	Decrease  float64 // c1: f(t) < f(0) + Decrease*t*f'(0)
	Curvature float64 // c2: f'(t) >= Curvature*f'(0), with 0 < Decrease < Curvature < 1
	MaxTrials int     // at least 1
}

// DefaultConditions returns 1e-4, 0.9 and 50 trials.
func DefaultConditions() Conditions { return Conditions{Decrease: 1e-4, Curvature: 0.9, MaxTrials: 50} }

// Validate returns an error if a field is out of range.
func (c Conditions) Validate() error {
	if !(0 < c.Decrease && c.Decrease < c.Curvature && c.Curvature < 1) {
		return fmt.Errorf("hanso: need 0 < Decrease < Curvature < 1, not %g and %g", c.Decrease, c.Curvature)
	}
	if c.MaxTrials < 1 {
		return fmt.Errorf("hanso: MaxTrials is %d, and must be at least 1", c.MaxTrials)
	}
	return nil
}

// A Verdict tells the caller of a [LineSearch] what to do next.
type Verdict int

const (
	// Retry asks for the value and slope at Step.
	Retry Verdict = iota
	// KeepAndRetry is Retry, after the caller has kept the last trial as a fallback.
	KeepAndRetry
	// Accept ends the search at the last trial.
	Accept
	// AcceptKept ends the search at the trial last kept, whose step is Step.
	AcceptKept
	// Fail ends a search that found no decrease.
	Fail
)

// String returns the name of the constant.
func (v Verdict) String() string {
	if v < Retry || v > Fail {
		return fmt.Sprintf("Verdict(%d)", int(v))
	}
	return [...]string{"Retry", "KeepAndRetry", "Accept", "AcceptKept", "Fail"}[v]
}

// A LineSearch finds a step that meets the weak Wolfe conditions, by doubling
// and then bisection. The caller evaluates at Step and reports to Next until
// the verdict ends the search.
//
// Its fields are its whole state, so a copy continues as the original would.
type LineSearch struct {
	Conditions
	F, Slope float64 // at step 0
	MaxStep  float64 // there, a decrease is enough
	Step     float64 // the step to evaluate
	Lo, Hi   float64 // Lo is 0 or has sufficient decrease; Hi is +Inf or has not
	Trials   int
}

// Start begins a search from the value f and a negative slope, with the first
// trial at min(step, maxStep). The Conditions must be set.
func (s *LineSearch) Start(f, slope, step, maxStep float64) error {
	if err := s.Validate(); err != nil {
		return err
	}
	if !kernel.Finite(f) || !kernel.Finite(slope) || slope >= 0 {
		return fmt.Errorf("hanso: need a finite value and a finite negative slope, not %g and %g", f, slope)
	}
	if !(step > 0 && maxStep > 0) || math.IsInf(min(step, maxStep), 1) {
		return fmt.Errorf("hanso: need a positive finite first step and a positive limit, not %g and %g", step, maxStep)
	}
	*s = LineSearch{Conditions: s.Conditions, F: f, Slope: slope, MaxStep: maxStep, Step: min(step, maxStep), Hi: math.Inf(1)}
	return nil
}

// Next judges the value and slope at Step. If either is not finite, the step
// was too long.
func (s *LineSearch) Next(f, slope float64) Verdict {
	return s.NextBent(f, slope, s.Step*s.Slope)
}

// NextBent is Next for a path that bends, as at a bound. The decrease is
// measured against change, the first gradient times the actual displacement.
func (s *LineSearch) NextBent(f, slope, change float64) Verdict {
	s.Trials++
	spent := s.Trials >= s.MaxTrials
	verdict := Retry
	switch {
	case !kernel.Finite(f) || !kernel.Finite(slope) || !(f < s.F+float64(s.Decrease*min(change, 0))):
		s.Hi = s.Step
		if spent {
			return s.Abandon()
		}
	case slope >= s.Curvature*s.Slope || s.Step >= s.MaxStep || spent:
		s.Lo = s.Step
		return Accept
	default:
		s.Lo, verdict = s.Step, KeepAndRetry
	}
	if math.IsInf(s.Hi, 1) {
		s.Step = min(2*s.Step, s.MaxStep)
	} else {
		s.Step = (s.Lo + s.Hi) / 2
	}
	return verdict
}

// Abandon ends the search early, as when Step is too short to change the
// point. It returns AcceptKept or Fail.
func (s *LineSearch) Abandon() Verdict {
	s.Step = s.Lo
	if s.Lo > 0 {
		return AcceptKept
	}
	return Fail
}
