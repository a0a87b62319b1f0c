"""The hubs' side of the relaxation: how far each is open, and the price of its capacity.

A hub earns what the multipliers pay for it, and price·capacity. The bound opens those that earn most.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel
from fuzzyhub.solve.kernels.ranks import fill_to_total

_SMALLEST_CAPACITY = 1e-3


class Opening(NamedTuple):
    """From `fewest` to `most` undecided hubs open, and `opened` estimates how far each does.

    `capacities`, `prices` and the running averages in `loads` go on to the open hubs. `outlook` has, for each
    undecided hub, what it earns, how fast that falls as it opens, and what a step would add if it stayed shut.
    """

    costs: Vector
    opened: Vector
    fewest: int
    most: int
    is_limited: bool
    capacities: Vector
    prices: Vector
    loads: Vector
    outlook: Matrix


class StepSizes(NamedTuple):
    """Step sizes for v, u, μ, γ and the prices, and their decay over the `steps` of a pass.

    `memory` is the weight of the past in running averages. `leak` is the least `opened` that a step aims at.
    `damping` holds `opened` back. With `blends`, usage is a blend of hubs, and not the average of the cheapest picks.
    """

    second: float
    first: float
    rise: float
    slope: float
    price: float
    decay: float
    steps: int
    memory: float
    leak: float
    damping: float
    blends: bool


@inner_kernel
def start_step(opening: Opening, step: float, step_sizes: StepSizes, targets: Vector) -> None:
    """price ← max(0, price + step·(load / capacity − opened)). Also sets each hub's target, and fades the loads."""
    undecided, outlook = len(opening.opened), opening.outlook
    for hub in range(len(targets)):
        targets[hub] = max(opening.opened[hub], step_sizes.leak) if hub < undecided else 1.0
        if hub < undecided:
            outlook[0, hub], outlook[1, hub], outlook[2, hub] = -opening.costs[hub], 0.0, 0.0
        capacity, load = opening.capacities[hub], opening.loads[hub]
        if capacity < np.inf:
            rate = step / max(capacity, _SMALLEST_CAPACITY)
            opening.prices[hub] = max(opening.prices[hub] + rate * (load - capacity * targets[hub]), 0.0)
            if hub < undecided and opening.prices[hub]:
                outlook[0, hub] += capacity * opening.prices[hub]
                outlook[1, hub] += capacity * rate * capacity
                outlook[2, hub] += capacity * rate * load
        opening.loads[hub] = load * step_sizes.memory + 1e-30


@kernel
def open_hubs(opening: Opening, damping: float) -> None:
    """Choose `opened` so that the next step levels the earnings of the hubs that are partly open.

    Opening the best outright, as a subgradient would, makes all multipliers swing together.
    """
    opened, outlook = opening.opened, opening.outlook
    start, rates = np.empty(len(opened)), np.empty(len(opened))
    low, high, count, guess, unforced = np.inf, -np.inf, 1e-9, 0.0, 0.0
    for hub in range(len(opened)):
        count += opened[hub]
    inertia = damping / max(count, 1.0) + 1e-100
    for hub in range(len(opened)):
        rates[hub] = 1 / (outlook[1, hub] + inertia)
        start[hub] = (outlook[0, hub] + outlook[2, hub] + inertia * opened[hub]) * rates[hub]
        low, high = min(low, (start[hub] - 1) / rates[hub]), max(high, start[hub] / rates[hub])
        guess += outlook[0, hub] * opened[hub] / count
        opened[hub] = min(max(start[hub], 0.0), 1.0)
        unforced += opened[hub]
    if not opening.fewest <= unforced <= opening.most:
        fill_to_total(start, rates, min(max(unforced, opening.fewest), opening.most), low, high, guess, opened)
