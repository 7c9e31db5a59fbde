// However a NaN came about, it is spelt the same.
package main

func main() {
	huge, _ := inputf()
	typed, _ := inputf()
	made := huge*huge*0.0
	for turn := 0; turn < 2; turn += 1 {
		print(made, " ", -made, " ", -made*-made, " ", made+typed, " ", typed, " ", -typed, "\n")
	}
	print(1e300*1e300*0.0, " ", -huge*huge, "\n")
}
