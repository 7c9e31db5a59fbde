#include "udf_io.h"

static int reversed(int number) {
  int result = 0;
  for (; number > 0; number /= 10) result = result * 10 + number % 10;
  return result;
}

int main(void) {
  int limit = input(), checksum = 0;
  for (int number = 1; number < limit; number++)
    checksum = (checksum * 31 + reversed(number) % 1009 + number / 7) % 1000003;
  printf("%d\n", checksum);
}
