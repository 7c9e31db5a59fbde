// With a NaN, one comparison failing does not make its opposite hold.
package main

func main() {
	x, _ := inputf()
	y, _ := inputf()
	print(x < y || x >= y, " ", x > y || x <= y, " ", !(x < y) == (x >= y), " ", x == x, "\n")
	if x < y {
		print("less\n")
	} else if y <= x {
		print("not less\n")
	} else {
		print("unordered\n")
	}
}
