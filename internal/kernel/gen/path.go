package main

import (
	"fmt"
	"math/bits"
)

var pathKernels = []kernel{
	{name: "descend", signature: "(b *Bounds, v *Vectors, y []float64, out *Descent)", body: descend},
	{name: "selectFlagged", signature: "(list, status []int32, flag int32) (count int)", body: selectFlagged},
	{name: "firstFlagged", signature: "(status []int32, flag int32) (index int)", body: firstFlagged},
	{name: "selectAtMost", signature: "(list []int32, t []float64, limit float64) (count int)", body: selectAtMost},
}

// The bits of a variable's status, as in package kernel.
const (
	fixedBit = iota
	unboundedBit
	changedBit
	movingBit
	breaksBit
	activeBit = 31
)

// withFlag sets the status bit in the lanes where the sign of mask is set.
func withFlag(f *function, status, mask operand, bit int) operand {
	return f.choose(mask, f.or(status, f.constant(fmt.Sprint("bit", bit), 1<<bit)), status)
}

// has moves a status bit to the sign, which is all that choose reads.
func has(f *function, status operand, bit int) operand { return f.vec("VPSLLQ", imm(63-bit), status) }

func descend(f *function) {
	b, y := loadBounds(f), f.base("y")
	v, _ := vectors(f, "X", "G", "Z", "D", "T", "Status")
	i, zero, squares := f.number(0), f.zero(), f.zero()
	count, moves, endless, undefined := f.zero(), f.zero(), f.zero(), f.zero()
	note := func(seen, mask operand) { f.op("VORPD", mask, seen, seen) }
	f.sweep(i, f.slot("y", "_len", 8), func() {
		x, g := f.load(at(v["X"], i)), f.load(at(v["G"], i))
		f.store(at(v["Z"], i), x)
		below, above := f.sub(x, f.source(at(b.l, i))), f.sub(f.load(at(b.u, i)), x)
		t := f.div(f.choose(g, above, below), f.abs(g))
		pressedUp, atLower := f.and(f.atMost(above, zero), f.atMost(g, zero)), f.atMost(below, zero)
		lower, upper := b.kinds(i)
		pressedUp, atLower = f.and(pressedUp, upper), f.unless(f.unless(lower, upper), atLower)
		blocked := f.choose(g, upper, lower)
		pressed := f.choose(atLower, f.atMost(zero, g), pressedUp)

		status := f.loadInts(at32(v["Status"], i))
		unbounded := has(f, status, unboundedBit)
		active := f.or(has(f, status, fixedBit), f.unless(unbounded, pressed))
		moving := f.unless(active, f.or(unbounded, f.differs(g, zero)))
		sloped := f.and(moving, f.apart(g, zero))
		breaks := f.unless(unbounded, f.and(sloped, blocked))
		d, yi := f.choose(moving, f.neg(g), zero), f.load(at(y, i))
		f.store(at(v["D"], i), d)
		f.store(at(v["T"], i), f.choose(breaks, t, f.vec("VPCMPEQQ", zero, zero)))
		f.addInOrder(squares, f.mul(d, d), f.mul(yi, yi))

		next := f.and(status, f.constant("kept", 1<<fixedBit|1<<unboundedBit|1<<changedBit))
		next = f.choose(f.xor(status, active), f.xor(next, f.constant("changed", 1<<changedBit)), next)
		next = withFlag(f, withFlag(f, withFlag(f, next, active, activeBit), moving, movingBit), breaks, breaksBit)
		f.storeInts(at32(v["Status"], i), f.narrow(next))
		f.op("VPADDQ", f.vec("VPSRLQ", imm(63), breaks), count, count)
		note(moves, moving)
		note(endless, f.unless(breaks, sloped))
		note(undefined, f.and(breaks, f.isNaN(t)))
	})
	out := f.word("out")
	f.op("VMOVQ", f.fold("VPADDQ", count), member(out, "Descent_Breakpoints"))
	f.op("VMOVSD", low(squares), member(out, "Descent_DD"))
	f.op("VMOVHPD", low(squares), member(out, "Descent_YY"))
	for k, seen := range []operand{moves, endless, undefined} {
		f.op("CMPQ", f.signs(seen), imm(0))
		f.op("SETNE", member(out, "Descent_"+[]string{"Moves", "Endless", "Undefined"}[k]))
	}
}

func selectFlagged(f *function) {
	status, zero := f.base("status"), f.zero()
	wanted := f.splat(f.half("VMOVQ", f.reg("MOVL", f.arg("flag"))))
	selectWhere(f, f.length("status"), func(i operand) operand {
		return f.vec("VPCMPGTQ", zero, f.and(f.loadInts(at32(status, i)), wanted))
	})
}

func firstFlagged(f *function) {
	status, n, i := f.base("status"), f.length("status"), f.number(0)
	flag := f.reg("MOVL", f.arg("flag"))
	wanted, near, found := f.vec("VPBROADCASTD", f.half("VMOVQ", flag)), f.fresh("near"), f.fresh("found")
	f.steps(i, n, 16, func() {
		f.op("VPTEST", f.or(f.load(at32(status, i)), plus(32, at32(status, i))), wanted)
		f.op("JNE", near)
	})
	f.label(near)
	f.steps(i, n, 1, func() {
		f.op("TESTL", flag, at32(status, i))
		f.op("JNE", found)
	})
	f.label(found)
	f.op("MOVQ", i, f.arg("index"))
}

func selectAtMost(f *function) {
	t, limit := f.base("t"), f.splat(f.arg("limit"))
	selectWhere(f, f.length("t"), func(i operand) operand { return f.atMost(f.load(at(t, i)), limit) })
}

// selectWhere lists the indices that pass test. It needs no branch: it always
// stores four candidates, packed to the front, and counts the real ones.
func selectWhere(f *function, n operand, test func(i operand) operand) {
	var packed []uint64
	for mask := range uint(16) {
		var lanes [4]uint64
		for k, rest := 0, mask; rest != 0; k, rest = k+1, rest&(rest-1) {
			lanes[k] = uint64(bits.TrailingZeros(rest))
		}
		packed = append(packed, lanes[0]|lanes[1]<<32, lanes[2]|lanes[3]<<32)
	}
	table := f.reg("LEAQ", f.data.table("packedLanes", packed...))
	list, i, count, first := f.base("list"), f.number(0), f.number(0), low(f.zero())
	f.sweep(i, n, func() {
		mask := f.signs(f.live(test(i)))
		row := f.reg("LEAQ", "("+mask+")("+mask+"*1)")
		f.storeInts(at32(list, count), f.half("VPADDD", at(table, row), first))
		f.op("ADDQ", f.reg("POPCNTQ", mask), count)
		f.op("VPADDD", f.constant("fours", 4<<32|4), first, first)
	})
	f.op("MOVQ", count, f.arg("count"))
}
