// This program tests branching recursion without side effects.
package main

func fibonacci(n int) int {
	if n < 2 {
		return n
	}
	return fibonacci(n-1) + fibonacci(n-2)
}

func main() {
	n, _ := inputi()
	print(fibonacci(n), "\n")
}
