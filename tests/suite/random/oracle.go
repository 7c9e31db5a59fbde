// This file implements IFJ20's built-ins for the oracle programs that the tests append to it.
package main

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
)

func main() {
	index, _ := strconv.Atoi(os.Args[1])
	programs[index]()
}

func id[T any](value T) T { return value }

func use(...any) {}

func divide[T int | float64](dividend, divisor T) T {
	if divisor == 0 {
		os.Exit(9)
	}
	return dividend / divisor
}

var exponentPadding = regexp.MustCompile(`(p[+-])0(\d)`)
var fractionPadding = regexp.MustCompile(`0+p`)

// hexadecimal formats a value as C's %a does.
func hexadecimal(value float64) string {
	switch {
	case value != value:
		return "nan"
	case math.Signbit(value):
		return "-" + hexadecimal(-value)
	case math.IsInf(value, 1):
		return "inf"
	case value != 0 && value < 0x1p-1022:
		return fractionPadding.ReplaceAllString(fmt.Sprintf("0x0.%013xp-1022", math.Float64bits(value)), "p")
	}
	return exponentPadding.ReplaceAllString(strconv.FormatFloat(value, 'x', -1, 64), "$1$2")
}

func print(values ...any) {
	for _, value := range values {
		if float, isFloat := value.(float64); isFloat {
			value = hexadecimal(float)
		}
		fmt.Print(value)
	}
}

var input = bufio.NewScanner(os.Stdin)

func flag(hasFailed bool) int {
	if hasFailed {
		return 1
	}
	return 0
}

func inputs() (string, int) {
	hasLine := input.Scan()
	return input.Text(), flag(!hasLine)
}

func inputi() (int, int) {
	line, _ := inputs()
	value, problem := strconv.Atoi(line)
	return value, flag(problem != nil)
}

func inputf() (float64, int) {
	line, _ := inputs()
	value, problem := strconv.ParseFloat(line, 64)
	return value, flag(problem != nil)
}

func inputb() (bool, int) {
	line, _ := inputs()
	return strings.HasPrefix(line, "true"), flag(line == "")
}

func int2float(value int) float64 { return float64(value) }

// The result for a value out of range is unspecified, and advcalc returns the smallest int.
func float2int(value float64) int {
	if math.Abs(value) < 0x1p63 {
		return int(value)
	}
	return math.MinInt64
}

func substr(text string, start int, count int) (string, int) {
	if _, failed := ord(text, start); failed == 1 || count < 0 {
		return "", 1
	}
	if rest := text[start:]; count >= len(rest) {
		return rest, 0
	}
	return text[start:][:count], 0
}

func ord(text string, index int) (int, int) {
	if uint(index) < uint(len(text)) {
		return int(text[index]), 0
	}
	return 0, 1
}

func chr(code int) (string, int) {
	if uint(code) < 256 {
		return string([]byte{byte(code)}), 0
	}
	return "", 1
}
