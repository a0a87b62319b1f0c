from dataclasses import replace

import pytest

from fuzzyhub import Preferences, Settings, decide
from fuzzyhub.core.results.solution import NoNetwork, evaluate
from fuzzyhub.figures.numbers import percent
from fuzzyhub.report.decision import level_sentences, sentences
from tests.figures.cases import BEST, DOLLARS, ROOMY, given, tight_network

GENEROUS, STRICT = Preferences(goal=(9000, 9001)), Preferences(goal=(2000, 2300))


@pytest.mark.parametrize(
    ("preferences", "other"), [(GENEROUS, 0.5), (STRICT, 0.2)], ids=["the safe level wins", "the cheap level wins"]
)
def test_what_a_level_buys_names_the_hub_the_price_and_the_months(preferences, other):
    solution = tight_network()
    price = percent(solution.levels[-1].total_cost / 2320 - 1)
    assert level_sentences.what_a_level_buys(decide(solution, preferences), DOLLARS) == (
        f"Planning at α = 1 rather than {other} takes C in place of B, costs {price} more, and cuts the months with an "
        "overloaded hub from 1 in 4 to none."
    )


def test_without_a_history_the_risk_is_a_share_of_draws():
    solution = tight_network(history=False)
    text = level_sentences.what_a_level_buys(decide(solution, GENEROUS), DOLLARS)
    assert text.endswith(f"cuts the risk of an overloaded hub from {percent(solution.levels[0].overload_risk)} to 0%.")


def test_levels_with_no_network_are_impossible_only_on_proof():
    solution = tight_network()
    for proven, start in ((True, "No network exists for α = 1."), (False, "No network was found for α = 1.")):
        levels = (*solution.findings.levels[:2], NoNetwork(1, proven, "It takes 156."))
        cut = evaluate(solution.problem, replace(solution.findings, levels=levels))
        assert level_sentences.missing_levels(cut) == f"{start} It takes 156. The choice is among the other levels."
        assert "and no level does better" in level_sentences.what_a_level_buys(decide(cut), DOLLARS)


def test_a_goal_is_not_met_by_planning_for_less():
    decision = decide(tight_network(), STRICT)
    assert decision.ratings[0].satisfaction[0] > 0.3
    text = sentences.recommendation(decision, DOLLARS)
    assert text.startswith("The goal of at most $2,300 is missed by $20 per week at the expected flows. Put the 2 hubs")
    assert level_sentences.goal_missed(decide(tight_network(), GENEROUS), DOLLARS) is None


def test_a_dearer_winner_is_challenged_unless_it_is_safer():
    safer = tight_network()
    settings = Settings(hubs=2, spread=0.4, alphas=(0.5, 1), cover=True)
    decision = decide(given(safer.problem.dataset, settings, [BEST, ROOMY]), GENEROUS)
    assert level_sentences.better_level(decision).alpha == 0.5
    assert "It takes B in place of C" in level_sentences.better_level_note(decision, DOLLARS)
    assert level_sentences.better_level(decide(safer, GENEROUS)) is None
