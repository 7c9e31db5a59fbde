package main

func main() {
	for i := 0; i < 9; i += 1 {
		n, failed := inputi()
		print(n, ":", failed, " ")
	}
	for i := 0; i < 8; i += 1 {
		f, failed := inputf()
		print(f, ":", failed, " ")
	}
	for i := 0; i < 4; i += 1 {
		b, failed := inputb()
		print(b, ":", failed, " ")
	}
	for i := 0; i < 3; i += 1 {
		s, failed := inputs()
		print("[", s, "]", failed)
	}
	print("\n")
}
