"""The rules on figures that could mislead, as a reader meets them."""

from dataclasses import replace

import numpy as np

import fuzzyhub as fh
from fuzzyhub.figures.numbers import money, percent
from fuzzyhub.report.decision.caveats import caveats
from fuzzyhub.report.decision.level_sentences import better_level
from fuzzyhub.report.decision.sentences import key_figures, recommendation
from fuzzyhub.report.history.sentences import history_summary, how_sure, stress_against_today
from fuzzyhub.report.whatif.sentences import scenarios_summary
from tests.history_cases import COSTS, DATA, PERIODS, SITES, history_dataset

UNITS = fh.Units(currency="€", period="month")
PLAIN = fh.Dataset(SITES, PERIODS[0], COSTS)
TODAY = fh.Baseline(["A", "C"])


def test_with_a_history_the_risk_is_that_of_the_real_periods():
    decision = fh.decide(fh.solve_network(DATA, fh.Settings(hubs=2)))
    played = fh.replay(decision.solution, decision.plan, TODAY)
    savings, ends = 1 - played.plan / played.today, [money(end(played.plan), UNITS) for end in (min, max)]
    sentence = how_sure(decision.solution, decision.plan, UNITS, TODAY)
    assert " to ".join(ends) in sentence
    assert (
        f"cheaper than today's network in 6 of 6 months, by {percent(min(savings))} to {percent(max(savings))}."
        in sentence
    )
    assert any(" to ".join(ends) in figure.note for figure in key_figures(decision, UNITS, TODAY))


def test_without_a_history_the_range_is_of_the_whole_bill():
    solution = fh.solve_network(PLAIN, fh.Settings(hubs=2, spread=0.5, handling=2, opening_cost=1000))
    low = (solution.crisp.total_cost - 2000) / 2 + 2000
    assert f"{money(low, UNITS)} per month with all flows low" in how_sure(solution, solution.crisp, UNITS)


def test_the_stress_test_shows_no_saving_that_the_fixed_costs_take_back():
    solution = fh.solve_network(PLAIN, fh.Settings(hubs=4, spread=0.2, opening_cost=5000))
    stress = fh.stress_test(solution, solution.crisp, TODAY)
    assert (stress.plan_costs < stress.today_costs).all()
    assert stress_against_today(stress, UNITS) == (
        "With fixed costs of €20,000 added, against €10,000 today, its bill is below that of today's network in 0% of "
        "the draws."
    )


def test_a_steady_history_has_no_range():
    steady = history_dataset(PERIODS[[0, 0]])
    solution = fh.solve_network(steady, fh.Settings(hubs=2))
    assert f"stays at {money(solution.crisp.total_cost, UNITS)}." in how_sure(solution, solution.crisp, UNITS)
    assert history_summary(steady.lanes.history, UNITS).startswith(f"The volume is {PERIODS[0].sum():.0f} in every")


def test_optimal_for_this_number_of_hubs_says_so_when_another_is_cheaper():
    settings = fh.Settings(hubs=4, opening_cost=500, spread=0.1)
    scenario = fh.prepare(fh.Scenario(settings=settings, solution=fh.solve_network(PLAIN, settings)))
    decision = fh.decide(scenario.solution)
    assert "With 2, the bill would be" in caveats(decision, UNITS, sweeps=scenario.sweeps)["hub_count"]
    assert "hub_count" not in caveats(decision, UNITS)


def test_a_goal_is_not_met_by_planning_for_less():
    solution = fh.solve_network(PLAIN, fh.Settings(hubs=2, spread=0.9))
    bill = solution.levels[-1].total_cost
    decision = fh.decide(solution, fh.Preferences(goal=(0.7 * bill, 0.9 * bill)))
    assert decision.chosen
    missed = money(decision.plan.total_cost - 0.9 * bill, UNITS)
    assert recommendation(decision, UNITS).startswith(
        f"The goal of at most {money(0.9 * bill, UNITS)} is missed by {missed}"
    )


def test_a_level_with_a_lower_bill_and_no_more_risk_is_offered():
    line = fh.Sites(tuple("AB"), coordinates=[(0, 0), (10, 0)])
    dataset = fh.Dataset(line, [[0, 10], [0, 0]], line.distances())
    solution = fh.solve_network(dataset, fh.Settings(hubs=1, chi=0.95, delta=1, spread=0.9, alphas=(0.4, 0.5)))
    decision = fh.decide(solution, fh.Preferences(goal=(92, 92)))
    assert (decision.plan.alpha, better_level(decision).alpha) == (0.4, 0.5)
    assert "€5 per month (5%) less" in caveats(decision, UNITS)["better_level"]


def test_switching_to_type_two_with_the_same_hubs_is_no_saving():
    dataset, first = fh.Dataset(SITES, np.ones((6, 6)), COSTS), fh.Settings(hubs=2, spread=(0.1, 1.5))
    scenarios = [
        fh.Scenario(name=name, settings=settings, solution=fh.solve_network(dataset, settings))
        for name, settings in {"One": first, "Two": replace(first, inner_spread=(0.1, 0.2))}.items()
    ]
    summary = " ".join(scenarios_summary(scenarios, UNITS))
    assert "The network itself makes no difference" in summary
    assert "lowers the bill" not in summary


def test_what_the_bill_leaves_out_stays_in_sight_beside_todays_hubs():
    dataset = fh.Dataset(SITES, PERIODS[0], fh.Costs(rate=1))
    left_out = caveats(fh.decide(fh.solve_network(dataset, fh.Settings(hubs=2))), UNITS, TODAY)["left_out"]
    assert all(words in left_out for words in ("leaves out handling", "are the defaults", "straight lines"))
