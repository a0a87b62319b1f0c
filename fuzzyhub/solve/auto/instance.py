"""A case prepared for the kernels, and the networks that a set of hubs gives in it."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from fuzzyhub.core.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.network import Network
from fuzzyhub.core.problem import Case
from fuzzyhub.solve.auto.layers import rank_steps, step_thresholds
from fuzzyhub.solve.kernels.allocation import allocate, reassign_singly
from fuzzyhub.solve.kernels.hub_sets import CaseArrays, hub_options, hub_set_values

_MOST_ALLOCATIONS_TO_LIST = 3000


@dataclass(frozen=True)
class Candidate:
    """A network and its objective. `exact` says that no allocation to the same hubs is better."""

    value: float
    network: Network
    exact: bool = False


class Instance:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.size = len(case.volumes)
        rules = case.rules
        # Copies are writable and contiguous, so that each kernel is compiled for one set of types only.
        costs, flows, volumes, opening = (
            np.array(values, dtype=np.float64, order="C")
            for values in (case.costs, case.flows, case.volumes, rules.opening_costs)
        )
        self.arrays = CaseArrays(costs, flows, volumes, case.beta, case.delta, rules.reachable.copy(), opening)
        self.steps = rank_steps(case)
        self.allocates_exactly = int(np.count_nonzero(np.diff(self.steps.weights))) <= 1

    @property
    def set_work(self) -> int:
        """Roughly the nanoseconds that one hub set takes. It sizes batches the same way on every machine."""
        steps = len(self.steps.sizes)
        per_option = self.size + self.case.hub_count + 120 + 100 * min(steps, 6) + steps
        return self.size * self.case.hub_count * per_option // 12

    def thresholds(self, network: Network) -> Vector:
        """For each step in λ, a value between the two collection costs on either side of it."""
        ranked = np.sort(self.case.volumes * self.case.costs[np.arange(self.size), network.first_hub])
        return step_thresholds(ranked, self.steps.counts)

    def values(self, hub_sets: Indices, guess: Vector) -> Vector:
        """A quick objective for each row of hubs."""
        return hub_set_values(self.arrays, self.steps, np.ascontiguousarray(hub_sets), guess, 1)

    def options(self, hubs: Indices) -> tuple[Matrix, Matrix] | None:
        """Each origin's collection and onward cost through each hub, or None if an origin has no hub."""
        legs, onward = np.empty((2, self.size, len(hubs)))
        return (legs, onward) if hub_options(self.arrays, hubs, legs, onward) else None

    def candidate(self, hubs: Indices, guess: Vector, polish: bool = True) -> Candidate | None:
        """The best allocation that can be found quickly, or None if the rules allow none."""
        hubs = np.sort(hubs)
        if (options := self.options(hubs)) is None:
            return None
        choice = np.empty(self.size, np.int64)
        value = allocate(*options, self.steps, guess, 3, choice)
        if polish and not self.allocates_exactly:
            value = reassign_singly(*options, self.steps.weights, choice)
        return self._candidate(hubs, choice, value, self.allocates_exactly)

    def listed_candidate(self, hubs: Indices) -> Candidate | None:
        """The best allocation, by trying all that are not dominated, or None if they are too many."""
        hubs = np.sort(hubs)
        if (options := self.options(hubs)) is None:
            return None
        legs, onward = options
        useful = undominated(legs, onward)
        if np.log(useful.sum(axis=1)).sum() > np.log(_MOST_ALLOCATIONS_TO_LIST):
            return None
        choices, sites = np.array(list(product(*map(np.flatnonzero, useful)))), np.arange(self.size)
        values = np.sort(legs[sites, choices]) @ self.steps.weights + onward[sites, choices].sum(axis=1)
        return self._candidate(hubs, choices[values.argmin()], values.min(), exact=True)

    def _candidate(self, hubs: Indices, choice: Indices, value: float, exact: bool) -> Candidate:
        return Candidate(float(value + self.arrays.opening_costs[hubs].sum()), Network.of(hubs[choice]), exact)


def undominated(legs: Matrix, onward: Matrix) -> Mask:
    """The choices that no other beats on both costs. With λ ≥ 0, some optimum uses only these."""
    order = np.lexsort((onward, legs))
    ranked = np.take_along_axis(onward, order, axis=1)
    best_before = np.minimum.accumulate(np.column_stack([np.full(len(legs), np.inf), ranked[:, :-1]]), axis=1)
    useful = np.empty(legs.shape, dtype=bool)
    np.put_along_axis(useful, order, ranked < best_before, axis=1)
    return useful
