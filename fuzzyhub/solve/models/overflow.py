"""Given hubs whose capacities may be exceeded, at a price for each unit."""

import numpy as np
import pyomo.environ as pyo

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.bill import objective
from fuzzyhub.core.networks.checks import fits
from fuzzyhub.core.networks.network import LegTable, Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.networks.ties import cheapest_network, tie_bills
from fuzzyhub.core.results.solution import SMALLEST_GAP
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.coefficients import OBJECTIVE_SIZE, Coefficients
from fuzzyhub.solve.models.compact import CompactModel
from fuzzyhub.solve.models.highs import solve_model
from fuzzyhub.solve.models.program import Program

_LEAST_SECONDS = 2.0
# Packing many lanes into full hubs to the last unit would take HiGHS far longer than it is worth.
_FEW_LANES, _GAP = 50, 5e-4


class _OverflowModel(CompactModel):
    def __init__(self, numbers: Coefficients, price: float, stop: Stop) -> None:
        super().__init__(numbers, stop)
        self.model.cost.expr += price * numbers.case.flows.sum() * sum(self.model.overflow.values())

    def _limit_loads(self, stop: Stop) -> None:
        """Overflow is a share of all the flow."""
        model, capacities, everything = self.model, self.numbers.capacities, self.numbers.case.flows.sum()
        model.overflow = pyo.Var(np.flatnonzero(capacities < everything).tolist(), domain=pyo.NonNegativeReals)
        model.within_capacity = pyo.ConstraintList()
        for slot, overflow in model.overflow.items():
            load = sum(flow / everything * share for flow, share in self._loads[slot] if flow)
            model.within_capacity.add(load - overflow <= capacities[slot] / everything)


def network_with_overflow(case: Case, price: float, stop: Stop) -> Network:
    """The best ties to the required hubs. If HiGHS finds none in time, each site takes its cheapest hub."""
    hubs = np.flatnonzero(case.problem.rules.required)
    plain = route(case.problem, cheapest_network(case, hubs))
    if fits(plain, case.flows) and not case.problem.is_ranked and case.problem.rules.allocation != "single":
        return plain.network
    size = (objective(plain, case) + price * case.flows.sum() / 10) or 1.0
    stop = Stop(max(stop.remaining, _LEAST_SECONDS), stop.cancelled)
    gap = max(case.problem.settings.gap, SMALLEST_GAP if len(case.flows) <= _FEW_LANES else _GAP)
    if case.problem.rules.allocation == "destination" and len(case.flows) > _FEW_LANES:
        return _by_customer(case, hubs, price, size, stop) or plain.network
    built, answer = solve_model(
        lambda: _OverflowModel(Coefficients(case, size), price * OBJECTIVE_SIZE / size, stop),
        gap,
        stop,
        lambda *_: None,
    )
    return plain.network if answer.values is None else built.network(answer.values)


def _by_customer(case: Case, hubs: Indices, price: float, size: float, stop: Stop) -> Network | None:
    """A far smaller model, in which each customer's lanes take their cheapest way to its hub, and load only that."""
    problem, scale = case.problem, OBJECTIVE_SIZE / size
    bills = tie_bills(case, LegTable(problem, hubs, None))
    volumes, customers = problem.lanes.received(case.flows, len(bills)), problem.lanes.receivers
    rows, slots = np.nonzero(bills[customers] < bills[customers].min(axis=1, keepdims=True) + 1e3 * size)
    program, mean = Program(), volumes[customers].mean() or 1.0
    tied = program.add_columns(scale * bills[customers[rows], slots], whole=True)
    program.add_entries(program.add_rows(len(customers), 1.0, 1.0)[rows], tied)
    loads = program.add_rows(len(hubs), upper=problem.capacities.usable[hubs] / mean)
    program.add_entries(loads[slots], tied, volumes[customers[rows]] / mean)
    program.add_entries(loads, program.add_columns(np.full(len(hubs), scale * price * mean), np.inf), -1.0)
    if (values := program.solve(stop, _GAP).values) is None:
        return None
    chosen = values[tied] > 0.5
    return cheapest_network(
        case, hubs, dict(zip(customers[rows[chosen]].tolist(), hubs[slots[chosen]].tolist(), strict=True))
    )
