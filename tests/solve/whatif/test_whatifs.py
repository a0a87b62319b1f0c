"""Today's network, trials, sweeps, the stress test and a full report's what-ifs, on the general network."""

from dataclasses import replace

import numpy as np
import pytest

import fuzzyhub as fh
from fuzzyhub.core.results.sensitivity import winners_by_goal, winners_by_optimism
from fuzzyhub.core.whatif.variations import loss_of
from fuzzyhub.solve.whatif.preparing import missing_whatifs
from tests.general_cases import ALLOCATIONS, general_case
from tests.history_cases import COSTS, DATA, SITES

EVEN = fh.Dataset(SITES, np.ones((6, 6)), COSTS)
CASES = {
    **{rule: (EVEN, {"allocation": rule, "direct": 1.2}) for rule in ALLOCATIONS},
    "plants": (fh.Dataset(SITES, np.ones(6), COSTS, plants=["A", "F"]), {}),
    "no origin": (fh.Dataset(SITES, np.ones(6), COSTS, plants=[]), {"allocation": "multiple"}),
    "free p": (EVEN, {"hubs": "auto", "opening_cost": 60}),
    "missing levels": (EVEN, {"capacity": 20, "capacity_basis": "collected", "allocation": "single"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_every_what_if_agrees_with_the_plan_on_every_kind_of_network(name):
    dataset, changes = CASES[name]
    settings = fh.Settings(
        **{"hubs": 2, "spread": 0.3, "handling": 1, "cover": True, "alphas": (0.2, 0.5, 1)} | changes
    )
    solution = fh.solve_network(dataset, settings)
    plan, decision = solution.levels[1], fh.decide(solution)
    assert solution.infeasible_alphas == ((1,) if name == "missing levels" else ())
    assert {part.alpha for part in (*winners_by_goal(decision), *winners_by_optimism(decision))} <= {
        None,
        *solution.alphas,
    }
    today = fh.Baseline(plan.hubs)
    assert fh.compare(solution, plan, today).saving == pytest.approx(0, abs=1e-6)
    assert (fh.compare(solution, plan) is None) == (name == "no origin")
    for way in ({}, {"by_site": True}, {"together": False}):
        stress = fh.stress_test(solution, plan, today, draws=4000, **way)
        assert stress.plan_costs.mean() == pytest.approx(plan.total_cost - plan.opening_cost, rel=0.01)
        assert stress.today_costs == pytest.approx(stress.plan_costs)
        assert (stress.overload_share is None) == (name != "missing levels")
    dearer = fh.sweep(dataset, settings, "handling", [1, 3])
    assert dearer.cases[0].plan.total_cost == pytest.approx(plan.total_cost, rel=2e-4)
    assert dearer.cases[1].plan.total_cost > plan.total_cost
    assert dearer.cases[0].solution.problem.flows is dearer.cases[1].solution.problem.flows


@pytest.mark.slow
@pytest.mark.parametrize("inner", [None, 0.1])
@pytest.mark.parametrize("name", CASES)
def test_every_kind_of_network_and_its_what_ifs_survive_a_study(name, inner, tmp_path):
    dataset, changes = CASES[name]
    common = {"hubs": 2, "spread": 0.3, "inner_spread": inner, "handling": 1, "capacity": 30, "alphas": (0.2, 0.5)}
    settings = fh.Settings(**common | {"max_delivery_distance": 55, "closed": ("C",)} | changes)
    solution = fh.solve_network(dataset, settings)
    saved = fh.Scenario(
        settings=settings,
        solution=solution,
        alternatives=fh.alternatives(solution, solution.levels[1], runners_up=1, why_not=["C"]),
        sweeps=(fh.sweep(dataset, settings, "reserve", [0, 0.2]),),
        firmness=fh.firmness(solution, solution.levels[1], 2),
    )
    fh.save_study(fh.Study(dataset, [saved]), tmp_path / "study.fuzzyhub")
    opened = fh.load_study(tmp_path / "study.fuzzyhub").scenario()
    assert (opened.is_stale, opened.solution.levels) == (False, solution.levels)
    assert (opened.alternatives, opened.firmness) == (saved.alternatives, saved.firmness)
    cases = [[(case.plan, case.error) for case in one.sweeps[0].cases] for one in (opened, saved)]
    assert cases[0] == cases[1]


def test_a_sweep_has_no_plan_where_only_levels_that_plan_for_less_have_a_network():
    settings = fh.Settings(hubs=2, spread=(0.1, 0.5), capacity_basis="collected", site_capacities={"A": 1000})
    cases = fh.sweep(EVEN, settings, "capacity", [10, 19, 30]).cases
    assert [(bool(case.solution), bool(case.plan), bool(case.error)) for case in cases] == [
        (False, False, True),
        (True, False, True),
        (True, True, False),
    ]
    by_reserve = fh.sweep(EVEN, replace(settings, capacity=30, site_capacities={}), "reserve", [0, 0.5])
    assert [bool(case.plan) for case in by_reserve.cases] == [True, False]


@pytest.mark.parametrize("allocation", ["origin", "destination", "multiple"])
@pytest.mark.parametrize("seed", range(6))
def test_a_trial_of_any_hubs_costs_what_a_solve_with_those_hubs_does(seed, allocation):
    free = {"weights": "median", "open": (), "closed": (), "max_leg_cost": None, "max_delivery_cost": None}
    dataset, settings, _ = general_case(seed, allocation, sizes=(4, 7), **free)
    solution, hubs = fh.solve_network(dataset, settings), dataset.sites.ids[1:3]
    trial = fh.try_hubs(solution, solution.crisp, hubs)
    assert trial.obeys_rules
    kept = fh.solve_network(dataset, replace(settings, hubs=2, open=hubs))
    assert trial.plan.total_cost == pytest.approx(kept.crisp.total_cost, rel=1e-5)


def test_a_trial_says_which_rules_it_breaks():
    settings = fh.Settings(hubs=2, open=["D"], closed=["B"], max_delivery_distance=20, capacity=30)
    solution = fh.solve_network(EVEN, settings)
    trial = fh.try_hubs(solution, solution.crisp, ["B"])
    assert (trial.forbidden, trial.missing, trial.obeys_rules) == (("B",), ("D",), False)
    found = {(breach.kind, breach.site): breach.value for breach in trial.breaches}
    far = {("delivery_distance", site): COSTS[1, SITES.index(site)] for site in "DEF"}
    assert found == pytest.approx({("capacity", "B"): 36, **far})
    with pytest.raises(fh.InputError, match="at least one hub"):
        fh.try_hubs(solution, solution.crisp, [])


def test_a_trial_ties_sites_so_that_they_fit():
    settings = fh.Settings(hubs=2, capacity=18, capacity_basis="collected", allocation="single")
    solution = fh.solve_network(EVEN, settings)
    assert not fh.try_hubs(solution, solution.crisp, ["B", "C"], time_limit=0).obeys_rules
    trial = fh.try_hubs(solution, solution.crisp, ["B", "C"], time_limit=60)
    assert (trial.obeys_rules, trial.plan.loads) == (True, {"B": 18, "C": 18})


def test_the_loss_of_a_hub_is_not_hidden_by_the_fixed_cost_that_it_saves():
    one, two = (fh.solve_network(EVEN, fh.Settings(hubs=count)).crisp for count in (1, 2))
    fixed = one.total_cost - two.total_cost
    solution = fh.solve_network(EVEN, fh.Settings(hubs=2, opening_cost=fixed))
    variants = fh.alternatives(solution, solution.crisp, runners_up=0).variants
    for loss in (loss_of(solution.crisp, variant) for variant in variants if variant.kind == "lost"):
        assert loss.running >= fixed - 1e-9
        assert loss.fixed == pytest.approx(-fixed)
    assert sum(variant.kind == "lost" for variant in variants) == 2


def test_preparing_runs_what_is_missing_once_and_a_cancel_keeps_what_was_finished():
    settings, seen = fh.Settings(hubs=2), []
    scenario = fh.Scenario(settings=settings, solution=fh.solve_network(DATA, settings))
    assert missing_whatifs(scenario) == ("hubs", "runners_up", "firmness")
    begun = fh.prepare(scenario, cancelled=lambda: bool(seen[-1].finished), on_progress=seen.append)
    assert missing_whatifs(begun) == ("runners_up", "firmness")
    whole = fh.prepare(begun, on_progress=seen.append)
    assert (missing_whatifs(whole), whole.sweeps, seen[-1].share) == ((), begun.sweeps, 1)
    assert ([case.value for case in whole.sweeps[0].cases], whole.firmness.solves) == ([1, 2, 3, 4], 6)
    assert missing_whatifs(seen[-1].merged_into(scenario)) == ("hubs",)
    crisp = fh.Scenario(settings=settings, solution=fh.solve_network(EVEN, settings))
    assert missing_whatifs(crisp) == ("hubs", "runners_up")
