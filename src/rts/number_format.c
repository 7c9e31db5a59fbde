/* Formats numbers. The steps are those of runtime/number_format.rs, so all targets print alike. */
#include "internal.h"

enum { MAX_DIGITS = 40 };

/* Writes `value` at the end of `buffer`. Returns the start of the text, or null if it does not
 * fit. */
char *itoa(int value, char *buffer, int size) {
    unsigned magnitude = value < 0 ? 0u - (unsigned)value : (unsigned)value;
    int length = value < 0 ? 2 : 1;
    for (unsigned rest = magnitude; rest >= 10; rest /= 10)
        length++;
    if (length >= size)
        return NULL;

    char *text = buffer + size - 1;
    *text = '\0';
    do {
        *--text = (char)('0' + magnitude % 10);
        magnitude /= 10;
    } while (magnitude > 0);
    if (value < 0)
        *--text = '-';
    return text;
}

/* Copies `text` to `end`, and returns the address of the new terminating NUL. */
static char *append(char *end, const char *text) {
    while (*text)
        *end++ = *text++;
    *end = '\0';
    return end;
}

/* Splits a positive number into a mantissa from 1 to 10, which it returns, and a decimal
 * exponent. */
static double normalise(double magnitude, int *exponent) {
    double power = magnitude >= 1 ? 1 : 0.1;
    *exponent = magnitude >= 1 ? 0 : -1;
    while (magnitude >= 1 && power * 10 <= magnitude) {
        power *= 10;
        ++*exponent;
    }
    while (power > magnitude) {
        power /= 10;
        --*exponent;
    }
    /* The power underflows to zero only for the smallest subnormal, 5E-324. */
    return power == 0 ? 5 : magnitude / power;
}

static void append_scientific(char *end, double magnitude, int wanted) {
    int exponent;
    double rest = normalise(magnitude, &exponent);
    int digits[MAX_DIGITS];
    int count = 0;
    do {
        digits[count] = (int)rest;
        rest = (rest - digits[count]) * 10;
        count++;
    } while (count < wanted && count < MAX_DIGITS && rest != 0);

    /* Rounding up turns trailing nines into zeros, and trailing zeros are not shown. */
    bool rounds_up = rest >= 5;
    while (count > 1 && digits[count - 1] == (rounds_up ? 9 : 0))
        count--;
    digits[count - 1] += rounds_up;
    if (digits[0] >= 10) {
        digits[0] = 1;
        count = 1;
        exponent++;
    }

    for (int index = 0; index < count; index++) {
        if (index == 1)
            *end++ = '.';
        *end++ = (char)('0' + digits[index]);
    }
    *end = '\0';
    if (exponent != 0) {
        char buffer[INT_TEXT_SIZE];
        append(append(end, "E"), itoa(exponent, buffer, INT_TEXT_SIZE));
    }
}

char *dtoa(double value, int digits, char *buffer) {
    static char own_buffer[MAX_DIGITS + sizeof "-.E-324"];
    char *text = buffer ? buffer : own_buffer;
    char *end = append(text, value < 0 ? "-" : "");
    if (value == 0)
        append(end, "0");
    else if (__builtin_isnan(value))
        append(end, "0E-324");
    else if (__builtin_isinf(value))
        append(end, "0E309");
    else
        append_scientific(end, value < 0 ? -value : value, digits);
    return text;
}
