"""The work on one node of the branch and bound: raise its bound, rule out what it can, and split the rest."""

from collections.abc import Container
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from fuzzyhub.core.arrays import Indices
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.instance import Candidate
from fuzzyhub.solve.region import Region
from fuzzyhub.solve.relaxation import Certificate, Multipliers, Relaxation
from fuzzyhub.solve.scaling import Scaled
from fuzzyhub.solve.tune import T, STAT

HubSet = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Node:
    """A region with a bound in scaled units. `stride` is the step length as a share of the remaining gap."""

    region: Region
    bound: float = 0.0
    start: Multipliers | None = None
    stride: float = T.kappa0
    depth: int = 0
    leaf_splits: int = 0
    rounds: int = 0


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
    result = Result()
    STAT["nodes"] += 1
    if _evaluate_directly(node.region, brief, result):
        return result
    relaxation = Relaxation(brief.scaled, node.region, node.start, brief.stop)
    region, bound, stride, work, rounds = node.region, node.bound, node.stride, 0, node.rounds
    if not relaxation.resumed:
        bound = max(bound, relaxation.certify().bound)
    patience = T.patience0 if node.depth == 0 else T.patience
    while True:
        gap = min(max(brief.cutoff - bound, brief.tolerance), 1.0)
        relaxation.ascend(stride * gap, int(T.chunk), T.decay, min(T.leak * gap, T.maxleak))
        STAT["steps"] += int(T.chunk)
        STAT["Mcells"] += relaxation.cells * T.chunk / 1e6
        if brief.stop():
            result.children.append(replace(node, region=region, bound=bound))
            return result
        certificate = relaxation.certify()
        gain, bound, rounds = certificate.bound - bound, max(bound, certificate.bound), rounds + 1
        if bound >= brief.cutoff:
            result.floor = min(result.floor, bound)
            return result
        _try_rounding(relaxation, brief, result)
        smaller = _tightened(relaxation, certificate, brief.cutoff)
        result.floor = brief.cutoff
        if smaller is None:
            return result
        region = smaller
        if _evaluate_directly(region, brief, result):
            return result
        work += relaxation.cells * int(T.chunk)
        if gain < T.slow * gap:
            stride *= T.shrink if gain < T.worse * gap else 1
            stalled = rounds >= patience and (gain > -T.noisy * gap or rounds > 20 + patience)
        else:
            stalled = False
        relaxation = relaxation.restricted(region)
        here = replace(node, region=region, bound=bound, start=relaxation.multipliers(), stride=stride, rounds=rounds)
        if stalled:
            _branch(here, relaxation, brief, result)
            return result
        if work > T.quantum:
            result.children.append(here)
            return result


def _evaluate_directly(region: Region, brief: Brief, result: Result) -> bool:
    """Close a region that holds few enough hub sets by evaluating each exactly. Says whether it did."""
    instance = brief.scaled.instance
    guess = brief.scaled.thresholds * brief.scaled.objective
    if instance.allocates_exactly and (not region.needed or region.hub_set_count <= T.enum // instance.set_work):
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
    region, scaled = relaxation.region, brief.scaled
    likeliest = np.argsort(-relaxation.choices.opened, kind="stable")[: region.needed]
    hubs = np.concatenate([region.open, region.undecided[likeliest]])
    key = _hub_set(hubs)
    again = not scaled.instance.allocates_exactly and len(region.undecided) < T.retry
    if (again or key not in brief.tried) and all(key != found.network.hubs for found in result.candidates):
        if found := scaled.instance.candidate(hubs, relaxation.ranks.thresholds * scaled.objective):
            result.candidates.append(found)


def _tightened(relaxation: Relaxation, certificate: Certificate, cutoff: float) -> Region | None:
    """The region without the hubs and first legs that would lift the bound to the cutoff."""
    region, room = relaxation.region, cutoff - certificate.bound
    penalties = certificate.leg_penalties
    penalties[:, : len(region.undecided)] += certificate.open_penalties
    return region.decided(certificate.close_penalties >= room, certificate.open_penalties >= room, penalties < room)


def _branch(node: Node, relaxation: Relaxation, brief: Brief, result: Result) -> None:
    region, instance, ranks = relaxation.region, brief.scaled.instance, relaxation.ranks
    node = replace(node, stride=T.kappa, depth=node.depth + 1, rounds=0)
    slack = _threshold_slack(relaxation)
    gap = min(brief.cutoff - node.bound, 1.0)
    worth_splitting = (
        len(slack) and slack.sum() > (T.split if region.needed else T.leafsplit) * gap and instance.size > 12
    )
    if worth_splitting and node.leaf_splits < T.leafdepth:
        step = int(slack.argmax())
        low, high = region.low[step], region.high[step]
        value = ranks.thresholds[step]
        margin = T.margin * min(high - low, max(value, brief.scaled.leg_scales.mean()))
        parts = region.split_threshold(step, min(max(value, low + margin), high - margin), instance.steps.sizes > 0)
        node = replace(node, leaf_splits=node.leaf_splits + (not region.needed))
        STAT["tsplit"] += 1
    elif region.needed:
        opened = relaxation.choices.opened
        served = brief.scaled.mass @ relaxation.choices.usage[: instance.size, : len(opened)]
        score = (opened + 1e-6) ** T.pa * (1 + 1e-6 - opened) ** T.pb * (served / (opened + 0.01) + 1e-9) ** T.pc
        parts = region.split_hub(int(score.argmax()))
    else:
        STAT["highs"] += 1
        return _solve_allocation(node, brief, result)
    result.children += [replace(node, region=part) for part in parts]


def _threshold_slack(relaxation: Relaxation):
    """For each step up, how much the relaxation gains by mixing legs from either side of the threshold."""
    steps, ranks, legs = relaxation.steps, relaxation.ranks, relaxation.choices.legs
    usage = relaxation.choices.usage[: len(legs)]
    usage = usage / np.maximum(usage.sum(axis=1, keepdims=True), 1e-30)
    slack = np.zeros(len(steps.sizes))
    for step in np.flatnonzero(steps.sizes > 0):
        excess = legs.clip(ranks.low[step], ranks.high[step]) - ranks.thresholds[step]
        mixed = np.maximum((usage * excess).sum(axis=1), 0).sum()
        slack[step] = steps.sizes[step] * ((usage * np.maximum(excess, 0)).sum() - mixed)
    return slack


def _solve_allocation(node: Node, brief: Brief, result: Result) -> None:
    """Hand the allocation for fixed hubs to HiGHS."""
    from fuzzyhub.solve.models.allocation import solve_allocation  # Pyomo takes a second to import.

    found, bound = solve_allocation(brief.scaled, node.region.open, brief.cutoff, brief.tolerance, brief.stop)
    if found:
        result.candidates.append(found)
    if brief.stop():
        result.children.append(replace(node, bound=max(node.bound, bound)))
    else:
        result.floor = min(result.floor, bound)
        result.solved.append(_hub_set(node.region.open))


def _hub_set(hubs: Indices) -> HubSet:
    return tuple(sorted(hubs.tolist()))
