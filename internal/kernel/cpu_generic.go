//go:build !amd64 || purego

package kernel

// Path names the kernels in use: "avx2" or "go".
func Path() string { return "go" }
