from dataclasses import replace

import numpy as np
import pytest

from fuzzyhub import (
    Baseline,
    Dataset,
    Preferences,
    Scenario,
    Settings,
    Sites,
    Units,
    alternatives,
    decide,
    solve_network,
    stress_test,
)
from fuzzyhub.core.whatif.variations import SweepCase
from fuzzyhub.report.decision import sentences
from fuzzyhub.report.decision.caveats import caveats
from fuzzyhub.report.whatif import sentences as whatif_sentences
from tests.figures.cases import BEST, DOLLARS, given, six_sites, supply_network, swept

GOAL = Preferences(goal=(2200, 2400))


def test_the_recommendation_is_one_sentence_with_the_hubs_the_bill_and_the_difference():
    assert sentences.recommendation(decide(six_sites(), GOAL), DOLLARS) == (
        "Put the 2 hubs at B and D, for a transport cost of $2,320 per week, 59% less than direct shipping."
    )


def test_a_plan_that_costs_more_than_today_is_not_called_a_saving():
    solution, today = six_sites(hubs=1), Baseline(("B", "D"))
    assert "more than today's network" in sentences.recommendation(decide(solution), DOLLARS, today)
    assert "the plan adds $" in sentences.against_today(solution, solution.crisp, DOLLARS, today)


def test_the_key_figures():
    values = [figure.value for figure in sentences.key_figures(decide(six_sites(), GOAL), DOLLARS)]
    assert values == ["$2,320", "−59%", "−20% to +20%", "Optimal"]


def test_against_today_names_what_opens_and_closes():
    solution = six_sites()
    text = sentences.against_today(solution, solution.crisp, DOLLARS, Baseline(("B", "E")))
    assert text.endswith("It opens D; closes E; and gives 3 sites another hub.")


@pytest.mark.parametrize(
    ("changes", "preferences", "cause"),
    [
        ({}, Preferences(goal=(1000, 2000)), "the goal ends at $2,000, and the lowest fuzzy cost starts at $2,050"),
        ({}, Preferences(goal=(2100, 2200), t_norm="lukasiewicz"), "α and K add up to more than 1"),
        ({}, Preferences(goal=(2100, 2200), t_norm="drastic"), "α or K is a full 1"),
        ({"inner_spread": 0.05}, Preferences(goal=(2060, 2100), optimism=0), "optimism of 0"),
    ],
)
def test_nothing_recommended_says_why(changes, preferences, cause):
    text = sentences.recommendation(decide(six_sites(**changes), preferences), DOLLARS)
    assert text.startswith("Nothing is recommended.")
    assert cause in text


def test_optimal_and_best_at_every_level_are_claimed_only_with_a_proof():
    proven = six_sites()
    unproven = given(
        proven.problem.dataset, proven.problem.settings, [BEST] * 5, gap=0.02, curve_gap=0.02, unproven="cancelled"
    )
    assert "are proven optimal" in sentences.proof_status(proven)
    assert "network is best at every level" in sentences.stability(proven)
    assert sentences.proof_status(unproven).startswith("The search was cancelled")
    assert "at most 2%" in caveats(decide(unproven), DOLLARS)["proof"]
    assert "is best" not in sentences.stability(unproven)
    assert sentences.key_figures(decide(unproven), DOLLARS)[-1].value == "2% gap"


def test_proven_levels_do_not_prove_the_range_between_them():
    problem = six_sites().problem
    assert "not proven" in sentences.stability(given(problem.dataset, problem.settings, [BEST] * 5, curve_gap=0.01))


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"hubs": 2, "open": ("A", "C")}, "The same hubs are best"),
        ({"hubs": 1, "closed": ("B",)}, "A and C are hubs at only some"),
    ],
)
def test_a_network_that_changes_with_the_level(rules, words):
    """B sends a sure flow to A, and to C a flow that is smaller at α = 0 and larger at α = 1."""
    flows = np.array([[0, 0, 0], [10, 0, 10], [0, 0, 0]])
    corners = {"low": np.where([0, 0, 1], 0, flows), "high": flows * [1, 1, 2]}
    dataset = Dataset(Sites(tuple("ABC")), flows, 1 - np.eye(3), corners)
    assert words in sentences.stability(solve_network(dataset, Settings(**rules, cover=True)))


def test_optimism_is_mentioned_for_type_two_only():
    solution = six_sites(inner_spread=0.1)
    assert sentences.optimism_effect(decide(six_sites(), GOAL)) is None
    assert "does not change" in sentences.optimism_effect(decide(solution, Preferences(goal=(9000, 9001))))
    assert "depends on the optimism" in sentences.optimism_effect(
        decide(solution, replace(GOAL, lenient_goal=(2400, 2600)))
    )


def test_the_best_alpha_between_the_levels():
    assert "peaks at α = 0.3" in sentences.best_alpha(decide(six_sites(), GOAL))
    assert "No value of α" in sentences.best_alpha(decide(six_sites(), Preferences(goal=(9000, 9001))))


def test_each_caveat_appears_only_where_it_applies():
    today = Baseline(("A",))
    assert caveats(decide(six_sites(spread=None, handling=1, opening_cost=1, beta=0.2)), DOLLARS, today) == {}
    found = caveats(decide(six_sites(), GOAL), DOLLARS)
    assert set(found) == {"unplanned", "risk", "direct", "left_out"}
    assert "leaves 2% of the expected volume" in found["unplanned"]
    assert "$1,856 to $2,784" in found["risk"]
    assert "breaks even at 41%" in found["direct"]
    assert "placeholder" in caveats(decide(six_sites()), DOLLARS, today)["goal"]


def test_other_weights_are_not_money_and_have_a_price():
    decision = decide(six_sites(weights="anti-k-centrum:2", spread=None))
    extra = decision.plan.transport_cost - 2320
    assert "not money" in caveats(decision, DOLLARS)["weights"]
    assert f"add ${extra:,.0f} per week" in caveats(decision, DOLLARS, plain=six_sites())["weights"]


def test_local_flow_is_shown_until_it_is_left_out():
    dataset = six_sites().problem.dataset
    dataset = replace(dataset, flows=dataset.flows + 10 * np.eye(6))
    kept, left_out = (decide(solve_network(dataset, Settings(hubs=2, keep_local_flow=keep))) for keep in (True, False))
    assert caveats(kept, DOLLARS)["local_flow"].startswith("30% of the volume")
    assert "local_flow" not in caveats(left_out, DOLLARS)


def test_a_sweep_names_the_cheapest_number_of_hubs_and_its_failures():
    sweep = swept(six_sites(opening_cost=500), "hubs", [1, 2, 3])
    text = whatif_sentences.sweep_summary(
        replace(sweep, cases=(*sweep.cases, SweepCase(7, None, "Too many."))), DOLLARS
    )
    assert "least with 2 hubs: $3,320 per week" in text
    assert "No network was found for 7 hubs" in text


def test_a_spread_is_no_choice_so_its_sweep_names_no_cheapest_case():
    text = whatif_sentences.sweep_summary(swept(six_sites(opening_cost=500), "spread", [0.1, 0.2]), DOLLARS)
    assert "least" not in text
    assert "from $2,856 to $3,784" in text


def test_a_persian_currency_does_not_swap_places_with_the_number_after_it(page):
    text = sentences.recommendation(decide(six_sites(), GOAL), Units(currency="ریال"))
    page.set_content("<nobr>" + text.replace("ریال", "<span>ریال</span>").replace("59", "<span>59</span>"))
    currency, share = (span.bounding_box()["x"] for span in page.locator("span").all())
    assert currency < share


def test_alternatives_cover_the_runner_up_a_loss_and_a_forced_site():
    solution = six_sites()
    runner_up, loss, forced = whatif_sentences.alternatives_summary(
        solution, alternatives(solution, solution.crisp, why_not=["A"]), DOLLARS
    )
    extra = six_sites(open=("A",)).crisp.transport_cost - 2320
    assert runner_up.startswith("The next best set of hubs")
    assert "is the hub that matters most" in loss
    assert forced.startswith(f"Making A a hub (A in place of B) raises the bill by ${extra:,.0f} per week")


def test_the_stress_test_says_how_it_drew_and_what_it_found():
    solution = six_sites(spread=0)
    stress = stress_test(solution, solution.crisp, together=False, draws=50, seed=7)
    assert (
        "from $2,320 to $2,320. On the same flows, it is below that of direct shipping in 100%"
        in whatif_sentences.stress_summary(stress, DOLLARS)
    )
    assert whatif_sentences.stress_method(stress).startswith("50 draws with the seed 7")


def test_scenarios_with_other_flows_are_not_compared_as_a_saving():
    solutions = {"A": six_sites(), "B": six_sites(spread=(0.4, 0))}
    scenarios = [Scenario(name=name, settings=one.problem.settings, solution=one) for name, one in solutions.items()]
    (change,) = whatif_sentences.scenarios_summary(scenarios, DOLLARS)
    assert "has the same hubs" in change
    assert "off $232 per week (10%), which is no saving" in change


def test_optimal_is_for_the_number_of_hubs_and_a_cheaper_number_is_named_in_the_same_place():
    solution = six_sites(hubs=3, opening_cost=500)
    decision, sweeps = decide(solution), [swept(solution, "hubs", [2, 3])]
    saved = decision.plan.total_cost - 3320
    assert "proven optimal for 3 hubs" in sentences.proof_status(solution)
    assert sentences.key_figures(decision, DOLLARS, sweeps=sweeps)[-1].note.startswith("for 3 hubs, but 2 would cost")
    assert f"With 2, the bill would be ${saved:,.0f} per week" in caveats(decision, DOLLARS, sweeps=sweeps)["hub_count"]
    on_other_rates = [swept(six_sites(hubs=3, opening_cost=500, beta=0.1), "hubs", [2])]
    assert "hub_count" not in caveats(decision, DOLLARS, sweeps=on_other_rates)


def test_what_the_bill_leaves_out_stays_in_sight_once_todays_hubs_are_entered():
    text = caveats(decide(six_sites()), DOLLARS, Baseline(("B", "E")))["left_out"]
    assert text.startswith("The bill leaves out handling and the hubs' fixed costs. The legs' cost factors are the def")
    assert caveats(decide(supply_network()), DOLLARS)["left_out"] == "Distances are straight lines, not road routes."


def test_the_yearly_saving_and_the_payback():
    solution, today = supply_network(), Baseline(("V",))
    once, monthly = Preferences(cost_to_open=76_250), replace(DOLLARS, period="month")
    assert sentences.yearly_saving(solution, solution.crisp, once, monthly, today) == (
        "That saves $366,000 per year against today's network. "
        "The one-off costs of $76,250 are paid back in 2.5 months."
    )
    assert sentences.yearly_saving(solution, solution.crisp, Preferences(), Units(), today) is None


def test_a_lost_hub_is_judged_by_transport_with_its_fixed_cost_apart():
    solution = six_sites(opening_cost=5000)
    found = alternatives(solution, solution.crisp, runners_up=0)
    dearest = max(variant.plan.transport_cost for variant in found.variants if variant.kind == "lost")
    (text,) = whatif_sentences.alternatives_summary(solution, found, DOLLARS)
    assert f"raises the transport cost by ${dearest - 2320:,.0f} per week" in text
    assert "Its fixed cost of $5,000 would fall away" in text
