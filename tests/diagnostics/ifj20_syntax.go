=== empty file => 2 E0101
=== wrong package => 2 E0101
package other
func main() {
}
=== malformed numbers => 1 E0004 E0004 E0004 E0004 E0004 E0005 E0005
package main
func main() {
	a := 1.
	b := 08
	c := 0b12
	d := 1__0
	e := .5
	f := 9223372036854775808
	g := 1e999
}
=== malformed strings => 1 E0007 E0007 E0006
package main
func main() {
	a := "\q"
	b := "tab	here"
	c := "open
}
=== unclosed comment => 1 E0008
package main
func main() {
	/* open
}
=== curly quotes => 1 E0003
package main
func main() {
	print(“hello”)
}
=== statements of Go => 2 E0109 E0109 E0109 E0109 E0109 E0109 E0109
package main
import "fmt"
func main() {
	var x int = 1
	x++
	for x < 3 {
		break
	}
	y := 1; z := 2
	print(float64(x))
}
=== remainder => 1 E0109
package main
func main() {
	print(7 % 2)
}
=== grouped parameters => 2 E0109
package main
func add(a, b int) int {
	return a + b
}
func main() {
	print(add(1, 2))
}
=== line ends => 2 E0110 E0110 E0110
package main
func main() {
	if true {
	}
	else {
	}
	x := 1
		+ 2
	if true
	{
	}
}
=== block on one line => 2 E0110
package main
func main() {}
=== unclosed block => 2 E0104
package main
func main() {
	if true {
		print(1)
}
func other() {
}
=== brackets and operands => 2 E0104 E0105 E0103 E0102
package main
func main() {
	print((1 + 2)
	x := 1 + 2)
	x = x 3
	print(x * )
}
=== syntax comes before names => 2 E0101 E0201
package main
func main() {
	print(missing)
	1 + 2
}
