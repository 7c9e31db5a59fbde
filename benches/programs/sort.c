#include "udf_io.h"

static int seed = 1;

static int next_random(void) { return seed = (seed * 75 + 74) % 16777213; }

static void swap(int *left, int *right) {
  int kept = *left;
  *left = *right;
  *right = kept;
}

static void sort(int *items, int low, int high) {
  int pivot = items[(low + high) / 2], up = low, down = high;
  while (up <= down) {
    while (items[up] < pivot) up++;
    while (items[down] > pivot) down--;
    if (up <= down) swap(items + up++, items + down--);
  }
  if (low < down) sort(items, low, down);
  if (up < high) sort(items, up, high);
}

static int position(int *items, int count, int wanted) {
  int low = 0;
  for (int high = count; low < high;) {
    int middle = (low + high) / 2;
    if (items[middle] < wanted) low = middle + 1; else high = middle;
  }
  return low;
}

int main(void) {
  int count = input(), checksum = 0, *items = malloc(count * sizeof(int));
  for (int i = 0; i < count; i++) items[i] = next_random();
  sort(items, 0, count - 1);
  for (int i = 0; i < count / 2; i++) checksum = (checksum + position(items, count, next_random())) % 1000003;
  printf("%d\n", checksum);
}
