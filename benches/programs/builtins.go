// This file implements IFJ20's built-ins for Go, as fast as simple code allows. The IFJ20 program's
// `main` is renamed to `program`, so that the output can be flushed after it.
package main

import (
	"bufio"
	"os"
	"strconv"
	"strings"
)

var (
	standardInput  = bufio.NewReader(os.Stdin)
	standardOutput = bufio.NewWriterSize(os.Stdout, 1<<16)
	digitBuffer    [20]byte
)

func main() {
	program()
	standardOutput.Flush()
}

// Floats are not supported, because Go spells their exponents differently.
func print(values ...interface{}) {
	for _, value := range values {
		switch value := value.(type) {
		case int:
			standardOutput.Write(strconv.AppendInt(digitBuffer[:0], int64(value), 10))
		case bool:
			standardOutput.WriteString(strconv.FormatBool(value))
		case string:
			standardOutput.WriteString(value)
		default:
			panic("cannot print this type")
		}
	}
}

func inputi() (int, int) {
	line, _ := standardInput.ReadString('\n')
	value, err := strconv.Atoi(strings.TrimSpace(line))
	if err != nil {
		return 0, 1
	}
	return value, 0
}

func int2float(value int) float64 { return float64(value) }

func float2int(value float64) int { return int(value) }

func substr(text string, start int, count int) (string, int) {
	if start < 0 || start >= len(text) || count < 0 {
		return "", 1
	}
	if count > len(text)-start {
		return text[start:], 0
	}
	return text[start : start+count], 0
}

func ord(text string, index int) (int, int) {
	if index < 0 || index >= len(text) {
		return 0, 1
	}
	return int(text[index]), 0
}

func chr(code int) (string, int) {
	if code < 0 || code > 255 {
		return "", 1
	}
	return string([]byte{byte(code)}), 0
}
