// Reads two numbers, and reduces their fraction.
package main

func divide(a int, b int) (quotient int, remainder int) {
	quotient = a / b
	remainder = a - quotient * b
	return
}

func gcd(a int, b int) int {
	if b == 0 {
		return a
	}
	_, remainder := divide(a, b)
	return gcd(b, remainder)
}

func main() {
	top, failed := inputi()
	bottom, alsoFailed := inputi()
	if failed + alsoFailed > 0 || bottom == 0 {
		print("give two ints, the second not zero\n")
		return
	}
	common := gcd(top, bottom)
	print(top / common, "/", bottom / common, "\n")
}
