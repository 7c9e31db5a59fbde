// This program divides by a variable, and by a large constant.
package main

func isPrime(n int) bool {
	for divisor := 2; divisor*divisor <= n; divisor += 1 {
		if n/divisor*divisor == n {
			return false
		}
	}
	return true
}

func main() {
	limit, _ := inputi()
	product := 1
	for n := 2; n < limit; n += 1 {
		if isPrime(n) {
			product *= n
			product -= product / 1000000007 * 1000000007
		}
	}
	print(product, "\n")
}
