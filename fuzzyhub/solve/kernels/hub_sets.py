"""What a set of hubs costs."""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.solve.kernels.allocation import RankSteps, allocate
from fuzzyhub.solve.kernels.compile import kernel


class CaseArrays(NamedTuple):
    """A case in the form that kernels take."""

    costs: Matrix
    flows: Matrix
    volumes: Vector
    beta: float
    delta: float
    reachable: Mask
    opening_costs: Vector


@kernel
def hub_options(case: CaseArrays, hubs: Indices, legs: Matrix, onward: Matrix) -> bool:
    """Fill legs[j, h] = W[j]·c[j, h] and onward[j, h] = Σ_m w[j, m]·d(h, m), which is infinite if forbidden.

    Returns whether every site has a hub that it may use.
    """
    costs, flows, sites = case.costs, case.flows, len(case.volumes)
    unit = np.empty(sites)
    for slot in range(len(hubs)):
        first = hubs[slot]
        for site in range(sites):
            unit[site] = np.inf
        for second in hubs:
            transfer = case.beta * costs[first, second]
            for site in range(sites):
                through = transfer + case.delta * costs[second, site]
                unit[site] = through if through < unit[site] else unit[site]
        for second in hubs:
            unit[second] = case.beta * costs[first, second]
        for origin in range(sites):
            cost = 0.0
            for site in range(sites):
                cost += flows[origin, site] * unit[site]
            legs[origin, slot] = case.volumes[origin] * costs[origin, first]
            onward[origin, slot] = cost if case.reachable[origin, first] else np.inf
    for slot in range(len(hubs)):
        for other in range(len(hubs)):
            if other != slot:
                onward[hubs[slot], other] = np.inf
    for origin in range(sites):
        usable = False
        for slot in range(len(hubs)):
            usable |= onward[origin, slot] < np.inf
        if not usable:
            return False
    return True


@kernel
def hub_set_values(case: CaseArrays, steps: RankSteps, hub_sets: Indices, guess: Vector, rounds: int) -> Vector:
    """The objective of a good allocation for each row of `hub_sets`, or infinity where none is allowed."""
    shape = (len(case.volumes), hub_sets.shape[1])
    legs, onward, choice = np.empty(shape), np.empty(shape), np.empty(shape[0], np.int64)
    values = np.empty(len(hub_sets))
    for row in range(len(hub_sets)):
        values[row] = np.inf
        if hub_options(case, hub_sets[row], legs, onward):
            values[row] = allocate(legs, onward, steps, guess, rounds, choice)
            for hub in hub_sets[row]:
                values[row] += case.opening_costs[hub]
    return values
