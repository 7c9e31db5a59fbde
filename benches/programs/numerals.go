// This program builds many short strings.
package main

func numeral(n int) string {
	text := ""
	for ; n > 0; n /= 10 {
		digit, _ := chr(48 + n - n/10*10)
		text = digit + text
	}
	return text
}

func main() {
	limit, _ := inputi()
	greatest, length := "", 0
	for n := 1; n < limit; n += 1 {
		label := "item-" + numeral(n) + "!"
		length += len(label)
		if label > greatest {
			greatest = label
		}
	}
	print(greatest, " ", length, "\n")
}
