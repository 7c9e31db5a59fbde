// Long strings share buffers, and appending to one must not show in another.
package main

func last(s string) string {
	end, _ := substr(s, len(s)-2, 2)
	return end
}

func main() {
	base := ""
	for i := 0; i < 200; i += 1 {
		base += "x"
	}
	first := base + "a"
	second := base + "b"
	middle, _ := substr(first, 10, 190)
	middle += "c"
	garbage := ""
	for i := 0; i < 100_000; i += 1 {
		garbage = base + "!"
	}
	print(last(base), last(first), last(second), last(middle), last(garbage), len(middle), "\n")
}
