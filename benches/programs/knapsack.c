#include "udf_io.h"

int main(void) {
  int limit = input(), items = input();
  int *above = malloc((limit + 1) * sizeof(int)), *row = malloc((limit + 1) * sizeof(int));
  for (int room = 0; room <= limit; room++) above[room] = 0;
  for (int item = 0; item < items; item++) {
    int weight = item * 37 % 211 + 5, worth = item * 53 % 997 + 1;
    int *kept = above;
    for (int room = 0; room < weight; room++) row[room] = above[room];
    for (int room = weight; room <= limit; room++)
      if (above[room - weight] + worth > above[room]) row[room] = above[room - weight] + worth;
      else row[room] = above[room];
    above = row;
    row = kept;
  }
  printf("%d\n", above[limit]);
}
