// This program prints a large amount of output.
package main

func main() {
	rows, _ := inputi()
	for row := 0; row < rows; row += 1 {
		print("row ", row, ": ", row*row, " ", row/3*3 == row, "\n")
	}
}
