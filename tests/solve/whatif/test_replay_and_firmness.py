from calendar import month_name
from dataclasses import replace

import numpy as np
import pytest
from distributed import LocalCluster

from fuzzyhub import (
    Baseline,
    Dataset,
    Firmness,
    InputError,
    Settings,
    Units,
    firmness,
    replay,
    solve_network,
    stress_test,
)
from fuzzyhub.core.fuzzy.draws import draw_by_site
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.figures.history_charts import firmness_chart, history_chart, replay_chart, replay_loads_chart
from fuzzyhub.report.history.sentences import firmness_summary, how_sure
from fuzzyhub.report.history.tables import firmness_table, replay_table
from tests.enumeration import hub_set_optima, network_value
from tests.history_cases import COSTS, DATA, PERIODS, SITES

SETTINGS = Settings(hubs=2, alphas=(0.5,), gap=0)
TODAY = Baseline(["B", "F"], {"A": "B", "C": "B", "D": "F", "E": "F"})


def bill(flows, first_hub):
    return network_value(COSTS, flows, flows.sum(axis=1), [1] * 6, 0.3, 0.5, list(map(SITES.index, first_hub)))


@pytest.fixture(scope="module")
def solution():
    return solve_network(DATA, SETTINGS)


def test_the_replay_costs_both_networks_in_each_real_period():
    solution = solve_network(DATA, replace(SETTINGS, opening_cost=100))
    plan = solution.levels[0]
    played = replay(solution, plan, TODAY)
    assert played.plan == pytest.approx([bill(flows, plan.first_hub.values()) + 200 for flows in PERIODS])
    assert played.today == pytest.approx([bill(flows, "BBBFFF") + 200 for flows in PERIODS])
    assert played.volume == pytest.approx(PERIODS.sum(axis=(1, 2)))
    assert played.plan.mean() == pytest.approx(plan.total_cost)
    assert list(replay_table(played).frame()["Today's network"]) == list(played.today)


def test_overloads_in_the_replay_are_the_plans_risk():
    capacity = 0.75 * PERIODS.sum(axis=(1, 2)).mean()
    solution = solve_network(DATA, replace(SETTINGS, capacity=capacity, capacity_basis="collected"))
    plan = solution.levels[0]
    sent = [
        [sum(flows[SITES.index(s)].sum() for s in SITES.ids if plan.first_hub[s] == hub) for hub in plan.hubs]
        for flows in PERIODS
    ]
    played, overloaded = replay(solution, plan), int((np.max(sent, axis=1) > capacity).sum())
    np.testing.assert_allclose(played.loads, sent)
    assert 0 < overloaded < 6
    assert plan.overload_risk == pytest.approx(overloaded / 6)
    assert f"A hub is overloaded in {overloaded} of 6 months" in how_sure(solution, plan, Units())
    rings = next(trace for trace in replay_chart(played, Units()).data if trace.name == "A hub is overloaded")
    assert len(rings.x) == overloaded
    assert max(np.max(trace.y) for trace in replay_loads_chart(played, Units()).data) == pytest.approx(
        np.max(sent) / capacity
    )


def test_the_history_chart_shows_the_totals():
    assert list(history_chart(DATA.lanes.history, Units()).data[0].y) == list(PERIODS.sum(axis=(1, 2)))


def test_firmness_matches_an_enumeration_of_each_period(solution):
    plan, progress = solution.levels[0], []
    found = firmness(solution, plan, on_progress=lambda part: progress.append(part.done))
    optima = [hub_set_optima(COSTS, flows, flows.sum(axis=1), [1] * 6, 0.3, 0.5, 2) for flows in PERIODS]
    best = [tuple(SITES.ids[hub] for hub in min(values, key=values.get)) for values in optima]
    kept = tuple(map(SITES.index, plan.hubs))
    assert list(found.hub_sets) == best
    assert found.regret == pytest.approx([values[kept] / min(values.values()) - 1 for values in optima], abs=1e-8)
    assert len(set(best)) > 1
    assert found.hub_share == {site: sum(site in hubs for hubs in best) / 6 for site in {*plan.hubs, *np.ravel(best)}}
    assert progress == [1, 2, 3, 4, 5, 6]
    assert firmness(solution, plan, 2).labels == ("2024-01", "2024-06")


def test_firmness_says_where_the_hubs_cannot_cope():
    totals = PERIODS.sum(axis=(1, 2))
    capacities = dict.fromkeys("ABCDE", np.sort(totals)[-2] + 0.5) | {"F": totals.max()}
    solution = solve_network(DATA, replace(SETTINGS, hubs=1, site_capacities=capacities, reserve=0.01))
    found = firmness(solution, solution.levels[0])
    assert [share is None for share in found.regret] == list(totals == totals.max())
    assert found.hub_sets[totals.argmax()] == ("F",)
    assert f"cannot cope in 1 month ({month_name[totals.argmax() + 1]} 2024)" in firmness_summary(found, solution)


def test_a_needed_hub_is_told_from_a_free_choice_and_from_a_risk(solution):
    sets = [("A", "B", "C")] * 6 + [("A", "D", "C")] * 2 + [("A", "B", "E")] * 2
    regret = [0.0] * 6 + [0.001] * 2 + [0.05] * 2
    found = Firmness(("A", "B", "C"), "periods", 10, tuple("0123456789"), tuple(sets), tuple(regret))
    summary = firmness_summary(found, solution)
    assert "A is needed: chosen in 10 of 10 months." in summary
    assert "B is a free choice: chosen in 8 of 10 months, yet in the others the plan averages within 0.1%" in summary
    assert "C depends on the flows" in summary
    rough = replace(found, gap=0.2, regret=(*regret[:-1], None), failures_are_proven=False)
    assert firmness_summary(rough, solution).startswith("Time ran out at a gap of 20%")
    assert firmness_summary(replace(found, gap=1), solution).startswith("Time ran out before any bound was found")
    assert "cannot" not in firmness_summary(rough, solution)
    assert list(firmness_table(found, solution).frame()["Share of solves"]) == [1, 0.8, 0.8, 0.2, 0.2]
    assert [list(trace.x) for trace in firmness_chart(found, solution).data] == [[1, 0.8, 0.8], [0.2, 0.2]]


def test_a_hub_that_the_rules_require_is_not_called_needed():
    solution = solve_network(DATA, replace(SETTINGS, open=("F",)))
    found = firmness(solution, solution.levels[0], 2)
    assert (found.hub_share["F"], found.verdict("F")) == (1, "required")
    assert "F must be a hub by your rules, so that choice was not tested." in firmness_summary(found, solution)
    assert "Must be a hub" in list(firmness_table(found, solution).frame()["Verdict"])


def test_without_a_history_firmness_draws_and_it_can_be_cancelled():
    dataset = Dataset(SITES, PERIODS[0], COSTS)
    solution = solve_network(dataset, replace(SETTINGS, spread=0.9))
    found = firmness(solution, solution.crisp, 4)
    assert (found.source, found.solves, found) == ("draws", 4, firmness(solution, solution.crisp, 4))
    progress = []
    cut = firmness(solution, solution.crisp, 200, cancelled=lambda: bool(progress), on_progress=progress.append)
    assert 1 <= cut.solves < 200
    assert not cut.unserved
    crisp = solve_network(dataset, SETTINGS)
    with pytest.raises(InputError, match="needs uncertain flows"):
        firmness(crisp, crisp.crisp)


@pytest.mark.parametrize("inner", [None, (0.1, 0.3)])
def test_draws_by_site_keep_the_mean_and_move_a_lane_with_its_two_ends(inner):
    dataset = Dataset(SITES, np.ones((6, 6)), COSTS)
    flows = build_problem(dataset, Settings(hubs=2, spread=(0.2, 0.9), inner_spread=inner)).flows
    drawn = draw_by_site(flows, np.random.default_rng(0), 20_000)
    np.testing.assert_allclose(drawn.mean(axis=0), flows.expected, rtol=0.01)
    by_lane = drawn.reshape(-1, 6, 6)
    np.testing.assert_allclose(by_lane[:, 0, 1], (by_lane[:, 0, 0] + by_lane[:, 1, 1]) / 2)


def test_the_stress_test_by_site_lies_between_together_and_apart():
    solution = solve_network(Dataset(SITES, np.ones((6, 6)), COSTS), replace(SETTINGS, spread=0.3))
    ways = ({}, {"by_site": True}, {"together": False})
    together, by_site, apart = (stress_test(solution, solution.crisp, **way).plan_costs.std() for way in ways)
    assert together > 1.5 * by_site > 2.25 * apart


def test_firmness_on_a_dask_cluster_is_the_same(solution):
    here = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **here) as cluster:
        found = firmness(solution, solution.levels[0], 2, cluster=cluster.scheduler_address)
    assert found == firmness(solution, solution.levels[0], 2)
