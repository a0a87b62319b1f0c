from dataclasses import replace

import numpy as np
import pytest

from fuzzyhub import Baseline, Preferences, Settings, decide, stress_test
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.whatif.variations import SweepCase
from fuzzyhub.figures import decision_charts as decisions
from fuzzyhub.figures import network_charts as networks
from fuzzyhub.figures import whatif_charts as what_ifs
from tests.figures.cases import DOLLARS, HOSTILE, given, hostile_study, six_sites, supply_network, swept, tight_network

GOAL = Preferences(goal=(2200, 2400))


def named(figure, name):
    return next(trace for trace in figure.data if trace.name == name)


def test_the_weights_are_bars_by_rank():
    assert list(decisions.weights_chart(np.array([0, 0, 0.5, 1]), 2).data[0].y) == [0, 0, 0.5, 1]


def test_the_trade_off_marks_the_winner_and_the_peak_of_the_curve():
    decision = decide(six_sites(), GOAL)
    figure = decisions.trade_off_chart(decision)
    winner = named(figure, "Recommended, α = 0.4")
    peak = next(trace for trace in figure.data if trace.name.startswith("Peak"))
    assert (winner.x, winner.y) == ((0.4,), (decision.ratings[3].score,))
    assert 0.3 < peak.x[0] < 0.5
    assert peak.y[0] > winner.y[0]


@pytest.mark.parametrize(("changes", "bands"), [({}, 0), ({"inner_spread": 0.1}, 2)])
def test_only_type_two_has_bands(changes, bands):
    figure = decisions.trade_off_chart(decide(six_sites(**changes), GOAL))
    assert sum(trace.fill == "tonexty" for trace in figure.data) == bands


def test_a_change_of_network_is_marked_where_it_happens():
    dataset = six_sites().problem.dataset
    settings = Settings(hubs=2, spread=(0, 0), site_spreads={"B": (1, 9)}, alphas=(0, 1), cover=True)
    solution = given(dataset, settings, [Network((2, 4), (2, 2, 2, 4, 4, 4)), Network((0, 1), (0, 1, 1, 1, 1, 1))])
    figure = decisions.trade_off_chart(decide(solution))
    assert len(solution.segments) == 2
    assert [shape.x0 for shape in figure.layout.shapes] == [solution.segments[1].start]


@pytest.mark.parametrize(
    ("changes", "corners"), [({}, 3), ({"top_spread": 0.1}, 4), ({"inner_spread": 0.1}, 5), ({"hubs": 6}, 1)]
)
def test_a_fuzzy_cost_is_drawn_through_its_corners(changes, corners):
    decision = decide(six_sites(**changes))
    figure = decisions.fuzzy_cost_chart(decision, DOLLARS)
    drawn = set(named(figure, f"Cost at α = {decision.chosen.alpha}").x) - {None}
    assert drawn == set(decision.chosen.cost)
    assert len(drawn) == corners
    assert named(figure, "Goal").x[1:3] == decision.goal


def test_a_lenient_goal_is_drawn_beside_the_strict_one():
    decision = decide(six_sites(inner_spread=0.1), replace(GOAL, lenient_goal=(2250, 2500)))
    assert named(decisions.fuzzy_cost_chart(decision, DOLLARS), "Lenient goal").x[1:3] == (2250, 2500)


@pytest.mark.parametrize(("weights", "in_dollars"), [("median", True), ("center", False)])
def test_an_objective_is_labelled_as_money_only_when_it_is(weights, in_dollars):
    title = decisions.fuzzy_cost_chart(decide(six_sites(weights=weights)), DOLLARS).layout.xaxis.title.text
    assert ("per week" in title, "not money" in title) == (in_dollars, not in_dollars)


def test_the_goal_chart_shows_the_winner_at_the_goal_in_force():
    figure = decisions.goal_chart(decide(six_sites(), GOAL), DOLLARS)
    steps = named(figure, "Winning level")
    stretches = zip(steps.x[::3], steps.x[1::3], steps.y[::3], strict=True)
    assert [alpha for start, end, alpha in stretches if start <= figure.layout.shapes[0].x0 <= end] == [0.4]


def test_plans_are_compared_on_their_bills_and_not_on_their_objectives():
    figure = decisions.comparison_chart(decide(six_sites(opening_cost=100)), DOLLARS)
    assert figure.data[0].x == pytest.approx([5700, 2320, 2320])
    assert named(figure, "Fixed cost").x == (0, 200, 200)


def test_crisp_flows_give_charts_that_say_what_to_do():
    decision = decide(six_sites(spread=None))
    figures = (
        decisions.trade_off_chart(decision),
        decisions.fuzzy_cost_chart(decision, DOLLARS),
        decisions.goal_chart(decision, DOLLARS),
    )
    assert all("Give a spread" in figure.layout.annotations[0].text for figure in figures)


def test_a_sweep_keeps_the_places_of_failed_and_waiting_cases():
    sweep = swept(six_sites(opening_cost=500), "hubs", [2, 3])
    sweep = replace(sweep, cases=(SweepCase(1, None, "No hub reaches F."), *sweep.cases, SweepCase(4, None)))
    figure = what_ifs.sweep_chart(sweep, DOLLARS)
    assert figure.layout.xaxis.ticktext == ("1", "2", "3", "4")
    assert named(figure, "Fixed cost").y == (1000, 1500)
    assert {note.text: note.x for note in figure.layout.annotations} == {"no network": 1, "least": 2}
    assert what_ifs.sweep_hubs_chart(sweep).data[0].x == (1, 1, 2, 2, 2)
    assert not what_ifs.sweep_chart(replace(sweep, cases=()), DOLLARS).data


def test_fairness_sets_the_bill_against_the_worst_collection_cost():
    marks = what_ifs.fairness_chart(swept(six_sites(), "fairness", [0, 0.1]), DOLLARS).data[1]
    assert (marks.x[0], marks.y[0]) == pytest.approx((200, 2320))
    assert marks.text == ("0 to 0.1", "")


@pytest.mark.parametrize("spread", [0.2, 0])
def test_the_stress_chart_counts_every_draw(spread):
    solution = six_sites(spread=spread)
    figure = what_ifs.stress_chart(stress_test(solution, solution.crisp, Baseline(("A",))), DOLLARS)
    assert {trace.name: round(sum(trace.y), 9) for trace in figure.data} == {"Today's network": 1, "The plan": 1}


def test_the_risk_chart_merges_equal_levels_and_marks_where_the_hubs_change():
    solution = tight_network()
    figure = networks.risk_chart(decide(solution, Preferences(goal=(9000, 9001))), DOLLARS)
    assert list(figure.data[1].x) == [1, 0]
    assert list(figure.data[1].y) == pytest.approx([2320, solution.levels[-1].total_cost])
    assert list(named(figure, "The hubs change").x) == list(named(figure, "Recommended").x) == [0]
    assert {note.text for note in figure.layout.annotations} == {"α = 0.2 to 0.5", "α = 1"}


def test_the_load_bars_stand_against_the_capacity():
    solution = tight_network()
    figure = networks.loads_chart(solution, solution.levels[0], DOLLARS)
    assert [trace.x[0] for trace in figure.data] == pytest.approx([130, 130 * 0.88, 130 * 1.3, 150])


def test_the_bridge_leads_from_todays_bill_to_the_plans():
    solution = supply_network()
    bars = networks.bridge_chart(solution, solution.crisp, DOLLARS, Baseline(("V",))).data[0]
    # Today V alone: 70 × 100 × 0.5 from P, 100 + 600 + 40 × 770 to deliver, 140 of handling and 100 fixed.
    assert bars.x == pytest.approx([35240, 1000, 29600, 100, 4740])
    assert bars.base == pytest.approx([0, 34240, 4640, 4640, 0])


def test_the_reach_is_the_share_of_volume_within_each_distance():
    solution = supply_network()
    last, whole = (
        networks.reach_chart(solution, solution.crisp, Preferences(), door_to_door=all_legs).data[-1]
        for all_legs in (False, True)
    )
    assert (list(last.x), list(last.y)) == ([0, 10, 30], pytest.approx([0, 1 / 7, 1]))
    assert (list(whole.x), list(whole.y)) == ([0, 80, 110, 130], pytest.approx([0, 4 / 7, 5 / 7, 1]))


def test_names_and_units_show_as_typed_in_a_browser(page):
    study = hostile_study()
    scenario = study.scenario()
    charts = [
        what_ifs.sweep_hubs_chart(swept(scenario.solution, "beta", [0.3])),
        what_ifs.alternatives_chart(scenario.solution, scenario.alternatives, study.units, "lost"),
        what_ifs.stress_chart(scenario.stress, study.units, dark=True),
        networks.loads_chart(scenario.solution, scenario.solution.crisp, study.units),
        networks.cost_to_serve_chart(scenario.solution, scenario.solution.crisp, study.units),
    ]
    page.set_content("".join(chart.to_html(full_html=False, include_plotlyjs=chart is charts[0]) for chart in charts))
    page.locator(".xtitle").nth(4).wait_for()
    shown = set(page.locator("svg text").all_text_contents())
    for chart in page.locator(".plotly-graph-div").all()[3:]:
        assert set(chart.locator("svg text").all_text_contents()) >= set(HOSTILE)
    assert shown >= {
        *HOSTILE,
        *(f"Lose {name}" for name in HOSTILE),
        "Cost of transport and handling (<b>$ per {{7*7}})",
    }
