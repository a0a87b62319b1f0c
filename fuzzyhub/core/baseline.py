"""Today's network, and the like-for-like difference that a plan makes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fuzzyhub.core.arrays import Matrix
from fuzzyhub.core.errors import InputError, raise_faults
from fuzzyhub.core.network import Network, onward_routes, opening_cost, route
from fuzzyhub.core.problem import Problem
from fuzzyhub.core.settings import site_list
from fuzzyhub.core.sites import site_mask
from fuzzyhub.core.solution import Plan, Solution, network_of


@dataclass(frozen=True)
class Baseline:
    """Today's hubs, or none for direct shipping. A site not in `first_hub` uses its cheapest hub."""

    hubs: tuple[str, ...] = ()
    first_hub: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "hubs", site_list(self.hubs))
        object.__setattr__(self, "first_hub", dict(self.first_hub))


@dataclass(frozen=True)
class Comparison:
    """A plan against today, both at the expected flows with every leg in full.

    `reassigned` maps a site to its (old, new) first hub. Against direct shipping, `break_even` is the share
    of the unit costs at which direct shipping would cost as much as the plan.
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


def compare(solution: Solution, plan: Plan, today: Baseline | None = None) -> Comparison:
    """What `plan` changes against today's network, or against direct shipping. A saving may be negative."""
    problem, ids = solution.problem, solution.problem.dataset.sites.ids
    network = baseline_network(problem, today or Baseline())
    transport = float((baseline_unit_costs(problem, network) * problem.flows.expected).sum())
    opening = opening_cost(problem.case(None), network) if network else 0.0
    total = transport + opening
    old_hubs = tuple(ids[hub] for hub in network.hubs) if network else ()
    moves = enumerate(zip(network.first_hub, network_of(plan).first_hub, strict=True)) if network else ()
    sends = problem.flows.expected.sum(axis=1) > 0
    return Comparison(
        direct=network is None,
        today_transport_cost=transport,
        today_opening_cost=opening,
        saving=total - plan.total_cost,
        saving_share=1 - plan.total_cost / total if total else None,
        break_even=plan.total_cost / total if total and network is None else None,
        opened=tuple(hub for hub in plan.hubs if hub not in old_hubs),
        closed=tuple(hub for hub in old_hubs if hub not in plan.hubs),
        kept=tuple(hub for hub in old_hubs if hub in plan.hubs),
        reassigned={ids[site]: (ids[old], ids[new]) for site, (old, new) in moves if old != new and sends[site]},
    )


def baseline_unit_costs(problem: Problem, network: Network | None) -> Matrix:
    """What a unit pays on each lane in a network, or when shipped direct."""
    return route(problem.case(None), network).unit_costs if network else problem.dataset.costs


def baseline_network(problem: Problem, today: Baseline) -> Network | None:
    """Today's network, or None for direct shipping. It need not obey the rules for the new one."""
    sites, case = problem.dataset.sites, problem.case(0.5)
    is_hub = site_mask(sites, today.hubs, "Today's hubs")
    site_mask(sites, [*today.first_hub, *today.first_hub.values()], "Today's allocations")
    if not today.hubs:
        if today.first_hub:
            raise InputError("Today's allocations need today's hubs. List the hubs too.")
        return None
    hubs = np.flatnonzero(is_hub)
    legs = case.costs[:, hubs]
    bills = case.volumes[:, None] * legs + case.flows @ onward_routes(case, hubs)[0].T
    first_hub = hubs[np.lexsort((legs, bills))[:, 0]]
    first_hub[hubs] = hubs
    faults = []
    for site_id, hub_id in today.first_hub.items():
        site, hub = sites.index(site_id), sites.index(hub_id)
        if not is_hub[hub]:
            faults.append(f"Today, {sites.names[site]} sends to {sites.names[hub]}, which is not one of today's hubs.")
        elif is_hub[site] and site != hub:
            faults.append(f"Today, {sites.names[site]} is a hub, so it cannot send to {sites.names[hub]} first.")
        first_hub[site] = hub
    raise_faults(faults)
    return Network.of(first_hub)
