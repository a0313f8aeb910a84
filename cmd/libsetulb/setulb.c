//go:build cgo

#include "setulb.h"
#include "_cgo_export.h"

/*
 * The kernels compute in lanes whose results they discard, and so raise
 * floating-point exceptions that the Fortran does not. The caller must see
 * neither their flags, which gfortran reports at STOP, nor their traps.
 */
#ifdef __x86_64__
#include <xmmintrin.h>
typedef unsigned Environment; /* far quicker than fenv.h, which saves the x87 too */
static void hold(Environment *saved) {
    *saved = _mm_getcsr();
    if (~*saved & _MM_MASK_MASK) _mm_setcsr(*saved | _MM_MASK_MASK);
}
static void restore(const Environment *saved) { _mm_setcsr(*saved); }
#else
#include <fenv.h>
typedef fenv_t Environment;
static void hold(Environment *saved) { feholdexcept(saved); }
static void restore(const Environment *saved) { fesetenv(saved); }
#endif

/* The hidden lengths are ignored, since SciPy passes another argument before them. */
void setulb_(const int *n, const int *m, double *x, const double *l, const double *u, const int *nbd,
             double *f, double *g, const double *factr, const double *pgtol, double *wa, int *iwa,
             char *task, const int *iprint, char *csave, int *lsave, int *isave, double *dsave,
             size_t task_len, size_t csave_len) {
    (void)task_len, (void)csave_len;
    Environment saved;
    hold(&saved);
    lbfgsb_step((int *)n, (int *)m, x, (double *)l, (double *)u, (int *)nbd, f, g, (double *)factr,
                (double *)pgtol, wa, iwa, (unsigned char *)task, (int *)iprint, (unsigned char *)csave,
                lsave, isave, dsave);
    restore(&saved);
}
