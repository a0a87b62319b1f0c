"""The cheapest whole numbers of trucks for one line. The solver compiles this too, so it keeps to what Numba knows."""

import math

import numpy as np

from fuzzyhub.core.base.arrays import Vector

# What rounding may add to a volume, as a share of a truck.
ROOM_TOLERANCE = 1e-9


def cheapest_mix(volume: float, least: float, rooms: Vector, prices: Vector, counts: Vector, best: Vector) -> float:
    """The cost of the cheapest trucks that hold a volume above 0, and that are at least `least` in number.

    Each kind has a room and a price. Its number is left in `best`, and `counts` is scratch space. The other kinds are
    counted up like the wheels of an odometer, and the last kind takes what is left.
    """
    last, lowest_cost = len(rooms) - 1, np.inf
    for_a_unit, for_a_truck = np.inf, np.inf
    for kind in range(last + 1):
        for_a_unit, for_a_truck = min(for_a_unit, prices[kind] / rooms[kind]), min(for_a_truck, prices[kind])
        counts[kind] = 0.0
    while True:
        left, lacking, paid = volume, max(least, 1.0), 0.0
        for kind in range(last):
            left -= counts[kind] * rooms[kind]
            lacking -= counts[kind]
            paid += counts[kind] * prices[kind]
        counts[last] = 0.0
        if paid + max(left * for_a_unit, lacking * for_a_truck, 0.0) < lowest_cost:
            counts[last] = max(math.ceil(left / rooms[last] - ROOM_TOLERANCE), lacking, 0.0)
            if paid + counts[last] * prices[last] < lowest_cost * (1 - 1e-12):
                lowest_cost = paid + counts[last] * prices[last]
                for kind in range(last + 1):
                    best[kind] = counts[kind]
        wheel = 0
        if counts[last] == 0:  # More trucks cannot help, so the first wheel that has turned goes back, and carries.
            while wheel < last and counts[wheel] == 0:
                wheel += 1
            counts[wheel] = 0.0
            wheel += 1
        if wheel >= last:
            return lowest_cost
        counts[wheel] += 1.0
