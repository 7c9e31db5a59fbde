#include "udf_io.h"

static void blend(double *to, double first_share, double *first, double second_share, double *second, int length) {
  for (int i = 0; i < length; i++) to[i] = first_share * first[i] + second_share * second[i];
}

int main(void) {
  int length = input(), rounds = input();
  double *place = malloc(length * sizeof(double)), *speed = malloc(length * sizeof(double));
  for (int i = 0; i < length; i++) {
    place[i] = i * 0.25;
    speed[i] = 1;
  }
  for (int round = 0; round < rounds; round++) {
    blend(place, 1, place, 0.01, speed, length);
    blend(speed, 1, speed, -0.01, place, length);
  }
  writeln_real(place[length / 2]);
}
