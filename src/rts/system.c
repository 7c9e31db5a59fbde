/* The system calls of Linux on i386. */
#include "internal.h"

enum { CALL_EXIT = 1, CALL_READ = 3, CALL_WRITE = 4, CALL_BREAK = 45, CALL_POLL = 168 };
enum { ERROR_INTERRUPTED = -4, ERROR_WOULD_BLOCK = -11 };
enum { READABLE = 1, WRITABLE = 4 };

static int system_call(int number, int first, int second, int third) {
    int result;
    __asm__ volatile("int $0x80"
                     : "=a"(result)
                     : "a"(number), "b"(first), "c"(second), "d"(third)
                     : "memory");
    return result;
}

/* Reads or writes, and retries after a signal or when a non-blocking descriptor is not ready. */
static int transfer(int number, int descriptor, const void *bytes, int count) {
    for (;;) {
        int result = system_call(number, descriptor, (int)bytes, count);
        if (result == ERROR_WOULD_BLOCK) {
            /* This is a `struct pollfd`. The events are the low half of its second word. */
            int request[2] = {descriptor, number == CALL_READ ? READABLE : WRITABLE};
            system_call(CALL_POLL, (int)request, 1, -1);
        } else if (result != ERROR_INTERRUPTED) {
            return result < 0 ? 0 : result;
        }
    }
}

int _rts_read(int descriptor, unsigned char *bytes, int capacity) {
    return transfer(CALL_READ, descriptor, bytes, capacity);
}

void _rts_write(int descriptor, const char *bytes, int count) {
    while (count > 0) {
        int written = transfer(CALL_WRITE, descriptor, bytes, count);
        /* The ABI has no way to report a failure. */
        if (written == 0)
            return;
        bytes += written;
        count -= written;
    }
}

size_t _rts_move_break(size_t wanted) {
    return (size_t)system_call(CALL_BREAK, (int)wanted, 0, 0);
}

void _exit(int status) {
    for (;;)
        system_call(CALL_EXIT, status, 0, 0);
}
