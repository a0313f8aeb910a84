// Command libsetulb is the solver as a library for C and Fortran programs.
//
//	go build -buildmode=c-shared -o libsetulb.so ./cmd/libsetulb
//
// exports setulb_ with gfortran's calling convention, as Algorithm 778. With
// -tags v30 it is version 3.0. The file setulb.h declares it.
package main

func main() {}
