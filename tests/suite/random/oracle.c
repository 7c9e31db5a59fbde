/* This file implements UDF's operations for the oracle programs that the tests append to it.
 * Nothing is ever freed. */
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef double *tensor;
extern int (*programs[])(void);

int main(int count, char **arguments) { return programs[atoi(arguments[1])](); }

int input(void) {
  char line[32];
  return fgets(line, sizeof line, stdin) ? atoi(line) : INT_MIN;
}

double real_input(void) {
  char line[32];
  return fgets(line, sizeof line, stdin) ? atof(line) : 0;
}

int quotient(int dividend, int divisor) {
  if (divisor == 0) exit(2);
  return (long)dividend / divisor;
}

int modulo(int dividend, int divisor) { return dividend - quotient(dividend, divisor) * divisor; }

int checked(int coordinate, int size) {
  if (coordinate < 0 || coordinate >= size) exit(2);
  return coordinate;
}

void use_null(void) {
  fputs("null or wild pointer", stderr);
  exit(2);
}

tensor zeros(int cells) { return calloc(cells, sizeof(double)); }

tensor copy(tensor from, int cells) { return memcpy(zeros(cells), from, cells * sizeof(double)); }

double *row(int depth, double first) {
  double *cells = zeros(30);
  for (int index = 0; index < 30; index++) cells[index] = first + index;
  return cells;
}

void litter(int depth) {}

int dimension(int *sizes, int rank, int index) { return index >= 0 && index < rank ? sizes[index] : -1; }

/* Does the same as `strlen(itoa(value, array, 24))`. */
int digits_at_end(int value, int *array) {
  char text[16];
  int length = sprintf(text, "%d", value);
  memcpy((char *)array + 23 - length, text, length + 1);
  return length;
}

/* Does the same as `strlen(readln(array, 24))`. */
int line_at_start(int *array) {
  char line[24];
  if (!fgets(line, sizeof line, stdin)) return 0;
  return strlen(strcpy((char *)array, strtok(line, "\n")));
}

int equal(tensor left, tensor right, int cells) {
  while (cells--)
    if (left[cells] != right[cells]) return 0;
  return 1;
}

/* The expression is evaluated for each cell `i`. */
#define CELLWISE(cells, expression) \
  ({ tensor result = zeros(cells); for (int i = 0; i < cells; i++) result[i] = expression; result; })

tensor spare = (double[24]){0};

int replace(int depth) {
  spare = CELLWISE(24, spare[i] - 3000);
  return 0;
}

tensor doubled(tensor cells) { return CELLWISE(24, cells[i] + cells[i]); }

double *bumped(double *cell) { return ++*cell, cell; }

tensor contract(tensor left, tensor right, int rows, int depth, int columns) {
  tensor product = zeros(rows * columns);
  for (int cell = 0; cell < rows * columns; cell++)
    for (int step = 0; step < depth; step++)
      product[cell] += left[cell / columns * depth + step] * right[step * columns + cell % columns];
  return product;
}

void write_int(int value) { printf("%d", value); }

void write_real(double value) {
  if (value < 0) putchar('-');
  value = fabs(value);
  if (value == 0 || !isfinite(value)) {
    fputs(value == 0 ? "0" : isnan(value) ? "0E-324" : "0E309", stdout);
    return;
  }
  double power = value >= 1 ? 1 : 0.1;
  int exponent = value >= 1 ? 0 : -1;
  for (; value >= 1 && power * 10 <= value; exponent++) power *= 10;
  for (; power > value; exponent--) power /= 10;
  double rest = power == 0 ? 5 : value / power;
  int digits = 0;
  for (int count = 0; count < 7; count++) {
    digits = digits * 10 + (int)rest;
    rest = (rest - (int)rest) * 10;
  }
  digits += rest >= 5;
  if (digits >= 10000000) digits = 1000000, exponent++;
  char text[16];
  int length = sprintf(text, "%d.%06d", digits / 1000000, digits % 1000000);
  while (text[length - 1] == '0') length--;
  printf("%.*s", length == 2 ? 1 : length, text);
  if (exponent != 0) printf("E%d", exponent);
}

void write_array(int *array) {
  for (int index = 0; index < 6; index++) write_int(array[index]);
}

void show_int(int depth, int *pointer) { write_int(*pointer), putchar(10); }

void show_real(int depth, double *pointer) { write_real(*pointer), putchar(10); }

/* `rows` is 0 for a vector. */
void write_tensor(tensor cells, int rows, int columns) {
  if (rows == 0) printf("Tensor<%d>[", columns); else printf("Tensor<%d,%d>[[", rows, columns);
  for (int cell = 0; cell < (rows ? rows : 1) * columns; cell++) {
    if (cell > 0) fputs(cell % columns ? ", " : "], [", stdout);
    write_real(cells[cell]);
  }
  fputs(rows ? "]]" : "]", stdout);
}
