package main

import "fmt"

// The products Wᵀv keep the four sums of two pairs in one vector, with lanes
// (s, s', y, y'). A round runs up to three such groups side by side, which
// hides the latency of each addition.
var mulTKernels = []kernel{
	{name: "addMulT", signature: "(r *Ring, products []Product)"},
	{name: "addMulTListed", signature: "(r *Ring, p *Product, list []int32)"},
	{"denseRound", "(r *Ring, rd *round, products []Product)", denseRound, true},
	{"listedRound", "(r *Ring, rd *round, p *Product, list []int32)", listedRound, true},
}

// eachGroupCount writes body once for each size of round.
func eachGroupCount(f *function, most int, body func(groups int)) {
	for groups := 1; groups <= most; groups++ {
		f.when(f.field(f.word("rd"), "round_groups"), "==", imm(groups), func() {
			body(groups)
			f.ret()
		})
	}
}

func denseRound(f *function) {
	for vectors := 1; vectors <= 3; vectors++ {
		f.when(f.length("products"), "==", imm(vectors), func() {
			eachGroupCount(f, min(3, 6/vectors), func(groups int) { denseBody(f, vectors, groups) })
		})
	}
}

func denseBody(f *function, vectors, groups int) {
	products := func() operand { return f.base("products") }
	sums := loadSums(f, products(), vectors, groups)
	columns := loadColumns(f, groups)
	v := make([]operand, vectors)
	for k := range v {
		v[k] = f.field(products(), fmt.Sprintf("Product_V+%d*Product__size", k))
	}
	r := f.word("r")
	n, iy, is := f.field(r, "Ring_rows"), offsetOfY(f, r), f.number(0)

	splats := func(row int) (values []operand) {
		for k := range v {
			values = append(values, f.splat(plus(8*row, at(v[k], is))))
		}
		return values
	}
	addRow := func(group int, row operand, values []operand) {
		for k, value := range values {
			f.accumulate(sums[k][group], f.mul(row, value))
		}
	}
	addRows := func(rows int) {
		for row := 0; row < rows; row += 2 {
			first, second := splats(row), splats(row+1)
			for g, c := range columns {
				a, b := twoRows(f, c[0], iy, is, row), twoRows(f, c[1], iy, is, row)
				even, odd := f.vec("VUNPCKLPD", b, a), f.vec("VUNPCKHPD", b, a)
				addRow(g, even, first)
				addRow(g, odd, second)
			}
		}
		f.op("ADDQ", imm(rows), iy)
	}
	f.steps(is, n, 4, func() { addRows(4) })
	f.steps(is, n, 2, func() { addRows(2) })
	f.when(is, "<", n, func() {
		values := splats(0)
		for g, c := range columns {
			addRow(g, gatherRow(f, c, iy, is), values)
		}
	})
	storeSums(f, products(), sums)
}

func listedRound(f *function) {
	eachGroupCount(f, 3, func(groups int) {
		sums := loadSums(f, f.word("p"), 1, groups)
		columns := loadColumns(f, groups)
		v, gap := f.field(f.word("p"), "Product_V"), offsetOfY(f, f.word("r"))
		list, k := f.base("list"), f.length("list")
		f.while(k, ">", imm(0), func() {
			f.op("DECQ", k)
			is := f.reg("MOVLQSX", at32(list, k))
			iy := f.reg("LEAQ", "("+is+")("+gap+"*1)")
			value := f.splat(at(v, is))
			for g, c := range columns {
				f.accumulate(sums[0][g], f.mul(gatherRow(f, c, iy, is), value))
			}
		})
		storeSums(f, f.word("p"), sums)
	})
}

// offsetOfY gives the number of elements from an s to its y.
func offsetOfY(f *function, ring operand) operand {
	gap := f.field(ring, "Ring_stride")
	f.op("IMULQ", member(ring, "Ring_Cap"), gap)
	return gap
}

// twoRows loads two elements of a pair's s, and then of its y. The load of y
// also covers the two elements before, which lie in the ring since Y follows S.
func twoRows(f *function, pair, iy, is operand, row int) operand {
	return f.vec("VBLENDPD", imm(0b1100), plus(8*(row-2), at(pair, iy)), whole(f.half("VMOVUPD", plus(8*row, at(pair, is)))))
}

func gatherRow(f *function, c [2]operand, iy, is operand) operand {
	two := func(i operand) operand { return f.half("VMOVHPD", at(c[1], i), f.half("VMOVSD", at(c[0], i))) }
	return f.vec("VINSERTF128", imm(1), two(iy), whole(two(is)))
}

func loadColumns(f *function, groups int) [][2]operand {
	data, g := f.field(f.word("r"), "Ring_data"), f.word("rd")
	columns := make([][2]operand, groups)
	for k := range 2 * groups {
		columns[k/2][k%2] = f.reg("LEAQ", at(data, f.field(g, fmt.Sprint("round_start+", 8*k))))
	}
	return columns
}

// sumAddresses locates the two halves of a group's sums in a product's Out.
func sumAddresses(f *function, products operand, product, group int) (s, y operand) {
	out := f.field(products, fmt.Sprintf("Product_Out+%d*Product__size", product))
	first := f.reg("LEAQ", at(out, f.field(f.word("rd"), fmt.Sprint("round_pair+", 8*group))))
	return at(first, f.field(f.word("r"), "Ring_Len")), "(" + first + ")"
}

func loadSums(f *function, products operand, vectors, groups int) [][]operand {
	sums := make([][]operand, vectors)
	for k := range sums {
		for g := range groups {
			sums[k] = append(sums[k], f.join(sumAddresses(f, products, k, g)))
		}
	}
	return sums
}

func storeSums(f *function, products operand, sums [][]operand) {
	for k := range sums {
		for g, sum := range sums[k] {
			s, y := sumAddresses(f, products, k, g)
			f.op("VMOVUPD", low(sum), s)
			f.op("VEXTRACTF128", imm(1), sum, y)
		}
	}
}
