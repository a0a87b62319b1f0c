"""What a level buys, which levels have no network, and where the goal flatters the winner."""

from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import differs
from fuzzyhub.core.results.solution import Plan, Solution, full_cost
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import level_label, limited_site, listed, listed_sites
from fuzzyhub.figures.numbers import cost, money, percent, risk_text


def what_a_level_buys(decision: Decision, units: Units) -> str | None:
    """The plan's level against a riskier one, and against a safer one if there is any. It needs capacities."""
    solution, plan = decision.solution, decision.plan
    if not solution.levels or plan.overload_risk is None:
        return None
    if steps := level_steps(decision):
        return " ".join(step_summary(solution, before, after) for before, after in steps)
    site = limited_site(solution.problem)
    if not _risk(plan):
        when = (
            f"in any of the {len(history.labels)} {history.unit}s"
            if (history := solution.problem.lanes.history)
            else "in any draw"
        )
        return f"No {site} is overloaded {when}, so a higher level buys nothing."
    way_out = "Keep a reserve, or add capacity" if solution.problem.settings.cover else "Turn on cover mode"
    return f"A {site} is overloaded in {overload(solution, plan)}, and no level does better. {way_out}, to lower that."


def level_steps(decision: Decision) -> list[tuple[Plan, Plan]]:
    """From a riskier level to the plan, and from the plan to the safest, as far as there are such."""
    solution, plan = decision.solution, decision.plan
    riskier = [level for level in solution.levels if _risk(level) > _risk(plan) and _alpha(level) < _alpha(plan)]
    safest = min(solution.levels, key=lambda level: (_risk(level), full_cost(level)), default=plan)
    steps = [(min(riskier, key=lambda level: abs(_alpha(level) - 0.5)), plan)] if riskier else []
    if _risk(safest) < _risk(plan):
        steps.append((plan, safest))
    return steps


def overload(solution: Solution, plan: Plan) -> str:
    """9 of 24 months, or 12% of the draws."""
    return risk_text(solution.problem, _risk(plan))


def missing_levels(solution: Solution) -> str | None:
    """Which levels have no network, with the numbers and the way out for the first of them."""
    if not (missing := solution.missing_levels):
        return None
    parts = []
    for finding, proven in (("No network exists", True), ("No network was found", False)):
        if alphas := [f"{level.alpha:g}" for level in missing if level.proven == proven]:
            span = f"{alphas[0]} to {alphas[-1]}" if len(alphas) > 3 else listed(alphas)
            parts.append(f"{finding} for α = {span}.")
    rest = "The choice is among the other levels." if solution.levels else "The crisp plan is shown."
    return " ".join([*parts, missing[0].reason, rest])


def goal_missed(decision: Decision, units: Units) -> str | None:
    """By how much the bill at the expected flows is above the planner's own goal, whatever the level plans for."""
    plan, goal = decision.chosen, decision.preferences.goal
    if not (plan and goal and decision.solution.problem.objective_is_money) or full_cost(plan) <= goal[1]:
        return None
    spread = ", with the one-off costs spread over the horizon" if full_cost(plan) > plan.total_cost else ""
    return (
        f"The goal of at most {money(goal[1], units)} is missed by {cost(full_cost(plan) - goal[1], units)} at the "
        f"expected flows{spread}."
    )


def better_level(decision: Decision) -> Plan | None:
    """A level whose network has a lower bill than the winner's, and no more risk of overload."""
    plan, solution = decision.chosen, decision.solution
    if plan is None or decision.by_hand or not solution.problem.objective_is_money:
        return None
    rivals = (level for level in solution.levels if _risk(level) <= _risk(plan) and full_cost(level) <= full_cost(plan))
    best = min(rivals, key=lambda level: (level.total_cost, _risk(level), -_alpha(level)))
    # Within the gap that counts as proven, two networks are equally good.
    margin = max(solution.problem.settings.gap, 1e-9)
    return best if best.total_cost < plan.total_cost * (1 - margin) else None


def better_level_note(decision: Decision, units: Units) -> str | None:
    if (other := better_level(decision)) is None:
        return None
    plan, saved = decision.plan, decision.plan.total_cost - other.total_cost
    risk = (
        ""
        if plan.overload_risk is None
        else f", with {'less' if _risk(other) < _risk(plan) else 'no more'} risk of overload"
    )
    return (
        f"The network of {level_label(other.alpha)} costs {cost(saved, units)} ({percent(saved / plan.total_cost)}) "
        f"less at the expected flows{risk}. It {_moves(decision.solution, plan, other)}. Consider it instead."
    )


def step_summary(solution: Solution, before: Plan, after: Plan) -> str:
    price, site = "costs the same", limited_site(solution.problem)
    if differs(after.total_cost, before.total_cost) and before.total_cost:
        change = after.total_cost / before.total_cost - 1
        price = f"costs {percent(abs(change))} {'more' if change > 0 else 'less'}"
    if history := solution.problem.lanes.history:
        old, new = (round(_risk(plan) * len(history.labels)) for plan in (before, after))
        cut = f"the {history.unit}s with an overloaded {site} from {old} in {len(history.labels)} to {new or 'none'}"
    else:
        cut = f"the risk of an overloaded {site} from {percent(_risk(before))} to {percent(_risk(after))}"
    other = "for the likely flows" if before.alpha is None else f"{before.alpha:g}"
    return (
        f"Planning at {level_label(after.alpha)} rather than {other} {_moves(solution, before, after)}, {price}, "
        f"and cuts {cut}."
    )


def _moves(solution: Solution, before: Plan, after: Plan) -> str:
    sites = solution.problem.dataset.sites
    added, dropped = ([hub for hub in a.hubs if hub not in b.hubs] for a, b in ((after, before), (before, after)))
    new, old = listed_sites(sites, added, 3), listed_sites(sites, dropped, 3)
    if added and dropped:
        return f"takes {new} in place of {old}"
    if added or dropped:
        return f"adds {'a hub' if len(added) == 1 else 'hubs'} at {new}" if added else f"does without {old}"
    return "shares the flows differently among the same hubs"


def _risk(plan: Plan) -> float:
    return plan.overload_risk or 0.0


def _alpha(plan: Plan) -> float:
    return 0.5 if plan.alpha is None else plan.alpha
