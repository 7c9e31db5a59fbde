/* A positive decimal number of any length, and the double that is nearest to it. */
#ifndef DECIMAL_H
#define DECIMAL_H

#include <stdbool.h>

/* A number halfway between two doubles has at most 768 significant digits. Of later ones, it only
 * matters whether all are zero. */
enum { MAX_KEPT_DIGITS = 800 };

/* Its value is 0.DIGITS times ten to the power of `point`. The first digit is not zero. */
typedef struct {
    unsigned char digits[MAX_KEPT_DIGITS];
    int count;
    int point;
    bool is_truncated;
} Decimal;

double _rts_nearest_double(const Decimal *decimal);

#endif
