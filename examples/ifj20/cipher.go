// Shifts the small letters of each line by thirteen places.
package main

func shifted(code int) int {
	if code < 97 || code > 122 {
		return code
	} else if code < 110 {
		return code + 13
	}
	return code - 13
}

func main() {
	for line, ended := inputs(); ended == 0; line, ended = inputs() {
		secret := ""
		for i := 0; i < len(line); i += 1 {
			code, _ := ord(line, i)
			letter, _ := chr(shifted(code))
			secret += letter
		}
		print(secret, "\n")
	}
}
