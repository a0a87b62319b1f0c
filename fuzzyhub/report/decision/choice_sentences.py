"""What belongs beside a network's price: that it was chosen by hand, and that it is overloaded."""

from fuzzyhub.core.results.comparison import breaches
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import differs
from fuzzyhub.core.results.solution import Plan, Solution, routing_of
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import level_label, listed_sites
from fuzzyhub.figures.numbers import cost, percent


def choice_note(decision: Decision, units: Units) -> str | None:
    """How far a network that was chosen by hand is from the best one, or why it had to be left aside."""
    if decision.misfit:
        return f"The network that was chosen by hand is left aside. {decision.misfit}"
    if not decision.by_hand:
        return None
    plan, best = decision.plan, decision.solution.plan_at(decision.plan.alpha)
    start = "It was chosen by hand" + ("" if plan.alpha is None else f", for {level_label(plan.alpha)}")
    if best is None:
        return f"{start}. The solve found no other network for that level."
    rival = "the best network" if best.status == "optimal" else "the best network found"
    rival += " for these settings" if plan.alpha is None else " at that level"
    if best is plan:
        return f"{start}, and is {rival}."
    if not differs(plan.total_cost, best.total_cost):
        return f"{start}, and costs the same as {rival}."
    extra = plan.total_cost - best.total_cost
    share = f" ({percent(abs(extra) / best.total_cost)})" if best.total_cost else ""
    text = f"{start}, and costs {cost(abs(extra), units)}{share} {'more' if extra > 0 else 'less'} than {rival}"
    if extra < 0 and best.objective < plan.objective:
        return f"{text}, which is best by its objective and not by its bill."
    return f"{text}."


def overload_note(solution: Solution, plan: Plan) -> str | None:
    """A plan for less than the expected flow may not hold it."""
    problem = solution.problem
    if not problem.has_capacities:
        return None
    over = [one for one in breaches(routing_of(solution, plan)) if one.kind == "capacity"]
    if not over:
        return None
    worst, sites = over[0], problem.dataset.sites
    load = f"is at {percent(worst.value / worst.limit)} of its capacity" if worst.limit else "has no capacity"
    others = f", and {listed_sites(sites, [one.site for one in over[1:]], 3)} over too" if over[1:] else ""
    return f"It is overloaded: at the expected flows, {listed_sites(sites, [worst.site])} {load}{others}."
