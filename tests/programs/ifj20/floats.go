package main

func main() {
	one, _ := inputf()
	infinity := 1e308 * 10.0
	nan := infinity - infinity*one
	print(0.1, " ", -0.0, " ", -(one - one), " ", infinity, " ", -infinity, "\n")
	print(5e-324, " ", 1e-310*one, " ", one/4.0, "\n")
	print(nan == nan, nan != nan, nan < one, nan <= one, nan >= one, !(nan > one), 0.0 == -0.0, "\n")
}
