"""`auto` and `highs` against enumeration, for every allocation rule, with and without capacities."""

import re
from dataclasses import replace
from itertools import count
from math import inf

import numpy as np
import pytest

from fuzzyhub import InputError, alternatives, solve_network, sweep
from tests.general_cases import (
    ALLOCATIONS,
    KINDS,
    assert_proven,
    assert_solved,
    assert_sound,
    general_case,
    model_of,
    scaled,
)

pytestmark = pytest.mark.parametrize("allocation", ALLOCATIONS)
each_engine = pytest.mark.parametrize("engine", ["auto", "highs"])
with_and_without_capacities = pytest.mark.parametrize("capacities", [False, True], ids=["free", "capacities"])
NOT_FOUND = re.compile("found in the time allowed")


def check(dataset, settings, weights):
    if model_of(dataset, settings, weights).optimum() == inf:
        with pytest.raises(InputError, match=r"No network.*exists|takes at least|takes a capacity|No allowed hub"):
            solve_network(dataset, settings)
        return None
    solution = solve_network(dataset, settings)
    assert_solved(solution, dataset, settings, weights)
    return solution


def feasible_case(seed, allocation, capacities, **options):
    cases = (general_case(seed + 1000 * step, allocation, capacities, **options) for step in count())
    return next(case for case in cases if model_of(*case).optimum() < inf)


@each_engine
@with_and_without_capacities
@pytest.mark.parametrize("seed", range(20))
def test_the_crisp_plan(seed, allocation, capacities, engine):
    check(*general_case(seed, allocation, capacities, engine=engine))


@pytest.mark.slow
@with_and_without_capacities
@pytest.mark.parametrize("seed", range(20, 40))
def test_the_bound_and_branching_alone(seed, allocation, capacities, no_shortcuts, no_head_start):
    check(*general_case(seed, allocation, capacities, sizes=(5, 7)))


@pytest.mark.slow
@with_and_without_capacities
@pytest.mark.parametrize("seed", range(40, 46))
def test_the_ways_of_large_cases(seed, allocation, capacities, no_shortcuts, no_head_start, as_if_large):
    check(*general_case(seed, allocation, capacities, sizes=(5, 7)))


@pytest.mark.slow
@each_engine
@with_and_without_capacities
@pytest.mark.parametrize("seed", range(100, 106))
def test_every_level(seed, allocation, capacities, engine):
    kind = list(KINDS)[seed % 3]
    check(*feasible_case(seed, allocation, capacities, kind=kind, sizes=(4, 6), engine=engine))


@pytest.mark.slow
@with_and_without_capacities
@pytest.mark.parametrize("seed", range(200, 204))
def test_a_proven_curve_is_the_optimum_between_the_levels(seed, allocation, capacities):
    dataset, settings, weights = feasible_case(seed, allocation, capacities, kind="interval", sizes=(4, 6))
    solution = solve_network(dataset, settings)
    assert solution.segments or capacities
    for segment in solution.segments:
        middle = (segment.start + segment.end) / 2
        optimum = model_of(dataset, settings, weights, middle).optimum()
        widest = (solution.findings.curve_gap + 2e-6) * segment.curve.objective(middle)
        assert -1e-7 * optimum <= segment.curve.objective(middle) - optimum <= widest


@pytest.mark.slow
@each_engine
@pytest.mark.parametrize(
    ("seed", "flows", "costs"), [(300, -100, -80), (301, 130, 100), (302, -40, 50), (303, 60, -60)]
)
def test_the_units_do_not_matter(seed, flows, costs, allocation, engine):
    dataset, settings, weights = feasible_case(seed, allocation, seed % 2, engine=engine)
    optimum = model_of(dataset, settings, weights).optimum() * 2.0 ** (flows + costs)
    assert_proven(solve_network(*scaled(dataset, settings, 2.0**flows, 2.0**costs)).crisp, optimum, settings.gap)


@pytest.mark.slow
@each_engine
@pytest.mark.parametrize("seed", range(400, 403))
def test_a_run_cut_short_breaks_no_capacity_and_claims_nothing_without_proof(seed, allocation, engine):
    dataset, settings, weights = feasible_case(seed, allocation, True, kind="type1", sizes=(5, 6), engine=engine)
    models = {alpha: model_of(dataset, settings, weights, alpha) for alpha in (None, *settings.levels)}
    optima = {alpha: model.optimum() for alpha, model in models.items()}
    for checks_allowed in (0, 5, 40, 150, None):
        checks, limited = count(), replace(settings, time_limit=120 if checks_allowed is not None else 0)
        try:
            solution = solve_network(
                dataset, limited, cancelled=lambda c=checks, n=checks_allowed: n is not None and next(c) >= n
            )
        except InputError as error:
            assert NOT_FOUND.search(str(error))
            continue
        for plan in (solution.crisp, *solution.levels):
            assert_sound(models[plan.alpha], solution, plan)
            assert plan.bound <= optima[plan.alpha] * (1 + 2e-7)
        for level in solution.missing_levels:
            assert optima[level.alpha] == inf if level.proven else NOT_FOUND.search(level.reason)


@pytest.mark.slow
@with_and_without_capacities
@pytest.mark.parametrize("seed", range(500, 505))
def test_alternatives(seed, allocation, capacities, no_shortcuts):
    dataset, settings, weights = feasible_case(seed, allocation, capacities, sizes=(5, 6), open=(), closed=())
    model, ids = model_of(dataset, settings, weights), dataset.sites.ids
    solution, optima = solve_network(dataset, settings), model.optima()
    variants = alternatives(solution, solution.crisp, runners_up=3, why_not=[ids[1]]).variants
    runners_up = [variant.plan for variant in variants if variant.kind == "runner_up" and variant.plan]
    assert [plan.objective for plan in runners_up] == pytest.approx(sorted(optima.values())[1:4], rel=2e-6)
    assert len({plan.hubs for plan in (solution.crisp, *runners_up)}) == len(runners_up) + 1
    for variant in (one for one in variants if one.kind != "runner_up"):
        site, kept = ids.index(variant.site), [ids.index(hub) for hub in solution.crisp.hubs if hub != variant.site]
        if variant.kind == "lost":
            optimum = model.best_among([tuple(kept)]) if kept else inf
        else:
            allowed = (value for hubs, value in optima.items() if (site in hubs) == (variant.kind == "forced"))
            optimum = min(allowed, default=inf)
        if optimum < inf:
            assert_proven(variant.plan, optimum, settings.gap)
        else:
            assert variant.plan is None
            assert variant.reason


def test_a_sweep(allocation):
    dataset, settings, weights = feasible_case(600, allocation, True, sizes=(5, 6), hubs=2, direct=None)
    total = dataset.flows.sum()
    parameter, values = {
        "origin": ("capacity", total * np.array([0.3, 0.8, 1])),
        "single": ("reserve", [0, 0.2, 0.9]),
        "destination": ("chi", [0, 3]),
        "multiple": ("hubs", [1, 2, 3]),
    }[allocation]
    settings = replace(settings, site_capacities={}, capacity=0.9 * total)
    for case in sweep(dataset, settings, parameter, values).cases:
        changed = replace(settings, **{parameter: case.value})
        if model_of(dataset, changed, weights).optimum() < inf:
            assert_solved(case.solution, dataset, changed, weights)
        else:
            assert case.solution is None
            assert case.error
