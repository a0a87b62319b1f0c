"""Whole runs: repeatability, time limits, warm starts, and rules that cannot be met."""

from dataclasses import replace

import numpy as np
import pytest

from fuzzyhub import Dataset, InputError, Settings, Sites, solve_network
from fuzzyhub.solve.auto.tree.search import Search
from fuzzyhub.solve.processes.tasks import solve_task
from tests.random_cases import plane_dataset, with_own_corners

BLOCKS = [0] * 6 + [1, 1, 1, 0, 0, 0] * 2 + [1] * 2


@pytest.mark.slow
@pytest.mark.parametrize("weights", ["k-centrum:5", "trimmed:8,3", "linear", BLOCKS])
def test_a_proven_run_repeats_exactly_with_any_number_of_threads(weights):
    dataset, settings = plane_dataset(20), Settings(hubs=4, weights=weights, spread=0.2, alphas=(0.1,))
    runs = {replace(solve_task(dataset, settings, threads=threads), seconds=0) for threads in (1, 2, 5)}
    assert len(runs) == 1
    assert runs.pop().curve_gap <= settings.gap


@pytest.mark.parametrize("engine", ["auto", "highs", "paper"])
def test_no_time_at_all_still_gives_a_network_and_claims_no_proof(engine):
    solution = solve_network(plane_dataset(16), Settings(hubs=4, spread=0.1, engine=engine, time_limit=0))
    for plan in (solution.crisp, *solution.levels):
        assert (len(plan.hubs), plan.status) == (4, "time_limit")
        assert plan.bound < plan.objective


def test_a_solve_starts_from_the_previous_answer():
    dataset, settings = plane_dataset(30), Settings(hubs=5)
    previous, changed = solve_network(dataset, settings).crisp, replace(settings, beta=0.31, time_limit=0)
    warm, cold = solve_network(dataset, changed, start=previous).crisp, solve_network(dataset, changed).crisp
    assert warm.hubs == previous.hubs
    assert warm.objective < cold.objective


def test_levels_that_the_chords_prove_are_not_solved(monkeypatch):
    solve_network(plane_dataset(8), Settings(hubs=2))  # The first solve of a process also solves a case to compile.
    searches, start = [], Search.__init__
    monkeypatch.setattr(Search, "__init__", lambda *parts, **options: searches.append(start(*parts, **options)))
    solution = solve_network(plane_dataset(12), Settings(hubs=3, spread=0.05))
    assert (len(solution.levels), solution.status, len(searches)) == (9, "optimal", 2)


def test_progress_reports_hold_true_bounds():
    dataset, settings, reports = with_own_corners(plane_dataset(25), 0), Settings(hubs=4), []
    solve_task(dataset, settings, report=reports.append)
    optimum = solve_network(dataset, settings).crisp.objective
    assert reports
    assert all(report.crisp.bound <= optimum and len(report.crisp.network.hubs) == 4 for report in reports)


@pytest.fixture
def towns():
    ids = "Tabriz", "Tehran", "Qom", "Zahedan"
    sites = Sites(ids, coordinates=[(46.3, 38.1), (51.4, 35.7), (50.9, 34.6), (60.9, 29.5)], geographic=True)
    return Dataset(sites, np.ones((4, 4)), sites.distances())


@pytest.mark.parametrize("engine", ["auto", "highs"])
@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"closed": "Zahedan", "max_leg_distance": 300}, "No allowed hub is within 300 km of Zahedan"),
        ({"max_leg_distance": 300}, r"within 300 km of a hub takes at least 3 hubs, but the number of hubs \(p\) is 2"),
        ({"open": ("Tabriz", "Qom", "Tehran")}, r"3 sites must be hubs \(Tabriz, Tehran, Qom\)"),
        ({"open": "Qom", "closed": "Qom"}, "Qom is listed both"),
        ({"closed": "Tabirz"}, 'Did you mean "Tabriz"'),
    ],
)
def test_rules_that_cannot_be_met_are_explained(towns, rules, message, engine):
    with pytest.raises(InputError, match=message):
        solve_network(towns, Settings(hubs=2, engine=engine, **rules))
