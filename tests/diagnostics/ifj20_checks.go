=== no main => 3 E0207
package main
func Main() {
}
=== main with a result => 6 E0207
package main
func main() int {
	return 0
}
=== functions come before bodies => 3 E0204 E0204 E0301
package main
func main() {
	print(1 + "a")
}
func main() {
}
func len() {
}
=== names => 3 E0201 E0202 E0203 E0206 E0204
package main
func main() {
	total := 0
	print(totl)
	prnt(total)
	total = main
	total = _
	total := 1
}
=== operands => 5 E0301 E0302 E0302 E0301 E0301
package main
func main() {
	n := 1.5 * 2
	s := "a" - "b"
	b := !1
	if 1 {
	}
	t := "text"
	t = 4
	print(n + s, b)
}
=== type before zero divisor => 5 E0301
package main
func main() {
	print(1.0 / 0)
}
=== constant zero in dead code => 9 E0309
package main
func main() {
	return
	print(1 / (2 - 2))
}
=== calls => 6 E0303 E0301 E0304 E0304 E0304
package main
func pair(n int) (int, int) {
	return n, n
}
func main() {
	_, _ = pair()
	_, _ = pair("one")
	a := pair(1)
	pair(a)
	print(pair(1) + 1)
}
=== returns => 6 E0304 E0301 E0305
package main
func one() int {
	return 1, 2
	return "one"
}
func none() int {
}
func main() {
}
=== value count => 7 E0304
package main
func main() {
	a, b := 1
}
=== calling a variable => 7 E0205
package main
func main() {
	len := 1
	print(len("a"))
}
=== zero divisor at run time => 9 R0001
package main
func main() {
	count := 0
	print("mean: ")
	print(10 / count)
}
=== end without return => 6 W0009 R0002
package main
func f(n int) int {
	if n > 0 {
		return n
	}
}
func main() {
	print(f(0))
}
