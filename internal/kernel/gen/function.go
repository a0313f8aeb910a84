package main

import (
	"fmt"
	"slices"
	"strings"
)

// An operand is a virtual register, an immediate or an address.
type operand string

// A function collects the instructions of one kernel.
type function struct {
	frame frame
	data  tables
	lines []string
	loops []span
	names int
	// While the last, partial vector is being written, these mask its 64-bit
	// and 32-bit lanes.
	tail, tail32 operand
	shortfall    operand // the negated number of its lanes
}

func newFunction(signature string, data tables) *function {
	return &function{frame: parseFrame(signature), data: data}
}

func (f *function) op(mnemonic string, operands ...operand) {
	words := make([]string, len(operands))
	for i, o := range operands {
		words[i] = string(o)
	}
	f.lines = append(f.lines, strings.TrimRight("\t"+mnemonic+" "+strings.Join(words, ", "), " "))
}

func (f *function) fresh(prefix string) operand {
	f.names++
	return operand(fmt.Sprint(prefix, f.names))
}

// reg, vec and half emit an instruction whose result goes to a new general
// register, vector or half vector.
func (f *function) reg(mnemonic string, in ...operand) operand  { return f.into("%r", mnemonic, in) }
func (f *function) vec(mnemonic string, in ...operand) operand  { return f.into("%y", mnemonic, in) }
func (f *function) half(mnemonic string, in ...operand) operand { return f.into("%x", mnemonic, in) }

func (f *function) into(class, mnemonic string, in []operand) operand {
	out := f.fresh(class)
	f.op(mnemonic, append(in, out)...)
	return out
}

func low(v operand) operand   { return "%x" + v[2:] }
func whole(v operand) operand { return "%y" + v[2:] }
func imm(n int) operand       { return operand(fmt.Sprint("$", n)) }

// at and at32 address base[i] in slices of float64 and int32.
func at(base, i operand) operand   { return "(" + base + ")(" + i + "*8)" }
func at32(base, i operand) operand { return "(" + base + ")(" + i + "*4)" }

func plus(bytes int, address operand) operand { return operand(fmt.Sprint(bytes)) + address }

// member addresses a field, named as in go_asm.h, of the struct at pointer.
func member(pointer operand, name string) operand { return operand(name) + "(" + pointer + ")" }

func (f *function) slot(name, suffix string, extra int) operand {
	offset, ok := f.frame.offsets[name]
	if !ok {
		panic("no argument " + name)
	}
	return operand(fmt.Sprintf("%s%s+%d(FP)", name, suffix, offset+extra))
}

func (f *function) arg(name string) operand    { return f.slot(name, "", 0) }
func (f *function) word(name string) operand   { return f.reg("MOVQ", f.arg(name)) }
func (f *function) base(name string) operand   { return f.reg("MOVQ", f.slot(name, "_base", 0)) }
func (f *function) length(name string) operand { return f.reg("MOVQ", f.slot(name, "_len", 8)) }
func (f *function) number(n int) operand       { return f.reg("MOVQ", imm(n)) }

// field loads an integer field, or the base of a slice field.
func (f *function) field(pointer operand, name string) operand {
	return f.reg("MOVQ", member(pointer, name))
}

func (f *function) fieldLength(pointer operand, name string) operand {
	return f.field(pointer, name+"+8")
}

func (f *function) label(name operand) { f.lines = append(f.lines, string(name)+":") }

func (f *function) ret() {
	f.op("VZEROUPPER")
	f.op("RET")
}

var opposite = map[string]string{
	"<": "JGE", "<=": "JGT", ">": "JLE", ">=": "JLT", "==": "JNE", "!=": "JEQ",
}

// when runs body if the integers a and b are in the given relation.
func (f *function) when(a operand, relation string, b operand, body func()) {
	skip := f.fresh("skip")
	f.op("CMPQ", a, b)
	f.op(opposite[relation], skip)
	body()
	f.label(skip)
}

var jumpIf = map[string]string{"<": "JLT", "<=": "JLE", ">": "JGT", ">=": "JGE"}

// loop runs body for as long as test, which sets the flags, gives the relation.
// The test comes last, so that a pass takes one jump.
func (f *function) loop(relation string, test, body func()) {
	top, done := f.fresh("loop"), f.fresh("done")
	test()
	f.op(opposite[relation], done)
	first := len(f.lines)
	f.label(top)
	body()
	test()
	f.op(jumpIf[relation], top)
	f.loops = append(f.loops, span{first, len(f.lines)})
	f.label(done)
}

func (f *function) while(a operand, relation string, b operand, body func()) {
	f.loop(relation, func() { f.op("CMPQ", a, b) }, body)
}

// steps runs body and adds width to i, while width elements remain before end.
func (f *function) steps(i, end operand, width int, body func()) {
	f.loop("<", func() {
		last := i
		if width > 1 {
			last = f.reg("LEAQ", plus(width-1, "("+i+")"))
		}
		f.op("CMPQ", last, end)
	}, func() {
		body()
		f.op("ADDQ", imm(width), i)
	})
}

// ifLane runs body unless the lane lies beyond the end of a sweep.
func (f *function) ifLane(lane int, body func()) {
	switch {
	case f.tail == "":
		body()
	case lane < 3:
		f.when(f.shortfall, "<", imm(-lane), body)
	}
}

// sweep runs body on the elements from i to end, four at a time. In the last
// vector, lanes beyond end load as zero and are not stored.
func (f *function) sweep(i, end operand, body func()) {
	f.steps(i, end, 4, body)
	f.when(i, "<", end, func() {
		const ones = ^uint64(0)
		masks := f.reg("LEAQ", f.data.table("tailMasks", ones, ones, ones, ones, 0, 0, 0, 0))
		f.shortfall = f.reg("MOVQ", i)
		f.op("SUBQ", end, f.shortfall)
		f.tail = f.vec("VMOVDQU", plus(32, at(masks, f.shortfall)))
		f.tail32 = f.half("VMOVDQU", plus(32, at32(masks, f.shortfall)))
		body()
		f.tail, f.tail32 = "", ""
	})
}

// tables holds the read-only data of one assembly file.
type tables map[string][]uint64

func (t tables) table(name string, words ...uint64) operand {
	t[name] = words
	return operand(name + "<>(SB)")
}

func (t tables) String() string {
	var entries []string
	for name, words := range t {
		entry := "\n"
		for i, word := range words {
			entry += fmt.Sprintf("DATA %s<>+%d(SB)/8, $%#x\n", name, 8*i, word)
		}
		entries = append(entries, entry+fmt.Sprintf("GLOBL %s<>(SB), RODATA|NOPTR, $%d\n", name, 8*len(words)))
	}
	slices.Sort(entries)
	return strings.Join(entries, "")
}
