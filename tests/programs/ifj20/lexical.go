/* A comment
   over lines. */ package main

func main() { // The prolog may follow a comment.
	print(0, " ", 1_000, " ", 0b1_01, " ", 0B11, " ", 0o17, " ", 017, " ", 0xfF, " ", 0X_1, "\n")
	print(0.5, " ", 2e3, " ", 1_0.2_5, " ", 25E-002, "\n")
	print("q\"b\\t\tx\x41\x7a", len("\x00\xff"), len("é"), "\n")
	var, break_ := 1, /* inside
	*/ 2
	print(--var, - -break_, "\n")
}
