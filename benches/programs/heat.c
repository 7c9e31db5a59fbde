#include "udf_io.h"

static double first[200][200], second[200][200];

int main(void) {
  double (*plate)[200] = first, (*next)[200] = second;
  int steps = input();
  for (int j = 0; j < 200; j++) plate[0][j] = next[0][j] = 100;
  for (int step = 0; step < steps; step++) {
    double (*kept)[200] = plate;
    for (int i = 1; i < 199; i++)
      for (int j = 1; j < 199; j++)
        next[i][j] = (plate[i - 1][j] + plate[i + 1][j] + plate[i][j - 1] + plate[i][j + 1]) / 4;
    plate = next;
    next = kept;
  }
  writeln_real(plate[20][100]);
}
