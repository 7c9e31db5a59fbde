/* The runtime library for UDF's 32-bit programs. It has the ABI of the course's library (RTS),
 * which docs/postfix.md describes. It is freestanding: it makes system calls, and uses no C
 * library. */
#ifndef RTS_H
#define RTS_H

#include <stdbool.h>
#include <stddef.h>

/* system.c */
_Noreturn void _exit(int status);

/* process.c */
int argc(void);
char *argv(int index);
char *envp(int index);

/* output.c */
int strlen(const char *text);
void fprints(int descriptor, const char *text);
void prints(const char *text);
void printi(int value);
void printd(double value);
void println(void);
void printsp(int count);

/* input.c. The course's readb and freadb return a char, but fill all of eax, as these do. */
int readb(void);
int freadb(int descriptor);
char *readln(char *buffer, int size);

/* number_format.c */
char *itoa(int value, char *buffer, int size);
char *dtoa(double value, int digits, char *buffer);

/* number_parse.c */
int atoi(const char *text);
double atod(const char *text);
int readi(void);
double readd(void);

/* memory.c */
int mem_init(void);
void *mem_alloc(int size);
void *mem_realloc(void *memory, int size);
void mem_free(void *memory);
void mem_stats(void);

/* A tensor. Compiled code reads these four words, and may also create such a record itself. */
typedef struct {
    int rank;
    int *dimensions;
    double *cells;
    int cell_count;
} Tensor;

/* tensor.c. Each `...` is one int for each dimension. */
Tensor *tensor_create(int rank, ...);
Tensor *tensor_zeros(int rank, ...);
Tensor *tensor_ones(int rank, ...);
Tensor *tensor_full(int rank, double value, ...);
Tensor *tensor_reshape(const Tensor *tensor, int rank, ...);
void tensor_fill(Tensor *tensor, double value);
void tensor_free(Tensor *tensor);

/* tensor_access.c. The coordinates are passed in reverse order, and are not checked. */
double *tensor_getptr(const Tensor *tensor, ...);
double tensor_get(const Tensor *tensor, ...);
void tensor_set(Tensor *tensor, double value, ...);
void tensor_put(double value, int index, Tensor *tensor);
int tensor_size(const Tensor *tensor);
int tensor_get_n_dims(const Tensor *tensor);
int *tensor_get_dims(const Tensor *tensor);
int tensor_get_dim_size(const Tensor *tensor, int axis);
void tensor_print(const Tensor *tensor);

/* tensor_arithmetic.c. Only the lowest byte of the result of tensor_equals is meaningful. */
Tensor *tensor_add(const Tensor *left, const Tensor *right);
Tensor *tensor_sub(const Tensor *left, const Tensor *right);
Tensor *tensor_mul(const Tensor *left, const Tensor *right);
Tensor *tensor_div(const Tensor *left, const Tensor *right);
Tensor *tensor_add_scalar(const Tensor *left, double right);
Tensor *tensor_sub_scalar(const Tensor *left, double right);
Tensor *tensor_mul_scalar(const Tensor *left, double right);
Tensor *tensor_div_scalar(const Tensor *left, double right);
Tensor *tensor_matmul(const Tensor *left, const Tensor *right);
Tensor *tensor_transpose(const Tensor *tensor, int first_axis, int second_axis);
int tensor_equals(const Tensor *left, const Tensor *right);

#endif
