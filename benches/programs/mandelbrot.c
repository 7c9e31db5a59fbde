#include "udf_io.h"

static int escape_time(double cx, double cy) {
  double x = 0, y = 0;
  int turns = 0;
  for (; turns < 200 && x * x + y * y <= 4; turns++) {
    double next = x * x - y * y + cx;
    y = 2 * x * y + cy;
    x = next;
  }
  return turns;
}

int main(void) {
  int size = input(), total = 0;
  for (int row = 0; row < size; row++)
    for (int column = 0; column < size; column++)
      total += escape_time(3.0 * column / size - 2, 2.0 * row / size - 1);
  printf("%d\n", total);
}
