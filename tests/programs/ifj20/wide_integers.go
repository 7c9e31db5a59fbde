package main

func main() {
	minusOne, _ := inputi()
	largest := 9223372036854775807
	smallest := -largest + minusOne
	print(largest-minusOne, " ", smallest/minusOne, " ", -smallest, "\n")
	print(4294967296*4294967296, " ", 3037000500*3037000500, " ", 0x7fff_ffff-minusOne, "\n")
	print(7*minusOne/2, " ", 7/(2*minusOne), " ", smallest/10, "\n")
	print(int2float(largest), " ", float2int(9007199254740993.0), " ", float2int(1e18), "\n")
}
