package hanso_test

import (
	"fmt"
	"log"
	"math"

	"github.com/lbfgsb/lbfgsb/hanso"
)

// No step gives |t - 5| a small slope, but any past the kink has a risen one.
func ExampleLineSearch() {
	search := hanso.LineSearch{Conditions: hanso.DefaultConditions()}
	if err := search.Start(5, -1, 1, math.Inf(1)); err != nil {
		log.Fatal(err)
	}
	verdict := hanso.Retry
	for verdict == hanso.Retry || verdict == hanso.KeepAndRetry {
		verdict = search.Next(math.Abs(search.Step-5), math.Copysign(1, search.Step-5))
	}
	fmt.Println(verdict, search.Step)
	// Output: Accept 8
}

func ExampleLeastNorm() {
	point, weights, err := hanso.LeastNorm([][]float64{{1, 3}, {1, -1}, {5, 0}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f at weights %.2f\n", math.Hypot(point[0], point[1]), weights)
	// Output: 1.00 at weights [0.25 0.75 0.00]
}

// The gradient of |x| is never small, but those on both sides of 0 cancel.
func ExampleWindow() {
	length, err := hanso.WindowLen(1, 20)
	if err != nil {
		log.Fatal(err)
	}
	window, err := hanso.NewWindow(1, 20, make([]float64, length))
	if err != nil {
		log.Fatal(err)
	}
	if err := window.Add([]float64{-1e-5}, []float64{-1}); err != nil {
		log.Fatal(err)
	}
	norm, err := window.Residual(make([]float64, 1), hanso.Site{X: []float64{2e-5}, G: []float64{1}, Radius: 1e-3})
	fmt.Println(norm < 1e-12, err)
	// Output: true <nil>
}
