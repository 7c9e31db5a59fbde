/* Conversion of a positive decimal number of any length to the nearest double. */
#ifndef DECIMAL_H
#define DECIMAL_H

#include <stdbool.h>

/* A number halfway between two doubles has at most 768 significant digits. For any later digits, it
 * only matters whether they are all zero, which `is_truncated` records. */
enum { MAX_KEPT_DIGITS = 800 };

/* The number 0.DIGITS times ten to the power of `point`. The first digit is not zero. */
typedef struct {
    unsigned char digits[MAX_KEPT_DIGITS];
    int count;
    int point;
    bool is_truncated;
} Decimal;

double _rts_nearest_double(const Decimal *decimal);

#endif
