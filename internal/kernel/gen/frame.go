package main

import (
	"go/ast"
	"go/parser"
	"go/types"
	"strings"
)

// A frame is the stack layout of a function's arguments and results.
type frame struct {
	params  []string
	returns bool
	offsets map[string]int
	size    int
}

func parseFrame(signature string) frame {
	expr, err := parser.ParseExpr("func" + signature)
	if err != nil {
		panic(err)
	}
	declared := expr.(*ast.FuncType)
	f := frame{offsets: map[string]int{}, returns: declared.Results != nil}
	f.params = f.place(declared.Params)
	if f.returns {
		f.size = roundUp(f.size, 8)
		f.place(declared.Results)
	}
	return f
}

func (f *frame) place(fields *ast.FieldList) (names []string) {
	for _, field := range fields.List {
		size := sizeOf(types.ExprString(field.Type))
		for _, name := range field.Names {
			f.size = roundUp(f.size, min(size, 8))
			f.offsets[name.Name] = f.size
			f.size += size
			names = append(names, name.Name)
		}
	}
	return names
}

func sizeOf(typ string) int {
	switch {
	case strings.HasPrefix(typ, "[]"):
		return 24
	case typ == "int32":
		return 4
	case typ == "bool":
		return 1
	}
	return 8
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }
