import os
from math import inf

import pytest

from fuzzyhub import InputError
from fuzzyhub.core.roadmap.roadmap import evaluate_roadmap
from fuzzyhub.core.roadmap.years import Question
from fuzzyhub.solve.roadmap import search
from fuzzyhub.solve.roadmap.planning import find_roadmap
from tests.general_cases import ALLOCATIONS, general_case, model_of
from tests.roadmap_model import least_present_cost, with_outlook
from tests.truck_cases import truck_case, truck_model_of

SEEDS = int(os.environ.get("FUZZYHUB_SEEDS", "12"))


def solved(dataset, settings, outlook):
    question = Question(settings, outlook)
    return evaluate_roadmap(dataset, question, find_roadmap(dataset, question))


def assert_like_the_programme(model, dataset, settings, outlook):
    if (least := least_present_cost(model, dataset, settings, outlook)) == inf:
        with pytest.raises(InputError, match=r"Year \d|No roadmap exists|No allowed hub"):
            solved(dataset, settings, outlook)
        return
    found = solved(dataset, settings, outlook)
    assert found.is_proven
    assert found.bound <= least * (1 + 1e-7)
    assert found.present_cost == pytest.approx(least, rel=2e-6)


def general(seed):
    kind = "type1" if seed % 5 < 2 else None
    dataset, settings, weights = general_case(seed, ALLOCATIONS[seed % 4], seed % 7 < 3, kind, sizes=(3, 6))
    dataset, settings, outlook = with_outlook(seed, dataset, settings, kind and 0.3)
    return model_of(dataset, settings, weights, outlook.alpha), dataset, settings, outlook


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_roadmap_is_proven_and_equals_a_dynamic_programme(seed):
    assert_like_the_programme(*general(seed))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SEEDS // 6))
def test_so_does_one_with_whole_trucks(seed):
    dataset, settings, rates = truck_case(seed, size=4, hubs=2)
    dataset, settings, outlook = with_outlook(seed, dataset, settings)
    assert_like_the_programme(truck_model_of(dataset, settings, rates), dataset, settings, outlook)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_the_bound_of_the_prices_alone_is_valid_and_near(seed, monkeypatch):
    """As in a case that is too large to list every footprint."""
    monkeypatch.setattr(search, "_FEW_TO_LIST", 0)
    monkeypatch.setattr(search, "_MOST_TO_LIST", 0)
    model, dataset, settings, outlook = general(seed)
    if (least := least_present_cost(model, dataset, settings, outlook)) == inf:
        with pytest.raises(InputError):
            solved(dataset, settings, outlook)
        return
    found = solved(dataset, settings, outlook)
    assert least * 0.95 <= found.bound <= least * (1 + 1e-7)
    assert found.present_cost == pytest.approx(least, rel=1e-3)
