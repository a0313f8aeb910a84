package main

/*
#cgo linux LDFLAGS: -ldl -lm
void lbfgsb_flush_caller(void);
*/
import "C"

import (
	"os"
	"strings"
	"unsafe"

	"github.com/lbfgsb/lbfgsb/setulb"
)

const textLen = 60

type text = [textLen]byte

// lbfgsb_step is setulb_ once setulb.c has set the floating-point state aside.
//
//export lbfgsb_step
func lbfgsb_step(n, m *int32, x, l, u *float64, nbd *int32, f, g, factr, pgtol, wa *float64, iwa *int32,
	task *byte, iprint *int32, csave *byte, lsave, isave *int32, dsave *float64) {
	if task == nil {
		return
	}
	taskText := (*text)(unsafe.Pointer(task))
	if n == nil || m == nil || factr == nil || pgtol == nil || iprint == nil || csave == nil || lsave == nil {
		pad(taskText, "ERROR: AN ARGUMENT IS NULL")
		return
	}

	config := setulb.Config{Version: version, Output: stdout{}}
	size := int(*n)
	waLen, iwaLen, _ := config.WorkspaceLen(size, int(*m)) // Setulb reports what is wrong
	logicals := unsafe.Slice(lsave, setulb.LsaveLen)
	flags := (*[setulb.LsaveLen]bool)(unsafe.Pointer(lsave)) // packed in place, to save an allocation
	*flags = [...]bool{logicals[0] != 0, logicals[1] != 0, logicals[2] != 0, logicals[3] != 0}
	request, verdict := unsafe.String(task, textLen), ""

	config.Setulb(size, int(*m), slice(x, size), slice(l, size), slice(u, size), slice(nbd, size), f, slice(g, size),
		*factr, *pgtol, slice(wa, waLen), slice(iwa, iwaLen), &request, int(*iprint), &verdict,
		flags[:], slice(isave, setulb.IsaveLen), slice(dsave, setulb.DsaveLen))

	pad(taskText, request)
	if verdict != "" {
		pad((*text)(unsafe.Pointer(csave)), verdict)
	}
	for i, flag := range *flags {
		logicals[i] = 0
		if flag {
			logicals[i] = 1
		}
	}
}

func slice[T int32 | float64](first *T, length int) []T {
	if first == nil || length < 0 {
		return nil
	}
	return unsafe.Slice(first, length)
}

var blanks = text([]byte(strings.Repeat(" ", textLen)))

// pad allows s to be part of dst.
func pad(dst *text, s string) {
	end := copy(dst[:], s)
	copy(dst[end:], blanks[:])
}

// stdout keeps our lines in order with those that the caller has buffered.
type stdout struct{}

func (stdout) Write(p []byte) (int, error) {
	C.lbfgsb_flush_caller()
	return os.Stdout.Write(p)
}
