//go:build peer

package peer

/*
#cgo linux LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdlib.h>

typedef void Setulb(int *, int *, double *, double *, double *, int *, double *, double *, double *,
	double *, double *, int *, char *, int *, char *, int *, int *, double *, size_t, size_t);

static void call(void *setulb, int n, int m, double *x, double *l, double *u, int *nbd, double *f,
	double *g, double factr, double pgtol, double *wa, int *iwa, char *task, char *csave,
	int *lsave, int *isave, double *dsave) {
	int iprint = -1;
	((Setulb *)setulb)(&n, &m, x, l, u, nbd, f, g, &factr, &pgtol, wa, iwa, task, &iprint, csave,
		lsave, isave, dsave, 60, 60);
}
*/
import "C"

import (
	"bytes"
	"fmt"
	"unsafe"

	"github.com/lbfgsb/lbfgsb/internal/call"
)

// Open loads the library at path, and returns its setulb_ with printing off.
func Open(path string) (func(*call.Args), error) {
	name, symbol := C.CString(path), C.CString("setulb_")
	defer C.free(unsafe.Pointer(name))
	defer C.free(unsafe.Pointer(symbol))
	library := C.dlopen(name, C.RTLD_NOW|C.RTLD_LOCAL)
	if library == nil {
		return nil, fmt.Errorf("peer: cannot load %s", path)
	}
	setulb := C.dlsym(library, symbol)
	if setulb == nil {
		return nil, fmt.Errorf("peer: %s does not export setulb_", path)
	}
	state := new(marshalled)
	return func(a *call.Args) { state.call(setulb, a) }, nil
}

// marshalled holds the arguments whose Fortran form differs from ours.
type marshalled struct {
	task, csave [60]byte
	lsave       [4]C.int
	f           C.double
}

func (m *marshalled) call(setulb unsafe.Pointer, a *call.Args) {
	text := func(dst *[60]byte, s string) *C.char {
		for i := copy(dst[:], s); i < len(dst); i++ {
			dst[i] = ' '
		}
		return (*C.char)(unsafe.Pointer(dst))
	}
	reals := func(v []float64) *C.double { return (*C.double)(&v[0]) }
	ints := func(v []int32) *C.int { return (*C.int)(&v[0]) }
	for i := range m.lsave {
		if m.lsave[i] = 0; a.Lsave[i] {
			m.lsave[i] = 1
		}
	}
	m.f = C.double(a.F)
	C.call(setulb, C.int(len(a.X)), C.int(a.M), reals(a.X), reals(a.L), reals(a.U), ints(a.Nbd), &m.f,
		reals(a.G), C.double(a.Factr), C.double(a.Pgtol), reals(a.Wa), ints(a.Iwa),
		text(&m.task, a.Task), text(&m.csave, a.Csave), &m.lsave[0], ints(a.Isave[:]), reals(a.Dsave[:]))
	a.F, a.Task, a.Csave = float64(m.f), string(bytes.TrimRight(m.task[:], " ")), string(bytes.TrimRight(m.csave[:], " "))
	for i := range m.lsave {
		a.Lsave[i] = m.lsave[i] != 0
	}
}
