"""Solved levels: a solver's networks and bounds, evaluated afresh."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from fuzzyhub.core.curve import Segment, cost_curve, lower_envelope
from fuzzyhub.core.network import Network, obeys_rules, objective, opening_cost, route
from fuzzyhub.core.problem import Problem

Status = Literal["optimal", "time_limit", "cancelled"]

# No solver is asked for a smaller gap: below it, rounding decides.
SMALLEST_GAP = 1e-9


@dataclass(frozen=True)
class Outcome:
    """A network, and a lower bound on the objective of every network."""

    network: Network
    bound: float


@dataclass(frozen=True)
class Findings:
    """All that a solver reports, and all that a study stores of a solve.

    `between` are further networks that win somewhere between the levels, and `curve_gap` is the widest gap
    from the first level to the last. `unproven` is the status of whatever the bounds do not prove.
    """

    crisp: Outcome
    levels: tuple[Outcome, ...] = ()
    between: tuple[Network, ...] = ()
    curve_gap: float = 0.0
    unproven: Status = "time_limit"
    seconds: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A network with its figures. `alpha` is None for the crisp plan, whose `cost` has one corner.

    `transport_cost` is the bill for the expected flows, whatever λ and α are. `transport_range` is the bill
    with all flows low and all high. `unplanned_share` is the part of the expected volume not planned for.
    """

    alpha: float | None
    hubs: tuple[str, ...]
    first_hub: Mapping[str, str] = field(repr=False)
    objective: float
    bound: float
    status: Status
    cost: tuple[float, ...]
    transport_cost: float
    transport_range: tuple[float, float]
    opening_cost: float
    unplanned_share: float
    _network: Network = field(repr=False)

    @property
    def gap(self) -> float:
        """How far the objective may be above the optimum, as a share of the objective."""
        return relative_gap(self.objective, self.bound)

    @property
    def ranks(self) -> Mapping[str, int] | None:
        """Each site's rank, from 1, where the fuzzy ordering rule chose it. Otherwise ranks follow the costs."""
        ranks = self._network.ranks
        return {site: rank + 1 for site, rank in zip(self.first_hub, ranks, strict=True)} if ranks else None

    @property
    def total_cost(self) -> float:
        """Transport cost plus opening cost."""
        return self.transport_cost + self.opening_cost


@dataclass(frozen=True, eq=False)
class Solution:
    """The crisp plan and a plan for each level. It does not depend on the goal."""

    problem: Problem = field(repr=False)
    findings: Findings = field(repr=False)
    crisp: Plan
    levels: tuple[Plan, ...]

    @property
    def seconds(self) -> float:
        return self.findings.seconds

    @property
    def status(self) -> Status:
        """`optimal` when the crisp plan and every level are proven."""
        proven = all(plan.status == "optimal" for plan in (self.crisp, *self.levels))
        return "optimal" if proven else self.findings.unproven

    @property
    def gap(self) -> float:
        return max(plan.gap for plan in (self.crisp, *self.levels))

    @cached_property
    def segments(self) -> tuple[Segment, ...]:
        """The best network between the first level and the last. The fuzzy ordering rule has no such curve."""
        if not self.levels or self.problem.settings.fuzzy_ordering:
            return ()
        networks = dict.fromkeys([*map(network_of, self.levels), *self.findings.between])
        curves = [cost_curve(self.problem, network) for network in networks]
        return lower_envelope(curves, self.problem.alphas[0], self.problem.alphas[-1])

    @property
    def curve_is_proven(self) -> bool:
        return bool(self.segments) and self.findings.curve_gap <= max(self.problem.settings.gap, SMALLEST_GAP)


def network_of(plan: Plan) -> Network:
    """A plan's network by position, for use inside the package."""
    return plan._network


def relative_gap(value: float, bound: float) -> float:
    return max(value - bound, 0.0) / value if value > 0 else 0.0


def evaluate(problem: Problem, findings: Findings) -> Solution:
    """Check and cost every network of the findings."""
    if not all(obeys_rules(problem.case(None), network) for network in findings.between):
        raise ValueError("A network breaks the rules of its problem.")
    levels = tuple(
        evaluate_plan(problem, alpha, outcome, findings.unproven)
        for alpha, outcome in zip(problem.alphas, findings.levels, strict=True)
    )
    return Solution(problem, findings, evaluate_plan(problem, None, findings.crisp, findings.unproven), levels)


def evaluate_plan(problem: Problem, alpha: float | None, outcome: Outcome, unproven: Status) -> Plan:
    """One network at one level. It is called optimal only if the bound proves that."""
    case, network, flows, ids = problem.case(alpha), outcome.network, problem.flows, problem.dataset.sites.ids
    if not obeys_rules(case, network):
        raise ValueError("The network breaks the rules of its problem.")
    value = objective(case, network)
    if not outcome.bound <= value * (1 + 1e-6):
        raise ValueError(f"The bound {outcome.bound} is above the objective {value} of a known network.")
    corners = np.array([value])
    if alpha is not None:
        corners = flows.sliced(cost_curve(problem, network).corners(alpha), flows.slice_weights @ flows.slice_places)
    routing = route(case, network)
    proven = relative_gap(value, outcome.bound) <= max(problem.settings.gap, SMALLEST_GAP)
    expected_volume = flows.expected.sum()
    unplanned_volume = np.maximum(flows.expected - case.flows, 0).sum()
    return Plan(
        alpha=alpha,
        hubs=tuple(ids[hub] for hub in network.hubs),
        first_hub={site: ids[hub] for site, hub in zip(ids, network.first_hub, strict=True)},
        objective=value,
        bound=min(max(float(outcome.bound), 0.0), value),
        status="optimal" if proven else unproven,
        cost=tuple(np.sort(corners).tolist()),
        transport_cost=routing.transport_cost(flows.expected),
        transport_range=(routing.transport_cost(flows.corners[0]), routing.transport_cost(flows.corners[-1])),
        opening_cost=opening_cost(case, network),
        unplanned_share=float(unplanned_volume / expected_volume) if expected_volume else 0.0,
        _network=network,
    )
