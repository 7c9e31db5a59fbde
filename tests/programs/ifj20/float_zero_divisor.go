package main

func main() {
	zero, _ := inputf()
	print("all or nothing", 1.0/-zero)
}
