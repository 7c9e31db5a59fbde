package main
func main() {
  a := "\q"
}
