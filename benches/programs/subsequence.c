#include "udf_io.h"

int main(void) {
  int length = input();
  int *first = malloc(length * sizeof(int)), *second = malloc(length * sizeof(int));
  int *above = calloc(length + 1, sizeof(int)), *row = calloc(length + 1, sizeof(int));
  for (int i = 0; i < length; i++) {
    first[i] = i * i % 1009 % 4;
    second[i] = i * 37 % 997 % 4;
  }
  for (int i = 0; i < length; i++) {
    int *kept = above;
    for (int j = 0; j < length; j++)
      if (first[i] == second[j]) row[j + 1] = above[j] + 1;
      else if (row[j] > above[j + 1]) row[j + 1] = row[j];
      else row[j + 1] = above[j + 1];
    above = row;
    row = kept;
  }
  printf("%d\n", above[length]);
}
