#include "udf_io.h"

int main(void) {
  int amount = input();
  int *ways = malloc((amount + 1) * sizeof(int));
  for (int sum = 0; sum <= amount; sum++) ways[sum] = sum == 0;
  for (int coin = 1; coin <= amount; coin++)
    for (int sum = amount; sum >= coin; sum--) ways[sum] = (ways[sum] + ways[sum - coin]) % 1000003;
  printf("%d\n", ways[amount]);
}
