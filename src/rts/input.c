/* Reads input by bytes and by lines. */
#include "internal.h"

static unsigned char unread[4096];
static int unread_start;
static int unread_end;

int _rts_next_byte(void) {
    if (unread_start == unread_end) {
        unread_start = 0;
        unread_end = _rts_read(STANDARD_INPUT, unread, sizeof unread);
    }
    return unread_start < unread_end ? unread[unread_start++] : END_OF_INPUT;
}

int readb(void) {
    int byte = _rts_next_byte();
    return byte == END_OF_INPUT ? 0 : byte;
}

int freadb(int descriptor) {
    if (descriptor == STANDARD_INPUT)
        return readb();
    unsigned char byte = 0;
    _rts_read(descriptor, &byte, 1);
    return byte;
}

/* Reads a line. If it is too long, this consumes `size` bytes and replaces the last with a NUL.
 * Returns null if the input ends first, even within a line, or if `size` is not positive. */
char *readln(char *buffer, int size) {
    for (int length = 0; length < size; length++) {
        int byte = _rts_next_byte();
        if (byte == END_OF_INPUT)
            return NULL;
        if (byte == '\n' || length == size - 1) {
            buffer[length] = '\0';
            return buffer;
        }
        buffer[length] = (char)byte;
    }
    return NULL;
}
