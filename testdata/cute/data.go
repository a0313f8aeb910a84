// Package cutedata embeds the published tables and the problem data, so that
// an installed program has them. README.md credits their sources.
package cutedata

import (
	"embed"
	"encoding/csv"
	"math"
	"strconv"
)

//go:embed *.csv
var files embed.FS

// A Record is one row of a table, by column name.
type Record map[string]string

// Float returns a cell as a number, or NaN if it holds none.
func (r Record) Float(column string) float64 {
	v, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// Int returns a cell as a whole number, or 0 if it holds none.
func (r Record) Int(column string) int {
	v, _ := strconv.Atoi(r[column])
	return v
}

// Table returns the rows of name.csv. The files are part of the program, so
// it panics if that one is missing or malformed.
func Table(name string) []Record {
	file, err := files.Open(name + ".csv")
	if err != nil {
		panic(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		panic(err)
	}
	records := make([]Record, len(rows)-1)
	for i, row := range rows[1:] {
		records[i] = Record{}
		for j, cell := range row {
			records[i][rows[0][j]] = cell
		}
	}
	return records
}
