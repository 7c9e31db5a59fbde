// Each of these would change under a rule of school algebra.
package main

func main() {
	b, _ := inputf()
	n, _ := inputi()
	print(1e16+b-1e16, " ", b*5.0/3.0/11.0 == b*5.0/33.0, " ", b*0.0*-1.0, "\n")
	print(n/65536/65536, " ", n*4/n, " ", n/3*3, " ", n/4294967296/4294967296, "\n")
}
