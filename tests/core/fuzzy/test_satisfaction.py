import numpy as np
import pandas as pd
import pytest

from fuzzyhub import InputError, goal_met
from fuzzyhub.core.fuzzy.satisfaction import satisfaction, satisfaction_interval
from fuzzyhub.core.results.decision import ranking_score, t_norm, winner


def on_a_grid(corners, goal):
    """Midpoints across the cost, and the goal's membership at each."""
    edges = np.linspace(corners[0], corners[-1], 40001)
    points = (edges[1:] + edges[:-1]) / 2
    return points, np.interp(points, goal, [1, 0])


def test_a_skewed_cost_by_hand():
    assert satisfaction(np.array([0.0, 0, 6]), (0, 6)) == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    ("cost", "goal", "expected"), [(5, (4, 8), 0.75), (4, (4, 4), 1), (4.1, (4, 4), 0), (9, (4, 8), 0)]
)
def test_a_cost_of_no_width_scores_the_goals_membership(cost, goal, expected):
    assert satisfaction(np.full(3, float(cost)), goal) == expected
    assert satisfaction_interval(np.full(5, float(cost)), goal, goal) == (expected, expected)


def test_a_sharp_goal_scores_the_area_below_it():
    assert satisfaction(np.array([0.0, 2, 4]), (1, 1)) == pytest.approx(1 / 8)
    # The least set has the inner triangle (no area) below 1; the greatest has only the outer's 1/4 against 1.
    assert satisfaction_interval(np.array([0.0, 1, 2, 3, 4]), (1, 1), (1, 1)) == pytest.approx((0, 0.25 / 1.25))


@pytest.mark.parametrize("seed", range(30))
def test_triangles_and_trapezoids_match_numerical_integration(seed):
    random = np.random.default_rng(seed)
    corners, goal = np.sort(random.random(3 + seed % 2)), np.sort(random.uniform(-0.2, 1.2, 2))
    points, met = on_a_grid(corners, goal)
    membership = np.interp(points, corners, [0, *[1] * (len(corners) - 2), 0])
    assert satisfaction(corners, goal) == pytest.approx(membership @ met / membership.sum(), abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_the_interval_matches_a_search_over_every_switch_point(seed):
    random = np.random.default_rng(seed)
    corners, strict = np.sort(random.random(5)), np.sort(random.uniform(-0.2, 1.2, 2))
    lenient = strict + np.sort(random.uniform(0, 0.1, 2))

    def indices(goal, first, then):
        points, met = on_a_grid(corners, goal)
        first, then = (np.interp(points, corners[feet], [0, 1, 0]) for feet in (first, then))
        mix = lambda values: np.cumsum((first - then) * values) + then @ values  # noqa: E731
        return mix(met) / mix(np.ones(len(met)))

    least, greatest = satisfaction_interval(corners, strict, lenient)
    assert least == pytest.approx(indices(strict, [1, 2, 3], [0, 2, 4]).min(), abs=1e-4)
    assert greatest == pytest.approx(indices(lenient, [0, 2, 4], [1, 2, 3]).max(), abs=1e-4)
    assert 0 <= least <= greatest <= 1


def test_an_inner_triangle_of_no_width_spans_the_goals_values_at_the_feet():
    assert satisfaction_interval(np.array([2.0, 5, 5, 5, 7]), (0, 10), (0, 10)) == pytest.approx((0.3, 0.8))


@pytest.mark.parametrize(
    ("name", "expected"),
    [("product", [0.2, 0.4]), ("minimum", [0.4, 0.4]), ("lukasiewicz", [0, 0.4]), ("drastic", [0, 0.4])],
)
def test_t_norms(name, expected):
    assert t_norm(name, np.array([0.4, 0.4]), np.array([0.5, 1])) == pytest.approx(expected)


def test_ties_go_to_the_higher_level_and_all_zero_has_no_winner():
    assert winner(np.array([[0.1, 0.3, 0.3, 0.2], [0, 0, 0, 0]])).tolist() == [2, -1]


def test_the_papers_table_one(shared_data):
    table = pd.read_csv(shared_data / "published" / "paper_table1.csv")
    index = satisfaction(table[["cost_low", "cost_likely", "cost_high"]].to_numpy(float).T, (88000, 88700))
    assert index == pytest.approx(table.satisfaction, abs=0.016)
    assert table.alpha[int(winner(t_norm("product", table.alpha.to_numpy(), index)))] == 0.4


def test_the_papers_table_two(shared_data):
    table = pd.read_csv(shared_data / "published" / "paper_table2.csv")
    decision = t_norm(
        "product", table.alpha.to_numpy(), table[["satisfaction_lower", "satisfaction_upper"]].to_numpy().T
    )
    assert set(table.alpha[winner(ranking_score(decision, np.linspace(0, 1, 101)[:, None]))]) == {0.35}


def test_the_papers_table_two_from_its_costs_has_wider_intervals_and_another_winner(shared_data):
    table = pd.read_csv(shared_data / "published" / "paper_table2.csv")
    ours = np.array([goal_met(cost, (88000, 88700)) for cost in table.filter(like="cost_").to_numpy()]).T
    assert np.diff(ours, axis=0).mean() > 2 * (table.satisfaction_upper - table.satisfaction_lower).mean()
    assert table.alpha[int(winner(ranking_score(table.alpha.to_numpy() * ours, 0.5)))] == 0.45


def test_k_of_a_cost_of_either_type_needs_no_network():
    assert goal_met([0, 0, 6], (0, 6)) == pytest.approx(2 / 3)
    assert goal_met(pd.Series([0, 0, 6, 6]), (0, 6)) == pytest.approx(1 / 2)
    assert goal_met([0, 0, 0, 6, 6], (0, 6), lenient_goal=(0, 12)) == pytest.approx((2 / 3, 5 / 6))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([1, 2], (0, 1)), "3 or 4 corners"),
        (([3, 2, 1], (0, 1)), "ascending"),
        (([1, np.nan, 3], (0, 1)), "finite"),
        ((5, (0, 1)), "list of numbers"),
        (([1, 2, 3], (2, 1)), "[Gg]oal"),
        (([1, 2, 3], (1, 2), (1, 3)), "for a type II cost"),
    ],
)
def test_a_cost_or_a_goal_that_is_none_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        goal_met(*arguments)
