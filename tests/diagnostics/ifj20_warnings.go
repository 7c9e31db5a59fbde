=== a path without a result => 0 W0009
package main
func sign(n int) int {
	if n < 0 {
		return -1
	} else if n > 0 {
		return 1
	}
}
func main() {
	print(sign(1))
}
=== every path has a result => 0 
package main
func sign(n int) int {
	if n < 0 {
		return -1
	} else {
		return 1
	}
}
func first() (found int) {
	for ; true; {
		return
	}
}
func main() {
	print(sign(1), first())
}
=== shadows => 0 W0012 W0015
package main
func main() {
	n := 1
	if n > 0 {
		n := n + 1
	}
	if n > 0 {
		n := n + 1
		print(n)
	}
	if n > 0 {
		n := 5
	}
}
=== empty bodies => 0 W0013 W0013
package main
func main() {
	n := 0
	if n > 0 {
	}
	if n > 0 {
		// Later.
	}
	for i := 0; i < 3; i += 1 {
	}
	for ; n < 3; n += 1 {
	}
	print(n)
}
=== a variable that is only assigned => 0 W0015
package main
func ignore(parameter int) {
}
func main() {
	n := 0
	n = 1
	used := 2
	ignore(used)
}
=== errors come alone => 3 E0201
package main
func main() {
	unused := missing
}
