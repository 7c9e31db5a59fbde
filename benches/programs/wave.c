#include "udf_io.h"

typedef double drum[160][160];

static void advance(drum old, drum now, int size) {
  for (int i = 1; i < size - 1; i++)
    for (int j = 1; j < size - 1; j++) {
      double around = now[i - 1][j] + now[i + 1][j] + now[i][j - 1] + now[i][j + 1];
      old[i][j] = 2 * now[i][j] - old[i][j] + 0.2 * (around - 4 * now[i][j]);
    }
}

int main(void) {
  static drum even, odd;
  int size = input(), steps = input();
  for (int i = 1; i < size - 1; i++)
    for (int j = 1; j < size - 1; j++) even[i][j] = odd[i][j] = i * j % 17;
  for (int step = 0; step < steps; step++) {
    advance(even, odd, size);
    advance(odd, even, size);
  }
  writeln_real(odd[40][50]);
}
