// This is the search of `advcalc equiv --type u32`. The macros FIRST and SECOND are the two sides.
#include <stdint.h>
#include <stdio.h>

int main(void) {
    uint32_t differs = 0;
#pragma omp parallel for reduction(| : differs)
    for (uint32_t block = 0; block < 1u << 16; block++) {
        for (uint32_t offset = 0; offset < 1u << 16; offset++) {
            uint32_t x = (block << 16) + offset;
            differs |= (FIRST) ^ (SECOND);
        }
    }
    puts(differs ? "differ" : "equal");
    return 0;
}
