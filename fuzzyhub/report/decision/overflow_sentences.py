"""What overload costs at each level, and the safer network where every level overloads."""

from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import differs
from fuzzyhub.core.results.overflow import overflow_cost, overflow_costs, safer_plan
from fuzzyhub.core.results.solution import Solution, full_cost
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import hub_change, level_label, limited_site
from fuzzyhub.figures.numbers import cost, money, percent, risk_text


def overflow_summary(decision: Decision, units: Units, today: Baseline | None) -> str | None:
    """The plan's and today's overflow in money, and the level that is cheapest with it."""
    solution, plan, price = decision.solution, decision.plan, decision.preferences.overflow_cost
    if price is None or (priced := overflow_costs(solution, price, today)) is None:
        return None
    own, best = overflow_cost(solution, plan, price) or 0.0, priced.cheapest
    text = f"At {money(price, units)} a unit, overflow adds {cost(own, units) if own else 'nothing'} to the plan's bill"
    if priced.today is not None:
        text += f", and {money(priced.today, units) if priced.today else 'nothing'} to today's"
    if len(solution.levels) < 2:
        return f"{text}."
    mine, least = full_cost(plan) + own, full_cost(best) + priced.by_level[best.alpha]
    if mine < least or not differs(mine, least):
        return f"{text}. With it, no level is cheaper than {level_label(plan.alpha)}."
    counted = "With it and the one-off costs" if solution.problem.settings.horizon else "With it"
    return f"{text}. {counted}, {level_label(best.alpha)} is the cheapest level, by {cost(mine - least, units)}."


def safer_summary(decision: Decision, safer: Solution | None) -> str | None:
    """For the lead: every level overloads, and what a network with a reserve does about that."""
    solution, plan = decision.solution, decision.plan
    if safer is None or decision.by_hand or (other := safer_plan(solution, safer)) is None:
        return None
    least = risk_text(solution.problem, min(level.overload_risk or 0.0 for level in solution.levels))
    change = other.total_cost / (plan.total_cost or 1.0) - 1
    risk = risk_text(solution.problem, other.overload_risk) if other.overload_risk else "none"
    return (
        f"Every level overloads a {limited_site(solution.problem)} in at least {least}. A safer network, with "
        f"{hub_change(solution.problem.dataset.sites, plan, other)} and a reserve of "
        f"{percent(safer.problem.settings.reserve)}, does so in {risk}, for a bill {percent(abs(change))} "
        f"{'higher' if change > 0 else 'lower'}."
    )
