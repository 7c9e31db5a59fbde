package
main


func sum(
	a int,
	b int) (int,
	int) {
	return a +

		b, -
		a
}
func main() () {

	x, y :=
		sum(
			1,
			2)
	if
	x > 2 &&
		y < 0 {
		x +=
			4
	}
	for
	i := 0;
	i < 2;
	i = i + 1 {
		print(x, y, "\n")
	}
}