"""A plant that is over its capacity is named as a plant, and never hidden behind hubs that cope."""

import numpy as np
import pytest

import fuzzyhub as fh
from fuzzyhub.core.data.lanes import POOL, History
from fuzzyhub.report.decision.level_sentences import what_a_level_buys
from fuzzyhub.report.history.sentences import replay_overloads
from tests.history_cases import months


@pytest.mark.slow
def test_a_month_that_only_the_plant_cannot_meet():
    sites = fh.Sites(("Plant", "Depot", "Shop"), coordinates=[(0, 0), (9, 0), (10, 0)], capacities=[25, 100, np.nan])
    history = History(months(4), "month", np.array([[20.0], [20], [20], [30]]))
    lanes = fh.Lanes(np.array([POOL]), np.array([2]), np.array([20.0]), {"low": [19.0], "high": [21.0]}, history)
    dataset = fh.Dataset(sites, lanes, sites.distances(), plants=["Plant"])
    settings = fh.Settings(hubs=1, open=("Depot",), plants_from_sites=True, capacities_from_sites=True)
    decision = fh.decide(solution := fh.solve_network(dataset, settings))

    assert replay_overloads(fh.replay(solution, decision.plan)) == (
        "No hub is overloaded in any month. The fullest is Depot in April 2024, at 30% of its capacity. "
        "A plant is overloaded in 1 of 4 months. The worst is Plant in April 2024, at 120% of its capacity."
    )
    assert what_a_level_buys(decision, fh.Units()).startswith("A hub or plant is overloaded in 1 ")
