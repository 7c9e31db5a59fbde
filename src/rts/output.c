/* Output. None of it is buffered, so a program that crashes has shown all that it wrote. */
#include "internal.h"

/* Null is the empty string. */
int strlen(const char *text) {
    int length = 0;
    while (text && text[length])
        length++;
    return length;
}

void fprints(int descriptor, const char *text) {
    _rts_write(descriptor, text, strlen(text));
}

void prints(const char *text) {
    fprints(STANDARD_OUTPUT, text);
}

void printi(int value) {
    char buffer[INT_TEXT_SIZE];
    prints(itoa(value, buffer, INT_TEXT_SIZE));
}

void printd(double value) {
    /* Not dtoa's own buffer, where the program may still have a text. */
    char buffer[REAL_DIGITS + sizeof "-.E-324"];
    prints(dtoa(value, REAL_DIGITS, buffer));
}

void println(void) {
    prints("\n");
}

void printsp(int count) {
    for (int printed = 0; printed < count; printed++)
        prints(" ");
}
