"""One plan's hubs, sites, plants and routes as DataFrames, at the expected flows unless a heading says otherwise."""

from typing import Any

import numpy as np
import pandas as pd

from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.networks.loads import hub_loads
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.networks.traffic import NO_HUB, main_hubs, traffic
from fuzzyhub.core.results.comparison import Baseline
from fuzzyhub.core.results.service import supplied_volumes
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.figures.labels import in_sentence, listed, load_titles, site_names
from fuzzyhub.figures.measures import baseline_service, comparison, plan_routing, plan_service
from fuzzyhub.figures.roles import plant_sites, site_roles
from fuzzyhub.figures.short_names import name_cutter

_DIRECT = "Direct"


def hubs_table(solution: Solution, plan: Plan, today: Baseline | None = None) -> pd.DataFrame:
    """The hubs, the busiest first. If `today` has hubs, it says which open and which stay."""
    problem, routing = solution.problem, plan_routing(solution, plan)
    hubs, expected, count = routing.hubs, problem.flows.expected, len(problem.dataset.sites)
    collected, served = (np.bincount(of[of != NO_HUB], minlength=count)[hubs] for of in main_hubs(routing))
    throughput, plants = routing.loads(expected, "throughput"), plant_sites(problem)
    delivered = np.bincount(routing.second + 1, routing.carried(expected), len(hubs) + 1)[1:]
    columns: dict[str, Any] = {"Hub": _names(solution)[hubs], "Id": plan.hubs}
    if plants is None:
        columns["Sites collected"] = collected
        if problem.rules.allocation != "single":
            columns["Sites served"] = served
        columns["Volume collected"] = routing.loads(expected, "collected")
    else:
        columns["Customers served"] = served
        if len(plants):
            columns["Supplied by"] = _suppliers(solution, routing)
    if not np.allclose(delivered, throughput):
        columns["Volume delivered"] = delivered
    columns["Throughput"] = throughput
    columns["Share of volume"] = throughput / (expected.sum() or 1)
    if problem.tariff.handling.any():
        columns["Handling cost"] = problem.tariff.handling[hubs] * throughput
    if problem.rules.opening_costs.any():
        columns["Fixed cost"] = problem.rules.opening_costs[hubs]
    if today and today.hubs and (change := comparison(solution, plan, today)):
        columns["Against today"] = ["Opens" if hub in change.opened else "Stays" for hub in plan.hubs]
    return pd.DataFrame(columns).sort_values("Throughput", ascending=False, kind="stable", ignore_index=True)


def loads_table(solution: Solution, plan: Plan) -> pd.DataFrame:
    """Each hub's load as expected, as planned and at the worst, against its capacity if it has one."""
    problem, routing = solution.problem, plan_routing(solution, plan)
    loads, (expected, planned, worst) = hub_loads(routing, plan.alpha), load_titles(problem)
    columns = {"Hub": _names(solution)[routing.hubs], expected: loads.expected, planned: loads.planned}
    if problem.flows.kind != "crisp" or problem.lanes.history:
        columns[worst] = loads.worst
    if problem.rules.has_capacities:
        columns["Capacity"] = np.where(np.isfinite(loads.capacities), loads.capacities, np.nan)
        columns["Expected use"] = _ratio(loads.expected, columns["Capacity"])
        if worst in columns:
            columns["Worst use"] = _ratio(loads.worst, columns["Capacity"])
    return pd.DataFrame(columns).sort_values(expected, ascending=False, kind="stable", ignore_index=True)


def largest_served(solution: Solution, plan: Plan, most: int = 3) -> dict[str, str]:
    """For each hub's id, the names of the other sites to which it delivers most."""
    problem, routing, names = solution.problem, plan_routing(solution, plan), _names(solution)
    received = problem.lanes.received(problem.flows.expected, len(problem.dataset.sites))
    order = np.argsort(-received, kind="stable")[: np.count_nonzero(received)]
    last, cut = main_hubs(routing)[1][order], name_cutter(names)
    served = (order[(last == hub) & (order != hub)][:most] for hub in routing.hubs)
    texts = (", ".join(in_sentence(cut(name, 24)) for name in names[sites]) for sites in served)
    return dict(zip(plan.hubs, texts, strict=True))


def plants_table(solution: Solution, plan: Plan) -> pd.DataFrame:
    """What each plant supplies and to which hubs, against any capacity in the file. Empty if there are no plants."""
    problem, routing, names = solution.problem, plan_routing(solution, plan), _names(solution)
    plants, capacities = plant_sites(problem), problem.dataset.sites.capacities
    if plants is None or not len(plants):
        return pd.DataFrame()
    volumes, links = supplied_volumes(routing)[plants], traffic(routing)["collection"]
    columns = {"Plant": names[plants], "Volume supplied": volumes, "Share of volume": volumes / (volumes.sum() or 1)}
    if capacities is not None and np.isfinite(capacities[plants]).any():
        own = capacities[plants] / problem.settings.capacity_periods
        columns["Capacity"] = np.where(np.isfinite(own), own, np.nan)
        columns["Expected use"] = _ratio(volumes, columns["Capacity"])
    fed = [[plant] * (plant in routing.hubs) + links.ends[links.starts == plant].tolist() for plant in plants.tolist()]
    return pd.DataFrame(columns | {"Feeds": [listed(names[hubs].tolist(), 8) for hubs in fed]})


def allocations_table(solution: Solution, plan: Plan, today: Baseline | None = None) -> pd.DataFrame:
    """Who serves each site and at what cost, and where it sends first. Of a supply network, the customers alone.

    A site with several hubs is listed under its main one. If `today` has hubs, it shows who is reassigned.
    """
    problem, routing, names = solution.problem, plan_routing(solution, plan), _names(solution)
    sites, (first, last) = problem.dataset.sites, main_hubs(routing)
    received = problem.lanes.received(problem.flows.expected, len(sites))
    costs, is_supply = plan_service(solution, plan).site_costs, plant_sites(problem) is not None
    columns: dict[str, Any] = {"Site": names[:-1], "Id": sites.ids}
    if not is_supply:
        columns |= _sending_columns(solution, plan, first)
    columns["Served from"] = np.where((last == NO_HUB) & (received > 0), _DIRECT, names[last])
    if sites.coordinates is not None:
        distances = np.where(last == NO_HUB, np.nan, problem.tariff.distance(last, np.arange(len(sites))))
        columns["Distance (km)" if sites.geographic else "Distance"] = distances
    columns |= {"Volume received": received, "Cost to serve": costs, "Cost per unit": _ratio(costs, received)}
    if today and today.hubs and (change := comparison(solution, plan, today)):
        if before := baseline_service(solution, today):
            columns["Cost to serve today"] = before.site_costs
        moves, name_of = change.reassigned, site_names(sites)
        columns["Reassigned from"] = [name_of[moves[site][0]] if site in moves else "" for site in sites.ids]
    table = pd.DataFrame(columns)
    if is_supply:
        return table.iloc[problem.lanes.receivers].reset_index(drop=True)
    return table[np.array(site_roles(problem)) != "candidate"] if problem.settings.only_candidates else table


def routes_table(solution: Solution, plan: Plan) -> pd.DataFrame:
    """Every route that carries flow: a lane that is split has several. "Transport cost" adds up to the plan's."""
    problem, routing, names = solution.problem, plan_routing(solution, plan), _names(solution)
    expected, planned = map(routing.carried, (problem.flows.expected, problem.case(plan.alpha).flows))
    first, second = (np.append(routing.hubs, NO_HUB)[slots] for slots in (routing.first, routing.second))
    destinations = problem.lanes.destinations[routing.lane]
    origins = problem.tariff.senders(
        problem.lanes.origins[routing.lane], np.where(routing.by_hubs, first, destinations)
    )
    unit_costs = routing.collection + routing.onward - routing.handling
    columns = {
        "Origin": names[origins],
        "First hub": np.where(routing.by_hubs, names[first], _DIRECT),
        "Second hub": names[second],
        "Destination": names[destinations],
        "Expected flow": expected,
        "Planned flow": planned,
        "Unit cost": unit_costs,
        "Transport cost": unit_costs * expected,
    }
    if problem.tariff.handling.any():
        columns["Handling cost"] = routing.handling * expected
    if routing.network.detours:
        columns["Share of lane"] = routing.share
    if (origins == POOL).all():
        del columns["Origin"]
    order = np.argsort(routing.lane, kind="stable")
    return pd.DataFrame(columns).iloc[order[expected[order] > 0]].reset_index(drop=True)


def _sending_columns(solution: Solution, plan: Plan, first: np.ndarray) -> dict[str, Any]:
    problem, routing = solution.problem, plan_routing(solution, plan)
    every, expected = np.arange(len(first)), problem.flows.expected
    paid = np.bincount(routing.lane, routing.carried(expected) * routing.collection * routing.by_hubs).astype(float)
    columns = {
        "First hub": _names(solution)[first],
        "Volume sent": problem.lanes.sent(expected, len(first)),
        "Unit cost to hub": np.where(first == NO_HUB, np.nan, problem.tariff.cost(every, np.maximum(first, 0))),
        "Collection cost": problem.lanes.sent(paid, len(first)),
    }
    if problem.is_ranked:
        columns["Rank weight (λ)"] = routing.site_weights(problem.case(plan.alpha))
    return columns


def _suppliers(solution: Solution, routing: Routing) -> list[str]:
    """The plants that feed each hub, the main one first, or else the hubs that do."""
    links, names, plants = traffic(routing), _names(solution), plant_sites(solution.problem)
    texts = []
    for hub in routing.hubs.tolist():
        feeds, others = (
            legs.starts[legs.ends == hub][np.argsort(-legs.volumes[legs.ends == hub])].tolist()
            for legs in (links["collection"], links["transfer"])
        )
        own = [hub] if plants is not None and hub in plants else []
        texts.append(listed([*names[own + feeds], *(f"via {name}" for name in names[others])], 3))
    return texts


def _ratio(values: np.ndarray, bases: np.ndarray) -> np.ndarray:
    return np.divide(values, bases, out=np.full(len(values), np.nan), where=bases > 0)


def _names(solution: Solution) -> np.ndarray:
    """By position, with a blank at the end for `NO_HUB` and `POOL`."""
    return np.array([*site_names(solution.problem.dataset.sites).values(), ""], dtype=object)
