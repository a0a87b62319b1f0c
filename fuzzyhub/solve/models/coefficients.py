"""A case's numbers for the checking engines, scaled to where HiGHS's absolute tolerances are harmless."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.model.problem import Case

OBJECTIVE_SIZE = 1e4
# A lower price keeps the bound valid, and no good network pays this one.
_DEAREST = 1e3 * OBJECTIVE_SIZE
_WIDEST_STREAM = 1e4


@dataclass(frozen=True)
class Stream:
    """Lanes to one destination that are of like size, so that none vanishes among the others."""

    end: int
    lanes: Indices
    parts: Vector
    flow: float


class Coefficients:
    """Hubs are given by their slot among the candidates. What is forbidden is infinite.

    A network whose objective is `size` costs OBJECTIVE_SIZE here. `room` is the share of each capacity to use.
    """

    def __init__(self, case: Case, size: float, room: float = 1.0) -> None:
        self.case, self.problem, self.size = case, case.problem, size
        self.rules, self.hubs = case.problem.rules, case.problem.rules.candidates
        self.capacities = room * self.problem.capacities.usable[self.hubs]
        self.opening_costs = self.priced(1.0, self.problem.tariff.fixed_costs[self.hubs])
        self._through = case.problem.tariff.through_hubs(self.hubs)

    def priced(self, amounts: Matrix | float, unit_costs: Matrix) -> Matrix:
        allowed = np.isfinite(unit_costs)
        with np.errstate(over="ignore"):
            prices = amounts * np.where(allowed, unit_costs, 0.0) / self.size * OBJECTIVE_SIZE
        return np.where(allowed, np.minimum(prices, _DEAREST), np.inf)

    def collection(self, volumes: Vector) -> Matrix:
        """[site, k]: the first legs of all that a site sends."""
        senders = self.problem.lanes.senders
        legs = np.zeros((len(volumes), len(self.hubs)))
        legs[senders] = self.priced(volumes[senders, None], self.problem.tariff.first_legs(senders[:, None], self.hubs))
        return legs

    def ranked_collection(self) -> Matrix:
        """The same at the case's volumes. Legs under a zero weight would cancel out, so they are kept short too."""
        legs, weights = self.collection(self.case.volumes), self.problem.weights
        too_long = 2 * OBJECTIVE_SIZE / weights[weights > 0].min(initial=1.0)
        return np.where(np.isfinite(legs), np.minimum(legs, too_long), np.inf)

    def onward(self, end: int, flow: float) -> Matrix:
        """[k, l]: handling, the transfer and the last leg, for a flow to one destination."""
        return self.priced(flow, self._through + self.problem.tariff.last_legs(self.hubs, end))

    def streams(self) -> list[Stream]:
        flows, destinations = self.case.flows, self.problem.lanes.destinations
        streams = []
        for end in self.problem.lanes.receivers.tolist():
            left = np.flatnonzero(destinations == end)
            while len(left):
                is_large = flows[left] >= flows[left].max() / _WIDEST_STREAM
                lanes, left = left[is_large], left[~is_large]
                # A lane with no flow in this case still needs a route.
                sizes = flows[lanes] if flows[lanes].any() else np.ones(len(lanes))
                streams.append(Stream(end, lanes, sizes / sizes.sum(), float(flows[lanes].sum())))
        return streams


class ExactCoefficients(Coefficients):
    """In the planner's money, with no price cut down: for a model that others read and solve."""

    def __init__(self, case: Case) -> None:
        super().__init__(case, OBJECTIVE_SIZE)

    def priced(self, amounts: Matrix | float, unit_costs: Matrix) -> Matrix:
        allowed = np.isfinite(unit_costs)
        return np.where(allowed, amounts * np.where(allowed, unit_costs, 0.0), np.inf)

    def ranked_collection(self) -> Matrix:
        return self.collection(self.case.volumes)
