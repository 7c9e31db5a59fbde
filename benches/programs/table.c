#include "udf_io.h"

int main(void) {
  int rows = input();
  for (int row = 0; row < rows; row++) printf("row %d: %d %d\n", row, row * 7 % 1000, row / 3 - 5000);
}
