"""Lanes laid out in packs of 16, with what each carries. Unused places carry nothing."""

from math import prod

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.solve.kernels.paths import FAR, Singles
from fuzzyhub.solve.kernels.routes import CaseArrays
from fuzzyhub.solve.kernels.simd import WIDTH

# Packs that share their tables of far legs are worth this many times as many.
_WORTH_OF_SHARING = 1.5


class RowPacks:
    """Each pack holds lanes of one row. Where rows have many ends in common, those lie in the same places."""

    def __init__(
        self, arrays: CaseArrays, shares: Vector, near_ratios: Vector, far_ratios: Vector, direct: Vector
    ) -> None:
        rows, stride = len(arrays.sent), arrays.far.shape[1] // WIDTH + 1
        within = np.arange(len(shares)) - arrays.starts[arrays.rows]
        layouts = [
            np.unique(arrays.rows * stride + places // WIDTH, return_inverse=True) for places in (arrays.ends, within)
        ]
        is_shared = len(layouts[0][0]) <= _WORTH_OF_SHARING * len(layouts[1][0])
        keys, packs = layouts[not is_shared]
        places, count = packs * WIDTH + (arrays.ends if is_shared else within) % WIDTH, len(keys)
        self.starts = np.searchsorted(keys // stride, np.arange(rows + 1))
        if is_shared:
            self.tables = keys % stride
            self.ends = np.minimum(np.arange((self.tables.max() + 1) * WIDTH), arrays.far.shape[1] - 1).reshape(
                -1, WIDTH
            )
        else:
            self.tables, self.ends = np.arange(count), np.zeros((count, WIDTH), np.int64)
            self.ends.ravel()[places] = arrays.ends
        self.shares, self.near_ratios, self.far_ratios = (
            _packed(values, places, count) for values in (shares, near_ratios, far_ratios)
        )
        self.direct = _packed(direct, places, count) if len(direct) else aligned_zeros(0, WIDTH)


class LanePacks:
    """Packs of lanes from any rows. Those that start near one hub lie together, and so rule out the same others."""

    def __init__(
        self, arrays: CaseArrays, shares: Vector, near_ratios: Vector, far_ratios: Vector, direct: Vector
    ) -> None:
        order = np.lexsort((arrays.far.argmin(axis=0)[arrays.ends], arrays.near.argmin(axis=0)[arrays.rows]))
        count = -(-len(order) // WIDTH)
        lanes = np.append(order, np.full(count * WIDTH - len(order), order[-1]))
        self.rows, self.ends = (sites[lanes].reshape(count, WIDTH) for sites in (arrays.rows, arrays.ends))
        self.shares = _packed(shares[order], np.arange(len(order)), count)
        self.near_ratios, self.far_ratios, self.direct = (
            _packed(values[lanes], np.arange(len(lanes)), count)
            for values in (near_ratios, far_ratios, direct if len(direct) else np.full(len(order), FAR))
        )


def aligned_zeros(*shape: int) -> Singles:
    """A float32 array whose packs never straddle two cache lines."""
    size = prod(shape)
    buffer = np.zeros(size + WIDTH, np.float32)
    offset = -buffer.ctypes.data % (4 * WIDTH) // 4
    return buffer[offset : offset + size].reshape(shape)


def _packed(values: Vector, places: Indices, count: int) -> Singles:
    packed = aligned_zeros(count * WIDTH)
    packed[places] = values
    return packed.reshape(count, WIDTH)
