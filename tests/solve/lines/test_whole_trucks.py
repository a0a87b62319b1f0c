"""Whole trucks against an enumeration, with every option mixed in."""

from dataclasses import replace
from itertools import count
from math import inf

import numpy as np
import pytest

from fuzzyhub import InputError, alternatives, solve_network
from fuzzyhub.core.results.solution import network_of
from fuzzyhub.solve.lines import closing, search
from tests.general_cases import KINDS
from tests.truck_cases import assert_solved, truck_case, truck_model_of


@pytest.fixture
def as_if_large(monkeypatch):
    """Small cases are proven by trying every set of hubs. This sends them through the relaxation and HiGHS."""
    monkeypatch.setattr(search, "_MOST_SETS_TO_LIST_ALL", 0)
    monkeypatch.setattr(closing, "_MOST_HUBS_TO_LIST", 0)


@pytest.fixture
def poor_annealing(monkeypatch):
    """The first networks stay as they are, so a bound that prunes too much loses the optimum."""
    monkeypatch.setattr("fuzzyhub.solve.lines.annealing._STEPS_PER_CHOICE", 0)
    monkeypatch.setattr(search.LineSearch, "shake", lambda *_: None)


def check(dataset, settings, rates):
    if truck_model_of(dataset, settings, rates).optima():
        return assert_solved(solve_network(dataset, settings), dataset, settings, rates)
    with pytest.raises(InputError) as refusal:
        solve_network(dataset, settings)
    assert refusal.value.proven
    return None


def feasible_case(seed, **options):
    cases = (truck_case(seed + 1000 * step, **options) for step in count())
    return next(case for case in cases if len(truck_model_of(*case).optima()) > 3)


@pytest.mark.parametrize("seed", range(24))
def test_the_crisp_plan(seed, poor_annealing):
    check(*truck_case(seed, size=4 + seed % 3, hubs=min(1 + seed % 4, 3)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24, 40))
def test_the_bounds_alone(seed, as_if_large, poor_annealing):
    check(*truck_case(seed, size=4 + seed % 3, hubs=2 + seed % 2))


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_every_level(seed, kind):
    check(*truck_case(seed + 10 * len(kind), kind=kind))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_four_hubs(seed, poor_annealing):
    check(*truck_case(seed, size=5, hubs=4))


@pytest.mark.slow
@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_next_best_hubs_are_the_next_best(seed, is_large, request):
    dataset, settings, rates = feasible_case(seed)
    if is_large:
        request.getfixturevalue("as_if_large")
    solution = solve_network(dataset, settings)
    others = alternatives(solution, solution.crisp, runners_up=2, losses=False).variants
    best_first = sorted(truck_model_of(dataset, settings, rates).optima().values())
    assert [one.plan.objective for one in others] == pytest.approx(best_first[1:3], rel=2e-6)
    assert {one.plan.status for one in others} == {"optimal"}


@pytest.mark.slow
def test_a_run_repeats():
    dataset, settings, _ = feasible_case(5, size=6)
    assert network_of(solve_network(dataset, settings).crisp) == network_of(solve_network(dataset, settings).crisp)


def test_tiny_trucks_with_no_minimum_are_the_linear_model():
    dataset, settings, _ = feasible_case(1, trucks=(), departures=0, departure_cost=0, relays=False, round_trips=False)
    tiny = replace(settings, truck_sizes=dict.fromkeys(settings.truck_sizes, (1e-4, 1.0)))
    linear = solve_network(dataset, replace(settings, whole_trucks=None)).crisp
    assert solve_network(dataset, replace(tiny, gap=1e-4)).crisp.objective == pytest.approx(linear.objective, rel=2e-4)


@pytest.mark.slow
def test_with_no_time_each_level_still_has_a_network_and_an_honest_status():
    dataset, settings, rates = feasible_case(2, size=6, kind="type1", site_capacities={}, time_limit=0)
    solution = solve_network(dataset, settings)
    for plan in (solution.crisp, *solution.levels):
        optimum = min(truck_model_of(dataset, settings, rates, plan.alpha).optima().values(), default=inf)
        assert plan.bound <= optimum <= plan.objective * (1 + 1e-9)
    assert (solution.status, np.size(solution.levels)) == ("time_limit", 2)
