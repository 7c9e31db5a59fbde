#include "udf_io.h"

static void multiply(double **product, double **left, double **right, int size) {
  for (int i = 0; i < size; i++)
    for (int k = 0; k < size; k++)
      for (int j = 0; j < size; j++) product[i][j] = product[i][j] + left[i][k] * right[k][j];
}

int main(void) {
  int size = input(), rounds = input();
  double **rows = malloc(3 * size * sizeof(double *));
  for (int i = 0; i < 3 * size; i++) {
    rows[i] = malloc(size * sizeof(double));
    for (int j = 0; j < size; j++) rows[i][j] = (i + 2 * j) % 11;
  }
  for (int round = 0; round < rounds; round++) multiply(rows, rows + size, rows + 2 * size, size);
  writeln_real(rows[5][7]);
}
