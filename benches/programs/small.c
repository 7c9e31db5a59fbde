#include "udf_io.h"

int main(void) {
  double turn[4][4] = {{0.6, 0.8, 0, 0}, {-0.8, 0.6, 0, 0}, {0, 0, 0.28, 0.96}, {0, 0, -0.96, 0.28}};
  double state[4][4], product[4][4];
  int steps = input();
  turn[0][3] = 1.0 / steps;
  memcpy(state, turn, sizeof state);
  for (int step = 0; step < steps; step++) {
    for (int i = 0; i < 4; i++)
      for (int j = 0; j < 4; j++) {
        double sum = 0;
        for (int k = 0; k < 4; k++) sum += state[i][k] * turn[k][j];
        product[i][j] = sum;
      }
    for (int i = 0; i < 4; i++)
      for (int j = 0; j < 4; j++) state[i][j] = product[i][j] * 0.999 + turn[i][j];
  }
  writeln_real(state[1][0]);
}
