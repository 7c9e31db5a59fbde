package main

func part(s string, failed int) {
	print("[", s, "]", failed, " ")
}

func code(n int, failed int) {
	print(n, ":", failed, " ")
}

func main() {
	s, _ := inputs()
	part(substr(s, 1, 3))
	part(substr(s, 3, 9223372036854775807))
	part(substr(s, 4, 0))
	part(substr(s, 5, 1))
	part(substr(s, -1, 1))
	part(substr(s, 0, -1))
	part(chr(65))
	part(chr(256))
	part(chr(-1))
	code(ord(s, 4))
	code(ord(s, 5))
	code(ord("\xfe", 0))
	print(float2int(-2.75), " ", int2float(3), " ", len(s), "\n")
}
