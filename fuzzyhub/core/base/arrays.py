"""Names for the array types that the package passes around, and how a given array is checked."""

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fuzzyhub.core.base.errors import InputError

Vector = NDArray[np.float64]
Matrix = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

# Products of two such numbers, summed over every lane, still fit a float.
LARGEST_VALUE = 1e100


def frozen_array(values: object, shape: tuple[int, ...] | None, name: str, dtype: DTypeLike = np.float64) -> NDArray:
    """A read-only copy, or an error that names the values."""
    try:
        array = np.array(values, dtype=dtype, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"The {name} must be an array of numbers.") from error
    if shape is not None and array.shape != shape:
        raise InputError(f"The {name} have the shape {array.shape}, but the sites need {shape}.")
    array.flags.writeable = False
    return array


def positions_in(ascending: Indices, wanted: Indices) -> tuple[Indices, Mask]:
    """Where each wanted value stands in an ascending array, and whether it is there at all."""
    if not len(ascending):
        return np.zeros(wanted.shape, np.int64), np.zeros(wanted.shape, bool)
    positions = np.minimum(np.searchsorted(ascending, wanted), len(ascending) - 1)
    return positions, ascending[positions] == wanted
