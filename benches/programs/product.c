#include "udf_io.h"

typedef double matrix[200][200];

static void multiply(matrix product, matrix left, matrix right, int size) {
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++)
      for (int k = 0; k < size; k++) product[i][j] = product[i][j] + left[i][k] * right[k][j];
}

int main(void) {
  static matrix left, right, product;
  int size = input();
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++) {
      left[i][j] = i + j;
      right[i][j] = i - j;
    }
  for (int round = 0; round < 40; round++) multiply(product, left, right, size);
  writeln_real(product[5][7]);
}
