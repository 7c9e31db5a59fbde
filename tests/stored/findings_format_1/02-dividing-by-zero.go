package main
func main() {
  a := 0
  a = 7 / a
}
