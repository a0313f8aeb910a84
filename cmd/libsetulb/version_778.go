//go:build cgo && !v30

package main

import "github.com/lbfgsb/lbfgsb/setulb"

const version = setulb.V778
