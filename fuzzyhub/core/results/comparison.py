"""The like-for-like difference that a plan makes against today's network."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fuzzyhub.core.choices.starting_point import StartingPoint
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.checks import breaches
from fuzzyhub.core.networks.served import NO_HUB, served_by
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.results.solution import Plan, Solution, network_of, routing_of
from fuzzyhub.core.terms.site_states import CLOSED, Steps, states_of
from fuzzyhub.core.terms.term import Breach


@dataclass(frozen=True)
class Comparison:
    """A plan against today, both at the expected flows with every leg in full.

    `reassigned` maps a site to its (old, new) hub. Against direct shipping, `break_even` is the share of its rate
    at which it would cost as much as the plan. `breaches` are today's, the worst first. `grown` hubs add a size.
    `site_one_off_costs` has what the sites file asks for each hub that opens or closes.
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
    today_other_cost: float = 0.0
    grown: tuple[str, ...] = ()
    size_one_off_cost: float = 0.0
    site_one_off_costs: Mapping[str, float] = field(default_factory=dict)

    @property
    def changes(self) -> int:
        return len(self.opened) + len(self.closed) + len(self.grown)

    @property
    def today_total_cost(self) -> float:
        """Today's whole bill."""
        named = self.today_transport_cost + self.today_handling_cost + self.today_opening_cost
        return named + self.today_other_cost


def compare(solution: Solution, plan: Plan, today: Baseline | None = None) -> Comparison | None:
    """What `plan`, one of the plans of `solution`, changes against `today`. A saving may be negative.

    Without today's hubs it is set against direct shipping. The result is None where the data has no cost for that, as
    for demand with no origin.
    """
    problem, ids = solution.problem.with_today(today), solution.problem.dataset.sites.ids
    if (old := today_routing(problem)) is None:
        return None
    paid, old_hubs = bill(old, problem.flows.expected), tuple(ids[hub] for hub in old.hubs)
    moves = enumerate(zip(served_by(old), served_by(routing_of(solution, plan)), strict=True)) if old_hubs else ()
    steps, sites = Steps.of(problem.tariff.given, StartingPoint(old_hubs)), problem.dataset.sites
    states = states_of(network_of(plan), len(ids))
    changed = steps.changed(steps.today, states)
    columns = (sites.costs_to_open, steps.today == CLOSED), (sites.costs_to_close, states == CLOSED)
    return Comparison(
        direct=not old_hubs,
        today_transport_cost=paid.transport,
        today_opening_cost=paid.fixed,
        saving=paid.total - plan.total_cost,
        saving_share=1 - plan.total_cost / paid.total if paid.total else None,
        break_even=plan.total_cost / paid.total if paid.total and not old_hubs else None,
        opened=tuple(hub for hub in plan.hubs if hub not in old_hubs),
        closed=tuple(hub for hub in old_hubs if hub not in plan.hubs),
        kept=tuple(hub for hub in old_hubs if hub in plan.hubs),
        reassigned={ids[site]: (ids[a], ids[b]) for site, (a, b) in moves if a != b and NO_HUB not in (a, b)},
        today_handling_cost=paid.handling,
        breaches=breaches(old) if old_hubs else (),
        today_other_cost=paid.further,
        grown=tuple(ids[site] for site in changed if CLOSED not in (steps.today[site], states[site])),
        size_one_off_cost=steps.cost(steps.today, states),
        site_one_off_costs={
            ids[site]: float(column[site])
            for column, applies in columns
            for site in changed
            if column is not None and applies[site] and not np.isnan(column[site])
        },
    )
