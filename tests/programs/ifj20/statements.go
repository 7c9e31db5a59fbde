package main

func pair() (int, string) {
	return 7, "seven"
}

func again() (int, string) {
	return pair()
}

func show(n int, s string) {
	print(n, s, " ")
}

func grade(n int) string {
	if n < 0 {
		return "minus"
	} else if n == 0 {
		return "zero"
	} else if n < 10 {
		return "small"
	} else {
		return "large"
	}
}

func main() {
	a, b := 1, 2
	a, b = b, a
	a, a = 5, a+1
	print(a, b, " ")
	a *= 2 + 3
	a -= 1
	a /= 4
	_, s := again()
	s += "!"
	show(a, s)
	show(pair())
	for ; b < 3; {
		b += 1
	}
	print(b, grade(-1), grade(0), grade(9), grade(10), "\n")
	print()
}
