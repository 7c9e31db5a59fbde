// The quotient is never used, and the error must still happen, after the first output.
package main

func main() {
	zero := 0
	for i := 0; i < 2; i += 1 {
		print("before ")
		_ = 1 / zero
	}
	print("after")
}
