import os
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from fuzzyhub import Dataset, InputError, Settings, Sites, StartingPoint, alternatives, solve_network
from fuzzyhub.core.base.errors import proves_no_network
from fuzzyhub.core.results.solution import network_of
from tests.change_cases import with_one_off_costs, with_start
from tests.general_cases import ALLOCATIONS, assert_proven, general_case, model_of
from tests.truck_cases import truck_case, truck_model_of

SEEDS = int(os.environ.get("FUZZYHUB_SEEDS", "24"))


def changed(seed, dataset, settings):
    """A horizon, a most for changes, or both."""
    dataset, settings = with_start(seed, dataset, settings, dataset.flows.sum() * np.median(dataset.costs) / 3)
    most = None if seed % 3 == 0 else seed // 3 % 5
    return dataset, replace(settings, max_changes=most, horizon=None if seed % 3 == 1 else settings.horizon)


def assert_like_the_enumeration(dataset, settings, optima_at):
    if not (crisp := with_one_off_costs(optima_at(None), dataset, settings)):
        with pytest.raises(InputError) as refusal:
            solve_network(dataset, settings)
        assert proves_no_network(refusal.value)
        return
    solution = solve_network(dataset, settings)
    for alpha in (None, *solution.problem.alphas):
        optima = with_one_off_costs(optima_at(alpha), dataset, settings) if alpha is not None else crisp
        plan = solution.plan_at(alpha)
        assert (plan is not None) == bool(optima), f"level {alpha}"
        if plan:
            assert_proven(plan, min(optima.values()), settings.gap)
            assert plan.objective == pytest.approx(optima[network_of(plan).hubs], rel=1e-5)
    assert solution.status == "optimal"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_horizon_and_a_most_for_changes_are_proven_at_the_optimum(seed):
    kind = "type1" if seed % 5 < 2 else None
    dataset, settings, weights = general_case(seed, ALLOCATIONS[seed % 4], seed % 7 < 3, kind, sizes=(3, 6))
    dataset, settings = changed(seed, dataset, replace(settings, engine="highs" if seed % 11 == 5 else "auto"))
    assert_like_the_enumeration(dataset, settings, lambda alpha: model_of(dataset, settings, weights, alpha).optima())


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_whole_trucks_keep_them_too(seed):
    dataset, settings, rates = truck_case(seed, size=4, hubs=2)
    dataset, settings = changed(seed, dataset, settings)
    assert_like_the_enumeration(dataset, settings, lambda _: truck_model_of(dataset, settings, rates).optima())


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_the_next_best_hubs_keep_them_too(seed):
    dataset, settings, weights = general_case(
        seed, "destination", sizes=(5, 6), max_leg_cost=None, max_delivery_cost=None
    )
    dataset, settings = changed(seed, dataset, settings)
    settings = replace(settings, max_changes=None if seed % 3 == 0 else 4)
    solution = solve_network(dataset, settings)
    optima = sorted(with_one_off_costs(model_of(dataset, settings, weights).optima(), dataset, settings).values())
    found = alternatives(solution, solution.crisp, losses=False).variants
    assert [one.plan.objective for one in found] == pytest.approx(optima[1:4], rel=1e-5)
    assert {one.plan.status for one in found} <= {"optimal"}


@pytest.mark.parametrize(("hubs", "most"), [(7, 2), (7, 4), ("auto", 3)])
def test_many_hubs_today_are_decided_by_a_price_on_changes(hubs, most):
    random = np.random.default_rng(most)
    sites = Sites(tuple(map(str, range(14))), coordinates=100 * random.random((14, 2)))
    demand, km, today = random.uniform(1, 9, 14), sites.distances(), set(range(7))
    start = StartingPoint(tuple(map(str, today)))
    settings = Settings(hubs=hubs, delta=1, opening_cost=90, max_changes=most, starting_point=start, gap=1e-7)
    sets = (list(today ^ set(moved)) for count in range(most + 1) for moved in combinations(range(14), count))
    least = min(demand @ km[one].min(axis=0) + 90 * len(one) for one in sets if hubs in ("auto", len(one)))
    assert_proven(solve_network(Dataset(sites, demand, km, plants=()), settings).crisp, least, settings.gap)


def test_too_few_changes_for_the_number_of_hubs_are_refused_with_the_count():
    dataset, settings, _ = general_case(1, "origin", sizes=(5, 6), hubs=4, open=(), closed=())
    start = StartingPoint(dataset.sites.ids[:1])
    with pytest.raises(InputError, match=r"at most 2 changes.*take at least 3"):
        solve_network(dataset, replace(settings, max_changes=2, starting_point=start))
