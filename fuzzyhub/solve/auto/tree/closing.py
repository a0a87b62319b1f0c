"""Ways to be done with a region other than by its bound: listing its hub sets, or solving for its fixed hubs."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.solve.auto.bounds.region import Region
from fuzzyhub.solve.auto.case.instance import hub_set, undominated
from fuzzyhub.solve.auto.networks.fitting import good_network, routed
from fuzzyhub.solve.auto.tree.nodes import Node, Result, SearchView
from fuzzyhub.solve.models.fixed_hubs import TieModel

_LISTING_WORK = 1_000_000
# How far the objective of HiGHS's ties may be from its bound, by its tolerances alone.
_SOLVER_TOLERANCE = 1e-7


def closes_directly(region: Region, prices: Vector, view: SearchView, result: Result) -> bool:
    """Close a region that holds few enough networks by evaluating each exactly. Says whether it did."""
    instance = region.instance
    work = instance.set_work(len(region.open) + region.most)
    if instance.allocates_exactly and region.has_at_most(max(_LISTING_WORK // work, 1)):
        for count in range(region.fewest, region.most + 1):
            _list_hub_sets(region, count, view, result)
        return True
    if region.most:
        return False
    hubs = np.sort(region.open)
    if hub_set(hubs) in view.solved or (instance.sides.tied and instance.options(instance.legs(hubs)) is None):
        return True
    if not instance.sides.tied or np.count_nonzero(region.live) == instance.rows:
        ties = (
            slots_of(region, region.live.argmax(axis=1)) if instance.sides.tied else np.zeros(instance.rows, np.int64)
        )
        cutoff = view.cutoff_in(region) * view.scaled.objective * (1 + 1e-12)
        found, bound = routed(instance, hubs, ties, prices[hubs], view.stop, cutoff)
        result.add(found)
        if not found or found.overload or bound < found.value * (1 - 1e-9):
            result.drop(region, bound / view.scaled.objective, view)
        return True
    result.add(listed := instance.listed_candidate(hubs))
    return listed is not None


def solve_ties(node: Node, prices: Vector, view: SearchView, result: Result) -> None:
    """Hand the ties of fixed hubs to HiGHS."""
    region, instance, size = node.region, node.region.instance, view.scaled.objective
    arrays, hubs, cutoff = instance.arrays, np.sort(region.open), view.cutoff_in(region)
    legs = instance.legs(hubs)
    options = instance.options(legs)
    assert options
    ranked, plain = options
    # Splits on ranks leave many regions with the same hubs. One model for all of them spares the rest.
    is_for_all = not len(region.live) or (len(region.low) > 0 and instance.rows_stand_alone and not instance.is_limited)
    live = (plain < np.inf) & (is_for_all or region.live[:, np.argsort(region.open)])
    if instance.rows_stand_alone and not instance.is_limited:
        live &= undominated(ranked, np.where(live, plain, np.inf))
    model = TieModel(arrays, legs, live, size)
    if instance.rows_stand_alone:
        model.add_ties(ranked, plain, arrays.sent, instance.weights)
    elif arrays.paired and not len(arrays.direct):
        model.add_ties(
            ranked, arrays.received[:, None] * np.where(live, legs.far.T, 0.0), arrays.sent, instance.weights
        )
        model.add_transfers()
    else:
        model.add_ties(ranked * (not len(arrays.direct)), np.zeros(live.shape), np.zeros(len(live)), instance.weights)
        model.add_routes()
    ties, bound = model.solve(cutoff * size, view.tolerance / 2, view.stop)
    found = None if ties is None else routed(instance, hubs, ties, prices[hubs], view.stop)[0]
    result.add(found)
    bound = cutoff if bound >= cutoff * size else max(bound / size, node.bound)
    if view.stop():
        result.children.append(replace(node, bound=bound))
        return
    if not found or found.overload or found.value / size > bound * (1 + view.tolerance + _SOLVER_TOLERANCE):
        result.drop(region, bound, view)
    elif view.keep == 1:
        result.floor = min(result.floor, max(bound, found.value / size * (1 - view.tolerance)))
    if is_for_all:
        result.solved.append(hub_set(hubs))


def slots_of(region: Region, columns: Indices) -> Indices:
    """From columns of a region with fixed hubs to places among those hubs in ascending order."""
    return np.argsort(np.argsort(region.open))[columns]


def _list_hub_sets(region: Region, count: int, view: SearchView, result: Result) -> None:
    instance, guess = region.instance, view.scaled.guess
    chosen = np.array(list(combinations(region.undecided, count)), dtype=np.int64)
    hub_sets = np.hstack([chosen, np.tile(region.open, (len(chosen), 1))])
    for hubs in hub_sets[np.argsort(instance.values(hub_sets, guess), kind="stable")[: view.keep]]:
        result.add(good_network(instance, hubs, guess, view.stop))
