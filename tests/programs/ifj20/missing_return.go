package main

func sign(n int) int {
	if n > 0 {
		return 1
	}
}

func main() {
	print(sign(1))
	print(sign(0))
}
