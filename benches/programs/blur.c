#include "udf_io.h"

static void blur(int *to, int *from, int size) {
  for (int i = 1; i < size - 1; i++)
    for (int j = 1; j < size - 1; j++) {
      int above = from[(i - 1) * size + j - 1] + 2 * from[(i - 1) * size + j] + from[(i - 1) * size + j + 1];
      int level = from[i * size + j - 1] + 2 * from[i * size + j] + from[i * size + j + 1];
      int below = from[(i + 1) * size + j - 1] + 2 * from[(i + 1) * size + j] + from[(i + 1) * size + j + 1];
      to[i * size + j] = (above + 2 * level + below + 8) / 16;
    }
}

int main(void) {
  int size = input(), rounds = input();
  int *image = calloc(size * size, sizeof(int)), *spare = calloc(size * size, sizeof(int));
  for (int i = 0; i < size * size; i++) image[i] = spare[i] = i * 7919 % 65536;
  for (int round = 0; round < rounds; round++) {
    blur(spare, image, size);
    blur(image, spare, size);
  }
  printf("%d\n", image[3 * size + 7]);
}
