#include "udf_io.h"

static void multiply(int *totals, int *matrix, int *vector, int size) {
  for (int i = 0; i < size; i++) {
    totals[i] = 0;
    for (int j = 0; j < size; j++) totals[i] += matrix[i * size + j] * vector[j];
  }
}

int main(void) {
  int size = input(), rounds = input();
  int *matrix = malloc(size * size * sizeof(int));
  int *vector = malloc(size * sizeof(int)), *totals = malloc(size * sizeof(int));
  for (int i = 0; i < size * size; i++) matrix[i] = i * 31 % 17;
  for (int i = 0; i < size; i++) vector[i] = i;
  for (int round = 0; round < rounds; round++) {
    multiply(totals, matrix, vector, size);
    for (int i = 0; i < size; i++) vector[i] = totals[i] % 1009;
  }
  printf("%d\n", vector[size / 2]);
}
