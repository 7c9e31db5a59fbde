#include "udf_io.h"

static int spread(int *values, int length) {
  int least = values[0], most = values[0], sum = 0;
  for (int i = 0; i < length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
    sum += values[i];
  }
  return most - least + sum / length;
}

int main(void) {
  int length = input(), rounds = input(), total = 0;
  int *values = malloc(length * sizeof(int));
  for (int i = 0; i < length; i++) values[i] = i * 7919 % 10007;
  for (int round = 0; round < rounds; round++) {
    values[round % length] = round % 12007;
    total = (total + spread(values, length)) % 1000003;
  }
  printf("%d\n", total);
}
