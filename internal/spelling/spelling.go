// Package spelling suggests what a mistyped name may have meant.
package spelling

import (
	"math"
	"strings"
)

// Nearest returns the first name that word begins, or else the first that is
// the fewest edits away. Letter case does not count.
func Nearest(word string, names []string) (nearest string) {
	const longest = 64 // beyond this a word is near nothing
	word = strings.ToLower(word[:min(len(word), longest)])
	least := math.MaxInt
	for _, name := range names {
		lower := strings.ToLower(name)
		if word != "" && strings.HasPrefix(lower, word) {
			return name
		}
		if d := distance(word, lower); d < least {
			nearest, least = name, d
		}
	}
	return nearest
}

// distance is Levenshtein's.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
