import numpy as np
import pytest

from fuzzyhub import Dataset, InputError, Lanes, Settings, Units
from fuzzyhub.core.data.history_flows import history_flows
from fuzzyhub.core.data.lanes import History
from fuzzyhub.core.data.trend import pattern_of
from fuzzyhub.core.fuzzy.spreads import fuzzy_flows
from fuzzyhub.report.history.sentences import history_summary
from tests.history_cases import COSTS, SITES, months, random_periods

ORIGINS, DESTINATIONS = np.divmod(np.arange(36), 6)
FEET = {"type1": {"low": 10, "high": 90}, "type2": {"low": 10, "inner_low": 25, "inner_high": 75, "high": 90}}


def expected_flows(found, names):
    """By way of a dataset, which refuses corners that are negative or out of order."""
    lanes = Lanes(ORIGINS, DESTINATIONS, found.likely, dict(zip(names, found.feet, strict=True)))
    flows = fuzzy_flows(Dataset(SITES, lanes, COSTS), Settings(hubs=1))
    return np.bincount(flows.lanes.origins * 6 + flows.lanes.destinations, flows.expected, 36)


@pytest.mark.parametrize("kind", FEET)
@pytest.mark.parametrize("seed", range(5))
def test_lanes_keep_their_means_and_corners_add_up_to_the_percentiles_of_the_totals(kind, seed):
    periods = random_periods(seed, 48).reshape(48, 36)
    found = history_flows(periods, ORIGINS, DESTINATIONS, list(FEET[kind].values()))
    assert not found.is_skewed
    np.testing.assert_allclose(expected_flows(found, FEET[kind]), periods.mean(axis=0))
    np.testing.assert_allclose(found.feet.sum(axis=1), np.percentile(periods.sum(axis=1), list(FEET[kind].values())))


@pytest.mark.parametrize(("kind", "switch"), [("type1", {"inner_spread": 0.1}), ("type2", {"flow_type": "type1"})])
def test_the_means_survive_a_switch_between_type_one_and_type_two(kind, switch):
    periods = random_periods(2, 48).reshape(48, 36)
    found = history_flows(periods, ORIGINS, DESTINATIONS, list(FEET[kind].values()))
    corners = dict(zip(FEET[kind], found.feet, strict=True))
    lanes = Lanes(ORIGINS, DESTINATIONS, found.likely, corners, History(months(48), "month", periods))
    flows = fuzzy_flows(Dataset(SITES, lanes, COSTS), Settings(hubs=1, **switch))
    assert flows.is_type_two == (kind == "type1")
    np.testing.assert_allclose(flows.expected, periods.mean(axis=0))


def test_the_range_goes_to_the_lanes_whose_ends_vary():
    found = history_flows(np.array([[10.0, 5], [10, 10], [10, 15]]), np.array([0, 1]), np.array([2, 3]), (0, 100))
    np.testing.assert_allclose(found.feet, [[10, 5], [10, 15]])


def test_what_would_make_a_foot_negative_goes_to_other_lanes():
    periods = np.array([[0.0, 50], [0, 100], [0, 100], [0, 100], [4, 150]])
    found = history_flows(periods, np.array([0, 1]), np.array([2, 3]), (0, 100))
    assert (found.feet[0, 0], found.is_skewed) == (pytest.approx(0), False)
    np.testing.assert_allclose(found.feet.sum(axis=1), [50, 154])


@pytest.mark.parametrize("kind", FEET)
@pytest.mark.parametrize("spike", [1e-6, 30, 1e4])
@pytest.mark.parametrize("share", [0.05, 0.2])
def test_a_skewed_history_still_keeps_its_means(kind, spike, share):
    periods = random_periods(1, 20).reshape(20, 36)
    periods[: round(20 * share)] *= spike
    found = history_flows(periods, ORIGINS, DESTINATIONS, list(FEET[kind].values()))
    stated = np.percentile(periods.sum(axis=1), list(FEET[kind].values()))
    assert found.is_skewed == (not np.allclose(found.feet.sum(axis=1), stated))
    assert found.is_skewed or spike < 1
    np.testing.assert_allclose(expected_flows(found, FEET[kind]), periods.mean(axis=0), atol=1e-9)


def history_of(totals, unit="month"):
    return History(months(len(totals)), unit, np.array(totals, dtype=float)[:, None])


def test_a_season_and_a_trend_are_named():
    totals = 1000 * 1.2 ** (np.arange(24) / 12) * np.where(np.arange(24) % 12 == 10, 1.4, 1)
    summary = history_summary(history_of(totals), Units(flow="pallets"))
    assert "peak season is November" in summary
    assert "rose by 20% against the same months a year before" in summary


def test_steady_growth_is_no_season_and_a_short_history_has_only_a_trend():
    assert pattern_of(history_of(1.5 ** (np.arange(24) / 12))).peak is None
    short = pattern_of(history_of([100, 90, 80, 70, 60, 50]))
    assert (short.growth, short.is_yearly, short.peak) == (pytest.approx(-0.5), False, None)


def test_noise_is_seldom_taken_for_a_pattern():
    patterns = [pattern_of(history_of(totals)) for totals in np.random.default_rng(0).normal(100, 12, (200, 24))]
    assert sum(one.growth is not None or one.peak is not None for one in patterns) <= 12


@pytest.mark.parametrize("labels", [(), ("a", "b")])
def test_a_history_without_flow_is_refused(labels):
    lanes = Lanes([0], [1], [1], history=History(labels, "month", np.zeros((len(labels), 1))))
    with pytest.raises(InputError, match="no flow in any period"):
        Dataset(SITES, lanes, COSTS)


@pytest.mark.parametrize(("count", "peak"), [(23, 22), (20, None)])
def test_a_late_season_is_no_trend_in_less_than_two_years(count, peak):
    year = np.array([80, 80, 90, 90, 90, 90, 90, 100, 110, 120, 140, 120.0])
    pattern = pattern_of(history_of(np.append(year, 1.1 * year)[:count]))
    assert (pattern.growth, pattern.peak) == (pytest.approx(0.1), peak)
