package main
func main() {
  a := 0
  _, a = ord("abc", 3)
  print(a)
}
