/* Parses the longest number at the start of a string or of a line of input. The result is 0 if
 * there is no number, except that readi returns the smallest int at the end of the input. Spaces
 * and one minus sign may come first. */
#include "decimal.h"
#include "internal.h"

/* An exponent that is far outside a double's range, but far from overflowing an int. */
enum { HUGE_EXPONENT = 100000000 };

/* A cursor that reads one byte at a time, so that a line of any length needs no buffer. */
typedef struct {
    int byte;
    /* The rest of the string, or null when reading standard input. */
    const char *rest;
} Scanner;

static void advance(Scanner *scanner) {
    scanner->byte = scanner->rest ? (unsigned char)*scanner->rest++ : _rts_next_byte();
}

static Scanner scanner_of(const char *text) {
    Scanner scanner = {0, text};
    advance(&scanner);
    return scanner;
}

static bool consume(Scanner *scanner, char byte) {
    bool is_there = scanner->byte == byte;
    if (is_there)
        advance(scanner);
    return is_there;
}

static bool is_at_digit(const Scanner *scanner) {
    return scanner->byte >= '0' && scanner->byte <= '9';
}

static int take_digit(Scanner *scanner) {
    int digit = scanner->byte - '0';
    advance(scanner);
    return digit;
}

static bool consume_minus(Scanner *scanner) {
    while (scanner->byte == ' ')
        advance(scanner);
    return consume(scanner, '-');
}

static void skip_line(Scanner *scanner) {
    while (scanner->byte != '\n' && scanner->byte != END_OF_INPUT)
        advance(scanner);
}

/* Parses an int, which wraps at 32 bits. */
static int scan_int(Scanner *scanner) {
    bool is_negative = consume_minus(scanner);
    unsigned magnitude = 0;
    while (is_at_digit(scanner))
        magnitude = magnitude * 10 + (unsigned)take_digit(scanner);
    return (int)(is_negative ? 0u - magnitude : magnitude);
}

/* Appends a run of digits to `decimal`. `step` is 1 before the decimal point, and 0 after it. */
static void scan_digits(Scanner *scanner, Decimal *decimal, int step) {
    while (is_at_digit(scanner)) {
        int digit = take_digit(scanner);
        bool is_leading_zero = digit == 0 && decimal->count == 0;
        if (decimal->point > -HUGE_EXPONENT && decimal->point < HUGE_EXPONENT)
            decimal->point += step - is_leading_zero;
        if (decimal->count == MAX_KEPT_DIGITS)
            decimal->is_truncated |= digit != 0;
        else if (!is_leading_zero)
            decimal->digits[decimal->count++] = (unsigned char)digit;
    }
}

static int scan_exponent(Scanner *scanner) {
    if (!consume(scanner, 'e') && !consume(scanner, 'E'))
        return 0;
    bool is_negative = !consume(scanner, '+') && consume(scanner, '-');
    int magnitude = 0;
    while (is_at_digit(scanner) && magnitude < 2 * HUGE_EXPONENT)
        magnitude = magnitude * 10 + take_digit(scanner);
    return is_negative ? -magnitude : magnitude;
}

static double scan_real(Scanner *scanner) {
    bool is_negative = consume_minus(scanner);
    Decimal decimal;
    decimal.count = 0;
    decimal.point = 0;
    decimal.is_truncated = false;

    bool has_digits = is_at_digit(scanner);
    scan_digits(scanner, &decimal, 1);
    if (consume(scanner, '.')) {
        has_digits |= is_at_digit(scanner);
        scan_digits(scanner, &decimal, 0);
    }
    decimal.point += scan_exponent(scanner);

    double magnitude = _rts_nearest_double(&decimal);
    return is_negative && has_digits ? -magnitude : magnitude;
}

int atoi(const char *text) {
    Scanner scanner = scanner_of(text ? text : "");
    return scan_int(&scanner);
}

double atod(const char *text) {
    Scanner scanner = scanner_of(text ? text : "");
    return scan_real(&scanner);
}

int readi(void) {
    Scanner scanner = scanner_of(NULL);
    if (scanner.byte == END_OF_INPUT)
        return -MAX_INT - 1;
    int value = scan_int(&scanner);
    skip_line(&scanner);
    return value;
}

double readd(void) {
    Scanner scanner = scanner_of(NULL);
    double value = scan_real(&scanner);
    skip_line(&scanner);
    return value;
}
