"""What a sweep, the alternatives, the stress test and a comparison show, in plain text without markup."""

from collections.abc import Sequence
from typing import get_args

import numpy as np

from fuzzyhub.core.results.measures import bill_range, differs, fullest_hub, net_present_value, worst_collection
from fuzzyhub.core.results.solution import Plan, Solution, full_cost
from fuzzyhub.core.studies.study import Scenario, Units
from fuzzyhub.core.whatif.stress import Stress
from fuzzyhub.core.whatif.summaries import SolvedCase, hubs_vary, ranked_variants, solved_cases
from fuzzyhub.core.whatif.variations import Alternatives, Loss, NoAnswer, Sweep, Variant, VariantKind, loss_of
from fuzzyhub.figures.labels import (
    STRESS_COST,
    bill_name,
    case_label,
    counted,
    hub_change,
    listed,
    listed_sites,
    quoted,
    variant_site,
)
from fuzzyhub.figures.numbers import cost, money, money_range, percent
from fuzzyhub.figures.short_names import few_sites
from fuzzyhub.report.history.sentences import stress_against_today
from fuzzyhub.report.whatif.future_sentences import difference_summary

_NO_ANSWER: dict[NoAnswer | None, str] = {
    "impossible": "No network exists for {}.",
    "unfinished": "The search for {} ended before it had a network.",
    "untried": "Not tried: {}.",
    None: "No network was found for {}.",  # Studies of earlier formats do not say why.
}


def sweep_summary(sweep: Sweep, units: Units) -> str:
    """How the cost moves, which hubs stay, and which cases failed or are not proven. The sweep may be partly filled."""
    cases = solved_cases(sweep)
    parts = [_sweep_costs(sweep, cases, units), _steady_hubs(cases)] if cases else ["No case has a network yet."]
    for no_answer, words in _NO_ANSWER.items():
        if failed := [case_words(sweep, one.value) for one in sweep.cases if one.error and one.no_answer == no_answer]:
            parts.append(words.format(listed(failed, 4)))
    if gaps := [case.plan.gap for case in cases if case.plan.status != "optimal"]:
        within = f", with a gap of at most {percent(max(gaps))}" if max(gaps) < 1 else ""
        parts.append(f"Not proven: {counted(len(gaps), 'case')}{within}.")
    return " ".join(filter(None, parts))


def case_words(sweep: Sweep, value: float) -> str:
    """5 hubs, or β = 0.3."""
    return counted(round(value), "hub") if sweep.parameter == "hubs" else case_label(sweep.parameter, value)


def alternatives_summary(solution: Solution, alternatives: Alternatives, units: Units) -> list[str]:
    """Sentences on the next best hubs, the hub that is dearest to lose, and each site that was forced in."""
    base, sites = alternatives.base, solution.problem.dataset.sites
    of_kind = {kind: [v for v in alternatives.variants if v.kind == kind] for kind in get_args(VariantKind)}
    texts = []
    if runners_up := of_kind["runner_up"]:
        nearest = min(runners_up, key=lambda variant: full_cost(variant.plan) if variant.plan else np.inf)
        texts.append(variant_summary(solution, base, nearest, units, "The next best set of hubs"))
    if of_kind["lost"]:
        worst = next(variant for variant in ranked_variants(alternatives) if variant.kind == "lost")
        related = [worst, *(variant for variant in of_kind["replaced"] if variant.site == worst.site)]
        effects = [variant_summary(solution, base, variant, units) for variant in related]
        texts.append(" ".join([f"{variant_site(sites, worst)} is the hub that matters most.", *effects]))
    return texts + [variant_summary(solution, base, variant, units) for variant in of_kind["forced"]]


def variant_summary(
    solution: Solution, base: Plan, variant: Variant, units: Units, runner_up: str = "Another set of hubs"
) -> str:
    """One alternative against the plan that it varies."""
    sites, plan = solution.problem.dataset.sites, variant.plan
    name = variant_site(sites, variant)
    action = {
        "runner_up": runner_up,
        "lost": f"Losing {name}, while the other hubs carry on,",
        "replaced": f"Choosing the hubs anew without {name}",
        "forced": f"Making {name} a hub",
    }[variant.kind]
    if plan is None:
        return f"{action} gave no network that keeps to the capacities and rules. {variant.reason or ''}".rstrip()
    doubt = "" if plan.status == "optimal" else f" This is the best found, with a gap of {percent(plan.gap)}."
    if variant.kind == "lost" and (loss := loss_of(base, variant)):
        ending = f" The others do not cope. {variant.reason}" if variant.reason else doubt
        return f"{action} {_loss(solution, base, plan, loss, units)}{ending}"
    action += f" ({hub_change(sites, base, plan)})"
    effect = _change("the bill", plan.total_cost, base.total_cost, units)
    if (value := net_present_value(solution, plan)) is not None:
        effect += f", for a net present value of {money(value, units)}"
    elif not solution.problem.objective_is_money or (
        plan.total_cost < base.total_cost and plan.objective > base.objective
    ):
        on_objective = _change("the objective", plan.objective, base.objective)
        effect += f" and {on_objective}"
    return f"{action} {effect}.{doubt}"


def _loss(solution: Solution, base: Plan, plan: Plan, loss: Loss, units: Units) -> str:
    running = base.total_cost - base.opening_cost
    what = "transport and handling" if base.handling_cost else "the transport cost"
    text = f"{_change(what, running + loss.running, running, units)}."
    if loss.fixed < 0:
        text += f" Its fixed cost of {money(-loss.fixed, units)} would fall away only if it closed for good."
    if (fullest := fullest_hub(solution, plan)) and fullest[1] <= 1 + 1e-9:  # An overload is named apart.
        name = listed_sites(solution.problem.dataset.sites, fullest[:1])
        text += f" {name} would then be the fullest, at {percent(fullest[1])} of its capacity as planned."
    return text


def stress_summary(stress: Stress, units: Units) -> str:
    """The range of the cost, how often the plan beats today, and how often the planned volume falls short."""
    low, high = np.percentile(stress.plan_costs, [5, 95])
    against = f"{cheaper} " if (cheaper := stress_against_today(stress, units)) else ""
    if stress.overload_share is not None:
        against += f"A capacity is exceeded in {percent(stress.overload_share)} of the draws. "
    return (
        f"In nine draws out of ten, the plan's {STRESS_COST.lower()} is from {money_range(low, high, units)}. {against}"
        f"The total volume is above the planned volume in {percent(stress.short_share)} of the draws, and on average "
        f"{percent(stress.lane_short_share)} of the lanes carry more than was planned."
    )


def stress_method(stress: Stress) -> str:
    """How the flows were drawn."""
    lanes = (
        "All lanes move together, which gives the widest spread."
        if stress.together
        else "Each lane moves on its own, so that highs and lows largely cancel."
    )
    if stress.by_site:
        lanes = "Each site moves on its own, and a lane with its two ends."
    return (
        f"{counted(len(stress.plan_costs), 'draw')} with the seed {stress.seed}. Each picks a membership height of the "
        f"fuzzy flow evenly, and then a flow evenly from those that reach that height. {lanes}"
    )


def scenarios_summary(scenarios: Sequence[Scenario], units: Units) -> list[str]:
    """Each solved scenario after the first, against the first. A stale scenario counts as not solved."""
    solved = [(one.name, one.decision) for one in scenarios if not one.is_stale and one.decision]
    current = [one for one in scenarios if one.solution and not one.is_stale]
    texts = list(filter(None, (difference_summary(current[0], other, units) for other in current[1:])))
    problems = [decision.solution.problem for _, decision in solved]
    if len({problem.weights.tobytes() for problem in problems}) > 1:
        texts.append("The rank weights differ, so compare the transport costs and not the objectives.")
    without = [quoted(name) for name, decision in solved if decision.ratings and not decision.chosen]
    return texts + [f"No level meets the goal of {name}, so its figures are the crisp plan's." for name in without]


def _sweep_costs(sweep: Sweep, cases: Sequence[SolvedCase], units: Units) -> str:
    first, last = cases[0], cases[-1]
    start, end = (case_words(sweep, case.value) for case in (first, last))
    name = f"the {bill_name(first.problem).lower()}"
    if len(cases) == 1:
        return f"At {start}, {name} is {cost(first.plan.total_cost, units)}."
    bill = _change(name, last.plan.total_cost, first.plan.total_cost, units)
    if sweep.parameter in ("fairness", "k"):
        before, after = (worst_collection(case.problem, case.plan) for case in (first, last))
        worst = _change("the worst collection cost", after, before, units)
        why = (
            " The later legs count too, so the worst need not fall."
            if after > before and sweep.parameter == "fairness"
            else ""
        )
        return f"Going from {start} to {end} {worst} and {bill}.{why}"
    has_opening = any(case.plan.opening_cost for case in cases)
    if sweep.parameter == "hubs" and has_opening and (best := sweep.cheapest) and best.plan:
        counting = ", counting the one-off costs," if sweep.settings.horizon else ""
        beyond = " A larger number may cost less still." if best.value == last.value else ""
        return (
            f"Of the cases solved, the total cost{counting} is least with {case_words(sweep, best.value)}: "
            f"{cost(best.plan.total_cost, units)}, of which {money(best.plan.opening_cost, units)} is fixed."
        ) + beyond
    sentence = f"Going from {start} to {end} {bill}."
    if sweep.parameter == "spread":
        return f"{sentence} At {end} it could be from {money_range(*bill_range(last.solution, last.plan), units)}."
    if None not in (risks := (first.plan.overload_risk, last.plan.overload_risk)) and risks[0] != risks[1]:
        sentence += f" The risk of an overload goes from {percent(risks[0] or 0)} to {percent(risks[1] or 0)}."
    if sweep.parameter == "hubs":
        return f"{sentence} Hubs cost nothing here, so give a fixed cost to find the best number."
    return sentence


def _steady_hubs(cases: Sequence[SolvedCase]) -> str:
    if len(cases) < 2:
        return ""
    if not hubs_vary(cases):
        return "The hubs are the same in every case."
    always = [hub for hub in cases[0].plan.hubs if all(hub in case.plan.hubs for case in cases)]
    names = few_sites(cases[0].problem.dataset.sites, always, 6) or "No site"
    return f"{names} {'are hubs' if len(always) > 1 else 'is a hub'} in every case."


def _change(what: str, value: float, base: float, units: Units | None = None) -> str:
    """Raises the bill by $300 per day (2%). Without units, it gives only the share."""
    if not differs(value, base):
        return f"leaves {what} as it is"
    amount = cost(abs(value - base), units or Units())
    if base:
        share = percent(abs(value / base - 1))
        amount = f"{amount} ({share})" if units else share
    return f"{'raises' if value > base else 'lowers'} {what} by {amount}"
