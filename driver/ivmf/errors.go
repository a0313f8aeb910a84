package ivmf

import (
	"cmp"
	"slices"

	"github.com/lbfgsb/lbfgsb/internal/kernel"
)

// PairedError is the paper's measure, for rows of powers or activations. It
// pairs the closest true and estimated rows, again and again, and returns the
// sum of their squared distances over that of the truth. Spare estimates are
// ignored, and missing ones are zero.
func PairedError(truth, estimate [][]float64) (float64, error) {
	energy, err := checkComparison(truth, estimate)
	if err != nil {
		return 0, err
	}
	type pair struct {
		truth, estimate int
		distance        float64
	}
	var pairs []pair
	gap, estimates := make([]float64, len(truth[0])), max(len(truth), len(estimate))
	for i, row := range truth {
		for j := range estimates {
			if copy(gap, row); j < len(estimate) {
				kernel.Sub(gap, row, estimate[j])
			}
			pairs = append(pairs, pair{i, j, kernel.LaneDot(gap, gap)})
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
	total, paired, used := 0.0, make([]bool, len(truth)), make([]bool, estimates)
	for _, p := range pairs {
		if !paired[p.truth] && !used[p.estimate] {
			total, paired[p.truth], used[p.estimate] = total+p.distance, true, true
		}
	}
	return total / energy, nil
}

// GroupedError is [PairedError] without its punishment of a load that is split
// over several components. From the largest estimate down, it subtracts each
// from the true row whose remainder has the greatest product with it.
func GroupedError(truth, estimate [][]float64) (float64, error) {
	energy, err := checkComparison(truth, estimate)
	if err != nil {
		return 0, err
	}
	rest, estimate := slices.Clone(truth), slices.Clone(estimate)
	for i := range rest {
		rest[i] = slices.Clone(rest[i])
	}
	slices.SortStableFunc(estimate, func(a, b []float64) int { return cmp.Compare(norm(b), norm(a)) })
	for _, row := range estimate {
		nearest := slices.MaxFunc(rest, func(a, b []float64) int { return cmp.Compare(kernel.LaneDot(a, row), kernel.LaneDot(b, row)) })
		kernel.Sub(nearest, nearest, row)
	}
	return sumOfSquares(rest) / energy, nil
}

func sumOfSquares(rows [][]float64) (total float64) {
	for _, row := range rows {
		total += kernel.LaneDot(row, row)
	}
	return total
}

func checkComparison(truth, estimate [][]float64) (energy float64, err error) {
	if energy = sumOfSquares(truth); energy == 0 {
		return 0, bad("truth", "is empty or zero")
	}
	if err := cmp.Or(checkRows("truth", truth, len(truth[0])), checkRows("estimate", estimate, len(truth[0]))); err != nil {
		return 0, err
	}
	return energy, nil
}
