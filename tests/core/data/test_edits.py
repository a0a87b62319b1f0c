from dataclasses import replace

import numpy as np
import pytest

from fuzzyhub import (
    Baseline,
    Costs,
    Dataset,
    InputError,
    Preferences,
    Rate,
    Rates,
    Scenario,
    Settings,
    Study,
    Units,
    compare,
    load_study,
    payback,
    save_study,
    solve_network,
)
from fuzzyhub.core.model.problem import build_problem, scenario_data
from tests.history_cases import COSTS, DATA, PERIODS, SITES, history_dataset

PLAIN = Dataset(SITES, PERIODS[0], COSTS)


def periods_of(dataset):
    lanes, count = dataset.lanes, len(dataset.sites)
    periods = np.zeros((len(lanes.history.labels), count, count))
    periods[:, lanes.origins, lanes.destinations] = lanes.history.flows
    return periods


def test_a_future_scales_each_lane_once_with_its_corners_and_periods_and_repeats_multiply():
    scaled = scenario_data(DATA, Settings(hubs=2, scale={("D", "E"): 1.3, "*": 2}))
    factors = np.full((6, 6), 2.0)
    factors[3:5] = factors[:, 3:5] = 2.6
    np.testing.assert_allclose(periods_of(scaled), PERIODS * factors)
    np.testing.assert_allclose(scaled.corners["high"], DATA.corners["high"] * factors)
    by_country = scenario_data(DATA, Settings(hubs=2, scale=[("pl", 1.3, "country"), ("*", 2)]))
    np.testing.assert_array_equal(by_country.flows, scaled.flows)


def test_edits_never_apply_twice_and_equal_edits_share_their_data():
    settings = Settings(hubs=2, scale={"*": 2})
    problem = build_problem(DATA, settings)
    assert build_problem(problem.dataset, replace(settings, hubs=3)).flows is problem.flows
    assert build_problem(problem.dataset, Settings(hubs=2)).dataset is DATA


def test_a_corrected_lane_gets_that_mean_and_a_new_one_is_steady():
    periods = PERIODS.copy()
    periods[:, 0, 5] = 0
    settings = Settings(hubs=2, lane_flows={("A", "B"): 50, ("A", "F"): 7, ("B", "C"): 0})
    corrected = periods_of(scenario_data(history_dataset(periods), settings))
    periods[:, 0, 1] *= 50 / periods[:, 0, 1].mean()
    periods[:, 0, 5], periods[:, 1, 2] = 7, 0
    np.testing.assert_allclose(corrected, periods)


@pytest.mark.parametrize("costs", [2 * COSTS, Costs(rate=2)], ids=["table", "coordinates"])
def test_an_added_candidate_has_costs_and_can_win(costs, tmp_path):
    ring = replace(SITES, coordinates=[(10 * np.cos(turn), 10 * np.sin(turn)) for turn in np.arange(6) * np.pi / 3])
    dataset = Dataset(ring, np.ones((6, 6)), costs if isinstance(costs, Costs) else 2 * ring.distances())
    settings = Settings(hubs=1, added_sites={"Middle": (0, 0)})
    solution = solve_network(dataset, settings)
    assert (solution.crisp.hubs, solution.crisp.total_cost) == (("Middle",), pytest.approx(36 * 20 * 1.5))
    assert any("estimated" in notice for notice in solution.problem.notices) != isinstance(costs, Costs)
    save_study(Study(dataset, [Scenario(settings=settings, solution=solution)]), tmp_path / "added.fuzzyhub")
    again = load_study(tmp_path / "added.fuzzyhub")
    assert (len(again.dataset.sites), again.scenario().solution.crisp.hubs) == (6, ("Middle",))


def test_an_added_candidate_brings_no_transfers_into_a_table_that_has_none():
    sites = replace(SITES, candidates=[True, True, False, False, False, False])
    starts, ends = np.repeat([0, 1], 4), np.tile([2, 3, 4, 5], 2)
    dataset = Dataset(sites, [0, 0, 1, 1, 1, 1], Costs.of_pairs(6, starts, ends, COSTS[starts, ends]), plants=())
    settings = Settings(hubs=2, only_candidates=True, added_sites={"East": (55, 5)})
    assert "East" in solve_network(dataset, settings).crisp.hubs


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"scale": {"Q": 2}}, '"Q" is not in the site list'),
        ({"scale": {"A": -1}}, r"\+30% is 1.3"),
        ({"scale": [("PL", 2, "region")]}, 'no column "region". It has Country'),
        ({"scale": [("PLN", 2, "country")]}, 'Did you mean "PL"'),
        ({"scale": {"*": 0}}, "Every flow is zero"),
        ({"scale": 1.3}, "needs its sites and its factor"),
        ({"lane_flows": {("A", "Q"): 1}}, 'Corrected lanes: "Q"'),
        ({"lane_flows": {("A", "B"): -1}}, "must be from 0"),
        ({"added_sites": {"a": (1, 1)}}, "is a site already"),
    ],
)
def test_a_bad_edit_is_refused_by_name(edit, cause):
    with pytest.raises(InputError, match=cause):
        build_problem(PLAIN, Settings(hubs=2, **edit))


def test_factors_follow_from_rates_and_the_scenario_remembers_them():
    dataset = Dataset(SITES, PERIODS[0], Costs(rate=2))
    rates = Rates(Rate(1.4, 33, 0.6), Rate(1.4, 33, 0.85), 0.2)
    scenario = Scenario(settings=Settings(hubs=2)).with_rates(dataset, rates)
    tariff = build_problem(dataset, scenario.settings).tariff
    per_km = [tariff.legs(kind, 0, 3) / COSTS[0, 3] for kind in ("collection", "transfer", "delivery")]
    assert per_km == pytest.approx([1.4 / 19.8, 1.4 / 28.05, 0.2])
    assert scenario.preferences.rates.explain(dataset, scenario.settings)
    assert not rates.explain(dataset, replace(scenario.settings, beta=0.3))
    with pytest.raises(InputError, match=r"85% is 0\.85"):
        Rate(1.4, 33, 85)


def test_direct_shipping_is_costed_at_the_planners_rates_and_not_at_one_a_km():
    solution = solve_network(PLAIN, Settings(hubs=2, chi=0.06, beta=0.06, delta=0.2))
    assert compare(solution, solution.crisp).today_total_cost == pytest.approx(0.2 * (PERIODS[0] * COSTS).sum())


def test_payback_is_the_one_off_costs_over_the_saving():
    solution = solve_network(PLAIN, Settings(hubs=1))
    today = next(site for site in "FC" if site not in solution.crisp.hubs)
    change, costs = (
        compare(solution, solution.crisp, Baseline([today])),
        Preferences(cost_to_open=900, cost_to_close=100),
    )
    weekly = payback(change, costs, Units(period="Weekly"))
    assert (weekly.yearly_saving, weekly.months) == pytest.approx((52 * change.saving, 1000 / change.saving * 12 / 52))
    assert payback(change, costs, Units(period="season")).yearly_saving is None
    assert payback(replace(change, saving=-1), costs, Units(period="month")).months is None


def test_capacities_that_only_plants_have_get_one_notice():
    sites = replace(SITES, capacities=[50, *[np.nan] * 5])
    notices = build_problem(Dataset(sites, np.ones(6), COSTS, plants=["A"]), Settings(hubs=2)).notices
    assert [notice[:23] for notice in notices if "capacit" in notice] == ["Plants have no capacity"]
