import numpy as np
import pytest

from fuzzyhub import Dataset, InputError, Preferences, Rate, Settings, Sites, solve_network
from fuzzyhub.core.choices.settings import alpha_grid
from fuzzyhub.core.model.problem import build_problem, content_key

LINE = Sites(("Amol", "Tabriz", "Yazd", "Zahedan"), coordinates=[[0, 0], [100, 0], [400, 0], [900, 0]])
FLOWS = np.full((4, 4), 10.0)


def dataset(**corners):
    return Dataset(LINE, FLOWS, LINE.distances(), corners)


def lane(origin, destination):
    return 4 * origin + destination


def one_lane(value):
    corner = np.full((4, 4), np.nan)
    corner[0, 1] = value
    return corner


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hubs": 5}, "p. is 5, but there are only 4 sites"),
        ({"hubs": 0}, "at least 1"),
        ({"hubs": 1.5}, "whole number"),
        ({"beta": -1}, r"between hubs \(β\) is -1"),
        ({"delta": float("nan")}, r"delivery \(δ\) must be a finite number"),
        ({"weights": "centre"}, 'Did you mean "center"'),
        ({"weights": "k-centrum:9"}, "K must be a whole number from 1 to 4"),
        ({"weights": "k-centrum"}, "written as k-centrum:K"),
        ({"weights": "trimmed:3,3"}, "add up to at most the 4 sites"),
        ({"weights": "1,1,1"}, "3 numbers, but there are 4 sites"),
        ({"weights": "1,1,2,1"}, "number 3 is 2"),
        ({"spread": 10}, "10% is written 0.1"),
        ({"spread": 0.1, "alphas": (0.6,)}, "α = 0.6 is above 0.5.*cover"),
        ({"spread": 0.1, "inner_spread": (0.05, 0.2)}, "inner spread .* is wider than the outer"),
        ({"inner_spread": 0.1}, "needs an outer spread"),
        ({"spread": 0.1, "secondary": (0.1, 0.2)}, "needs type II flows"),
        ({"spread": 0.2, "inner_spread": 0.1, "secondary": (0.5, 0.2)}, "secondary membership .* is reversed"),
        ({"spread": 0.2, "inner_spread": 0.1, "top_spread": 0.1}, "Trapezoids are for type I"),
        ({"site_spreads": {"Tabirz": 0.1}}, 'Did you mean "Tabriz"'),
        ({"open": ["Tabirz"]}, 'must be hubs: "Tabirz" is not in the site list. Did you mean "Tabriz"'),
        ({"open": ["Amol"], "closed": ["amol"]}, "Amol is listed both"),
        ({"open": ["Amol", "Yazd", "Tabriz"]}, r"3 sites must be hubs \(Amol, Tabriz, Yazd\)"),
        ({"closed": ["Amol", "Yazd", "Tabriz"]}, "only 1 of the 4 sites may be hubs"),
        ({"closed": ["Zahedan"], "max_leg_distance": 300}, "No allowed hub is within 300 units of Zahedan.*Yazd.*500"),
        ({"max_leg_cost": 150}, "within a unit cost of 150 of a hub takes at least 3 hubs.*is 2"),
        ({"opening_cost": -1}, "fixed cost of a hub is -1"),
        ({"opening_costs_from_sites": True}, "no fixed costs"),
        ({"allocation": "nearest"}, "origin, single, destination, multiple"),
        ({"allocation": "multiple", "weights": "center"}, 'cannot go with the allocation "multiple"'),
        ({"direct": 2, "weights": "center"}, "cannot go with direct lanes"),
        ({"hubs": "auto"}, "needs fixed costs"),
        ({"only_candidates": True}, "No site is marked as a candidate"),
        ({"closed": ["Zahedan"], "max_delivery_distance": 300}, "No allowed hub is within 300 units of Zahedan"),
        ({"reserve": 15}, "15% is written 0.15"),
        ({"capacity": 50}, "add up to 160, but 2 hubs hold at most 100.*at least 4 hubs"),
        ({"capacity": 100, "engine": "paper"}, "only the paper's model, without capacities"),
        ({"engine": "cplex"}, "auto, highs, paper"),
        ({"fuzzy_ordering": True}, "needs the paper engine"),
        ({"time_limit": -1}, "cannot be negative"),
    ],
)
def test_bad_settings_name_their_cause(options, message):
    with pytest.raises(InputError, match=message):
        solve_network(dataset(), Settings(**{"hubs": 2, **options}))


def test_faults_are_reported_together():
    with pytest.raises(InputError) as caught:
        build_problem(dataset(), Settings(hubs=9, weights="k-centrum:7"))
    assert len(caught.value.faults) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"goal": (5, 4)}, "goal .G. is reversed"),
        ({"goal": (4, 6), "lenient_goal": (4, 5)}, "lenient goal .* is stricter"),
        ({"optimism": 2}, "optimism is 2"),
        ({"t_norm": "max"}, "product, minimum"),
    ],
)
def test_bad_preferences_name_their_cause(options, message):
    with pytest.raises(InputError, match=message):
        Preferences(**options)


@pytest.mark.parametrize(
    ("corners", "cause"),
    [
        ({"low": one_lane(11)}, "has low above likely"),
        ({"low": one_lane(8), "inner_low": one_lane(7)}, "has low above inner_low"),
        ({"low": one_lane(-1)}, "is negative"),
        ({"high": one_lane(np.inf)}, "is infinite"),
    ],
)
def test_bad_corners_name_the_flow(corners, cause):
    with pytest.raises(InputError, match=f'from "Amol" to "Tabriz" {cause}'):
        dataset(**corners)


def test_an_inner_spread_wider_than_a_flows_own_corners_names_the_flow():
    with pytest.raises(InputError, match='from "Amol" to "Tabriz" has low above inner_low'):
        build_problem(dataset(low=one_lane(9.9)), Settings(hubs=2, spread=0.2, inner_spread=0.1))


def test_a_spread_fills_only_the_flows_without_corners():
    corners = build_problem(
        dataset(low=one_lane(1), high=one_lane(30)), Settings(hubs=2, spread=(0.1, 0.2))
    ).flows.corners
    assert corners[:, lane(0, 1)].tolist() == [1, 10, 30]
    assert corners[:, lane(1, 0)].tolist() == [9, 10, 12]


def test_a_sites_own_spread_overrides_its_lanes_both_ways():
    settings = Settings(hubs=2, spread=0.2, inner_spread=0.1, site_spreads={"Yazd": (0.5, 1), "Amol": 0})
    corners = build_problem(dataset(), settings).flows.corners
    for ends in ((2, 1), (1, 2), (2, 0)):
        assert corners[:, lane(*ends)] == pytest.approx([5, 7.5, 10, 15, 20])
    assert corners[:, lane(0, 2)].tolist() == [10] * 5
    assert corners[:, lane(1, 3)] == pytest.approx([8, 9, 10, 11, 12])


def test_a_trapezoid_plans_from_the_ends_of_its_top():
    flows = build_problem(dataset(), Settings(hubs=2, spread=(0.4, 0.8), top_spread=(0.1, 0.3))).flows
    assert (flows.likely[1], flows.planned(0)[1], flows.planned(1)[1]) == pytest.approx((11, 7.5, 15.5))


def test_local_flow_can_be_left_out():
    assert build_problem(dataset(), Settings(hubs=2, keep_local_flow=False)).flows.expected.sum() == 120


@pytest.mark.parametrize(
    ("options", "notice"),
    [({"weights": "anti-k-centrum:2"}, "hubs' own zeros"), ({"beta": 0.5}, "not below the one for delivery")],
)
def test_doubtful_settings_get_a_notice(options, notice):
    assert not build_problem(dataset(), Settings(hubs=2)).notices
    assert notice in build_problem(dataset(), Settings(hubs=2, **options)).notices[0]


def test_grids_include_both_ends():
    assert alpha_grid(0.1, 0.5, 0.15) == (0.1, 0.25, 0.4, 0.5)
    assert (len(Settings(hubs=1).levels), Settings(hubs=1, cover=True).levels[-2:]) == (9, (0.95, 1))


def test_a_limit_allows_for_rounding():
    assert Settings(hubs=1, alphas=np.arange(0.1, 0.51, 0.05)).levels[-1] == 0.5
    assert Settings(hubs=1, alphas=[0.1 * 3 / 0.3], cover=True).levels == alpha_grid(1, 0.1 * 3 / 0.3, 0.1) == (1,)
    settings = Settings(hubs=0.1 * 30 + 4e-16, spread=0.3, inner_spread=0.1 * 3, handling=0.3 - 0.1 * 3)
    assert (settings.hubs, settings.inner_spread, settings.handling) == (3, (0.3, 0.3), 0)
    preferences = Preferences(goal=(0.1 * 3, 0.3), lenient_goal=(0.7 - 0.4, 1), optimism=0.1 * 3 / 0.3)
    assert (preferences.goal, preferences.lenient_goal, preferences.optimism) == ((0.3, 0.3), (0.3, 1), 1)
    assert Rate(1, 33, 0.1 * 3 / 0.3).fill == 1
    assert build_problem(dataset(), Settings(hubs=1, weights=[0, 0, 1, 0.1 * 3 / 0.3])).weights.max() == 1
    with pytest.raises(InputError, match=r"above 0\.5"):
        Settings(hubs=1, alphas=[0.500001])


def test_a_share_is_refused_in_percent_and_only_a_programmer_is_told_how_to_write_it():
    with pytest.raises(InputError, match=r"15% is written 0\.15") as caught:
        Settings(hubs=1, reserve=15)
    assert caught.value.text == "The reserve kept free is 1,500%. It must be at least 0% and below 100%."


def test_the_content_key_ignores_only_the_time_limit():
    key = content_key(dataset(), Settings(hubs=2, spread=0.1))
    assert key == content_key(dataset(), Settings(hubs=2.0, spread=[0.1, 0.1], time_limit=3))
    assert key != content_key(dataset(), Settings(hubs=2, spread=0.11))
    assert key != content_key(dataset(low=one_lane(1)), Settings(hubs=2, spread=0.1))
