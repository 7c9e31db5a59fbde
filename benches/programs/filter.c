#include "udf_io.h"

static void filter(int *to, int *from, int *taps, int length) {
  for (int i = 0; i < length - 4; i++) {
    int sum = 0;
    for (int tap = 0; tap < 5; tap++) sum += from[i + tap] * taps[tap];
    to[i + 2] = sum / 16;
  }
}

int main(void) {
  int length = input(), rounds = input();
  int *signal = malloc(length * sizeof(int)), *spare = malloc(length * sizeof(int));
  int *taps = malloc(5 * sizeof(int));
  for (int tap = 0; tap < 5; tap++) taps[tap] = input();
  for (int i = 0; i < length; i++) signal[i] = spare[i] = i * 7919 % 65536;
  for (int round = 0; round < rounds; round++) {
    filter(spare, signal, taps, length);
    filter(signal, spare, taps, length);
  }
  printf("%d\n", signal[length / 2]);
}
