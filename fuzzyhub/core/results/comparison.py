"""Today's network, and the like-for-like difference that a plan makes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.values import site_list
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.data.sites import site_mask
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.model.tariff import Limit
from fuzzyhub.core.networks.routing import LOAD_TOLERANCE, Routing, route
from fuzzyhub.core.networks.ties import cheapest_network
from fuzzyhub.core.networks.traffic import NO_HUB, main_hubs, route_legs
from fuzzyhub.core.results.solution import Plan, Solution, routing_of

BreachKind = Literal["capacity", "leg_cost", "leg_distance", "delivery_cost", "delivery_distance"]


@dataclass(frozen=True)
class Baseline:
    """Today's hubs, or none for direct shipping. A site not in `first_hub` uses its cheapest hub.

    `first_hub` is a site's one hub, whichever end of its lanes the allocation ties.
    """

    hubs: tuple[str, ...] = ()
    first_hub: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "hubs", site_list(self.hubs))
        object.__setattr__(self, "first_hub", dict(self.first_hub))


@dataclass(frozen=True)
class Breach:
    """A hub whose load is above its capacity, or a site whose leg is beyond a limit."""

    kind: BreachKind
    site: str
    value: float
    limit: float


@dataclass(frozen=True)
class Comparison:
    """A plan against today, both at the expected flows with every leg in full.

    `reassigned` maps a site to its (old, new) hub. Against direct shipping, `break_even` is the share of its rate
    at which it would cost as much as the plan. `breaches` are today's, the worst first.
    """

    direct: bool
    today_transport_cost: float
    today_opening_cost: float
    saving: float
    saving_share: float | None
    break_even: float | None
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    kept: tuple[str, ...]
    reassigned: Mapping[str, tuple[str, str]]
    today_handling_cost: float = 0.0
    breaches: tuple[Breach, ...] = ()

    @property
    def today_total_cost(self) -> float:
        return self.today_transport_cost + self.today_handling_cost + self.today_opening_cost


def compare(solution: Solution, plan: Plan, today: Baseline | None = None) -> Comparison | None:
    """What `plan` changes against today's network, or against direct shipping. A saving may be negative.

    It is None against direct shipping where the data has no cost for that, as for demand with no origin.
    """
    problem, ids = solution.problem, solution.problem.dataset.sites.ids
    old, expected = baseline_routing(problem, today or Baseline()), problem.flows.expected
    if (unit_costs := baseline_unit_costs(problem, old)) is None:
        return None
    handling, opening = (old.handling_cost(expected), old.opening_cost) if old else (0.0, 0.0)
    transport = old.transport_cost(expected) if old else float((unit_costs * expected).sum())
    total = transport + handling + opening
    old_hubs = tuple(ids[hub] for hub in old.hubs) if old else ()
    moves = enumerate(zip(served_by(old), served_by(routing_of(solution, plan)), strict=True)) if old else ()
    return Comparison(
        direct=old is None,
        today_transport_cost=transport,
        today_opening_cost=opening,
        saving=total - plan.total_cost,
        saving_share=1 - plan.total_cost / total if total else None,
        break_even=plan.total_cost / total if total and old is None else None,
        opened=tuple(hub for hub in plan.hubs if hub not in old_hubs),
        closed=tuple(hub for hub in old_hubs if hub not in plan.hubs),
        kept=tuple(hub for hub in old_hubs if hub in plan.hubs),
        reassigned={ids[site]: (ids[a], ids[b]) for site, (a, b) in moves if a != b and NO_HUB not in (a, b)},
        today_handling_cost=handling,
        breaches=breaches(problem, old) if old else (),
    )


def served_by(routing: Routing) -> Indices:
    """Each site's hub on the side that the allocation is about, or `NO_HUB` if it has no flow on that side."""
    problem = routing.problem
    first, last = main_hubs(routing)
    if not problem.rules.ties_origins:
        return last
    sends = problem.lanes.sent(problem.flows.expected, len(first)) > 0
    return np.where(sends, first, last if problem.rules.ties_destinations else NO_HUB)


def baseline_unit_costs(problem: Problem, today: Routing | None) -> Vector | None:
    """What a unit of each lane pays today, with handling. None if it ships direct, and that has no cost."""
    if today:
        return today.unit_costs
    costs = problem.tariff.shipping_factor * problem.tariff.cost(problem.lanes.origins, problem.lanes.destinations)
    return None if problem.dataset.plants == () or np.isnan(costs).any() else costs


def baseline_routing(problem: Problem, today: Baseline) -> Routing | None:
    """Today's network as it runs, whatever the rules, limits and capacities for the new one. None if it is direct."""
    sites = problem.dataset.sites
    is_hub = site_mask(sites, today.hubs, "Today's hubs")
    site_mask(sites, [*today.first_hub, *today.first_hub.values()], "Today's allocations")
    if not today.hubs:
        if today.first_hub:
            raise InputError("Today's allocations need today's hubs. List the hubs too.")
        return None
    fixed = {sites.index(site): sites.index(hub) for site, hub in today.first_hub.items()}
    faults = []
    for site, hub in fixed.items():
        if not is_hub[hub]:
            faults.append(f"Today, {sites.names[site]} sends to {sites.names[hub]}, which is not one of today's hubs.")
        elif is_hub[site] and site != hub:
            faults.append(f"Today, {sites.names[site]} is a hub, so it cannot send to {sites.names[hub]} first.")
    raise_faults(faults)
    unlimited = without_limits(problem)
    routing = route(unlimited, cheapest_network(unlimited.case(0.5), np.flatnonzero(is_hub), fixed))
    lanes, unknown = problem.lanes, ~np.isfinite(routing.unit_costs)
    cause = "has no route through today's hubs for which the cost table holds every leg"
    raise_faults(problem.dataset.pair_faults(lanes.origins[unknown], lanes.destinations[unknown], "flow", cause))
    return routing


def without_limits(problem: Problem) -> Problem:
    return replace(problem, tariff=replace(problem.tariff, first_limit=Limit(), last_limit=Limit()))


def breaches(problem: Problem, routing: Routing, planned: Vector | None = None) -> tuple[Breach, ...]:
    """Where a network breaks the problem's limits, or its full capacities at the expected flows. The worst come first.

    With `planned` flows, it is their loads that count, against the capacities less the reserve.
    """
    ids, rules = problem.dataset.sites.ids, problem.rules
    capacities = (rules.capacities if planned is None else rules.usable_capacities)[routing.hubs]
    loads = routing.loads(problem.flows.expected if planned is None else planned)
    found = [
        Breach("capacity", ids[routing.hubs[slot]], float(loads[slot]), float(capacities[slot]))
        for slot in np.flatnonzero(loads > capacities * (1 + LOAD_TOLERANCE))
    ]
    if problem.tariff.first_limit or problem.tariff.last_limit:
        found += _long_legs(problem, routing)
    return tuple(sorted(found, key=lambda breach: breach.limit / breach.value))


def _long_legs(problem: Problem, routing: Routing) -> Iterator[Breach]:
    tariff, ids = problem.tariff, problem.dataset.sites.ids
    legs = {kind: (starts, ends) for kind, _, starts, ends in route_legs(routing)}
    collected = tuple(part[legs["collection"][0] != POOL] for part in legs["collection"])
    delivered = tuple(np.concatenate(parts) for parts in zip(legs["delivery"], legs["direct"], strict=True))
    checks: list[tuple[BreachKind, float | None, tuple[Indices, ...], Indices]] = [
        ("leg_cost", tariff.first_limit.cost, collected, collected[0]),
        ("leg_distance", tariff.first_limit.distance, collected, collected[0]),
        ("delivery_cost", tariff.last_limit.cost, delivered, delivered[1]),
        ("delivery_distance", tariff.last_limit.distance, delivered, delivered[1]),
    ]
    for kind, limit, (starts, ends), sites in checks:
        if limit is not None:
            longest = np.zeros(len(ids))
            np.maximum.at(longest, sites, (tariff.cost if kind.endswith("cost") else tariff.distance)(starts, ends))
            yield from (Breach(kind, ids[s], float(longest[s]), limit) for s in np.flatnonzero(longest > limit))
