/* Declarations that the library's files share. Each symbol starts with `_`, which no UDF name
 * can. */
#ifndef INTERNAL_H
#define INTERNAL_H

#include "rts.h"

/* If TRAPS is 1, the library always shows the unsafe behaviour that the course's library may show,
 * such as overwriting a register. Code that only works by luck then fails here too. */
#ifndef TRAPS
#define TRAPS 0
#endif

enum { STANDARD_INPUT = 0, STANDARD_OUTPUT = 1 };
enum { END_OF_INPUT = -1 };
enum { MAX_INT = 0x7fffffff };

/* The number of significant digits in a printed real, and the size of any int's text with its
 * NUL. */
enum { REAL_DIGITS = 7, INT_TEXT_SIZE = 12 };

/* system.c. _rts_read returns the number of bytes read, which is 0 at the end and after an
 * error. */
int _rts_read(int descriptor, unsigned char *bytes, int capacity);
void _rts_write(int descriptor, const char *bytes, int count);
/* Asks the kernel to move the end of the heap to `wanted`, and returns the resulting end. */
size_t _rts_move_break(size_t wanted);

/* input.c. Returns the next byte of standard input, or END_OF_INPUT. */
int _rts_next_byte(void);

/* tensor.c. After _rts_allocate_tensor, the caller must set the dimensions. Neither function
 * initialises the cells. */
Tensor *_rts_allocate_tensor(int rank, long long cell_count);
Tensor *_rts_tensor_like(const Tensor *model);

#endif
