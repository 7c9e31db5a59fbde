#include "udf_io.h"

static int inversions = 0;

int main(void) {
  int length = input(), close = 0;
  int *values = malloc(length * sizeof(int));
  for (int i = 0; i < length; i++) values[i] = i * 7919 % 10007;
  for (int i = 0; i < length; i++)
    for (int j = i + 1; j < length; j++) {
      if (values[j] < values[i]) inversions++;
      if (values[j] > values[i] - 50 && values[j] < values[i] + 50) close++;
    }
  printf("%d %d\n", inversions, close);
}
