package main

func down(n int) int {
	if n == 0 {
		return 0
	}
	return 1 - up(n-1)
}

func up(n int) int {
	return -down(n)
}

func main() {
	print(down(500_000), "\n")
}
