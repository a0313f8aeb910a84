package main

import "math/bits"

var pathKernels = []kernel{
	{name: "descend", signature: "(b *Bounds, v *Vectors) (breakpoints int, seen int32)", body: descend},
	{name: "selectFlagged", signature: "(list, status []int32, flag int32) (count int)", body: selectFlagged},
	{name: "selectAtMost", signature: "(list []int32, t []float64, limit float64) (count int)", body: selectAtMost},
}

// The bits of a variable's status, as in package kernel.
const (
	fixedBit = iota
	unboundedBit
	changedBit
	movingBit
	breaksBit
	endlessBit
	undefinedBit
	activeBit = 31
)

// flag gives the status bit in the lanes where the sign of mask is set.
func flag(f *function, mask operand, bit int) operand {
	return f.vec("VPSLLQ", imm(bit), f.vec("VPSRLQ", imm(63), mask))
}

// has moves a status bit to the sign, which is all that flag and choose read.
func has(f *function, status operand, bit int) operand { return f.vec("VPSLLQ", imm(63-bit), status) }

func descend(f *function) {
	b := loadBounds(f)
	v, n := vectors(f, "X", "G", "Z", "D", "T", "Status")
	i, zero, count, seen := f.number(0), f.zero(), f.zero(), f.zero()
	f.sweep(i, n, func() {
		x, g := f.load(at(v["X"], i)), f.load(at(v["G"], i))
		f.store(at(v["Z"], i), x)
		below, above := f.sub(x, f.source(at(b.l, i))), f.sub(f.load(at(b.u, i)), x)
		lower, upper := b.kinds(i)
		atLower := f.unless(f.unless(lower, upper), f.atMost(below, zero))
		atUpper := f.unless(atLower, f.and(upper, f.atMost(above, zero)))
		pressed := f.or(f.and(atLower, f.atMost(zero, g)), f.and(atUpper, f.atMost(g, zero)))

		falls, rises := f.less(zero, g), f.less(g, zero)
		blocked := f.or(f.and(falls, lower), f.and(rises, upper))
		t := f.div(f.choose(falls, below, above), f.abs(g))
		sloped := f.or(falls, rises)

		status := f.loadInts(at32(v["Status"], i))
		unbounded := has(f, status, unboundedBit)
		active := f.or(has(f, status, fixedBit), f.unless(unbounded, pressed))
		moving := f.unless(active, f.or(unbounded, f.or(sloped, f.isNaN(g))))
		breaks := f.unless(unbounded, f.and(moving, blocked))
		f.store(at(v["D"], i), f.choose(moving, f.neg(g), zero))
		f.store(at(v["T"], i), f.choose(breaks, t, f.vec("VPCMPEQQ", zero, zero)))

		next := f.and(status, f.constant("kept", 1<<fixedBit|1<<unboundedBit|1<<changedBit))
		next = f.xor(next, flag(f, f.xor(status, active), changedBit))
		next = f.or(next, flag(f, active, activeBit))
		next = f.or(next, flag(f, moving, movingBit))
		next = f.or(next, flag(f, breaks, breaksBit))
		next = f.or(next, flag(f, f.unless(breaks, f.and(moving, sloped)), endlessBit))
		next = f.or(next, flag(f, f.and(breaks, f.isNaN(t)), undefinedBit))
		f.storeInts(at32(v["Status"], i), f.narrow(next))
		f.op("VORPD", f.live(next), seen, seen)
		f.op("VPADDQ", f.vec("VPSRLQ", imm(63), breaks), count, count)
	})
	f.op("MOVQ", f.reg("VMOVQ", f.fold("VPADDQ", count)), f.arg("breakpoints"))
	f.op("MOVL", f.reg("VMOVQ", f.fold("VORPD", seen)), f.arg("seen"))
}

func selectFlagged(f *function) {
	status, zero := f.base("status"), f.zero()
	wanted := f.splat(f.half("VMOVQ", f.reg("MOVL", f.arg("flag"))))
	selectWhere(f, f.length("status"), func(i operand) operand {
		return f.vec("VPCMPGTQ", zero, f.and(f.loadInts(at32(status, i)), wanted))
	})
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
