/* Writes output. Nothing is buffered, so a program that crashes loses none of its output. */
#include "internal.h"

/* A null pointer counts as the empty string. */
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
    /* The program may still be using the text in dtoa's static buffer. */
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
