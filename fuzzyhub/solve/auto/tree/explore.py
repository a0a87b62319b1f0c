"""The work on one node of the branch and bound: raise its bound, rule out what it can, and split the rest."""

from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.solve.auto.bounds.lane_relaxation import LaneRelaxation
from fuzzyhub.solve.auto.bounds.region import Region
from fuzzyhub.solve.auto.bounds.relaxation import Certificate, Multipliers, Relaxation
from fuzzyhub.solve.auto.bounds.tie_relaxation import TieRelaxation
from fuzzyhub.solve.auto.case.instance import hub_set
from fuzzyhub.solve.auto.networks.fitting import good_network, mended
from fuzzyhub.solve.auto.networks.local_search import Lead
from fuzzyhub.solve.auto.tree.branching import split_on_choice, split_on_rank
from fuzzyhub.solve.auto.tree.closing import closes_directly, slots_of, solve_ties
from fuzzyhub.solve.auto.tree.nodes import Node, Result, SearchView

# Lanes × hubs. Beyond it, a site has one multiplier for each hub, not one for each lane.
_MOST_PATH_CELLS = 135_000_000
# What a cell takes in memory without ties, or without tables that rows share, against one with them.
_CELL_SIZE = 3
# A step is the stride times this power of the gap. The stride grows while the bound rises, and shrinks if not.
_GAP_POWER = 0.6
_ROOT_STRIDE = 0.5
_CHILD_STRIDE = 0.55
_LONGEST_STRIDE = 1.2
_GROWTH = 1.15
_SHRINKAGE = 0.7
# While too few networks are known to give a cutoff, the ascent aims this far above its bound.
_HOPED_GAP = 0.05
# The least passes before a split, and the share of the gap that a pass must close for the ascent to go on.
_ROOT_PATIENCE = 3
_PATIENCE = 2
_ROOT_PROGRESS = 0.05
_PROGRESS = 0.15
# A pass that loses this share of the gap has overshot, which is no sign of a stall.
_OVERSHOOT = 0.3
_MOST_PASSES = 24
_MOST_SPLITS_OF_ONE_HUB_SET = 12
_LEAD_LENGTH = 4
_WORK_PER_ROUND = 300_000_000


def explore(node: Node, view: SearchView) -> Result:
    """Work on a node until it is closed, or split, or has had its share of this round."""
    result, work = Result(), 0
    if view.stop():
        return Result([node])
    if closes_directly(node.region, _prices(view, node.start), view, result):
        return result
    relaxation = relax(view, node.region, node.start)
    if not relaxation.resumed and (certificate := relaxation.certify()):
        reached = max(certificate.bound, 0.0)
        node = replace(node, bound=max(node.bound, reached), reached=reached, stride=_ROOT_STRIDE)
    while work < _WORK_PER_ROUND:
        cutoff = view.cutoff_in(node.region)
        aim = cutoff if view.has_enough else min(cutoff, max(node.reached, 1.0) * (1 + _HOPED_GAP))
        gap = min(max(aim - node.reached, view.tolerance), max(node.reached, 1.0))
        relaxation.ascend(node.stride * gap**_GAP_POWER, relaxation.step_sizes.steps, gap)
        work += relaxation.cells * relaxation.step_sizes.steps
        if not (certificate := relaxation.certify()):
            break
        if certificate.bound >= cutoff:
            result.drop(node.region, certificate.bound, view)
            return result
        start = relaxation.multipliers()
        _try_rounding(relaxation, _prices(view, start), view, result)
        region = _tightened(relaxation.region, certificate, cutoff)
        result.drop(node.region, cutoff, view)
        if region is None or closes_directly(region, _prices(view, start), view, result):
            return result
        if len(region.undecided) < len(relaxation.region.undecided):
            relaxation = relax(view, region, start)
        else:
            relaxation.narrow(region)
        progress, start = (certificate.bound - node.reached) / gap, relaxation.multipliers()
        node = replace(
            node,
            region=region,
            bound=max(node.bound, certificate.bound),
            reached=max(node.reached, certificate.bound),
            start=start,
            stride=min(node.stride * (_GROWTH if progress > 0 else _SHRINKAGE), _LONGEST_STRIDE),
            passes=node.passes + 1,
        )
        if _has_stalled(node, progress):
            _split(node, relaxation, view, result)
            return result
    result.children.append(node)
    return result


def relax(view: SearchView, region: Region, start: Multipliers | None) -> Relaxation:
    """The tightest relaxation that fits in memory."""
    scaled, instance = view.scaled, region.instance
    if scaled.by_lane:
        if (
            scaled.by_whole_row
            or _CELL_SIZE * len(scaled.flows) * len(region.hubs) <= _MOST_PATH_CELLS
            or not region.most
        ):
            return LaneRelaxation(scaled, region, start, view.stop)
        kind = "coarse"
    elif instance.lanes_stay if region.most else instance.rows_stand_alone:
        kind = "alone"
    else:
        packs = scaled.row_packs
        cells = (packs.shares.size + _CELL_SIZE * packs.ends.size) * len(region.hubs)
        kind = "paths" if cells <= _MOST_PATH_CELLS else "coarse"
    return TieRelaxation(scaled, region, start, view.stop, kind)


def _has_stalled(node: Node, progress: float) -> bool:
    patience, enough = (_PATIENCE, _PROGRESS) if node.depth else (_ROOT_PATIENCE, _ROOT_PROGRESS)
    return node.passes >= patience and progress < enough and (progress > -_OVERSHOOT or node.passes >= _MOST_PASSES)


def _prices(view: SearchView, start: Multipliers | None) -> Vector:
    """Each candidate's price for a unit of load, in the case's own units."""
    prices = np.zeros(view.scaled.instance.candidates)
    if start:
        prices[start.hubs] = start.prices * view.scaled.unit_cost
    return prices


def _try_rounding(relaxation: Relaxation, prices: Vector, view: SearchView, result: Result) -> None:
    """Evaluate the hubs that the relaxation opens most."""
    region, instance, opened = relaxation.region, relaxation.region.instance, relaxation.opening.opened
    ranked = region.undecided[np.argsort(-opened, kind="stable")]
    count = min(max(round(opened.sum()), region.fewest), region.most)
    while count < region.most and not instance.least_loads.holds(np.concatenate([region.open, ranked[:count]])):
        count += 1
    hubs = np.concatenate([region.open, ranked[:count]])
    if (key := hub_set(hubs)) not in view.tried and key not in result.tried and instance.least_loads.holds(hubs):
        result.tried.append(key)
        result.lead = Lead(hubs, ranked[: _LEAD_LENGTH * count])
        hubs = view.local_search.polished(hubs, region.undecided) if view.keep == 1 else hubs
        cutoff = view.cutoff * view.scaled.objective
        result.add(good_network(instance, hubs, view.scaled.guess, view.stop, prices[hubs], cutoff))


def _tightened(region: Region, certificate: Certificate, cutoff: float) -> Region | None:
    """The region without the hubs and ties that would lift the bound to the cutoff."""
    room, penalties = cutoff - certificate.bound, certificate.tie_penalties
    penalties[:, : len(region.undecided)] += certificate.open_penalties
    return region.decided(certificate.close_penalties >= room, certificate.open_penalties >= room, penalties < room)


def _split(node: Node, relaxation: Relaxation, view: SearchView, result: Result) -> None:
    region, parts, hubs_are_fixed = node.region, [], not node.region.most
    prices, cutoff = _prices(view, node.start), view.cutoff_in(region)
    if node.hub_set_splits < _MOST_SPLITS_OF_ONE_HUB_SET:
        parts = split_on_rank(relaxation, min(cutoff - node.bound, 1.0))
    if hubs_are_fixed and not parts:
        if isinstance(relaxation, TieRelaxation) and (region.instance.is_limited or region.instance.sides.paired):
            hubs, ties = np.sort(region.open), slots_of(region, relaxation.likeliest_ties())
            result.add(mended(region.instance, hubs, ties, prices[hubs], view.stop, cutoff * view.scaled.objective))
        solve_ties(node, prices, view, result)
        return
    splits = node.hub_set_splits + hubs_are_fixed
    child = replace(node, stride=_CHILD_STRIDE, depth=node.depth + 1, hub_set_splits=splits, passes=0)
    result.children += [replace(child, region=part) for part in parts or split_on_choice(relaxation)]
