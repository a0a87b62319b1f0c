"""Good networks quickly: swap one hub at a time, and shake the best network to leave a local optimum."""

import numpy as np

from fuzzyhub.core.arrays import Indices
from fuzzyhub.core.problem import Case
from fuzzyhub.solve.auto.instance import Candidate, Instance
from fuzzyhub.solve.control import Stop

_BATCH_WORK = 20_000_000
_NEIGHBOURS = 8


def descend(instance: Instance, start: Candidate, stop: Stop, *, wide: bool) -> Candidate:
    """Move each hub to the best site near it, or with `wide` also anywhere, until no move pays."""
    best = start
    for neighbours in (_NEIGHBOURS, instance.size) if wide else (_NEIGHBOURS,):
        slot = quiet = 0
        while quiet < instance.case.hub_count and not stop():
            moved = _best_move(instance, best, slot, neighbours, stop)
            best, quiet = (moved, 0) if moved and moved.value < best.value * (1 - 1e-12) else (best, quiet + 1)
            slot = (slot + 1) % instance.case.hub_count
    return best


def shake(instance: Instance, best: Candidate, seed: int, stop: Stop) -> Candidate:
    """Move a few hubs at random, and descend from there."""
    random, rules = np.random.default_rng(seed), instance.case.rules
    hubs = np.array(best.network.hubs)
    movable, spare = np.flatnonzero(~rules.required[hubs]), _spare_sites(instance.case, hubs)
    moves = min(len(movable), len(spare), int(random.integers(1, 4)))
    hubs[random.choice(movable, moves, replace=False)] = random.choice(spare, moves, replace=False)
    start = instance.candidate(hubs, instance.thresholds(best.network))
    return descend(instance, start, stop, wide=False) if start else best


def spread_hubs(case: Case, kept: Indices) -> Indices:
    """Add hubs to those kept, each where it most shortens the way of all flow to its nearest hub."""
    hubs = list(kept)
    traffic = case.volumes + case.delta * case.flows.sum(axis=0)
    nearest = case.costs[:, kept].min(axis=1, initial=case.costs.max())
    totals = traffic @ np.minimum(case.costs, nearest[:, None]) + case.rules.opening_costs
    while len(hubs) < case.hub_count:
        spare = _spare_sites(case, np.array(hubs, dtype=np.int64))
        hubs.append(spare[totals[spare].argmin()])
        served = np.flatnonzero(case.costs[:, hubs[-1]] < nearest)
        costs = case.costs[served]
        totals -= traffic[served] @ np.minimum(costs, nearest[served, None])
        nearest[served] = case.costs[served, hubs[-1]]
        totals += traffic[served] @ np.minimum(costs, nearest[served, None])
    return np.array(hubs, dtype=np.int64)


def _best_move(instance: Instance, current: Candidate, slot: int, neighbours: int, stop: Stop) -> Candidate | None:
    hubs = np.array(current.network.hubs)
    spare = _spare_sites(instance.case, hubs)
    if instance.case.rules.required[hubs[slot]] or not len(spare):
        return None
    sites = spare[np.argsort(instance.case.costs[hubs[slot], spare], kind="stable")[:neighbours]]
    hub_sets = np.tile(hubs, (len(sites), 1))
    hub_sets[:, slot] = sites
    guess, values = instance.thresholds(current.network), np.full(len(sites), np.inf)
    batch = max(1, _BATCH_WORK // instance.set_work)
    for start in range(0, len(sites), batch):
        if stop():
            return None
        values[start : start + batch] = instance.values(hub_sets[start : start + batch], guess)
    if instance.allocates_exactly and values.min() >= current.value:
        return None
    return instance.candidate(hub_sets[values.argmin()], guess)


def _spare_sites(case: Case, hubs: Indices) -> Indices:
    spare = case.rules.allowed.copy()
    spare[hubs] = False
    return np.flatnonzero(spare)
