"""Optima computed elsewhere, and the worked values of the method, on third-party data."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.cases import catalogue
from fuzzyhub import Dataset, InputError, Preferences, Settings, Sites, decide, solve_network
from tests.random_cases import benchmark_dataset

WORKED = Settings(
    hubs=3, beta=0.25, delta=2 / 3, weights="k-centrum:3", spread=(0.2, 0.3), alphas=(0.1, 0.2, 0.3, 0.4, 0.5)
)
GOALS = Preferences(goal=(100000, 115000), lenient_goal=(102000, 117000))
QUICK = r"ref\d+|(ap10|ap20|ap25|ap40|cab25)-.*|ap50-(single-3|multiple-4|10-.*)|pmed[1357]|cap(41|61|71|101)"


def assert_published(case, folder, engine):
    dataset, settings = case.load(folder)
    if case.optimum == np.inf:
        with pytest.raises(InputError, match=r"No network.*exists|takes a"):
            solve_network(dataset, replace(settings, engine=engine))
        return
    solution = solve_network(dataset, replace(settings, engine=engine, time_limit=240))
    plan = (solution.crisp, *solution.levels)[-1]
    assert plan.alpha == (settings.alphas or (None,))[-1]
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(case.optimum, rel=1.001e-4))
    assert plan.bound <= case.optimum + 0.01


def named(pattern):
    return [name for name in catalogue() if re.fullmatch(pattern, name)] or ["no public data"]


@pytest.mark.slow
@pytest.mark.parametrize("name", named(QUICK))
def test_auto_gives_the_reference_optimum(name, shared_data):
    assert_published(catalogue(shared_data)[name], shared_data, "auto")


@pytest.mark.slow
@pytest.mark.parametrize("name", named(r"ref(2|3|4|8|14|16|18|19)|ap10-LT|cap41"))
def test_highs_gives_the_reference_optimum(name, shared_data):
    assert_published(catalogue(shared_data)[name], shared_data, "highs")


def test_median_lies_between_the_published_classical_optima(shared_data):
    published = pd.read_csv(shared_data / "published" / "ap_optima.csv").query("n <= 50")
    assert len(published) == 20
    for row in published.itertuples():
        settings = Settings(hubs=row.p, beta=0.25, delta=2 / 3)
        plan = solve_network(benchmark_dataset(shared_data / f"ap{row.n}"), settings).crisp
        assert row.multiple_allocation_optimum <= plan.objective <= row.single_allocation_optimum, row


@pytest.fixture(scope="module")
def ap10(shared_data):
    return benchmark_dataset(shared_data / "ap10")


def test_type_one_worked_values(ap10):
    decision = decide(solve_network(ap10, WORKED), GOALS)
    expected = [
        (105614.86, 96143.43, 104562.48, 117191.05, 0.5960, 0.0596),
        (107303.16, 97831.73, 106250.78, 118879.35, 0.4933, 0.0987),
        (108991.46, 99520.03, 107939.08, 120567.66, 0.3916, 0.1175),
        (110679.77, 101208.34, 109627.39, 122255.96, 0.2966, 0.1186),
        (112368.07, 102896.64, 111315.69, 123944.26, 0.2119, 0.1059),
    ]
    for rating, (*costs, satisfaction, score) in zip(decision.ratings, expected, strict=True):
        assert rating.plan.hubs == ("3", "4", "7")
        assert [rating.plan.objective, *rating.plan.cost] == pytest.approx(costs, abs=0.006)
        assert (rating.satisfaction[0], rating.score) == pytest.approx((satisfaction, score), abs=6e-5)
    assert decision.solution.crisp.objective == pytest.approx(109627.39, abs=0.006)
    assert (decision.chosen.alpha, round(decision.chosen.transport_cost)) == (0.4, 142173)


def test_interval_type_two_worked_values(ap10):
    decision = decide(solve_network(ap10, replace(WORKED, inner_spread=(0.1, 0.15))), GOALS)
    expected = [
        (105199.81, 95991.48, 100201.00, 104410.53, 110724.82, 117039.10, 0.5174, 0.8472),
        (106769.94, 97561.60, 101771.13, 105980.65, 112294.94, 118609.22, 0.4169, 0.7658),
        (108373.82, 99165.49, 103375.01, 107584.54, 113898.83, 120213.11, 0.3202, 0.6704),
        (110011.48, 100803.14, 105012.67, 109222.19, 115536.48, 121850.77, 0.2304, 0.5650),
        (111682.90, 102474.57, 106684.09, 110893.61, 117207.90, 123522.19, 0.1507, 0.4539),
    ]
    for rating, (*costs, least, greatest) in zip(decision.ratings, expected, strict=True):
        assert [rating.plan.objective, *rating.plan.cost] == pytest.approx(costs, abs=0.006)
        assert rating.satisfaction == pytest.approx((least, greatest), abs=6e-5)
    assert decision.chosen.alpha == 0.4


def test_general_type_two_worked_values(ap10):
    solution = solve_network(ap10, replace(WORKED, inner_spread=(0.1, 0.15), secondary=(0.25, 0.25)))
    rating = decide(solution, GOALS).ratings[3]
    assert rating.plan.objective == pytest.approx(110203.03, abs=0.006)
    assert rating.score == pytest.approx(0.1505, abs=6e-5)


@pytest.mark.slow
def test_the_fuzzy_ordering_rule_hides_costs_on_nine_sites(ap10):
    nine = Dataset(Sites(ap10.sites.ids[:9]), ap10.flows[:9, :9], ap10.costs[:9, :9])
    settings = replace(WORKED, spread=0.3, alphas=(0.1,))
    assert solve_network(nine, settings).levels[0].objective == pytest.approx(87561, abs=0.5)
    relaxed = solve_network(nine, replace(settings, engine="paper", fuzzy_ordering=True, time_limit=1200)).levels[0]
    assert (relaxed.status, relaxed.objective) == ("optimal", pytest.approx(77091, abs=0.5))
    assert sorted(relaxed.ranks.values()) == list(np.arange(1, 10))
