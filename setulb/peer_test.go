//go:build peer

package setulb_test

import (
	"bytes"
	"flag"
	"testing"

	"github.com/lbfgsb/lbfgsb/internal/call"
	"github.com/lbfgsb/lbfgsb/internal/peer"
	"github.com/lbfgsb/lbfgsb/setulb"
	"github.com/stretchr/testify/require"
)

var (
	peerPath    = flag.String("peer", "", "the `library` that exports setulb_")
	peerVersion = flag.String("version", "778", "the peer's version: 778 or 3.0")
)

func openPeer(t testing.TB) (func(*call.Args), setulb.Config) {
	require.NotEmpty(t, *peerPath, "name a library with -peer")
	require.Contains(t, []string{"778", "3.0"}, *peerVersion)
	step, err := peer.Open(*peerPath)
	require.NoError(t, err)
	if *peerVersion == "3.0" {
		return step, setulb.Config{Version: setulb.V30}
	}
	return step, setulb.Config{}
}

// TestPeer compares each call with the peer's. With -record it writes the
// peer's digests.
func TestPeer(t *testing.T) {
	step, config := openPeer(t)
	var digests []string
	for seed := range digestCases {
		ours, calls := generate(config, seed), 0
		digests = append(digests, generate(config, seed).digest(func(theirs *problem) {
			step(&theirs.Args)
			ours.call()
			if calls++; !bytes.Equal(theirs.observe(nil), ours.observe(nil)) {
				t.Fatalf("case %d, call %d: theirs %s with f = %v, ours %s with f = %v",
					seed, calls, theirs.Task, theirs.F, ours.Task, ours.F)
			}
			ours.answer()
		}))
	}
	if *record {
		writeDigests(t, digestFile(config.Version), digests)
	}
}
