package main

func noisy(name string, truth bool) bool {
	print(name)
	return truth
}

func main() {
	print(2+3*4-10/3, " ", -2*-3, " ", 10-3-2, " ", 1 < 2 == true, " ", !true || true && false, "\n")
	print("b" > "abc", "a" < "ab", "\xff" > "a", "" == "", "a\x00" != "a", "x"+"y" >= "xy", "\n")
	print(noisy("a", false) && noisy("b", true), noisy("c", true) || noisy("d", true), "\n")
}
