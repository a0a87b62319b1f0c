"""Sizes, plants, stock and a service floor, against a dynamic programme over every hub in every size."""

import os
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pytest

import fuzzyhub as fh
from tests.supply_model import random_case

OPEN_COST, CLOSE_COST, SIZE_COSTS, DISCOUNT = 150, 400, (40, 130), 0.1


def sized_case(seed):
    """Today's one hub has a capacity of its own, so that a size extends it."""
    case = random_case(seed, customers=3, candidates=2)
    total, capacities = case.demand.sum(), np.full(len(case.places), np.nan)
    capacities[case.candidates[0]] = 0.5 * total
    sizes = [(0.4 * total, 60, SIZE_COSTS[0]), (total, 200, SIZE_COSTS[1])]
    settings = replace(case.settings, hubs="auto", hub_sizes=sizes, horizon=3, discount=DISCOUNT)
    return replace(case, capacities=capacities, settings=settings)


def running_costs(case):
    """By each candidate's size: None if it is closed, and −1 for today's as it stands."""
    found = {}
    for sizes in product((None, -1, 0, 1), (None, 0, 1)):
        chosen = [(hub, size) for hub, size in zip(case.candidates, sizes, strict=True) if size is not None]
        built = [(hub, case._options(hub)[size + (hub == case.candidates[0])]) for hub, size in chosen]
        hubs, rooms = tuple(hub for hub, _ in built), [room * (1 - case.settings.reserve) for _, (room, _) in built]
        choices = [[site] if site in hubs else hubs for site in case.customers]
        every_tie = product(*choices) if case.settings.allocation == "destination" else [None]
        found[sizes] = inf
        for ties, running in product(every_tie, ((0,), (1,), (0, 1))) if hubs else ():
            fixed = sum(cost for _, (_, cost) in built) + case.fixed[[*hubs, *running]].sum()
            flows = case._flows(hubs, rooms, running, ties, case.demand, found[sizes] - fixed)
            found[sizes] = min(found[sizes], fixed + flows)
    return found


def one_off(before, after, most):
    if sum(old != new for old, new in zip(before, after, strict=True)) > most:
        return inf
    total, prices = 0, {None: -OPEN_COST, -1: 0, 0: SIZE_COSTS[0], 1: SIZE_COSTS[1]}
    for old, new in zip(before, after, strict=True):
        if new is None:
            total += 0 if old is None else CLOSE_COST
        else:
            total += prices[new] - prices[old] if old is None or new >= old else inf
    return total


def scenario_of(case, **outlook):
    preferences = fh.Preferences(cost_to_open=OPEN_COST, cost_to_close=CLOSE_COST)
    today, outlook = fh.Baseline((f"S{case.candidates[0]}",)), fh.Outlook(growth_doubt=0, **outlook)
    return fh.Scenario(settings=case.settings, preferences=preferences, today=today, outlook=outlook)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("FUZZYHUB_SEEDS", "1"))))
def test_a_horizon_and_a_roadmap_with_sizes_equal_the_enumeration(seed):
    case, most, reached = sized_case(seed), 1 + seed % 2, {(-1, None): 0.0}
    case = replace(case, settings=replace(case.settings, max_changes=most))
    scenario = scenario_of(case, growth=0.3, service_from=2 if case.settings.min_service else 1)
    annuity = sum((1 + DISCOUNT) ** -year for year in (1, 2, 3))
    at_once = min(cost + one_off((-1, None), sizes, most) / annuity for sizes, cost in running_costs(case).items())
    for year in (1, 2, 3):
        settings = replace(case.settings, min_service=case.settings.min_service if year > 1 else None)
        running = running_costs(replace(case, demand=case.demand * 1.3 ** (year - 1), settings=settings))
        reached = {
            sizes: cost / (1 + DISCOUNT) ** year
            + min(total + one_off(old, sizes, most) / (1 + DISCOUNT) ** (year - 1) for old, total in reached.items())
            for sizes, cost in running.items()
        }
    answers = (
        (at_once, lambda: fh.solve_network(case.dataset(), scenario.settings).crisp, "objective"),
        (min(reached.values()), lambda: fh.solve_roadmap(case.dataset(), scenario), "present_cost"),
    )
    for least, solve, name in answers:
        if least == inf:
            with pytest.raises(fh.InputError, match=r"No network|No roadmap exists|add up to"):
                solve()
        else:
            found = solve()
            assert (getattr(found, name), found.bound) == pytest.approx((least, least), rel=1e-5)
