"""Each site's cheapest hub among given hubs, with no regard to capacities or rank weights."""

from collections.abc import Mapping

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.networks.network import LegTable, Network
from fuzzyhub.core.networks.relays import with_cheapest_relays
from fuzzyhub.core.networks.sourcing import equipped

_MOST_SWEEPS = 20
# Stands for a forbidden route while bills are added up, so that a lane with no flow still counts against it.
_FORBIDDEN = 1e250


def cheapest_network(
    case: Case, hubs: Indices, fixed: Mapping[int, int] | None = None, may_extend: bool = True
) -> Network:
    """Every site that `fixed` does not tie uses its cheapest hub. With `single`, none gains by changing alone.

    Ties are chosen by the unit. Under whole trucks, the network then gets its cheapest relays, and likewise its supply
    and its sizes. A hub with a capacity of its own adds a size only if it `may_extend`.
    """
    problem, hubs = case.problem, np.sort(hubs)
    if problem.rules.allocation == "multiple":
        return equipped(case, Network.of(case, hubs), may_extend)
    legs = LegTable(problem, hubs, None)
    given = {**(fixed or {}), **{hub: hub for hub in hubs.tolist()}}
    closeness = _closeness(problem, hubs)
    ties = np.lexsort((closeness, tie_bills(case, legs)))[:, 0]
    ties[list(given)] = legs.slots[list(given.values())]
    if problem.rules.allocation == "single":
        _settle(case, legs, ties, np.setdiff1d(np.union1d(problem.lanes.senders, problem.lanes.receivers), list(given)))
    return equipped(case, with_cheapest_relays(case, Network.of(case, hubs, hubs[ties])), may_extend)


def nearest_hubs(problem: Problem, hubs: Indices, sites: Indices) -> Indices:
    """A tie for sites whose tie changes no figure."""
    return hubs[_closeness(problem, hubs, sites).argmin(axis=1)]


def _closeness(problem: Problem, hubs: Indices, sites: Indices | None = None) -> Matrix:
    sites = (np.arange(len(problem.dataset.sites)) if sites is None else sites)[:, None]
    there, back = problem.geography.cost(sites, hubs), problem.geography.cost(hubs, sites)
    return np.nan_to_num(np.where(np.isnan(there), back, there), nan=np.inf)


def _lane_bills(case: Case, legs: LegTable, lanes: Indices | slice, first: Matrix, onward: Matrix) -> Matrix:
    """Lanes along the last axis."""
    first_flows, flows = case.first_flows[lanes], case.flows[lanes]
    with np.errstate(invalid="ignore"):
        bills = np.fmin(first_flows * first + flows * onward, first_flows * legs.direct[lanes])
    return np.fmin(bills, _FORBIDDEN)


def tie_bills(case: Case, legs: LegTable) -> Matrix:
    """[site, slot]: the bill of the lanes that a tie decides, when their other ends are free."""
    rules, lanes, (slots, count) = case.problem.rules, case.problem.lanes, legs.last.shape
    bills, every = np.zeros((slots, count)), slice(None)
    onward = legs.onward(legs.through)[0] if rules.ties_origins else legs.last
    for slot in range(slots):
        if rules.ties_origins:
            costs = _lane_bills(case, legs, every, legs.first[lanes.origins, slot], onward[slot, lanes.destinations])
            bills[slot] += lanes.sent(costs, count)
        if rules.ties_destinations:
            first = (legs.first + legs.through[:, slot]).argmin(axis=1)[lanes.origins]
            rest = legs.through[first, slot] + legs.last[slot, lanes.destinations]
            bills[slot] += lanes.received(_lane_bills(case, legs, every, legs.first[lanes.origins, first], rest), count)
    return bills.T


def _settle(case: Case, legs: LegTable, ties: Indices, movable: Indices) -> None:
    lanes, slots = case.problem.lanes, np.arange(len(legs.hubs))[:, None]
    ends = np.concatenate([lanes.origins, np.where(lanes.origins == lanes.destinations, -1, lanes.destinations)])
    order = np.argsort(ends, kind="stable")
    starts, order = np.searchsorted(ends[order], np.arange(len(ties) + 1)), order % len(lanes)
    for _ in range(_MOST_SWEEPS):
        before = ties.copy()
        for site in movable:
            own = order[starts[site] : starts[site + 1]]
            origins, destinations = lanes.origins[own], lanes.destinations[own]
            first, second = (np.where(end == site, slots, ties[end]) for end in (origins, destinations))
            onward = legs.through[first, second] + legs.last[second, destinations]
            bills = _lane_bills(case, legs, own, legs.first[origins, first], onward).sum(axis=1)
            if bills.min() < bills[ties[site]] * (1 - 1e-12):
                ties[site] = bills.argmin()
        if (ties == before).all():
            return
