// This program tests deep recursion.
package main

func ackermann(m int, n int) int {
	if m == 0 {
		return n + 1
	} else if n == 0 {
		return ackermann(m-1, 1)
	}
	return ackermann(m-1, ackermann(m, n-1))
}

func main() {
	m, _ := inputi()
	n, _ := inputi()
	print(ackermann(m, n), "\n")
}
