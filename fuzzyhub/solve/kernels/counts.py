"""A lower bound, as a sum over origins, on the part of Σ λ[i]·z(i) where λ also falls.

With N(x) the number of legs z longer than x, and Φ(N) the weight of the N highest ranks, that part is ∫ Φ(N(x)) dx.
Cut x into bins, and give each any slope γ. Since ∫ γ(x)·N(x) dx = Σ_j Γ(z[j]), where Γ(z) = ∫ γ from 0 to z,

    ∫ Φ(N(x)) dx ≥ Σ_j Γ(z[j]) + Σ over bins of width·(the least Φ(N) − γ·N over the N that the bin can have).

The best slopes reach the convex hull of Φ over those N, so narrowing their range tightens the bound.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel


class CountPrices(NamedTuple):
    """For each bin: its range of N, the vertices of Φ's hull on that range, its γ, and Γ at its left edge.

    `bins[j, h]` is the bin of a leg. `seen` is a running average of N. Without such a part there are no bins.
    """

    totals: Vector
    edges: Vector
    bins: Indices
    fewest: Indices
    most: Indices
    hulls: Indices  # [bin, vertex]
    slopes: Vector
    integrals: Vector
    seen: Vector


@kernel
def find_hulls(counts: CountPrices) -> None:
    """List the vertices of Φ's lower convex hull from `fewest` to `most`, for each bin."""
    totals, hulls = counts.totals, counts.hulls
    for slot in range(len(counts.slopes)):
        size = 0
        for count in range(counts.fewest[slot], counts.most[slot] + 1):
            while size > 1:
                before, last = hulls[slot, size - 2], hulls[slot, size - 1]
                if (totals[last] - totals[before]) * (count - last) < (totals[count] - totals[last]) * (last - before):
                    break
                size -= 1
            hulls[slot, size] = count
            size += 1


@inner_kernel
def add_count_costs(counts: CountPrices, legs: Matrix, origin: int, costs: Vector) -> None:
    """costs[h] += Γ(legs[origin, h])."""
    edges, slopes, integrals, bins = counts.edges, counts.slopes, counts.integrals, counts.bins
    for hub in range(len(costs) if len(slopes) else 0):
        slot = np.uintp(bins[origin, hub])
        costs[hub] += integrals[slot] + slopes[slot] * (legs[origin, hub] - edges[slot])


@kernel
def step_count_prices(counts: CountPrices, chosen: Vector, chosen_bins: Indices, step: float, memory: float) -> None:
    """γ ← γ + step·(seen − N), with the N at which the hull has that new slope: a proximal step."""
    totals, edges, hulls, slopes, seen = counts.totals, counts.edges, counts.hulls, counts.slopes, counts.seen
    ending, lengths = np.zeros(len(slopes)), np.zeros(len(slopes))
    for origin in range(len(chosen)):
        ending[chosen_bins[origin]] += 1
        lengths[chosen_bins[origin]] += chosen[origin] - edges[chosen_bins[origin]]
    longer, integral = float(len(chosen)), 0.0
    for slot in range(len(slopes)):
        width, longer = edges[slot + 1] - edges[slot], longer - ending[slot]
        seen[slot] += (1 - memory) * (longer + lengths[slot] / width + 1e-30 - seen[slot])
        pulled, vertex = slopes[slot] + step * seen[slot], 0
        slope = pulled - step * hulls[slot, 0]
        while hulls[slot, vertex] < counts.most[slot]:
            left, right = hulls[slot, vertex], hulls[slot, vertex + 1]
            side = (totals[right] - totals[left]) / (right - left)
            if slope <= side:
                break
            slope, vertex = max(pulled - step * right, side), vertex + 1
        slopes[slot], counts.integrals[slot] = slope, integral
        integral += slope * width
