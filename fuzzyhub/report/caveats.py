"""The ways in which a result could mislead, each said briefly and only where it applies."""

from typing import Literal

from fuzzyhub.core.baseline import Baseline
from fuzzyhub.core.decision import Decision
from fuzzyhub.core.solution import Plan, Solution
from fuzzyhub.core.study import Units
from fuzzyhub.core.traffic import local_share
from fuzzyhub.figures.labels import bill_name, level_label
from fuzzyhub.figures.measures import comparison, differs
from fuzzyhub.figures.numbers import cost, money_range, number, percent
from fuzzyhub.report.sentences import proof_status

Topic = Literal["weights", "unplanned", "risk", "goal", "direct", "local_flow", "proof"]


def caveats(
    decision: Decision, units: Units, today: Baseline | None = None, plain: Solution | None = None
) -> dict[Topic, str]:
    """The caveats that apply to `decision.plan`, by topic, so that each can stand beside the figure it concerns.

    `plain` is the same problem solved with `median` weights, if that has been run.
    """
    solution, plan = decision.solution, decision.plan
    found: dict[Topic, str | None] = {
        "weights": _weights(solution, plan, units, plain),
        "unplanned": _unplanned(plan),
        "risk": _risk(solution, plan, units),
        "goal": _goal(decision),
        "direct": _direct(solution, plan, today),
        "local_flow": _local_flow(solution),
        "proof": None if solution.status == "optimal" else proof_status(solution),
    }
    return {topic: text for topic, text in found.items() if text}


def _weights(solution: Solution, plan: Plan, units: Units, plain: Solution | None) -> str | None:
    if solution.problem.objective_is_money:
        return None
    return (
        f"The rank weights (λ) discount some collection costs, so the objective ({number(plan.objective)}) "
        f"{'and the goal are' if solution.levels else 'is'} not money. The bill is the {bill_name(solution.problem).lower()}, "
        f"{cost(plan.total_cost, units)}. {_price_of_weights(plan, units, plain)}"
    )


def _price_of_weights(plan: Plan, units: Units, plain: Solution | None) -> str:
    if plain is None:
        return "Such weights allow long first legs; solve with median weights to see what they add to the bill."
    least = min(other.total_cost for other in (plain.crisp, *plain.levels))
    if plan.total_cost < least or not differs(plan.total_cost, least):
        return "These weights add nothing to the bill of the best plan found with median weights."
    share = f" ({percent(plan.total_cost / least - 1)})" if least else ""
    return f"These weights add {cost(plan.total_cost - least, units)}{share} to the bill of the median plan."


def _unplanned(plan: Plan) -> str | None:
    if plan.alpha is None or plan.alpha == 0.5:
        return None
    if plan.alpha > 0.5:
        return f"The level {level_label(plan.alpha)} plans for more than the expected flow, which raises its objective."
    if not plan.unplanned_share:
        return None
    return (
        f"The level {level_label(plan.alpha)} leaves {percent(plan.unplanned_share)} of the expected volume "
        "unplanned. That alone lowers its objective, and is not a saving."
    )


def _risk(solution: Solution, plan: Plan, units: Units) -> str | None:
    if not solution.levels:
        return None
    return (
        "The fuzzy cost understates the risk, because only collection varies in it. From all flows low to all "
        f"flows high, the transport cost runs from {money_range(*plan.transport_range, units)}."
    )


def _goal(decision: Decision) -> str | None:
    if decision.goal is None or decision.preferences.goal:
        return None
    return "The goal is a placeholder that spans the fuzzy costs, so the level that it picks says little. Set your own."


def _direct(solution: Solution, plan: Plan, today: Baseline | None) -> str | None:
    change, settings = comparison(solution, plan, today), solution.problem.settings
    if change is None or (break_even := change.break_even) is None:
        return None
    return (
        f"The {'saving against' if break_even < 1 else 'difference from'} direct shipping is largely assumed by the "
        f"cost factors (β = {settings.beta:.3g}, δ = {settings.delta:.3g}){'' if plan.handling_cost else ', and leaves out handling'}. "
        f"Direct shipping breaks even at {percent(break_even)} of the unit costs."
    )


def _local_flow(solution: Solution) -> str | None:
    if not (share := local_share(solution.problem)):
        return None
    return (
        f"{percent(share)} of the volume stays at its own site, and makes a round trip to a hub in this model. "
        "If it needs no hub, leave local flow out in the settings."
    )
