=== else on a new line => 2 E0110
package main
func main() {
	n := 3
	if n > 0 {
	}
	else {
	}
}
=== brace on a new line => 2 E0110
package main
func main() {
	n := 3
	if n > 0
	{
	}
}
=== operator at the start of a line => 2 E0110
package main
func main() {
	n := 3
	print(n
		+ 1)
}
=== body on one line => 2 E0110
package main
func main() {
	n := 3
	if n > 0 { print(n) }
}
=== import => 2 E0109
package main
import "fmt"
func main() {
}
=== include => 1 E0109
package main
#include <stdio.h>
func main() {
}
=== struct => 2 E0109
package main
type point struct {
	x int
}
func main() {
}
=== global => 2 E0109
package main
count := 0
func main() {
}
=== def => 2 E0109
package main
def greet() {
}
func main() {
}
=== header of C => 2 E0109
package main
int twice(a int) {
	return 2 * a
}
func main() {
}
=== header without func => 2 E0109
package main
greet() {
}
func main() {
}
=== var with a type => 2 E0109
package main
func main() {
	var total int = 0
	print(total)
}
=== var without a value => 2 E0109
package main
func main() {
	var name string
	print(name)
}
=== type before a variable => 2 E0109
package main
func main() {
	int total = 0
	print(total)
}
=== type before a parameter => 2 E0109
package main
func show(int a, string b) {
	print(a, b)
}
func main() {
}
=== colon before a type => 1 E0109
package main
func show(a: int) {
	print(a)
}
func main() {
}
=== grouped parameters => 2 E0109
package main
func add(a, b int) int {
	return a + b
}
func main() {
}
=== arrow before the result => 2 E0109
package main
func one() -> int {
	return 1
}
func main() {
}
=== void => 2 E0109
package main
func greet() void {
}
func main() {
}
=== bare results => 2 E0109
package main
func pair() int, int {
	return 1, 2
}
func main() {
}
=== float => 2 E0109
package main
func half() float {
	return 0.5
}
func main() {
}
=== long => 2 E0109
package main
func show(a long) {
	print(a)
}
func main() {
}
=== str => 2 E0109
package main
func show(a str) {
	print(a)
}
func main() {
}
=== nested function => 2 E0109
package main
func main() {
	func inner() {
	}
}
=== while => 2 E0109
package main
func main() {
	n := 3
	while n > 0 {
		n -= 1
	}
}
=== while of C => 2 E0109
package main
func main() {
	n := 3
	while (n > 0) {
		n -= 1
	}
}
=== do => 2 E0109
package main
func main() {
	n := 3
	do {
		n -= 1
	}
}
=== for of C => 2 E0109
package main
func main() {
	n := 3
	for (int i = 0; i < n; i++) {
		print(i)
	}
}
=== for in parentheses => 2 E0109
package main
func main() {
	n := 3
	for (i := 0; i < n; i += 1) {
	}
}
=== for of Python => 2 E0109
package main
func main() {
	n := 3
	for i in range(n) {
		print(i)
	}
}
=== range => 2 E0109
package main
func main() {
	s := "text"
	for i := range s {
	}
}
=== endless for => 2 E0109
package main
func main() {
	for {
	}
}
=== for with one clause => 2 E0109
package main
func main() {
	n := 3
	for n > 0 {
		n -= 1
	}
}
=== assignment in the first clause => 2 E0109
package main
func main() {
	n := 3
	for n = 0; n < 3; n += 1 {
	}
}
=== commas in for => 2 E0101
package main
func main() {
	n := 3
	for i := 0, i < n, i += 1 {
	}
}
=== break => 2 E0109
package main
func main() {
	n := 3
	for ; n > 0; {
		break
	}
}
=== switch => 2 E0109
package main
func main() {
	n := 3
	switch n {
	}
}
=== defer => 2 E0109
package main
func main() {
	defer print(1)
}
=== elif => 2 E0109
package main
func main() {
	n := 3
	if n > 0 {
	} elif n < 0 {
	}
}
=== else with a condition => 2 E0109
package main
func main() {
	n := 3
	if n > 0 {
	} else n < 0 {
	}
}
=== statement in if => 2 E0109
package main
func main() {
	n := 3
	if m := n; m > 0 {
	}
}
=== assignment as a condition => 2 E0101
package main
func main() {
	n := 3
	if n = 0 {
	}
}
=== block of Python => 1 E0109
package main
func main() {
	n := 3
	if n > 0:
		print(n)
}
=== bare block => 2 E0109
package main
func main() {
	{
	}
}
=== semicolon => 2 E0109
package main
func main() {
	print(1);
}
=== two statements in a line => 2 E0109
package main
func main() {
	print(1); print(2)
}
=== increment => 2 E0109
package main
func main() {
	n := 3
	n++
}
=== increment in for => 2 E0109
package main
func main() {
	for i := 0; i < 3; i++ {
	}
}
=== Println => 1 E0109
package main
func main() {
	fmt.Println("hello")
}
=== Printf => 1 E0109
package main
func main() {
	n := 3
	fmt.Printf("%d", n)
}
=== print of Java => 1 E0109
package main
func main() {
	n := 3
	System.out.println(n)
}
=== print without parentheses => 2 E0109
package main
func main() {
	print "hello"
}
=== comment of Python => 1 E0109
package main
func main() {
	# say hello
	print("hello")
}
=== remainder => 1 E0109
package main
func main() {
	n := 3
	if n % 2 == 0 {
	}
}
=== power => 2 E0109
package main
func main() {
	n := 3
	print(n ** 2)
}
=== and => 2 E0109
package main
func main() {
	n := 3
	if n > 0 and n < 9 {
	}
}
=== not => 2 E0109
package main
func main() {
	n := 3
	done := n > 0
	if not done {
	}
}
=== shift => 2 E0109
package main
func main() {
	n := 3
	print(n << 1)
}
=== reversed comparison => 2 E0109
package main
func main() {
	n := 3
	if n => 1 {
	}
}
=== split definition => 1 E0101
package main
func main() {
	m : = 1
	print(m)
}
=== conditional operator => 1 E0109
package main
func main() {
	n := 3
	print(n > 0 ? 1 : 2)
}
=== cast => 2 E0109
package main
func main() {
	n := 3
	print(float64(n))
}
=== index => 1 E0109
package main
func main() {
	s := "text"
	print(s[0])
}
=== single quotes => 1 E0109
package main
func main() {
	print('hello')
}
=== method => 1 E0109
package main
func main() {
	s := "text"
	print(s.length())
}
=== trailing comma => 2 E0109
package main
func main() {
	print(1, 2,)
}
=== misspelt return => 2 E0101
package main
func one() int {
	retrun 1
}
func main() {
}
=== misspelt func => 2 E0101
package main
fucn greet() {
}
func main() {
}
=== misspelt else => 2 E0101
package main
func main() {
	n := 3
	if n > 0 {
	} esle {
	}
}
=== capital If => 2 E0101
package main
func main() {
	n := 3
	If n > 0 {
	}
}
=== misspelt type => 2 E0101
package main
func show(a strign) {
	print(a)
}
func main() {
}
=== misspelt package => 2 E0101
pakage main
func main() {
}
=== no package => 2 E0101
func main() {
}
=== reserved word as a variable => 2 E0009
package main
func main() {
	string := "a"
	print(string)
}
=== func as a variable => 2 E0009
package main
func main() {
	func := 0
}
=== reserved word as a parameter => 2 E0009
package main
func show(for int) {
}
func main() {
}
=== no comma between arguments => 2 E0101
package main
func main() {
	n := 3
	print("n is" n)
}
=== no comma between parameters => 2 E0101
package main
func show(a int b int) {
	print(a, b)
}
func main() {
}
=== no comma between targets => 2 E0101
package main
func main() {
	value fault := inputi()
	print(value, fault)
}
=== no semicolon in for => 2 E0101
package main
func main() {
	for i := 0 i < 3; i += 1 {
	}
}
=== no closing parenthesis => 2 E0104
package main
func main() {
	s := "text"
	print(len(s)
}
=== no opening parenthesis => 2 E0101
package main
func main() {
	n := 3
	printn)
}
=== parenthesis too many => 2 E0105
package main
func main() {
	n := 3
	print(n))
}
=== no closing quote => 1 E0006
package main
func main() {
	n := 3
	print("n is , n, "\n")
}
=== no opening quote => 2 E0006
package main
func main() {
	print(hello world\n")
}
=== no closing brace => 2 E0104
package main
func main() {
	n := 3
	if n > 0 {
		print(1)
	print(2)
}
=== no opening brace => 2 E0101
package main
func main() {
	n := 3
	if n > 0
		print(1)
	}
	print(2)
}
=== brace too many => 2 E0105
package main
func main() {
	n := 3
	if n > 0 {
		print(1)
		}
	}
}
=== no braces => 2 E0101
package main
func main() {
	n := 3
	if n > 0
		print(1)
}
=== no parameter list => 2 E0101
package main
func main {
}
=== no type of a parameter => 2 E0101
package main
func show(a) {
}
func main() {
}
=== no operator => 2 E0103
package main
func main() {
	n := 3
	m := 2 n
	print(m)
}
=== no operand => 2 E0102
package main
func main() {
	n := 3
	print(n +)
}
=== comparison as a statement => 2 E0101
package main
func main() {
	n := 3
	n == 1
}
=== statement outside a function => 2 E0101
package main
print("hello")
func main() {
}
=== assignment without a definition => 3 E0201
package main
func main() {
	total = 0
	total += 1
	print(total, total)
}
=== definition twice => 3 E0204
package main
func main() {
	n := 3
	n := 4
	print(n)
}
=== name of a closed scope => 3 E0201
package main
func main() {
	for i := 0; i < 3; i += 1 {
	}
	print(i)
}
=== name in another case => 3 E0201
package main
func main() {
	total := 1
	print(Total)
}
=== capital Main => 3 E0207
package main
func helper() {
}
func Main() {
}
=== capital True => 3 E0201
package main
func main() {
	if True {
	}
}
=== println => 3 E0202
package main
func main() {
	println("hello")
}
=== dropped results => 6 E0304
package main
func main() {
	inputi()
}
=== misspelt twice => 3 E0201
package main
func main() {
	total := 1
	print(totl, totl)
}
=== names run together => 3 E0201
package main
func main() {
	value, fault := inputi()
	valuefault = inputi()
	print(value, fault)
}
=== assignment in a block without a definition => 3 E0201
package main
func main() {
	if true {
		total = 1
	}
	print(total)
}
=== result before the name => 2 E0109
package main
func int twice(a int) {
	return 2 * a
}
func main() {
}
=== default argument => 2 E0109
package main
func show(a int = 1) {
	print(a)
}
func main() {
}
=== prototype => 2 E0109
package main
func show(a int);
func main() {
}
=== name with a hyphen => 2 E0009
package main
func main() {
	n := 3
	my-total := n
}
=== product without an operator => 2 E0103
package main
func main() {
	n := 3
	print(3(n + 1))
}
=== quotes inside a string => 2 E0007
package main
func main() {
	n := 3
	print("say "hello" twice", n)
}
=== formatted string => 2 E0109
package main
func main() {
	n := 3
	print(f"{n}")
}
=== compound remainder => 1 E0109
package main
func main() {
	n := 3
	n %= 2
}
=== reversed inequality => 2 E0101
package main
func main() {
	n := 3
	if n =! 0 {
	}
}
=== else if without a condition => 2 E0101
package main
func main() {
	n := 3
	if n > 0 {
	} else if {
	}
}
=== body without braces => 2 E0109
package main
func main() {
	n := 3
	if n > 0 print(n)
}
=== definition in the last clause => 2 E0109
package main
func main() {
	n := 3
	for i := 0; i < n; i := i + 1 {
	}
}
=== endless for of C => 2 E0109
package main
func main() {
	n := 3
	for (;;) {
		print(n)
	}
}
=== capital While => 2 E0109
package main
func main() {
	n := 3
	While n > 0 {
		n -= 1
	}
}
=== pass => 2 E0109
package main
func main() {
	n := 3
	if n > 0 {
		pass
	}
}
=== chained comparison => 5 E0301
package main
func main() {
	n := 3
	print(0 < n < 5)
}
=== string plus number => 5 E0301
package main
func main() {
	n := 3
	print("n is " + n)
}
=== no closing parenthesis after strings => 2 E0104
package main
func main() {
	print("a","b"
}
=== two closing braces missing => 2 E0104
package main
func main() {
	if true {
		print(1)
