"""Solved levels: a solver's networks and bounds, evaluated afresh."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.networks.bill import bill, ranked
from fuzzyhub.core.networks.checks import fits, obeys_rules
from fuzzyhub.core.networks.loads import overload_risk
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import Routing, route
from fuzzyhub.core.networks.served import NO_HUB, main_hubs
from fuzzyhub.core.results.curve import CostCurve, Segment, cost_curve, lower_envelope
from fuzzyhub.core.results.lines import Line, line_plan
from fuzzyhub.core.results.supply import Supply, sizes_built, supply_plan

Status = Literal["optimal", "time_limit", "cancelled", "shortlist", "chosen"]

# No solver is asked for a smaller gap: below it, rounding decides.
SMALLEST_GAP = 1e-9


@dataclass(frozen=True)
class Outcome:
    """A network, and a lower bound on the objective of every network."""

    network: Network
    bound: float


@dataclass(frozen=True)
class NoNetwork:
    """A level that has no network: none exists if that is `proven`, and otherwise none was found."""

    alpha: float
    proven: bool
    reason: str

    @classmethod
    def of(cls, alpha: float, error: NoNetworkError) -> "NoNetwork":
        return cls(alpha, error.proven, error.text)


@dataclass(frozen=True)
class Findings:
    """All that a solver reports, and all that a study stores of a solve.

    `between` are further networks that win somewhere between the levels, and `curve_gap` is the widest gap
    from the first level to the last, or None where a capacity binds and there is no curve. `unproven` is the
    status of whatever the bounds do not prove.
    """

    crisp: Outcome
    levels: tuple[Outcome | NoNetwork, ...] = ()
    between: tuple[Network, ...] = ()
    curve_gap: float | None = 0.0
    unproven: Status = "time_limit"
    seconds: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A network with its figures. `alpha` is None for the crisp plan, whose `cost` has one corner.

    `transport_cost` is the legs' cost at the expected flows, whatever λ and α are. `transport_range` is the same
    with all flows low and all high. `unplanned_share` is the part of the expected volume not planned for.
    `loads` are at the planned flows. A search that kept to a shortlist of the sites gives no `bound` above 0.
    Under whole trucks, `lines` are those between hubs at the expected flows, and `relays` are (from, to, via).
    `supply` is what each plant sends to each hub. `sizes` has the capacity of the size that a hub is built in, or adds.
    """

    alpha: float | None
    hubs: tuple[str, ...]
    first_hub: Mapping[str, str] = field(repr=False)
    last_hub: Mapping[str, str] = field(repr=False)
    objective: float
    bound: float
    status: Status
    cost: tuple[float, ...]
    transport_cost: float
    transport_range: tuple[float, float]
    handling_cost: float
    opening_cost: float
    unplanned_share: float
    loads: Mapping[str, float] = field(repr=False)
    overload_risk: float | None
    lines: tuple[Line, ...] = field(repr=False)
    relays: tuple[tuple[str, str, str], ...] = field(repr=False)
    supply: tuple[Supply, ...] = field(repr=False)
    sizes: Mapping[str, float] = field(repr=False)
    _network: Network = field(repr=False)
    _searched_bound: float = field(repr=False)
    _corners: tuple[float, ...] = field(repr=False)
    _items: Mapping[str, float] = field(repr=False)
    _beside: float = field(repr=False, default=0.0)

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
    def production_cost(self) -> float:
        """The plants' premiums and fixed costs, at the expected flows."""
        return self._items.get("production", 0.0)

    @property
    def stock_cost(self) -> float:
        return self._items.get("stock", 0.0)

    @property
    def total_cost(self) -> float:
        """The whole bill at the expected flows."""
        return sum(self._items.values())


@dataclass(frozen=True, eq=False)
class Solution:
    """The crisp plan, and a plan for each level that has a network. It does not depend on the goal."""

    problem: Problem = field(repr=False)
    findings: Findings = field(repr=False)
    crisp: Plan
    levels: tuple[Plan, ...]
    curves: Mapping[Network, CostCurve] = field(repr=False, default_factory=dict)

    @property
    def seconds(self) -> float:
        return self.findings.seconds

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The caveats of this solve: what its settings assume, and what they leave unused."""
        return self.problem.notices

    @property
    def alphas(self) -> tuple[float, ...]:
        """The α of each of `levels`."""
        return tuple(plan.alpha for plan in self.levels if plan.alpha is not None)

    def plan_at(self, alpha: float | None) -> Plan | None:
        """The plan of a level, if it has one. The crisp plan's level is None."""
        return next((plan for plan in (self.crisp, *self.levels) if plan.alpha == alpha), None)

    @property
    def missing_levels(self) -> tuple[NoNetwork, ...]:
        return tuple(level for level in self.findings.levels if isinstance(level, NoNetwork))

    @property
    def infeasible_alphas(self) -> tuple[float, ...]:
        return tuple(level.alpha for level in self.missing_levels)

    @property
    def status(self) -> Status:
        """`optimal` when the crisp plan and every level are proven, or proven to have no network."""
        statuses = {plan.status for plan in (self.crisp, *self.levels)}
        if statuses == {"shortlist"}:
            return "shortlist"
        if statuses == {"optimal"} and all(level.proven for level in self.missing_levels):
            return "optimal"
        return self.findings.unproven

    @property
    def gap(self) -> float:
        return max(plan.gap for plan in (self.crisp, *self.levels))

    @cached_property
    def segments(self) -> tuple[Segment, ...]:
        """The best network from the first level to the last, unless a capacity binds or the ordering is fuzzy."""
        if not self.levels or self.problem.settings.fuzzy_ordering or self.findings.curve_gap is None:
            return ()
        networks = dict.fromkeys([*map(network_of, self.levels), *self.findings.between])
        return lower_envelope([self.curves[network] for network in networks], self.alphas[0], self.alphas[-1])

    @property
    def curve_is_proven(self) -> bool:
        is_closed = (self.findings.curve_gap or 0.0) <= max(self.problem.settings.gap, SMALLEST_GAP)
        return bool(self.segments) and is_closed and not self.problem.rules.is_shortlisted


def network_of(plan: Plan) -> Network:
    """A plan's network by position, for use inside the package."""
    return plan._network


def corners_of(plan: Plan) -> tuple[float, ...]:
    """A plan's fuzzy cost before it is sliced, for use inside the package."""
    return plan._corners


def full_cost(plan: Plan) -> float:
    """The bill, with its share of the one-off costs under a horizon. Plans are ranked by this."""
    return plan.total_cost + plan._beside


def searched_bound(plan: Plan) -> float:
    """A bound on the networks among the candidates that were searched, which may be a shortlist."""
    return plan._searched_bound


def searched_gap(solution: Solution) -> float:
    """The most that more time could still gain on any plan."""
    return max(relative_gap(plan.objective, searched_bound(plan)) for plan in (solution.crisp, *solution.levels))


def routing_of(solution: Solution, plan: Plan) -> Routing:
    """A plan's routes, from which any further figure follows. It takes time and memory for each lane."""
    return route(solution.problem, network_of(plan))


def relative_gap(value: float, bound: float) -> float:
    return max(value - bound, 0.0) / value if value > 0 else 0.0


def evaluate(problem: Problem, findings: Findings) -> Solution:
    """Check and cost every network of the findings."""
    listed = zip((None, *problem.alphas), (findings.crisp, *findings.levels), strict=True)
    outcomes = {alpha: outcome for alpha, outcome in listed if isinstance(outcome, Outcome)}
    plans, curves = {}, {}
    for network in dict.fromkeys([*(outcome.network for outcome in outcomes.values()), *findings.between]):
        figures = _NetworkFigures(problem, network)
        if problem.alphas and findings.curve_gap is not None:
            curves[network] = figures.curve
        for alpha, outcome in outcomes.items():
            if outcome.network == network:
                plans[alpha] = figures.plan(alpha, outcome.bound, findings.unproven)
    levels = tuple(plans[alpha] for alpha in problem.alphas if alpha in plans)
    return Solution(problem, findings, plans[None], levels, curves)


def evaluate_plan(
    problem: Problem, alpha: float | None, outcome: Outcome, unproven: Status, must_fit: bool = True
) -> Plan:
    """One network at one level. It is called optimal only if the bound proves that.

    A network that was chosen by hand need not fit the level's flows.
    """
    return _NetworkFigures(problem, outcome.network).plan(alpha, outcome.bound, unproven, must_fit)


class _NetworkFigures:
    """What a network's plans at several levels share."""

    def __init__(self, problem: Problem, network: Network) -> None:
        self.routing = routing = route(problem, network)
        if not obeys_rules(routing):
            raise ValueError("The network breaks the rules of its problem.")
        self.first_hub, self.last_hub = map(self._named, main_hubs(routing))
        self.bill, self.overload_risk = bill(routing, problem.flows.expected), overload_risk(routing)
        self.lines = line_plan(routing, problem.flows.expected)
        self.supply = supply_plan(routing)
        self.low, self.high = bill(routing, problem.flows.corners[[0, -1]]).transport.tolist()

    def plan(self, alpha: float | None, bound: float, unproven: Status, must_fit: bool = True) -> Plan:
        routing, problem = self.routing, self.routing.problem
        case, flows = problem.case(alpha), problem.flows
        if must_fit and not fits(routing, case.flows):
            raise ValueError("The network breaks a capacity, or another rule on its flows.")
        value, *corners = self._objective_and_corners(case)
        if not bound <= value * (1 + 1e-6):
            raise ValueError(f"The bound {bound} is above the objective {value} of a known network.")
        bound, is_shortlisted = min(max(float(bound), 0.0), value), problem.rules.is_shortlisted
        status = unproven
        if relative_gap(value, bound) <= max(problem.settings.gap, SMALLEST_GAP):
            status = "shortlist" if is_shortlisted else "optimal"
        cost = flows.sliced(np.array(corners), flows.slice_weights @ flows.slice_places) if corners else [value]
        ids = problem.dataset.sites.ids
        hubs = tuple(ids[hub] for hub in routing.network.hubs)
        expected_volume = flows.expected.sum()
        unplanned_volume = np.maximum(flows.expected - case.flows, 0).sum()
        return Plan(
            alpha=alpha,
            hubs=hubs,
            first_hub=dict(self.first_hub),
            last_hub=dict(self.last_hub),
            objective=value,
            bound=0.0 if is_shortlisted else bound,
            status=status,
            cost=tuple(np.sort(cost).tolist()),
            transport_cost=self.bill.transport,
            transport_range=(self.low, self.high),
            handling_cost=self.bill.handling,
            opening_cost=self.bill.fixed,
            unplanned_share=float(unplanned_volume / expected_volume) if expected_volume else 0.0,
            loads=dict(zip(hubs, routing.loads(case.flows).tolist(), strict=True)),
            overload_risk=self.overload_risk,
            lines=self.lines,
            relays=tuple((ids[start], ids[end], ids[via]) for start, end, via in routing.network.relays),
            supply=self.supply,
            sizes=sizes_built(routing),
            _network=routing.network,
            _searched_bound=bound,
            _corners=tuple(sorted(corners)),
            _items=self.bill.items,
            _beside=self.bill.beside,
        )

    @cached_property
    def curve(self) -> CostCurve:
        return cost_curve(self.routing)

    def _objective_and_corners(self, case: Case) -> list[float]:
        """The fuzzy cost has each corner of the flows on the first legs. A curve spares a bill for each level."""
        if case.alpha is not None and all(term.is_paid_by_the_unit for term in case.problem.tariff.terms):
            return [float(self.curve.objective(case.alpha)), *self.curve.corners(case.alpha).tolist()]
        corners = () if case.alpha is None else case.problem.flows.corners
        first_flows = ranked(self.routing, case, np.array([case.first_flows, *corners]))
        return bill(self.routing, case.flows, first_flows).objective.tolist()

    def _named(self, hubs: Indices) -> dict[str, str]:
        ids = self.routing.problem.dataset.sites.ids
        return {site: ids[hub] for site, hub in zip(ids, hubs.tolist(), strict=True) if hub != NO_HUB}
