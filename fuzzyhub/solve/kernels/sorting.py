"""Sorting for kernels. Numba's own takes seconds to compile, and is slower on short arrays."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.solve.kernels.compile import kernel


@kernel
def ascending_order(values: Vector) -> Indices:
    """The positions of the values from the smallest to the largest, by a stable merge sort."""
    count = len(values)
    order, merged = np.empty(count, np.int64), np.empty(count, np.int64)
    for position in range(count):
        order[position] = position
    width = 1
    while width < count:
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            left, right, out = start, middle, start
            while left < middle and right < end:
                take_right = values[order[right]] < values[order[left]]
                merged[out] = order[right] if take_right else order[left]
                right += take_right
                left += 1 - take_right
                out += 1
            rest = left if left < middle else right
            for step in range(end - out):
                merged[out + step] = order[rest + step]
        order, merged = merged, order
        width *= 2
    return order
