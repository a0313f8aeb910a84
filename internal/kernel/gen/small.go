package main

// The small matrices are stored by rows, so that the independent columns of
// a factorization share a vector.
var smallKernels = []kernel{
	{name: "factor", signature: "(a []float64, stride, rows, cols int) (ok bool)", body: factor},
	{name: "addGram", signature: "(a []float64, stride, rows, cols int)", body: addGram},
	{name: "addOuter", signature: "(a []float64, stride int, w []float64)", body: addOuter},
	{name: "lowerQuotients", signature: "(dst, a []float64, stride int, v []float64, from int)", body: lowerQuotients},
	{name: "upperQuotients", signature: "(dst, a []float64, stride int, v []float64)", body: upperQuotients},
}

func nextRow(f *function, row, stride operand) { f.op("LEAQ", at(row, stride), row) }

// columnProducts sums a[i][k]*a[i][j:j+4] over the rows i from first up to end.
func columnProducts(f *function, first, end, stride, k, j operand) operand {
	sum, row := f.zero(), f.reg("MOVQ", first)
	f.repeat(func(done operand) {
		f.op("CMPQ", row, end)
		f.op("JCC", done)
		f.accumulate(sum, f.mul(f.splat(at(row, k)), f.source(at(row, j))))
		nextRow(f, row, stride)
	})
	return sum
}

func factor(f *function) {
	a, stride, rows, cols := f.base("a"), f.word("stride"), f.word("rows"), f.word("cols")
	k, row, pivot := f.number(0), f.reg("MOVQ", a), f.zero()
	f.op("MOVB", imm(0), f.arg("ok"))
	f.steps(k, rows, 1, func() {
		j := f.reg("MOVQ", k)
		f.sweep(j, cols, func() {
			rest := f.sub(f.load(at(row, j)), columnProducts(f, a, row, stride, k, j))
			f.when(j, "==", k, func() {
				failed := f.signs(f.atMost(rest, f.zero()))
				f.op("ANDQ", imm(1), failed)
				f.when(failed, "!=", imm(0), f.ret)
				f.op("VBROADCASTSD", f.half("VSQRTSD", low(rest), low(rest)), pivot)
			})
			f.store(at(row, j), f.div(rest, pivot))
		})
		f.op("VMOVSD", low(pivot), at(row, k))
		nextRow(f, row, stride)
	})
	f.op("MOVB", imm(1), f.arg("ok"))
}

func addGram(f *function) {
	a, stride, k, cols := f.base("a"), f.word("stride"), f.word("rows"), f.word("cols")
	above := f.reg("MOVQ", k)
	f.op("IMULQ", stride, above)
	end := f.reg("LEAQ", at(a, above))
	row := f.reg("MOVQ", end)
	f.steps(k, cols, 1, func() {
		j := f.reg("MOVQ", k)
		f.sweep(j, cols, func() {
			f.store(at(row, j), f.add(columnProducts(f, a, end, stride, k, j), f.source(at(row, j))))
		})
		nextRow(f, row, stride)
	})
}

func addOuter(f *function) {
	row, stride, w, n := f.base("a"), f.word("stride"), f.base("w"), f.length("w")
	k := f.number(0)
	f.steps(k, n, 1, func() {
		j, wk := f.reg("MOVQ", k), f.splat(at(w, k))
		f.sweep(j, n, func() {
			f.store(at(row, j), f.add(f.mul(wk, f.source(at(w, j))), f.source(at(row, j))))
		})
		nextRow(f, row, stride)
	})
}

// splatInt puts an integer in every lane.
func splatInt(f *function, n operand) operand { return f.splat(f.half("VMOVQ", n)) }

// distances gives i-k, i+1-k, i+2-k and i+3-k.
func distances(f *function, i, k operand) operand {
	lanes := f.vec("VPADDQ", f.data.table("lanes", 0, 1, 2, 3), splatInt(f, i))
	return f.vec("VPSUBQ", splatInt(f, k), lanes)
}

func lowerQuotients(f *function) {
	dst, stride, v := f.base("dst"), f.word("stride"), f.base("v")
	i, n, zero := f.word("from"), f.length("dst"), f.zero()
	f.sweep(i, n, func() {
		k, row, sum := f.number(0), f.base("a"), f.zero()
		end, below := f.reg("LEAQ", plus(3, "("+i+")")), distances(f, i, k)
		terms := f.length("v")
		f.op("CMPQ", terms, end)
		f.op("CMOVQLT", terms, end)
		f.steps(k, end, 1, func() {
			term := f.div(f.mul(f.splat(at(v, k)), f.source(at(row, i))), f.splat(at(row, k)))
			f.accumulate(sum, f.and(term, f.vec("VPCMPGTQ", zero, below)))
			f.op("VPSUBQ", f.constant("int1", 1), below, below)
			nextRow(f, row, stride)
		})
		f.store(at(dst, i), sum)
	})
}

func upperQuotients(f *function) {
	dst, stride, v := f.base("dst"), f.word("stride"), f.base("v")
	i, n, zero := f.number(0), f.length("dst"), f.zero()
	f.sweep(i, n, func() {
		k, sum, divisor := f.reg("LEAQ", plus(1, "("+i+")")), f.zero(), f.load(at(dst, i))
		skipped, below := f.reg("MOVQ", k), distances(f, i, k)
		f.op("IMULQ", stride, skipped)
		row := f.reg("LEAQ", at(f.base("a"), skipped))
		f.steps(k, n, 1, func() {
			term := f.div(f.mul(f.splat(at(v, k)), f.source(at(row, i))), divisor)
			f.accumulate(sum, f.choose(below, term, zero))
			f.op("VPSUBQ", f.constant("int1", 1), below, below)
			nextRow(f, row, stride)
		})
		f.store(at(dst, i), sum)
	})
}
