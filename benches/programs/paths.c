#include "udf_io.h"

static double distance[600][600];

int main(void) {
  int size = input();
  double total = 0;
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++) distance[i][j] = (i * 31 + j * j * 17) % 997 + 1;
  for (int k = 0; k < size; k++)
    for (int i = 0; i < size; i++)
      for (int j = 0; j < size; j++)
        if (distance[i][k] + distance[k][j] < distance[i][j])
          distance[i][j] = distance[i][k] + distance[k][j];
  for (int i = 0; i < size; i++) total += distance[i][size - 1 - i];
  writeln_real(total);
}
