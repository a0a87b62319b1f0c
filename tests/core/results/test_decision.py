from dataclasses import replace

import numpy as np
import pytest

from fuzzyhub import Dataset, InputError, Preferences, Settings, Sites, alpha_curve, decide, solve_network
from fuzzyhub.core.results.sensitivity import winners_by_goal, winners_by_optimism
from tests.random_cases import plane_dataset, random_case, with_own_corners


def figures(dataset, settings):
    decision = decide(solve_network(dataset, settings))
    return np.array(
        [
            [rating.plan.objective, rating.plan.cost[0], rating.plan.cost[-1], *rating.satisfaction, rating.score]
            for rating in decision.ratings
        ]
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_simpler_kinds_are_special_cases_of_richer_ones(seed):
    dataset, type_one, _ = random_case(seed, sizes=(4, 8), spread=(0.2, 0.4), gap=1e-9)
    interval = replace(type_one, inner_spread=(0.05, 0.3))
    pairs = [
        (replace(type_one, inner_spread=type_one.spread), type_one),
        (replace(type_one, top_spread=0), type_one),
        (replace(interval, flow_type="type1"), type_one),
        (replace(interval, secondary=(0, 1)), interval),
    ]
    for rich, simple in pairs:
        assert figures(dataset, rich) == pytest.approx(figures(dataset, simple), rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_zero_spread_gives_the_crisp_plan_at_every_level(seed):
    dataset, settings, _ = random_case(seed, spread=0, inner_spread=0 if seed % 2 else None)
    solution = solve_network(dataset, settings)
    assert len(solution.levels) == 9
    for plan in solution.levels:
        assert (plan.first_hub, plan.objective) == (solution.crisp.first_hub, solution.crisp.objective)
    assert decide(solution).chosen.alpha == 0.5


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_no_level_of_a_fine_grid_beats_the_continuous_best(seed):
    dataset = with_own_corners(plane_dataset(7, seed), seed)
    settings = Settings(hubs=3, weights="k-centrum:3", flow_type="type1" if seed % 2 else "auto", cover=True, gap=1e-7)
    solution = solve_network(dataset, settings)
    goal = Preferences(goal=decide(solution).goal, t_norm="minimum" if seed % 3 == 0 else "product")
    curve = alpha_curve(decide(solution, goal))
    near_peak = np.clip(curve.best_alpha + np.linspace(-0.003, 0.003, 61), 0.1, 1)
    grid = decide(solve_network(dataset, replace(settings, alphas=(*np.linspace(0.1, 1, 137), *near_peak))), goal)
    assert max(rating.score for rating in grid.ratings) <= curve.best_score + 0.001
    assert grid.chosen.alpha == pytest.approx(curve.best_alpha, abs=0.001)


def test_the_network_changes_where_two_lines_cross():
    flows, costs = np.zeros((3, 3)), np.array([[0, 1, 10], [1, 0, 10], [10, 10, 0.0]])
    flows[0, 1], flows[1, 0] = 10, 10
    low, high = flows.copy(), flows.copy()
    low[1, 0], high[1, 0] = 2, 20
    dataset = Dataset(Sites(("A", "B", "C")), flows, costs, {"low": low, "high": high})
    # With the hub at A: EV(B) + δ·10. At B: 10 + δ·(6 + 9α). EV(B) = 10.5, so they cross at α = 5/9.
    solution = solve_network(dataset, Settings(hubs=1, cover=True))
    assert alpha_curve(decide(solution)).changes == pytest.approx([5 / 9])
    assert [plan.hubs for plan in solution.levels] == [("B",)] * 10 + [("A",)] * 9


def test_one_factory_that_is_a_hub_has_a_crisp_cost():
    plane = plane_dataset(6)
    flows = np.zeros((6, 6))
    flows[0, 1:] = 5
    solution = solve_network(Dataset(plane.sites, flows, plane.costs), Settings(hubs=2, spread=0.2))
    assert all("s0" in plan.hubs and len(set(plan.cost)) == 1 for plan in solution.levels)
    assert [rating.satisfaction[0] for rating in decide(solution).ratings] == pytest.approx(np.linspace(1, 0, 9))


@pytest.fixture(scope="module")
def type_two():
    return solve_network(plane_dataset(8), Settings(hubs=2, spread=(0.2, 0.3), inner_spread=0.05))


def test_a_goal_that_no_level_meets_recommends_nothing(type_two):
    decision = decide(type_two, Preferences(goal=(1, 2)))
    assert (decision.chosen, decision.plan) == (None, type_two.crisp)


def test_a_lenient_goal_is_checked_against_the_default_goal(type_two):
    with pytest.raises(InputError, match=r"lenient goal .* is stricter"):
        decide(type_two, Preferences(lenient_goal=(1, 2)))


def test_the_winner_charts_agree_with_deciding_again(type_two):
    decision = decide(type_two)
    half = (decision.goal[1] - decision.goal[0]) / 2
    by_goal, by_optimism = winners_by_goal(decision), winners_by_optimism(decision)
    assert len(by_goal) > 2
    for stretch in by_goal:
        middle = (stretch.start + stretch.end) / 2
        chosen = decide(type_two, Preferences(goal=(middle - half, middle + half))).chosen
        assert (chosen and chosen.alpha) == stretch.alpha
    for stretch in by_optimism:
        assert decide(type_two, Preferences(optimism=(stretch.start + stretch.end) / 2)).chosen.alpha == stretch.alpha


def test_only_levels_below_a_half_leave_volume_unplanned():
    solution = solve_network(plane_dataset(5), Settings(hubs=2, spread=0.2, cover=True, alphas=(0.1, 0.5, 1)))
    assert [plan.unplanned_share for plan in solution.levels] == pytest.approx([0.08, 0, 0])
    assert solution.levels[0].transport_range == pytest.approx(np.array([0.8, 1.2]) * solution.levels[0].transport_cost)
