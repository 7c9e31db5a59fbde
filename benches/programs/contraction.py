"""The benchmark's contraction by numpy. Prints one cell of the result."""
import sys

import numpy

size, rounds = (int(word) for word in sys.stdin.read().split())
rows, columns = numpy.indices((size, size))
left = ((rows * 7 + columns) % 5).astype(float)
right = ((rows + columns * 3) % 7).astype(float)
product = left
for _ in range(rounds):
    product = left @ right
print(int(product[3, 5]))
