/* What the library's files share. A symbol starts with `_`, since no UDF name can. */
#ifndef INTERNAL_H
#define INTERNAL_H

#include "rts.h"

/* With 1, the library does harm wherever the course's may, so that code which is right only by
 * luck fails here too. */
#ifndef TRAPS
#define TRAPS 0
#endif

enum { STANDARD_INPUT = 0, STANDARD_OUTPUT = 1 };
enum { END_OF_INPUT = -1 };
enum { MAX_INT = 0x7fffffff };

/* The significant digits of a printed real, and room for any int with its NUL. */
enum { REAL_DIGITS = 7, INT_TEXT_SIZE = 12 };

/* system.c. Reading gives the number of bytes, which is 0 at the end and after an error. */
int _rts_read(int descriptor, unsigned char *bytes, int capacity);
void _rts_write(int descriptor, const char *bytes, int count);
/* Asks for the heap to end at `wanted`, and gives where it then ends. */
size_t _rts_move_break(size_t wanted);

/* input.c. The next byte of standard input, or END_OF_INPUT. */
int _rts_next_byte(void);

/* tensor.c. The first has room for its dimensions, which the caller sets. No cell is cleared. */
Tensor *_rts_allocate_tensor(int rank, long long cell_count);
Tensor *_rts_tensor_like(const Tensor *model);

#endif
