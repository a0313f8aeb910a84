//go:build cgo

/* What the library needs from the C and Fortran runtimes around it. */
#define _GNU_SOURCE
#include <stdio.h>
#include <time.h>
#ifndef _WIN32
#include <dlfcn.h>
#endif

/* Flushes the standard output of C and, if it is in the process, of gfortran. */
void lbfgsb_flush_caller(void) {
    fflush(stdout);
#ifndef _WIN32
    void (*flush_unit)(int *) = (void (*)(int *))dlsym(RTLD_DEFAULT, "_gfortran_flush_i4");
    int unit = 6;
    if (flush_unit) flush_unit(&unit);
#endif
}

/* The Fortran distribution's timer, which its drivers call. A caller's own takes precedence. */
#ifndef _WIN32
__attribute__((weak))
#endif
void timer_(double *seconds) { *seconds = (double)clock() / CLOCKS_PER_SEC; }
