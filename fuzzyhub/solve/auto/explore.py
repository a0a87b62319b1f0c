"""The work on one node of the branch and bound: raise its bound, rule out what it can, and split the rest."""

from collections.abc import Container
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from fuzzyhub.core.arrays import Indices
from fuzzyhub.solve.auto.branching import split_on_hub, split_on_rank
from fuzzyhub.solve.auto.instance import Candidate
from fuzzyhub.solve.auto.region import Region
from fuzzyhub.solve.auto.relaxation import Certificate, Multipliers, Relaxation
from fuzzyhub.solve.auto.scaling import Scaled
from fuzzyhub.solve.control import Stop

HubSet = tuple[int, ...]

_STEPS_PER_PASS = 28
# A step is the stride times this power of the gap. The stride grows while the bound rises, and shrinks if not.
_GAP_POWER = 0.6
_ROOT_STRIDE = 0.5
_CHILD_STRIDE = 0.55
_LONGEST_STRIDE = 1.2
_GROWTH = 1.15
_SHRINKAGE = 0.7
# Closed hubs are treated as this much open, so that their multipliers fall again when they are not needed.
_LEAK_PER_GAP = 2.4
_MOST_LEAK = 0.007
# The least passes before a split, and the share of the gap that a pass must close for the ascent to go on.
_ROOT_PATIENCE = 3
_PATIENCE = 2
_ROOT_PROGRESS = 0.05
_PROGRESS = 0.15
# A pass that loses this share of the gap has overshot, which is no sign of a stall.
_OVERSHOOT = 0.3
_MOST_PASSES = 24
_MOST_SPLITS_OF_ONE_HUB_SET = 12
_WORK_PER_ROUND = 300_000_000
_LISTING_WORK = 1_000_000


@dataclass(frozen=True, eq=False)
class Node:
    """A region with a bound in scaled units. `reached` is the part of it that the multipliers in `start` earned."""

    region: Region
    stride: float = _ROOT_STRIDE
    bound: float = 0.0
    reached: float = 0.0
    start: Multipliers | None = None
    depth: int = 0
    hub_set_splits: int = 0
    passes: int = 0


@dataclass(frozen=True)
class Brief:
    """What a node may know of the search. It is fixed for a round, so the order of threads changes nothing."""

    scaled: Scaled
    cutoff: float
    tolerance: float
    keep: int
    tried: Container[HubSet]
    solved: Container[HubSet]
    stop: Stop


@dataclass
class Result:
    """`floor` is the least bound on whatever was dropped without being evaluated exactly."""

    children: list[Node] = field(default_factory=list)
    candidates: list[Candidate] = field(default_factory=list)
    solved: list[HubSet] = field(default_factory=list)
    floor: float = np.inf


def explore(node: Node, brief: Brief) -> Result:
    """Work on a node until it is closed, or split, or has had its share of this round."""
    result, work = Result(), 0
    if brief.stop():
        return Result([node])
    if _evaluate_directly(node.region, brief, result):
        return result
    relaxation = Relaxation(brief.scaled, node.region, node.start, brief.stop)
    if not relaxation.resumed and (certificate := relaxation.certify()):
        reached = max(certificate.bound, 0.0)
        node = replace(node, bound=max(node.bound, reached), reached=reached, stride=_ROOT_STRIDE)
    while work < _WORK_PER_ROUND:
        gap = min(max(brief.cutoff - node.reached, brief.tolerance), 1.0)
        relaxation.ascend(node.stride * gap**_GAP_POWER, _STEPS_PER_PASS, min(_LEAK_PER_GAP * gap, _MOST_LEAK))
        work += relaxation.cells * _STEPS_PER_PASS
        if not (certificate := relaxation.certify()):
            break
        if certificate.bound >= brief.cutoff:
            result.floor = min(result.floor, certificate.bound)
            return result
        _try_rounding(relaxation, brief, result)
        region, result.floor = _tightened(relaxation, certificate, brief.cutoff), brief.cutoff
        if region is None or _evaluate_directly(region, brief, result):
            return result
        relaxation, progress = relaxation.restricted(region), (certificate.bound - node.reached) / gap
        node = replace(
            node,
            region=region,
            bound=max(node.bound, certificate.bound),
            reached=max(node.reached, certificate.bound),
            start=relaxation.multipliers(),
            stride=min(node.stride * (_GROWTH if progress > 0 else _SHRINKAGE), _LONGEST_STRIDE),
            passes=node.passes + 1,
        )
        if _has_stalled(node, progress):
            _split(node, relaxation, brief, result)
            return result
    result.children.append(node)
    return result


def _has_stalled(node: Node, progress: float) -> bool:
    patience, enough = (_PATIENCE, _PROGRESS) if node.depth else (_ROOT_PATIENCE, _ROOT_PROGRESS)
    return node.passes >= patience and progress < enough and (progress > -_OVERSHOOT or node.passes >= _MOST_PASSES)


def _evaluate_directly(region: Region, brief: Brief, result: Result) -> bool:
    """Close a region that holds few enough hub sets by evaluating each exactly. Says whether it did."""
    instance, guess = brief.scaled.instance, brief.scaled.guess
    if instance.allocates_exactly and region.hub_set_count <= max(_LISTING_WORK // instance.set_work, 1):
        chosen = np.array(list(combinations(region.undecided, region.needed)), dtype=np.int64)
        hub_sets = np.hstack([chosen, np.tile(region.open, (len(chosen), 1))])
        best = hub_sets[np.argsort(instance.values(hub_sets, guess), kind="stable")[: brief.keep]]
        result.candidates += [found for hubs in best if (found := instance.candidate(hubs, guess))]
        return True
    if region.needed:
        return False
    if _hub_set(region.open) in brief.solved or instance.options(region.open) is None:
        return True
    if listed := instance.listed_candidate(region.open):
        result.candidates.append(listed)
    return listed is not None


def _try_rounding(relaxation: Relaxation, brief: Brief, result: Result) -> None:
    """Evaluate the hubs that the relaxation opens most."""
    region, instance = relaxation.region, brief.scaled.instance
    likeliest = np.argsort(-relaxation.choices.opened, kind="stable")[: region.needed]
    hubs = np.concatenate([region.open, region.undecided[likeliest]])
    key = _hub_set(hubs)
    is_new = key not in brief.tried and all(key != found.network.hubs for found in result.candidates)
    if is_new and (found := instance.candidate(hubs, brief.scaled.guess)):
        result.candidates.append(found)


def _tightened(relaxation: Relaxation, certificate: Certificate, cutoff: float) -> Region | None:
    """The region without the hubs and first legs that would lift the bound to the cutoff."""
    region, room = relaxation.region, cutoff - certificate.bound
    penalties = certificate.leg_penalties
    penalties[:, : len(region.undecided)] += certificate.open_penalties
    return region.decided(certificate.close_penalties >= room, certificate.open_penalties >= room, penalties < room)


def _split(node: Node, relaxation: Relaxation, brief: Brief, result: Result) -> None:
    parts, hubs_are_fixed = [], not node.region.needed
    if node.hub_set_splits < _MOST_SPLITS_OF_ONE_HUB_SET:
        parts = split_on_rank(relaxation, min(brief.cutoff - node.bound, 1.0))
    if not parts and hubs_are_fixed:
        _solve_allocation(node, brief, result)
        return
    splits = node.hub_set_splits + hubs_are_fixed
    child = replace(node, stride=_CHILD_STRIDE, depth=node.depth + 1, hub_set_splits=splits, passes=0)
    result.children += [replace(child, region=part) for part in parts or split_on_hub(relaxation)]


def _solve_allocation(node: Node, brief: Brief, result: Result) -> None:
    """Hand the allocation for fixed hubs to HiGHS."""
    from fuzzyhub.solve.models.allocation import solve_allocation  # Pyomo takes a second to import.

    found, bound = solve_allocation(brief.scaled, node.region.open, brief.cutoff, brief.tolerance, brief.stop)
    if found:
        result.candidates.append(found)
    if brief.stop():
        result.children.append(replace(node, bound=max(node.bound, bound)))
    else:
        # This bound holds for the hub set in every region, so it stands even if HiGHS gave up.
        result.floor = min(result.floor, bound)
        result.solved.append(_hub_set(node.region.open))


def _hub_set(hubs: Indices) -> HubSet:
    return tuple(sorted(hubs.tolist()))
