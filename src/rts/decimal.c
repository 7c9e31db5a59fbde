/* Rounds a decimal number to a double with exact decimal arithmetic. The number is halved until it
 * is below 1, and then doubled repeatedly, which yields one bit at a time. This is slow but
 * exact. */
#include "decimal.h"

/* Beyond these powers of ten, a double is infinite or zero. */
enum { MAX_POINT = 310, MIN_POINT = -330 };
enum { UNITS_END = MAX_POINT, PLACES = MAX_POINT - MIN_POINT + MAX_KEPT_DIGITS };
enum { FRACTION_BITS = 52, MIN_EXPONENT = -1074 };

/* A number whose decimal point is before `digits[UNITS_END]`. The digits outside the range from
 * `start` to `end` are zero. */
typedef struct {
    unsigned char digits[PLACES];
    int start;
    int end;
    bool is_truncated;
} FixedPoint;

static void halve(FixedPoint *number) {
    int carry = 0;
    for (int place = number->start; place < number->end; place++) {
        int value = carry * 10 + number->digits[place];
        number->digits[place] = (unsigned char)(value / 2);
        carry = value % 2;
    }
    if (carry && number->end < PLACES)
        number->digits[number->end++] = 5;
    else if (carry)
        number->is_truncated = true;
    if (number->digits[number->start] == 0)
        number->start++;
}

/* Doubles a number below 1, and removes and returns its integer part. */
static unsigned next_bit(FixedPoint *number) {
    unsigned carry = 0;
    for (int place = number->end - 1; place >= UNITS_END; place--) {
        unsigned value = number->digits[place] * 2u + carry;
        number->digits[place] = (unsigned char)(value % 10);
        carry = value / 10;
    }
    return carry;
}

static bool has_fraction(const FixedPoint *number) {
    for (int place = UNITS_END; place < number->end; place++) {
        if (number->digits[place] != 0)
            return true;
    }
    return number->is_truncated;
}

double _rts_nearest_double(const Decimal *decimal) {
    if (decimal->count == 0 || decimal->point < MIN_POINT)
        return 0;
    if (decimal->point > MAX_POINT)
        return __builtin_inf();

    FixedPoint number;
    number.start = UNITS_END - decimal->point;
    number.end = number.start + decimal->count;
    number.is_truncated = decimal->is_truncated;
    for (int place = 0; place < PLACES; place++) {
        bool is_given = place >= number.start && place < number.end;
        number.digits[place] = is_given ? decimal->digits[place - number.start] : 0;
    }

    /* From here on, the value is (mantissa + number) times two to the power of `exponent`. */
    unsigned long long mantissa = 0;
    int exponent = 0;
    for (; number.start < UNITS_END; exponent++)
        halve(&number);
    for (; mantissa >> FRACTION_BITS == 0 && exponent > MIN_EXPONENT; exponent--)
        mantissa = mantissa * 2 + next_bit(&number);

    /* A tie goes to the even neighbour. */
    if (next_bit(&number) && (has_fraction(&number) || mantissa % 2 == 1))
        mantissa++;

    /* The mantissa's leading bit, which a subnormal lacks, adds 1 to the stored exponent. */
    union {
        unsigned long long bits;
        double value;
    } result = {((unsigned long long)(exponent - MIN_EXPONENT) << FRACTION_BITS) + mantissa};
    return result.bits >> FRACTION_BITS >= 0x7ff ? __builtin_inf() : result.value;
}
