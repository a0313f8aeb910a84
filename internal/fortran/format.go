// Package fortran formats numbers as gfortran's edit descriptors do.
package fortran

import (
	"math"
	"strconv"
	"strings"
)

// I formats n as Iw.
func I(n, width int) string { return fit(strconv.Itoa(n), width) }

// D formats v as 1P,Dw.d.
func D(v float64, width, decimals int) string { return scientific(v, width, decimals, "D") }

// E formats v as 1P,Ew.d.
func E(v float64, width, decimals int) string { return scientific(v, width, decimals, "E") }

// F formats v as Fw.d.
func F(v float64, width, decimals int) string {
	if text, ok := special(v, width); ok {
		return text
	}
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if len(text) > width && math.Abs(v) < 1 {
		text = strings.Replace(text, "0.", ".", 1)
	}
	return fit(text, width)
}

// ListInt formats n as an item of a list-directed write, with its separator.
func ListInt(n int) string { return I(n, 12) }

// ListReal formats v as an item of a list-directed write, with its separator.
func ListReal(v float64) string {
	const width, digits = 26, 17
	if text, ok := special(v, width); ok {
		return text
	}
	mantissa, sign, exponent := split(v, digits-1)
	power, _ := strconv.Atoi(sign + exponent)
	if power < -1 || power >= digits {
		return fit(mantissa+"E"+sign+strings.Repeat("0", 3-len(exponent))+exponent, width)
	}
	text := strconv.FormatFloat(v, 'f', digits-1-power, 64)
	if power == digits-1 {
		text += "."
	}
	return fit(text, width-5) + "     "
}

// Rows formats values as 6(1X,D11.4). The first line begins with first, and
// each later one with indent.
func Rows(first, indent string, values []float64) string {
	var text strings.Builder
	text.WriteString(first)
	for i, v := range values {
		if i > 0 && i%6 == 0 {
			text.WriteString("\n" + indent)
		}
		text.WriteString(" " + D(v, 11, 4))
	}
	return text.String() + "\n"
}

// Character pads or cuts text to a CHARACTER*width.
func Character(text string, width int) string {
	return (text + strings.Repeat(" ", width))[:width]
}

func scientific(v float64, width, decimals int, letter string) string {
	if text, ok := special(v, width); ok {
		return text
	}
	mantissa, sign, exponent := split(v, decimals)
	if len(exponent) > 2 {
		letter = "" // the third digit takes its place
	}
	return fit(mantissa+letter+sign+exponent, width)
}

func split(v float64, decimals int) (mantissa, sign, exponent string) {
	mantissa, rest, _ := strings.Cut(strconv.FormatFloat(v, 'e', decimals, 64), "e")
	return mantissa, rest[:1], rest[1:]
}

func special(v float64, width int) (text string, ok bool) {
	switch {
	case math.IsNaN(v):
		text = "NaN"
	case math.IsInf(v, 1):
		text = "Infinity"
	case math.IsInf(v, -1):
		text = "-Infinity"
	default:
		return "", false
	}
	if len(text) > width {
		text = strings.TrimSuffix(text, "inity")
	}
	return fit(text, width), true
}

func fit(text string, width int) string {
	if len(text) > width {
		return strings.Repeat("*", width)
	}
	return strings.Repeat(" ", width-len(text)) + text
}
