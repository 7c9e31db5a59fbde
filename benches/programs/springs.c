#include "udf_io.h"

static double position[10000], speed[10000], rest[10000];

int main(void) {
  int steps = input();
  for (int i = 0; i < 100; i++)
    for (int j = 0; j < 100; j++) rest[i * 100 + j] = i + j * 0.5 + 1;
  for (int step = 0; step < steps; step++) {
    for (int i = 0; i < 10000; i++) speed[i] = speed[i] * 0.9999 + (rest[i] - position[i]) * 0.01;
    for (int i = 0; i < 10000; i++) position[i] = position[i] + speed[i] * 0.1;
  }
  writeln_real(position[37 * 100 + 61]);
}
