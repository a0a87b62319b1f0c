"""Tables of one plan's hubs, sites, plants and routes, at the expected flows unless a heading says otherwise."""

from collections.abc import Sequence

import numpy as np

from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.bill import site_weights
from fuzzyhub.core.networks.loads import hub_loads
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.networks.served import NO_HUB, main_hubs, route_origins, supplied_volumes
from fuzzyhub.core.networks.shares import route_costs, trips
from fuzzyhub.core.results.measures import baseline_service, comparison, plan_routing, plan_service
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.terms.hub_sizes import HubSizes
from fuzzyhub.figures.labels import in_sentence, listed, site_names
from fuzzyhub.figures.roles import plant_sites, site_roles
from fuzzyhub.figures.short_names import name_cutter
from fuzzyhub.report import columns as col
from fuzzyhub.report.network.supply import products_made
from fuzzyhub.report.table import Column, Row, Table

_DIRECT = "Direct"


def hubs_table(solution: Solution, plan: Plan, today: Baseline | None = None) -> Table:
    """The hubs, the busiest first. If `today` has hubs, it says which open and which stay."""
    problem, routing = solution.problem, plan_routing(solution, plan)
    hubs, expected, count = routing.hubs, problem.flows.expected, len(problem.dataset.sites)
    collected, served = (np.bincount(of[of != NO_HUB], minlength=count)[hubs] for of in main_hubs(routing))
    throughput, plants = routing.loads(expected, "throughput"), plant_sites(problem)
    delivered = np.bincount(routing.second + 1, routing.carried(expected), len(hubs) + 1)[1:]
    columns: Row = {col.HUB: _names(solution)[hubs], col.ID: plan.hubs}
    if plants is None:
        columns[col.SITES_COLLECTED] = collected
        if problem.rules.allocation != "single":
            columns[col.SITES_SERVED] = served
        columns[col.VOLUME_COLLECTED] = routing.loads(expected, "collected")
    else:
        columns[col.CUSTOMERS_SERVED] = served
        if len(plants):
            columns[col.SUPPLIED_BY] = _suppliers(solution, routing)
    if not np.allclose(delivered, throughput):
        columns[col.VOLUME_DELIVERED] = delivered
    columns[col.THROUGHPUT] = throughput
    columns[col.SHARE_OF_VOLUME] = throughput / (expected.sum() or 1)
    if problem.tariff.handling.any():
        columns[col.HANDLING_COST] = problem.tariff.handling[hubs] * throughput
    fixed_costs = problem.tariff.fixed_costs[hubs]
    if sizes := problem.tariff.term(HubSizes):
        fixed_costs = fixed_costs + sizes.costs[hubs, routing.network.sizes]
        built = np.array([plan.sizes.get(hub, np.nan) for hub in plan.hubs])
        columns[col.SIZE_BUILT] = built / problem.settings.capacity_periods
    if fixed_costs.any():
        columns[col.FIXED_COST] = fixed_costs
    if today and today.hubs and (change := comparison(solution, plan, today)):
        columns[col.AGAINST_TODAY] = ["Opens" if hub in change.opened else "Stays" for hub in plan.hubs]
    return Table(columns, details=_needless_ids(columns[col.HUB], plan.hubs)).largest_first(col.THROUGHPUT)


def loads_table(solution: Solution, plan: Plan) -> Table:
    """Each hub's load as expected, as planned and at the worst, against its capacity if it has one."""
    problem, routing = solution.problem, plan_routing(solution, plan)
    loads, (expected, planned, worst) = hub_loads(routing, plan.alpha), col.loads(problem)
    columns = {col.HUB: _names(solution)[routing.hubs], expected: loads.expected, planned: loads.planned}
    if problem.flows.kind != "crisp" or problem.lanes.history:
        columns[worst] = loads.worst
    if problem.has_capacities:
        columns[col.CAPACITY] = np.where(np.isfinite(loads.capacities), loads.capacities, np.nan)
        columns[col.EXPECTED_USE] = _ratio(loads.expected, columns[col.CAPACITY])
        if worst in columns:
            columns[col.WORST_USE] = _ratio(loads.worst, columns[col.CAPACITY])
    return Table(columns).largest_first(expected)


def largest_served(solution: Solution, plan: Plan, most: int = 3) -> dict[str, str]:
    """For each hub's id, the names of the other sites to which it delivers most."""
    problem, routing, names = solution.problem, plan_routing(solution, plan), _names(solution)
    received = problem.lanes.received(problem.flows.expected, len(problem.dataset.sites))
    order = np.argsort(-received, kind="stable")[: np.count_nonzero(received)]
    last, cut = main_hubs(routing)[1][order], name_cutter(names)
    served = (order[(last == hub) & (order != hub)][:most] for hub in routing.hubs)
    texts = (", ".join(in_sentence(cut(name, 24)) for name in names[sites]) for sites in served)
    return dict(zip(plan.hubs, texts, strict=True))


def plants_table(solution: Solution, plan: Plan) -> Table:
    """What each plant supplies and to which hubs, against any capacity in the file. Empty if there are no plants."""
    problem, routing, names = solution.problem, plan_routing(solution, plan), _names(solution)
    plants, capacities = plant_sites(problem), problem.dataset.sites.capacities
    if plants is None or not len(plants):
        return Table({})
    volumes, links = supplied_volumes(routing)[plants], trips(routing)["collection"]
    columns: Row = {
        col.PLANT: names[plants],
        col.VOLUME_SUPPLIED: volumes,
        col.SHARE_OF_VOLUME: volumes / (volumes.sum() or 1),
    }
    if capacities is not None and np.isfinite(capacities[plants]).any():
        own = capacities[plants] / problem.settings.capacity_periods
        columns[col.CAPACITY] = np.where(np.isfinite(own), own, np.nan)
        columns[col.EXPECTED_USE] = _ratio(volumes, columns[col.CAPACITY])
    if problem.dataset.products:
        columns[col.MAKES] = [products_made(plan, problem.dataset.sites.ids[plant]) for plant in plants]
    fed = []
    for plant in plants.tolist():
        itself = [plant] if plant in routing.hubs else []
        fed.append(itself + links.ends[links.starts == plant].tolist())
    return Table(columns | {col.FEEDS: [listed(names[hubs].tolist(), 8) for hubs in fed]})


def allocations_table(solution: Solution, plan: Plan, today: Baseline | None = None) -> Table:
    """Who serves each site and at what cost, and where it sends first. Of a supply network, the customers alone.

    A site with several hubs is listed under its main one. If `today` has hubs, it shows who is reassigned.
    """
    problem, routing, names = solution.problem, plan_routing(solution, plan), _names(solution)
    sites, (first, last) = problem.dataset.sites, main_hubs(routing)
    received = problem.lanes.received(problem.flows.expected, len(sites))
    costs, is_supply = plan_service(solution, plan).site_costs, plant_sites(problem) is not None
    columns: Row = {col.SITE: names[:-1], col.ID: sites.ids}
    if not is_supply:
        columns |= _sending_columns(solution, plan, first)
    columns[col.SERVED_FROM] = np.where((last == NO_HUB) & (received > 0), _DIRECT, names[last])
    if problem.geography.source:
        distances = np.where(last == NO_HUB, np.nan, problem.geography.distance(last, np.arange(len(sites))))
        columns[col.DISTANCE_KM if problem.geography.is_in_km else col.DISTANCE] = distances
    crossings = np.where(last == NO_HUB, 0, problem.geography.crossings(last, np.arange(len(sites))))
    if crossings.any():
        columns[col.CROSSINGS] = crossings
    columns |= {col.VOLUME_RECEIVED: received, col.COST_TO_SERVE: costs, col.COST_PER_UNIT: _ratio(costs, received)}
    if today and today.hubs and (change := comparison(solution, plan, today)):
        if before := baseline_service(solution, today):
            columns[col.COST_TO_SERVE_TODAY] = before.site_costs
        moves, name_of = change.reassigned, site_names(sites)
        columns[col.REASSIGNED_FROM] = [name_of[moves[site][0]] if site in moves else "" for site in sites.ids]
    table = Table(columns, details=_needless_ids(names[:-1], sites.ids))
    if is_supply:
        return table.rows(problem.lanes.receivers)
    return table.rows(np.array(site_roles(problem)) != "candidate") if problem.settings.only_candidates else table


def routes_table(solution: Solution, plan: Plan) -> Table:
    """Every route that carries flow: a lane that is split has several. "Transport cost" adds up to the plan's."""
    problem, routing, names = solution.problem, plan_routing(solution, plan), _names(solution)
    expected, planned = map(routing.carried, (problem.flows.expected, problem.case(plan.alpha).flows))
    first, second = (np.append(routing.hubs, NO_HUB)[slots] for slots in (routing.first, routing.second))
    destinations = problem.lanes.destinations[routing.lane]
    origins, unit_costs = route_origins(routing), route_costs(routing)
    columns = {
        col.ORIGIN: names[origins],
        col.FIRST_HUB: np.where(routing.by_hubs, names[first], _DIRECT),
        col.SECOND_HUB: names[second],
        col.DESTINATION: names[destinations],
        col.EXPECTED_FLOW: expected,
        col.PLANNED_FLOW: planned,
        col.UNIT_COST: unit_costs.transport,
        col.TRANSPORT_COST: unit_costs.transport * expected,
    }
    if problem.tariff.handling.any():
        columns[col.HANDLING_COST] = unit_costs.handling * expected
    if relays := {(start, end): via for start, end, via in routing.network.relays}:
        columns[col.RELAYED_AT] = names[[relays.get(pair, NO_HUB) for pair in zip(first, second, strict=True)]]
    if problem.dataset.products and routing.product is not None:
        columns[col.PRODUCT] = np.array(problem.plants.products, dtype=object)[routing.product]
    if len(routing.lane) > len(problem.lanes):
        columns[col.SHARE_OF_LANE] = routing.share
    if (origins == POOL).all():
        del columns[col.ORIGIN]
    order = np.argsort(routing.lane, kind="stable")
    return Table(columns).rows(order[expected[order] > 0])


def _sending_columns(solution: Solution, plan: Plan, first: np.ndarray) -> Row:
    problem, routing = solution.problem, plan_routing(solution, plan)
    every, expected = np.arange(len(first)), problem.flows.expected
    collected = trips(routing)["collection"]
    columns = {
        col.FIRST_HUB: _names(solution)[first],
        col.VOLUME_SENT: problem.lanes.sent(expected, len(first)),
        col.UNIT_COST_TO_HUB: np.where(first == NO_HUB, np.nan, problem.geography.cost(every, np.maximum(first, 0))),
        col.COLLECTION_COST: np.bincount(collected.starts, collected.costs, len(first)).astype(float),
    }
    if problem.is_ranked:
        columns[col.RANK_WEIGHT] = site_weights(routing, problem.case(plan.alpha))
    return columns


def _suppliers(solution: Solution, routing: Routing) -> list[str]:
    """The plants that feed each hub, the main one first, or else the hubs that do."""
    links, names, plants = trips(routing), _names(solution), plant_sites(solution.problem)
    texts = []
    for hub in routing.hubs.tolist():
        feeds, others = (
            legs.starts[legs.ends == hub][np.argsort(-legs.volumes[legs.ends == hub])].tolist()
            for legs in (links["collection"], links["transfer"])
        )
        own = [hub] if plants is not None and hub in plants else []
        texts.append(listed([*names[own + feeds], *(f"via {name}" for name in names[others])], 3))
    return texts


def _needless_ids(names: np.ndarray, ids: Sequence[str]) -> list[Column]:
    return [col.ID] if names.tolist() == list(ids) else []


def _ratio(values: np.ndarray, bases: np.ndarray) -> np.ndarray:
    return np.divide(values, bases, out=np.full(len(values), np.nan), where=bases > 0)


def _names(solution: Solution) -> np.ndarray:
    """By position, with a blank at the end for `NO_HUB` and `POOL`."""
    return np.array([*site_names(solution.problem.dataset.sites).values(), ""], dtype=object)
