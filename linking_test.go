//go:build linking

package lbfgsb_test

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// This needs gcc and gfortran.
func TestTheManualsCAndFortranPrograms(t *testing.T) {
	folder := t.TempDir()
	out, err := exec.Command("go", "build", "-buildmode=c-shared", "-o", filepath.Join(folder, "libsetulb.so"), "./cmd/libsetulb").CombinedOutput()
	require.NoError(t, err, "%s", out)
	with := func(compiler string) func(string) *exec.Cmd {
		return func(source string) *exec.Cmd {
			out, err := exec.Command(compiler, "-Wall", "-Werror", "-Icmd/libsetulb", "-o", source+".exe", source,
				"-L"+folder, "-Wl,-rpath,"+folder, "-lsetulb").CombinedOutput()
			require.NoError(t, err, "%s", out)
			return exec.Command(source + ".exe")
		}
	}
	eachProgram(t, "c", ".c", with("gcc"))
	eachProgram(t, "fortran", ".f90", with("gfortran"))
}
