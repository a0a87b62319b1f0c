"""The paper's model, with every kind of λ and up to nine sites."""

from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from fuzzyhub import Dataset, InputError, alternatives, solve_network
from tests.enumeration import network_value
from tests.general_cases import assert_proven, level_flows
from tests.random_cases import enumerated, random_case, with_own_corners


def check(dataset, settings, weights):
    optima = enumerated(dataset, settings, weights)
    if not optima:
        with pytest.raises(InputError, match=r"within|at least"):
            solve_network(dataset, settings)
        return
    plan, ids = solve_network(dataset, settings).crisp, dataset.sites.ids
    assert_proven(plan, min(optima.values()), settings.gap)
    first_hub = [ids.index(plan.first_hub[site]) for site in ids]
    opening = [settings.site_opening_costs.get(site, 0) for site in ids]
    parts = dataset.costs, dataset.flows, dataset.flows.sum(axis=1), weights, settings.beta, settings.delta
    assert plan.objective == pytest.approx(network_value(*parts, first_hub, opening))
    assert tuple(map(ids.index, plan.hubs)) in optima


@pytest.mark.slow
@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_auto_matches_enumeration(seed, rules):
    check(*random_case(seed, rules=rules, gap=1e-9))


@pytest.mark.slow
@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("seed", range(100, 150))
def test_the_bound_and_branching_alone_match_enumeration(seed, rules, no_shortcuts, no_head_start):
    check(*random_case(seed, sizes=(5, 10), rules=rules, gap=1e-6))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(200, 230))
def test_the_ways_of_large_cases_match_enumeration(seed, no_shortcuts, no_head_start, as_if_large):
    check(*random_case(seed, sizes=(6, 9), rules=seed % 2, gap=1e-6))


@pytest.mark.slow
@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("seed", range(300, 315))
def test_highs_matches_enumeration(seed, rules):
    check(*random_case(seed, sizes=(2, 7), rules=rules, engine="highs", gap=1e-6))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(400, 425))
def test_paper_matches_enumeration(seed):
    check(*random_case(seed, sizes=(2, 6), rules=seed % 4 == 0, engine="paper", gap=1e-6))


@pytest.mark.slow
@pytest.mark.parametrize(("flow_scale", "cost_scale"), [(1e-30, 1e-25), (1e40, 1e30), (1e-12, 1e15)])
@pytest.mark.parametrize("seed", range(500, 510))
def test_any_scale_of_input_is_safe(seed, flow_scale, cost_scale, no_shortcuts, no_head_start):
    dataset, settings, weights = random_case(seed, sizes=(5, 9), gap=1e-6)
    check(Dataset(dataset.sites, dataset.flows * flow_scale, dataset.costs * cost_scale), settings, weights)


@pytest.mark.parametrize("seed", range(600, 630))
def test_values_that_span_many_orders_of_magnitude_are_safe(seed, no_head_start):
    dataset, settings, weights = random_case(seed, sizes=(5, 9), gap=1e-6)
    flows, costs = 10.0 ** np.random.default_rng(seed).integers(-9, 10, (2, *dataset.flows.shape))
    check(Dataset(dataset.sites, dataset.flows * flows, dataset.costs * costs), settings, weights)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(700, 725))
def test_a_run_cut_short_keeps_a_network_and_a_true_bound(seed, no_shortcuts, no_head_start):
    dataset, settings, weights = random_case(seed, sizes=(7, 10), gap=1e-7)
    optimum = min(enumerated(dataset, settings, weights).values())
    for checks_allowed in (0, 3, 7, 15, 40, 120):
        checks = count()
        plan = solve_network(dataset, settings, cancelled=lambda c=checks, n=checks_allowed: next(c) >= n).crisp
        assert plan.bound <= optimum * (1 + 1e-12) <= plan.objective * (1 + 2e-12)
        assert plan.status == ("optimal" if plan.gap <= settings.gap else "cancelled")


def planned_and_volumes(dataset, settings, alpha):
    expected, planned = level_flows(dataset, settings, alpha)
    return planned, expected.sum(axis=1)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["type1", "interval", "general"])
@pytest.mark.parametrize("seed", range(800, 820))
def test_every_level_and_the_curve_between_them_match_enumeration(seed, kind):
    options = {"type1": {"flow_type": "type1"}, "interval": {}, "general": {"secondary": (0.2, 0.6)}}[kind]
    dataset, settings, weights = random_case(
        seed, sizes=(4, 7), cover=True, alphas=(0, 0.3, 0.5, 1), gap=1e-6, **options
    )
    dataset = with_own_corners(dataset, seed)
    solution = solve_network(dataset, settings)

    def optimum(alpha):
        return min(enumerated(dataset, settings, weights, *planned_and_volumes(dataset, settings, alpha)).values())

    assert_proven(solution.crisp, min(enumerated(dataset, settings, weights).values()), settings.gap)
    for plan in solution.levels:
        assert_proven(plan, optimum(plan.alpha), settings.gap)
    assert solution.curve_is_proven
    for segment in solution.segments:
        for alpha in np.linspace(segment.start, segment.end, 4):
            assert segment.curve.objective(alpha) == pytest.approx(optimum(alpha), rel=2e-6)


@pytest.mark.parametrize("engine", ["highs", "paper"])
def test_the_checking_engines_solve_fuzzy_levels(engine):
    dataset, settings, weights = random_case(804, sizes=(4, 5), alphas=(0.1, 0.5), engine=engine, gap=1e-6)
    dataset = with_own_corners(dataset, 1)
    for plan in solve_network(dataset, settings).levels:
        optima = enumerated(dataset, settings, weights, *planned_and_volumes(dataset, settings, plan.alpha))
        assert_proven(plan, min(optima.values()), settings.gap)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(900, 930))
def test_alternatives_match_enumeration(seed, no_shortcuts):
    dataset, settings, weights = random_case(seed, sizes=(5, 8), gap=1e-7)
    optima, ids = enumerated(dataset, settings, weights), dataset.sites.ids
    solution = solve_network(dataset, settings)
    variants = alternatives(solution, solution.crisp, runners_up=3, why_not=[ids[1]]).variants
    runners_up = [variant.plan for variant in variants if variant.kind == "runner_up"]
    assert [plan.objective for plan in runners_up] == pytest.approx(sorted(optima.values())[1:4], rel=1e-6)
    assert len({plan.hubs for plan in (solution.crisp, *runners_up)}) == len(runners_up) + 1
    for variant in variants:
        if variant.kind == "runner_up":
            continue
        site, kept = ids.index(variant.site), [hub for hub in solution.crisp.hubs if hub != variant.site]
        if variant.kind == "lost":
            values = enumerated(dataset, replace(settings, hubs=len(kept), open=kept), weights).values() if kept else ()
        else:
            values = [value for hubs, value in optima.items() if (site in hubs) == (variant.kind == "forced")]
        if values:
            assert_proven(variant.plan, min(values), settings.gap)
        else:
            assert variant.plan is None
            assert variant.reason
