package main

func free(exit int) int {
	return exit
}

func main() {
	n, failed := inputi()
	if failed == 0 {
		main()
		print(free(n))
	}
}
