from dataclasses import replace

import numpy as np
import pytest

from fuzzyhub import Baseline, InputError, Settings, compare, solve_network, stress_test
from fuzzyhub.core.networks.shares import trips
from fuzzyhub.core.results.solution import network_of, routing_of
from tests.enumeration import network_value
from tests.random_cases import enumerated, plane_dataset

DATA = plane_dataset(7)
SETTINGS = Settings(hubs=2, weights="k-centrum:2", spread=(0.2, 0.4))


def bill(first_hub):
    expected = DATA.flows * 1.05
    return network_value(DATA.costs, expected, expected.sum(axis=1), [1] * 7, 0.3, 0.5, first_hub)


@pytest.fixture(scope="module")
def solution():
    return solve_network(DATA, SETTINGS)


def test_transport_cost_is_the_whole_bill_at_expected_flows_for_every_plan(solution):
    for plan in (solution.crisp, solution.levels[0]):
        assert plan.transport_cost == pytest.approx(bill(network_of(plan).ties))
        legs = trips(routing_of(solution, plan)).values()
        assert sum(links.costs.sum() for links in legs) == pytest.approx(plan.transport_cost)


def test_direct_shipping_and_its_break_even_rate(solution):
    direct, change = (DATA.flows * 1.05 * DATA.costs).sum(), compare(solution, solution.crisp)
    assert (change.today_transport_cost, change.break_even * direct) == pytest.approx(
        (direct, solution.crisp.transport_cost)
    )


def test_todays_hubs_get_their_cheapest_allocation_unless_one_is_given(solution):
    best = enumerated(DATA, replace(SETTINGS, open=["s0", "s1"]), [1] * 7, DATA.flows * 1.05)[0, 1]
    assert compare(solution, solution.crisp, Baseline(("s0", "s1"))).today_transport_cost == pytest.approx(best)
    change = compare(solution, solution.crisp, Baseline(("s0", "s1"), {f"s{site}": "s1" for site in range(2, 7)}))
    assert change.saving == pytest.approx(bill([0, 1, 1, 1, 1, 1, 1]) - solution.crisp.transport_cost)
    assert {*change.opened, *change.kept} == set(solution.crisp.hubs)
    assert {*change.closed, *change.kept} == {"s0", "s1"}
    assert all(old != new == solution.crisp.first_hub[site] for site, (old, new) in change.reassigned.items())


def test_a_plan_against_itself_changes_nothing(solution):
    change = compare(solution, solution.crisp, Baseline(solution.crisp.hubs, solution.crisp.first_hub))
    assert (change.saving, change.opened, change.closed, change.reassigned) == (pytest.approx(0, abs=1e-8), (), (), {})


@pytest.mark.parametrize(
    ("today", "message"),
    [
        (Baseline(("nowhere",)), 'Today\'s hubs: "nowhere" is not in the site list'),
        (Baseline(("s0",), {"s2": "s1"}), "s1, which is not one of today's hubs"),
        (Baseline(("s0", "s1"), {"s0": "s1"}), "s0 is a hub"),
    ],
)
def test_a_wrong_baseline_names_the_site(solution, today, message):
    with pytest.raises(InputError, match=message):
        compare(solution, solution.crisp, today)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"top_spread": 0.1}, {"inner_spread": 0.05, "secondary": (0.1, 0.3)}])
def test_draws_average_to_the_expected_cost_and_stay_in_its_range(options):
    solution = solve_network(DATA, replace(SETTINGS, **options))
    plan = solution.levels[-1]
    together, apart = (stress_test(solution, plan, together=way, draws=20000) for way in (True, False))
    for stress in (together, apart):
        assert stress.plan_costs.mean() == pytest.approx(plan.transport_cost, rel=0.003)
        assert plan.transport_range[0] <= stress.plan_costs.min() <= stress.plan_costs.max() <= plan.transport_range[1]
    assert together.plan_costs.std() > 3 * apart.plan_costs.std()


def test_the_seed_fixes_the_draws_and_higher_levels_fall_short_less_often():
    solution = solve_network(DATA, replace(SETTINGS, spread=0.2, cover=True, alphas=(0.1, 0.5, 1)))
    low, middle, high = (stress_test(solution, plan, draws=4000, seed=3) for plan in solution.levels)
    assert low.short_share > middle.short_share == pytest.approx(0.5, abs=0.03)
    assert middle.short_share > high.short_share > 0
    assert np.array_equal(low.plan_costs, stress_test(solution, solution.levels[0], draws=4000, seed=3).plan_costs)
    assert not np.array_equal(low.plan_costs, stress_test(solution, solution.levels[0], draws=4000).plan_costs)
