package setulb_test

import (
	"crypto/sha256"
	"encoding/binary"
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/lbfgsb/lbfgsb/setulb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const digestCases = 1500

var record = flag.Bool("record", false, "write the digests that the tests compare with")

// observe appends all that a caller may rely on after a call.
func (p *problem) observe(dst []byte) []byte {
	reals := func(values ...float64) {
		for _, v := range values {
			if v != v {
				v = math.NaN()
			}
			dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
		}
	}
	dst = append(dst, p.Task...)
	reals(p.X...)
	reals(p.G...)
	reals(p.F)
	reals(p.Dsave[:5]...)
	reals(p.Dsave[10:16]...)
	for _, flag := range p.Lsave[:3] {
		dst = fmt.Append(dst, flag)
	}
	for _, slot := range []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 21, 25, 26, 27, 29, 30, 32, 33, 35, 36, 37, 38, 39, 40} {
		reals(float64(p.Isave[slot]))
	}
	if n, m := len(p.X), p.M; p.Task == "FG_LNSRCH" {
		reals(p.Wa[3*n+2*m*n+11*m*m:][:n]...) // the latest iterate
	} else if p.Task != "FG_START" && p.Task != setulb.TaskNewX {
		reals(p.Wa[:2*m*n]...) // S and Y
	}
	return dst
}

// digest runs p to its end, by the given solver.
func (p *problem) digest(step func(*problem)) string {
	hash := sha256.New()
	var buffer []byte
	for more := true; more; more = p.answer() {
		step(p)
		buffer = p.observe(buffer[:0])
		hash.Write(buffer)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:6])
}

func digestFile(v setulb.Version) string { return "testdata/fortran_" + v.String() + ".txt" }

func readDigests(t *testing.T, path string) []string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return strings.Fields(string(text))
}

func writeDigests(t *testing.T, path string, digests []string) {
	require.NoError(t, os.WriteFile(path, []byte(strings.Join(digests, "\n")+"\n"), 0o644))
}

func TestTrajectoriesAreTheFortrans(t *testing.T) {
	for _, version := range []setulb.Version{setulb.V778, setulb.V30} {
		want := readDigests(t, digestFile(version))
		require.Len(t, want, digestCases)
		seen := map[string]int{}
		for seed := range want {
			p, updates := generate(setulb.Config{Version: version}, seed), int32(0)
			got := p.digest(func(p *problem) {
				if p.call(); p.Isave[setulb.IsaveUpdates] < updates {
					seen["restart"]++
				}
				updates = p.Isave[setulb.IsaveUpdates]
			})
			require.Equal(t, want[seed], got, "version %v, case %d", version, seed)
			seen["skip"] += int(p.Isave[setulb.IsaveSkipped])
			seen[p.Task[:min(16, len(p.Task))]]++
		}
		for _, event := range []string{"restart", "skip", "ABNORMAL_TERMINA", "CONVERGENCE: NOR", "CONVERGENCE: REL"} {
			assert.Greater(t, seen[event], 20, "the cases must cover %q", event)
		}
	}
}

// No Fortran has the other methods. Their digests are our own, and hold them
// to one answer on every processor.
func TestTrajectoriesOfTheOtherMethods(t *testing.T) {
	const path = "testdata/methods.txt"
	var got []string
	for _, config := range everyMethod[2:] {
		for seed := 1; seed <= 40; seed++ {
			got = append(got, generate(config, seed).digest((*problem).call))
		}
	}
	if *record {
		writeDigests(t, path, got)
	}
	assert.Equal(t, readDigests(t, path), got)
}
