#include <stdio.h>

int divisor(int a, int b) {
  if (b == 0) return a;
  return divisor(b, a % b);
}

int is_prime(int n) {
  for (int d = 2; d * d <= n; d++)
    if (n % d == 0) return 0;
  return n > 1;
}

int power(int base, int exponent) {
  int result = 1;
  for (; exponent > 0; exponent--) result *= base;
  return result;
}

void sort(int *items, int count) {
  for (int i = 1; i < count; i++) {
    int item = items[i], j = i;
    for (; j > 0 && items[j - 1] > item; j--) items[j] = items[j - 1];
    items[j] = item;
  }
}

void show(int *items, int count) {
  for (int i = 0; i < count; i++) printf("%d ", items[i]);
  printf("\n");
}

int main(void) {
  int count = 12, items[12], primes = 0;
  for (int i = 0; i < count; i++) items[i] = power(3, i) % 101;
  show(items, count);
  sort(items, count);
  show(items, count);
  for (int i = 0; i < count; i++)
    if (is_prime(items[i])) primes++;
  printf("primes: %d\n", primes);
  printf("divisor: %d\n", divisor(items[9], items[4]));
  return 0;
}
