package main

func main() {
	x := 1
	if true {
		x := x + 1
		x, y := x*10, "new"
		print(x, y, " ")
	}
	for x := 5; x < 7; x += 1 {
		x := "body"
		print(x, " ")
	}
	len := len("abc")
	print(x, len, " ")
	print(zeros())
	print(" ", hidden(), "\n")
}

func hidden() (result int) {
	result = 4
	if true {
		result := 9
		_ = result
		return
	}
	return 0
}

func zeros() (s string) {
	i, f, t, b := all()
	print(i, f, t, b)
	return
}

func all() (i int, f float64, s string, b bool) {
	return
}
