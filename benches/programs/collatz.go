// This integer loop divides by a constant, and has a branch that is hard to predict.
package main

func steps(n int) int {
	count := 0
	for ; n != 1; count += 1 {
		if n-n/2*2 == 0 {
			n = n / 2
		} else {
			n = 3*n + 1
		}
	}
	return count
}

func main() {
	limit, _ := inputi()
	longest := 0
	for start := 1; start < limit; start += 1 {
		length := steps(start)
		if length > longest {
			longest = length
		}
	}
	print(longest, "\n")
}
