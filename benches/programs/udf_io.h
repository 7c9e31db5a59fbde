/* These functions let the equivalent C programs read and print as UDF does. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int input(void) {
  int value = 0;
  return scanf("%d", &value) == 1 ? value : 0;
}

/* Prints seven significant digits. UDF rounds differently only near ties. */
static inline void writeln_real(double value) {
  char text[32];
  snprintf(text, sizeof text, "%.6e", value);
  char *end = strchr(text, 'e');
  int exponent = atoi(end + 1);
  while (end[-1] == '0') end--;
  if (end[-1] == '.') end--;
  printf("%.*s", (int)(end - text), text);
  if (exponent != 0) printf("E%d", exponent);
  putchar('\n');
}
