//go:build amd64 && !purego

package kernel

// A round is the part of a product that fits in the registers: up to three
// groups of two neighbouring pairs.
type round struct {
	groups int
	pair   [3]int // the first pair of each group
	start  [6]int // where each pair's s begins in the ring's data
	done   int    // groups in this round and those before it
}

// next moves to the following round, of at most size groups.
//
// With an odd number of pairs the last group overlaps the one before it. Both
// must then be in one round, to start from the same sums, so the round that
// is short of groups comes first.
func (g *round) next(r *Ring, size int) bool {
	left := (r.Len+1)/2 - g.done
	if left == 0 {
		return false
	}
	groups := left
	for groups > size {
		groups -= size
	}
	for k := range groups {
		j := min(2*(g.done+k), r.Len-2)
		g.pair[k], g.start[2*k], g.start[2*k+1] = j, r.Slot(j)*r.stride, r.Slot(j+1)*r.stride
	}
	g.groups = groups
	g.done += g.groups
	return true
}

func addMulT(r *Ring, products []Product) {
	if r.Len < 2 || !useAVX2 {
		addMulTGo(r, products)
		return
	}
	size := 3
	if len(products) == 3 {
		size = 2
	}
	var g round
	for g.next(r, size) {
		denseRound(r, &g, products)
	}
}

func addMulTListed(r *Ring, p *Product, list []int32) {
	if r.Len < 2 || !useAVX2 {
		addMulTListedGo(r, p, list)
		return
	}
	var g round
	for g.next(r, 3) {
		listedRound(r, &g, p, list)
	}
}
