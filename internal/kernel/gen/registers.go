package main

import (
	"regexp"
	"slices"
	"strings"
)

// Virtual registers are written %r1 (general), %y2 (vector) and %x2 (its low half).
var virtual = regexp.MustCompile(`%([rxy])(\d+)`)

// A span is a range of lines, both ends included.
type span struct{ first, last int }

// allocate replaces virtual registers by real ones, in one linear scan.
func allocate(lines []string, loops []span) string {
	// BP holds the frame pointer, and R15 is clobbered in shared libraries.
	general := strings.Fields("AX BX CX DX SI DI R8 R9 R10 R11 R12 R13 R14")
	vector := strings.Fields("0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15")
	live := lifetimes(lines, loops)
	assigned := map[string]string{}
	busyUntil := map[string]int{}

	var out strings.Builder
	for at, line := range lines {
		out.WriteString(virtual.ReplaceAllStringFunc(line, func(name string) string {
			class, id := name[1:2], name[2:]
			pool, prefix := vector, strings.ToUpper(class)
			if class == "r" {
				pool, prefix = general, ""
			}
			if assigned[id] == "" {
				// An instruction may write to a register that it is the last to read.
				free := slices.IndexFunc(pool, func(r string) bool { return busyUntil[r] <= at })
				if free < 0 {
					panic("out of registers at " + line)
				}
				assigned[id] = pool[free]
				busyUntil[pool[free]] = live[id].last
			}
			return prefix + assigned[id]
		}))
		out.WriteByte('\n')
	}
	return out.String()
}

// lifetimes finds the lines over which each register holds a value. One that
// enters a loop stays alive for the whole of it.
func lifetimes(lines []string, loops []span) map[string]span {
	live := map[string]span{}
	for at, line := range lines {
		for _, match := range virtual.FindAllStringSubmatch(line, -1) {
			life, seen := live[match[2]]
			if !seen {
				life.first = at
			}
			life.last = at
			live[match[2]] = life
		}
	}
	for _, loop := range loops {
		for id, life := range live {
			if life.first < loop.first && life.last >= loop.first {
				live[id] = span{life.first, max(life.last, loop.last)}
			}
		}
	}
	return live
}
