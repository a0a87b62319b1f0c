"""A case prepared for the kernels, and the networks that a set of hubs gives in it, whatever their loads."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.network import DIRECT, Network
from fuzzyhub.core.networks.routing import rerouted, route
from fuzzyhub.core.networks.ties import nearest_hubs
from fuzzyhub.solve.auto.case.layers import rank_steps, row_weights, step_thresholds
from fuzzyhub.solve.auto.case.least_loads import LeastLoads
from fuzzyhub.solve.auto.case.sides import Sides
from fuzzyhub.solve.kernels.allocation import reassign_singly
from fuzzyhub.solve.kernels.hub_sets import choose_ties, hub_set_values, tied_value
from fuzzyhub.solve.kernels.routes import HubLegs, hub_legs, hub_options, shortest_onward
from fuzzyhub.solve.models.fixed_ties import Routes

HubSet = tuple[int, ...]

_MOST_ALLOCATIONS_TO_LIST = 3000
_LARGEST_WHOLE_NUMBER = 1e12
_MOST_ENDS_TO_TABULATE = 64
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class FoundNetwork:
    """Hubs in ascending order, each row's slot among them, and the objective.

    `exact` says that nothing with the same hubs is better. With capacities, `routes` holds any that are not the
    cheapest, `prices` is what a unit of each hub's capacity is worth, and a network with an `overload` does not fit.
    """

    value: float
    hubs: Indices
    ties: Indices
    prices: Vector
    exact: bool = False
    routes: Routes | None = None
    overload: float = 0.0

    @cached_property
    def key(self) -> HubSet:
        return hub_set(self.hubs)

    @property
    def merit(self) -> tuple[float, float]:
        return self.overload, self.value

    def beats(self, other: "FoundNetwork | None") -> bool:
        return other is None or self.merit < (other.overload, other.value * (1 - 1e-12))


class Instance:
    def __init__(self, sides: Sides, case: Case) -> None:
        self.sides, self.case, self.arrays = sides, case, sides.arrays(case)
        self.rows, self.candidates = len(sides.row_sites), len(sides.candidates)
        self.is_limited = bool(len(self.arrays.capacities))
        self.least_loads = LeastLoads(self.arrays)
        self.fewest, self.most = case.problem.rules.fewest, case.problem.rules.most
        self.weights, self.zero_legs = row_weights(case.problem.weights, self.arrays, self.fewest)
        self.steps = rank_steps(self.weights)
        has_one_step = int(np.count_nonzero(np.diff(self.weights))) <= 1
        self.allocates_exactly = has_one_step and not (sides.paired or self.is_limited)
        # With the hubs fixed, a row's cost and load then depend on its own tie alone.
        rerouting_pays = sides.has_direct_lanes or (sides.far_counts and sides.has_transfers)
        self.rows_stand_alone = sides.tied and not (sides.paired or (self.is_limited and rerouting_pays))
        self.no_guess = np.zeros(len(self.steps.sizes))

    def set_work(self, count: int) -> int:
        """Roughly the nanoseconds that one hub set takes. It sizes batches the same way on every machine."""
        steps, arrays = len(self.steps.sizes), self.arrays
        per_row = 60 if self.steps.is_plain else 120 + 100 * min(steps, 6) + steps
        per_lane = (1 if self.rows_stand_alone and arrays.far_ratio else 12) * (1 if arrays.far_ratio else count)
        return (
            count * (self.rows * per_row + len(arrays.flows) * per_lane + 4 * count * arrays.far.shape[1]) // 12 + 500
        )

    @cached_property
    def ceiling(self) -> float:
        """Above the objective of every network."""
        arrays = self.arrays
        near, far = (legs.max(axis=0, where=legs < np.inf, initial=0.0) for legs in (arrays.near, arrays.far))
        through = arrays.through.max(where=arrays.through < np.inf, initial=0.0)
        legs = arrays.volumes @ near + arrays.received @ far + through * arrays.sent.sum()
        return 1.001 * float(legs + arrays.direct.sum(where=arrays.direct < np.inf) + arrays.opening_costs.sum()) or 1.0

    @cached_property
    def is_whole(self) -> bool:
        """Whether every objective is a whole number, so that a bound may be rounded up to one."""
        arrays = self.arrays
        parts = arrays.flows, arrays.near_flows, arrays.far_flows, arrays.direct, arrays.opening_costs
        return (
            self.steps.is_plain
            and not self.is_limited
            and all((part == np.floor(part)).all() for part in (*parts, arrays.through, arrays.near, arrays.far))
            and self.ceiling < _LARGEST_WHOLE_NUMBER
        )

    @cached_property
    def flows_by_end(self) -> Matrix | None:
        """[flows or far flows, row, end], if the ends are so few."""
        arrays, ends = self.arrays, self.arrays.far.shape[1]
        if ends > _MOST_ENDS_TO_TABULATE or ends >= self.rows:
            return None
        table = np.zeros((2, self.rows, ends))
        table[:, arrays.rows, arrays.ends] = arrays.flows, arrays.far_flows
        return table

    @cached_property
    def lanes_stay(self) -> bool:
        """Whether the ends are few, and no lane ever gains by a second hub or by going direct."""
        arrays = self.arrays
        if self.flows_by_end is None or len(arrays.direct) or (self.is_limited and not arrays.near_counts):
            return False
        moving = arrays.far_flows > 0
        if not arrays.flows[moving].all():
            return not self.sides.has_transfers
        far, onward = (
            (arrays.far_flows[moving] / arrays.flows[moving]).max(initial=1e-9) * arrays.far,
            np.empty(arrays.far.shape),
        )
        shortest_onward(arrays.through, far, onward)
        return bool((onward >= (arrays.through.diagonal()[:, None] + far) * (1 - _ROUNDING)).all())

    def near_legs(self, found: FoundNetwork) -> Vector:
        legs = self.arrays.near[found.hubs[found.ties], np.arange(self.rows)]
        return self.arrays.volumes * np.where(legs < np.inf, legs, 0.0)

    def thresholds(self, found: FoundNetwork) -> Vector:
        """For each step in λ, a value between the two near legs on either side of it."""
        return (
            step_thresholds(np.sort(self.near_legs(found)), self.steps.counts) if len(self.no_guess) else self.no_guess
        )

    def values(self, hub_sets: Indices, guess: Vector) -> Vector:
        """A quick objective for each row of hubs."""
        return hub_set_values(
            self.arrays, self.steps, np.ascontiguousarray(hub_sets), guess, 0, np.inf, np.zeros(hub_sets.shape)
        )

    def legs(self, hubs: Indices, prices: Vector | None = None) -> HubLegs:
        return hub_legs(self.arrays, hubs, np.zeros(len(hubs)) if prices is None else prices)

    def options(self, legs: HubLegs) -> tuple[Matrix, Matrix] | None:
        """Each row's ranked and plain cost through each hub, or None if a row has no hub."""
        ranked, plain = np.empty((2, self.rows, len(legs.hubs)))
        return (ranked, plain) if hub_options(self.arrays, legs, ranked, plain) else None

    def good_ties(self, legs: HubLegs, guess: Vector, polish: bool = True) -> tuple[float, Indices]:
        """The best ties that can be found quickly, and their objective, which is not finite if the rules allow none."""
        ties = np.zeros(self.rows, np.int64)
        value = choose_ties(self.arrays, legs, self.steps, guess, 3, ties)
        needs_polish = polish and len(guess) > 1 and not self.sides.paired and value < np.inf
        if needs_polish and (options := self.options(legs)):
            value = reassign_singly(*options, self.weights, ties) + self.arrays.opening_costs[legs.hubs].sum()
        return float(value), ties

    def tied_value(self, legs: HubLegs, ties: Indices) -> tuple[float, Indices, Vector]:
        """The objective of given ties, each lane's near and far slot, and the hubs' loads."""
        slots, loads = np.empty((2, len(self.arrays.flows)), np.int64), np.empty(len(legs.hubs))
        return tied_value(self.arrays, legs, self.steps, ties, slots, loads), slots, loads

    def listed_candidate(self, hubs: Indices) -> FoundNetwork | None:
        """The best ties, by trying all that are not dominated, or None if they are too many."""
        hubs = np.sort(hubs)
        if self.sides.paired or self.is_limited or (options := self.options(self.legs(hubs))) is None:
            return None
        ranked, plain = options
        useful = undominated(ranked, plain)
        if np.log(useful.sum(axis=1)).sum() > np.log(_MOST_ALLOCATIONS_TO_LIST):
            return None
        choices, rows = np.array(list(product(*map(np.flatnonzero, useful)))), np.arange(self.rows)
        values = np.sort(ranked[rows, choices]) @ self.weights + plain[rows, choices].sum(axis=1)
        value = float(values.min() + self.arrays.opening_costs[hubs].sum())
        return FoundNetwork(value, hubs, choices[values.argmin()], np.zeros(len(hubs)), exact=True)

    def network(self, found: FoundNetwork) -> Network:
        sides, problem = self.sides, self.case.problem
        hubs, ties = sides.candidates[found.hubs], None
        if sides.tied:
            ties = np.full(len(problem.dataset.sites), DIRECT)
            ties[sides.row_sites], ties[hubs] = hubs[found.ties], hubs
            idle = np.flatnonzero(ties == DIRECT)
            ties[idle] = nearest_hubs(problem, hubs, idle)
        network = Network.of(self.case, hubs, ties)
        if found.routes is None:
            return network
        lanes, near, far, shares = found.routes
        first, second = (far, near) if sides.turned else (near, far)
        return rerouted(route(problem, network), sides.order[lanes], first, second, shares)


def hub_set(hubs: Indices) -> HubSet:
    return tuple(sorted(hubs.tolist()))


def undominated(legs: Matrix, onward: Matrix) -> Mask:
    """The choices that no other beats on both costs. With λ ≥ 0, some optimum uses only these."""
    order = np.lexsort((onward, legs))
    ranked = np.take_along_axis(onward, order, axis=1)
    best_before = np.minimum.accumulate(np.column_stack([np.full(len(legs), np.inf), ranked[:, :-1]]), axis=1)
    useful = np.empty(legs.shape, dtype=bool)
    np.put_along_axis(useful, order, ranked < best_before, axis=1)
    return useful
