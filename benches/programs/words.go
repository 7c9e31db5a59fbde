// This program scans a long string, byte by byte and slice by slice.
package main

func main() {
	rounds, _ := inputi()
	text := "the quick brown fox jumps over the lazy dog "
	for i := 0; i < 10; i += 1 {
		text += text
	}
	hash, matches := 0, 0
	for round := 0; round < rounds; round += 1 {
		start := 0
		for i := 0; i < len(text); i += 1 {
			code, _ := ord(text, i)
			hash = hash*33 + code
			if code == 32 {
				word, _ := substr(text, start, i-start)
				if word == "the" {
					matches += 1
				}
				start = i + 1
			}
		}
	}
	print(hash, " ", matches, "\n")
}
