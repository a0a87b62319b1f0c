"""The chapters on risk: the past periods or the range, overloads, and what a level buys."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fuzzyhub.core.results.measures import bill_range, differs, today_hub_routing
from fuzzyhub.core.results.solution import full_cost
from fuzzyhub.core.whatif.replay import Replay, replay_of
from fuzzyhub.figures import decision_charts, history_charts, network_charts
from fuzzyhub.figures.labels import (
    bill_name,
    counted,
    listed,
    period_name,
    site_names,
    today_label,
)
from fuzzyhub.figures.numbers import cost, cost_title, money_range
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.series import PLAN, bills, level_offers
from fuzzyhub.figures.short_names import short_names
from fuzzyhub.report.decision import level_sentences, sentences
from fuzzyhub.report.decision.overflow_sentences import overflow_summary
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.chapter import Chapter, Chart, said
from fuzzyhub.report.history.sentences import history_summary, plan_replay, replay_against_today, replay_overloads

_HUB_COLOURS = (LIGHT.blue, LIGHT.orange, LIGHT.green, LIGHT.purple, LIGHT.grey)
_LEVEL_NOTE = "The level α says how much flow is planned for: 0.5 is the expected flow, and 1 a busy period's."


def risk_chapters(lead: Briefing) -> Iterator[Chapter]:
    return filter(None, (_risk(lead), _coping(lead), _level(lead)))


def _risk(lead: Briefing) -> Chapter | None:
    solution, plan, units, problem = lead.solution, lead.plan, lead.units, lead.solution.problem
    if problem.lanes.history and (periods := plan_replay(solution, plan, lead.today)):
        title, chart = _replayed(lead, periods, problem.lanes.history.unit)
        ends = periods.plan.min(), periods.plan.max()
        bill = f"In those {periods.unit}s, the plan's bill runs from {money_range(*ends, units)}."
        texts = said(
            None if periods.today is None else bill,
            replay_against_today(periods),
            history_summary(problem.lanes.history, units),
        )
    elif differs(*(ends := bill_range(solution, plan))):
        title = f"From all flows low to all flows high, the bill runs from {money_range(*ends, units)}"
        rows = bills(lead.decision, lead.today)
        named = {**({rows[0].label: rows[0]} if lead.change else {}), PLAN: rows[-1]}
        texts = [f"At the expected flows it is {cost(plan.total_cost, units)}."]
        if lead.change:
            low, high = (sentences.more_or_less(*pair) for pair in zip(ends, rows[0].total_range, strict=True))
            other = rows[0].label.lower()
            both = f"With all flows low, the plan costs {low} {other}, and with all high {high} {other}."
            texts += [f"Whether flows are low or high, the plan costs {low} {other}." if low == high else both]
        chart = Chart(
            "columns",
            ["All flows low", "Expected flows", "All flows high"],
            {name: [row.total_range[0], row.bill.total, row.total_range[1]] for name, row in named.items()},
            ("", cost_title(bill_name(problem), units)),
            partial(decision_charts.comparison_chart, lead.decision, units, lead.today, with_crisp=False),
            LIGHT.today_and_plan(len(named)),
        )
    else:
        return None
    if plan.overload_risk is None:
        steady = len(solution.levels) > 1 and len({level.hubs for level in solution.levels}) == 1
        if steady:
            texts.append("The same hubs are chosen whether we plan for less flow or for more.")
        texts += said(_goal(lead))
    elif not (_levels_differ(lead) or problem.lanes.history):
        texts += said(level_sentences.what_a_level_buys(lead.decision, units), _missing(lead), _goal(lead))
        texts += said(overflow_summary(lead.decision, units, lead.today))
    return Chapter("How sure is it?", title, texts, chart)


def _replayed(lead: Briefing, periods: Replay, unit: str) -> tuple[str, Chart]:
    count, series = len(periods.periods), {PLAN: periods.plan.tolist()}
    ends = money_range(periods.plan.min(), periods.plan.max(), lead.units)
    title = f"Over the {count} past {unit}s, the bill runs from {ends}"
    if periods.today is not None:
        today, cheaper = today_label(not lead.today.hubs), int((periods.plan < periods.today * (1 - 1e-9)).sum())
        title = f"The plan is cheaper than {today.lower()} in {cheaper} of {count} past {unit}s"
        series = {today: periods.today.tolist(), **series}
    titles = ("", cost_title(bill_name(lead.solution.problem), lead.units))
    figure = partial(history_charts.replay_chart, periods, lead.units)
    return title, Chart("lines", list(periods.periods), series, titles, figure, LIGHT.today_and_plan(len(series)))


def _coping(lead: Briefing) -> Chapter | None:
    periods = plan_replay(lead.solution, lead.plan, lead.today)
    if periods is None or np.isinf(periods.capacities).all():
        return None
    uses = periods.loads / np.where(periods.capacities > 0, periods.capacities, np.inf)
    names = site_names(lead.dataset.sites)
    fullest = [slot for slot in np.argsort(-uses.max(axis=0))[: len(_HUB_COLOURS)] if uses[:, slot].any()]
    hubs = [names[lead.plan.hubs[slot]] for slot in fullest]
    short = short_names(hubs, 24)
    labels = short if len(set(short)) == len(hubs) else hubs
    series = {"Full capacity": [1.0] * len(uses)} | {
        label: uses[:, slot].tolist() for label, slot in zip(labels, fullest, strict=True)
    }
    over = [label for label, row in zip(periods.periods, periods.overloaded, strict=True) if row.any()]
    count = f"{len(periods.periods)} past {periods.unit}s"
    title = (
        f"A hub would have been overloaded in {len(over)} of the {count}"
        if over
        else f"The hubs would have coped in all {count}"
    )
    if not over and periods.plants_overloaded.any():
        title += ", but not the plants"
    texts = said(replay_overloads(periods))
    if len(over) > 1:
        texts.append(f"The overloads are in {listed([*map(period_name, over)], 6)}.")
    texts += said(_overloads_today(lead))
    if not _levels_differ(lead):
        if over:
            texts.append("Planning for more flow does not help. A reserve or more capacity would.")
        texts += said(_missing(lead), _goal(lead))
    figure = partial(history_charts.replay_loads_chart, periods, lead.units)
    which = f", at the {len(fullest)} fullest hubs" if len(fullest) < len(lead.plan.hubs) else ""
    titles = ("", f"Load, as a share of capacity{which}")
    colours = (LIGHT.text, *_HUB_COLOURS)
    chart = Chart("lines", list(periods.periods), series, titles, figure, colours, shares=True, has_limit=True)
    return Chapter("Do the hubs cope?", title, texts, chart, note="Nothing is rerouted when a hub is full.")


def _overloads_today(lead: Briefing) -> str | None:
    routing = today_hub_routing(lead.solution, lead.today)
    if not (routing and (periods := replay_of(routing, None))) or np.isinf(periods.capacities).all():
        return None
    count = int(periods.overloaded.any(axis=1).sum())
    return f"With today's network, a hub is overloaded in {count or 'none'} of the {len(periods.periods)}."


def _levels_differ(lead: Briefing) -> bool:
    return bool(level_sentences.level_steps(lead.decision))


def _level(lead: Briefing) -> Chapter | None:
    """With capacities, the level decides what gets built."""
    solution, plan, units, problem = lead.solution, lead.plan, lead.units, lead.solution.problem
    offers, steps = level_offers(lead.decision), level_sentences.level_steps(lead.decision)
    if not steps:
        return None
    before, after = steps[-1]
    old, new = (level_sentences.overload(solution, one) if one.overload_risk else "none" for one in steps[-1])
    extra = after.total_cost - before.total_cost
    price = cost(extra, units) if extra > 0 and differs(after.total_cost, before.total_cost) else "nothing"
    if (history := problem.lanes.history) and after.overload_risk:
        new = str(round(after.overload_risk * len(history.labels)))
    title = f"The margin of safety costs {price}, and cuts overloads from {old} to {new}"
    if after is not plan:
        title = f"A safer network would cost {price} more, and cut overloads from {old} to {new}"
    texts = [level_sentences.step_summary(solution, *step) for step in steps]
    texts += said(_goal(lead), lead.caveats.get("better_level"), _missing(lead))
    risks = [offer.plan.overload_risk or 0.0 for offer in offers]
    labels = [""] * len(offers)
    for index in network_charts.labelled_offers(offers):
        offer = offers[index]
        name = f"{counted(len(offer.plan.hubs), 'hub')} ({offer.label})"
        labels[index] = f"The plan: {name}" if offer.is_the_plan else name
    chart = Chart(
        "points",
        [risk * (len(history.labels) if history else 100) for risk in risks],
        {bill_name(problem): [offer.plan.total_cost for offer in offers]},
        (network_charts.risk_title(problem) + ("" if history else " (%)"), cost_title(bill_name(problem), units)),
        partial(network_charts.risk_chart, lead.decision, units),
        labels=labels,
        fills=[LIGHT.blue if offer.is_the_plan else LIGHT.grey for offer in offers],
    )
    return Chapter("What the safety costs", title, texts, chart, note=_LEVEL_NOTE)


def _missing(lead: Briefing) -> str | None:
    alphas = lead.solution.infeasible_alphas
    return f"For α = {min(alphas):g} and above, no network was found that fits the capacities." if alphas else None


def _goal(lead: Briefing) -> str | None:
    goal, plan = lead.scenario.preferences.goal, lead.decision.chosen
    if not (goal and plan and lead.solution.problem.objective_is_money):
        return None
    place = "better than" if full_cost(plan) < goal[0] else "within"
    within = f"At the expected flows, the bill is {place} the goal of {money_range(*goal, lead.units)}."
    return level_sentences.goal_missed(lead.decision, lead.units) or within
