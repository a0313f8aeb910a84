package sheet

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lbfgsb/lbfgsb/internal/spelling"
)

// ReadColumns streams two columns to visit, row by row. Each is given by its
// name in a header, in any letter case, or by its number from 1. If the first
// column holds dates or clock times, it returns the rows in a second; if not, 0.
func ReadColumns(name string, source io.Reader, wanted [2]string, visit func(a, b float64) error) (rate float64, err error) {
	r, err := open(name, source, false)
	if err != nil {
		return 0, err
	}
	var at [2]int
	for k := range at {
		if at[k], err = r.findColumn(wanted[k]); err != nil {
			return 0, err
		}
	}
	if at[0] == at[1] {
		return 0, r.fail(at[0]+1, "the same column is chosen twice")
	}
	var rows float64
	var firstStamp, lastStamp string
	for err = r.next(); err == nil; err = r.next() {
		var values [2]float64
		for k, j := range at {
			if values[k], err = r.number(j); err != nil {
				return 0, err
			}
		}
		if err := visit(values[0], values[1]); err != nil {
			return 0, err
		}
		if lastStamp, rows = r.cells[0], rows+1; rows == 1 {
			firstStamp = lastStamp
		}
	}
	if err != io.EOF {
		return 0, err
	}
	if seconds := secondsBetween(firstStamp, lastStamp); seconds > 0 {
		rate = (rows - 1) / seconds
	}
	return rate, nil
}

// headerCells splits a line above the data, which may be a comment as NumPy writes it.
func (r *reader) headerCells(l line) []string {
	text := l.text
	if isComment(text) {
		text = strings.TrimLeft(text, "#%!/ ")
	}
	return splitCells(nil, text, r.separator)
}

func (r *reader) findColumn(wanted string) (int, error) {
	same := func(name string) bool {
		return strings.EqualFold(strings.Join(strings.Fields(name), " "), strings.Join(strings.Fields(wanted), " "))
	}
	var known []string
	for k := len(r.preamble) - 1; k >= 0; k-- {
		header, names := r.preamble[k].number, r.headerCells(r.preamble[k])
		// A time stamp may split at its blank, and row labels may have no name.
		unnamed := len(r.numeric) - len(names)
		if unnamed < 0 || unnamed > slices.Index(r.numeric, true) {
			if slices.ContainsFunc(names, same) && len(names) > 1 && !isComment(r.preamble[k].text) {
				return 0, &Error{r.name, header, 0, fmt.Sprintf("the header has %d names but the rows have %d cells; give the columns by number",
					len(names), len(r.numeric))}
			}
			continue
		}
		if j := slices.IndexFunc(names, same); j >= 0 && count(names, same) > 1 {
			return 0, &Error{r.name, header, j + 1, fmt.Sprintf("more than one column is named %q; give it by number", wanted)}
		} else if j >= 0 {
			return unnamed + j, nil
		}
		known = append(known, names...)
	}
	if j, err := strconv.Atoi(wanted); err == nil && 1 <= j && j <= len(r.numeric) {
		return j - 1, nil
	}
	if len(known) == 0 {
		return 0, r.fail(0, fmt.Sprintf("there is no header to name a column %q; give its number, from 1 to %d", wanted, len(r.numeric)))
	}
	return 0, r.fail(0, fmt.Sprintf("there is no column %q; the nearest is %.60q, among %.30q",
		wanted, spelling.Nearest(wanted, known), known[:min(len(known), 12)]))
}

func secondsBetween(first, last string) float64 {
	for _, layout := range []string{time.DateTime, time.RFC3339, "2006-01-02T15:04:05", "2006/01/02 15:04:05", time.TimeOnly} {
		from, errFrom := time.Parse(layout, first)
		to, errTo := time.Parse(layout, last)
		if errFrom == nil && errTo == nil {
			return to.Sub(from).Seconds()
		}
	}
	return 0
}
