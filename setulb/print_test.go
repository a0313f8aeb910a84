package setulb_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/lbfgsb/lbfgsb/setulb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var times = regexp.MustCompile(`time.{10} seconds`)

func printingRun(c setulb.Config, kind string) {
	p, iprint := rosenbrock(c, 7), 101
	switch kind {
	case "projected start":
		p.L[2] = 2.25
	case "wrong gradient":
		p = rosenbrock(c, 6)
	case "unconstrained":
		clear(p.Nbd)
		iprint = 99
	case "crossed bounds":
		p.L[1], iprint = 11, 1
	}
	p.Pgtol = 0.5
	for p.Call(c, iprint); p.answer(); p.Call(c, iprint) {
		for i := range p.G {
			if kind == "wrong gradient" && p.Task != setulb.TaskNewX {
				p.G[i] = -1000
			}
		}
	}
}

// The files hold what the Fortran prints for these runs, each followed by its iterate.dat.
func TestPrintingIsTheFortrans(t *testing.T) {
	for _, version := range []setulb.Version{setulb.V778, setulb.V30} {
		var got strings.Builder
		for _, kind := range []string{"projected start", "wrong gradient", "unconstrained", "crossed bounds"} {
			var iterates strings.Builder
			printingRun(setulb.Config{Version: version, Output: &got, Iterates: &iterates}, kind)
			got.WriteString(iterates.String())
		}
		want, err := os.ReadFile("testdata/printed_" + version.String() + ".txt")
		require.NoError(t, err)
		assert.Equal(t, string(want), times.ReplaceAllString(got.String(), "time 0.000E+00 seconds"))
	}
}

func TestEachRunStartsIterateDatAfresh(t *testing.T) {
	home, err := os.Getwd()
	require.NoError(t, err)
	require.NoError(t, os.Chdir(t.TempDir()))
	defer func() { require.NoError(t, os.Chdir(home)) }()

	var ignored, want strings.Builder
	printingRun(setulb.Config{Output: &ignored, Iterates: &want}, "unconstrained")
	assert.NoFileExists(t, "iterate.dat")
	printingRun(setulb.Config{Output: &ignored}, "projected start")
	printingRun(setulb.Config{Output: &ignored}, "unconstrained")
	got, err := os.ReadFile("iterate.dat")
	require.NoError(t, err)
	assert.Equal(t, times.ReplaceAllString(want.String(), ""), times.ReplaceAllString(string(got), ""))
}
