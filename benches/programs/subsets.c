#include "udf_io.h"

int main(void) {
  int limit = input(), items = input();
  int *above = malloc((limit + 1) * sizeof(int)), *row = malloc((limit + 1) * sizeof(int));
  for (int sum = 0; sum <= limit; sum++) above[sum] = 0;
  above[0] = 1;
  for (int item = 0; item < items; item++) {
    int weight = item * 29 % 173 + 1;
    int *kept = above;
    for (int sum = 0; sum <= limit; sum++) {
      int ways = above[sum];
      if (sum >= weight) ways += above[sum - weight];
      if (ways >= 1000003) ways -= 1000003;
      row[sum] = ways;
    }
    above = row;
    row = kept;
  }
  printf("%d\n", above[limit]);
}
