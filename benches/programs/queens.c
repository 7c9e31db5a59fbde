#include "udf_io.h"

static int solutions = 0;

static int is_safe(int *columns, int row, int column) {
  for (int other = 0; other < row; other++) {
    int distance = columns[other] - column;
    if (distance == 0 || distance == row - other || distance == other - row) return 0;
  }
  return 1;
}

static void place(int *columns, int row, int size) {
  if (row == size) {
    solutions++;
    return;
  }
  for (int column = 0; column < size; column++)
    if (is_safe(columns, row, column)) {
      columns[row] = column;
      place(columns, row + 1, size);
    }
}

int main(void) {
  int size = input();
  place(calloc(size, sizeof(int)), 0, size);
  printf("%d\n", solutions);
}
