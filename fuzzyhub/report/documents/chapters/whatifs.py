"""The chapters on the alternatives that were run. None quotes a solver's message."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fuzzyhub.core.results.measures import differs, relative_change
from fuzzyhub.core.results.solution import full_cost
from fuzzyhub.core.whatif.firmness import FREE_REGRET, Firmness
from fuzzyhub.core.whatif.stress import Stress
from fuzzyhub.core.whatif.summaries import cheaper_count, ranked_variants, solved_cases
from fuzzyhub.core.whatif.variations import Alternatives, Sweep, Variant, loss_of
from fuzzyhub.figures import history_charts, whatif_charts
from fuzzyhub.figures.labels import (
    PARAMETER_TITLES,
    STRESS_COST,
    case_label,
    case_value,
    counted,
    hub_change,
    in_sentence,
    level_label,
    listed_sites,
    site_names,
    variant_site,
)
from fuzzyhub.figures.numbers import cost, cost_title, money_range, percent, risk_text
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision import tables
from fuzzyhub.report.decision.level_sentences import level_steps, overload
from fuzzyhub.report.decision.sentences import more_or_less
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.chapter import Chapter, Chart, said, series_of
from fuzzyhub.report.history.sentences import firmness_summary, solve_noun
from fuzzyhub.report.whatif import sentences as words

_MOST_BARS = 12
_LONGEST_IN_TITLE = 50
_COLOURS = {
    col.PRODUCTION_COST: LIGHT.grey,
    col.STOCK_COST: LIGHT.purple,
    col.HANDLING_COST: LIGHT.green,
    col.FIXED_COST: LIGHT.orange,
    col.ALL_LOW: LIGHT.grey,
    col.ALL_HIGH: LIGHT.grey,
}


def whatif_chapters(lead: Briefing) -> Iterator[Chapter]:
    yield from (_sweep(lead, sweep) for sweep in lead.sweeps if sweep.parameter == "hubs")
    if lead.alternatives:
        yield from _other_hubs(lead, lead.alternatives)
        yield from _losses(lead, lead.alternatives)
    if lead.firmness:
        yield _firmness(lead, lead.firmness)
    yield from (_sweep(lead, sweep) for sweep in lead.sweeps if sweep.parameter != "hubs")
    if lead.stress:
        yield _stress(lead, lead.stress)


def _sweep(lead: Briefing, sweep: Sweep) -> Chapter:
    cases, swept, plan = solved_cases(sweep), PARAMETER_TITLES[sweep.parameter], lead.plan
    first, last, bill = cases[0], cases[-1], col.bill(cases[-1].problem)
    start, end = (case_label(sweep.parameter, case.value) for case in (first, last))
    shift = relative_change(last.plan.total_cost, first.plan.total_cost or last.plan.total_cost)
    moves = f"{'rises' if shift > 0 else 'falls'} by {percent(abs(shift))}" if abs(shift) > 1e-9 else "stays as it is"
    title = (
        f"From {start} to {end}, the bill {moves}"
        if len(cases) > 1
        else f"At {start}, the bill is {cost(first.plan.total_cost, lead.units)}"
    )
    if sweep.parameter == "hubs":
        title = f"Of the numbers tried, none is cheaper than {counted(len(plan.hubs), 'hub')}"
        if _same_margin(lead):
            title += ", at the same margin of safety"
        if other := cheaper_count(lead.solution, plan, lead.scenario.sweeps):
            less = percent(1 - other.total_cost / plan.total_cost)
            title = f"{counted(len(other.hubs), 'hub')} would cost {less} less than the {len(plan.hubs)} asked for"
            title += "" if plan.opening_cost or other.opening_cost else ", if hubs were free"
    table = tables.sweep_table(sweep)
    solved, is_spread = table.rows(~np.isnan(table[bill])), sweep.parameter == "spread"
    drawn = solved.only(bill, col.ALL_LOW, col.ALL_HIGH) if is_spread else solved.only(*col.COST_PARTS)
    is_fairness = sweep.parameter in ("fairness", "k")
    chart = Chart(
        "lines" if is_spread else "stacked",
        [case_value(sweep.parameter, case.value) for case in cases],
        series_of(drawn),
        (swept, cost_title(bill.heading, lead.units)),
        partial(whatif_charts.fairness_chart if is_fairness else whatif_charts.sweep_chart, sweep, lead.units),
        [_COLOURS.get(column, LIGHT.blue) for column in drawn.columns],
    )
    beside = (
        [col.WORST_COLLECTION] if is_fairness else [col.ALL_LOW, col.ALL_HIGH] if is_spread else [col.OVERLOAD_RISK]
    )
    solved = solved.with_cells({col.BILL_CHANGE: solved[bill] / (plan.total_cost or np.nan) - 1})
    shown = solved.only(col.swept(sweep.parameter), bill, col.BILL_CHANGE, *beside).for_page()
    topic = "How many hubs?" if sweep.parameter == "hubs" else f"What if: {swept[0].lower()}{swept[1:]}"
    note = f"The change is against the plan. {lead.units_note}"
    texts = said(words.sweep_summary(sweep, lead.units), _safer_case(lead, sweep), _same_margin(lead))
    return Chapter(topic, title, texts, chart, shown, note=note)


def _same_margin(lead: Briefing) -> str | None:
    """Without this, a cheaper network of a lower level would seem to contradict the what-ifs."""
    is_needed = lead.plan.alpha is not None and level_steps(lead.decision)
    return f"All are planned for the same flows as the plan ({level_label(lead.plan.alpha)})." if is_needed else None


def _safer_case(lead: Briefing, sweep: Sweep) -> str | None:
    """The cheapest case is not all that matters, if the plan's hubs can overflow."""
    plan, problem = lead.plan, lead.solution.problem
    safest = min(solved_cases(sweep), key=lambda case: (case.plan.overload_risk or 0, case.plan.total_cost))
    if sweep.parameter != "hubs" or (risk := safest.plan.overload_risk or 0) >= (plan.overload_risk or 0):
        return None
    left = (
        f"an overload in {risk_text(problem, risk)} rather than {overload(lead.solution, plan)}"
        if risk
        else "no overload"
    )
    return (
        f"{words.case_words(sweep, safest.value)} would cost {more_or_less(safest.plan.total_cost, plan.total_cost)} "
        f"the plan, with {left}."
    )


def _other_hubs(lead: Briefing, alternatives: Alternatives) -> Iterator[Chapter]:
    solution, base = lead.solution, alternatives.base
    runners_up = [one for one in alternatives.variants if one.kind == "runner_up" and one.plan]
    runners_up.sort(key=lambda one: full_cost(one.plan) if one.plan else np.inf)
    forced = [_unexplained(one) for one in alternatives.variants if one.kind == "forced"]
    others = (*runners_up, *forced)
    if not (plans := [variant.plan for variant in others if variant.plan]):
        return
    nearest, shown = min(plans, key=full_cost), Alternatives(base, others)
    shift = relative_change(nearest.total_cost, base.total_cost or nearest.total_cost)
    price = f"{percent(abs(shift))} {'more' if shift > 0 else 'less'}" if differs(shift + 1, 1) else "the same"
    change = hub_change(lead.dataset.sites, base, nearest)
    which = f", {change}," if len(change) <= _LONGEST_IN_TITLE else ""
    title = f"The closest alternative{which} costs {price}"
    table = tables.alternatives_table(solution, shown).rows(slice(_MOST_BARS))
    chart = Chart(
        "bars",
        table[col.ALTERNATIVE].tolist(),
        series_of(table.only(col.BILL_CHANGE)),
        ("", "Change in the bill against the plan"),
        partial(whatif_charts.alternatives_chart, solution, shown, lead.units, most=_MOST_BARS),
        shares=True,
    )
    texts = [words.variant_summary(solution, base, one, lead.units) for one in (*runners_up[:1], *forced)]
    if shift < 0 and differs(shift + 1, 1):
        texts.append("The plan is chosen on its objective, which is not quite the bill: see the appendix.")
    elif shift < FREE_REGRET:
        texts.append("The bills are so close that other grounds, such as the sites on offer, may well decide.")
    texts += said(_same_margin(lead))
    table = table.only(col.ALTERNATIVE, col.ADDED_TO_BILL, col.OVERLOAD_RISK).for_page()
    yield Chapter("Why these hubs?", title, texts, chart, table, note=lead.units_note)


def _losses(lead: Briefing, alternatives: Alternatives) -> Iterator[Chapter]:
    solution, base, sites = lead.solution, alternatives.base, lead.dataset.sites
    variants = [_unexplained(one) for one in ranked_variants(alternatives) if one.kind in ("lost", "replaced")]
    if len(base.hubs) < 2 or not (lost := [one for one in variants if one.kind == "lost"]):
        return
    shown, vital = Alternatives(base, tuple(variants)), [one.site or "" for one in lost if one.reason or not one.plan]
    shares = {variant_site(sites, one): loss.running_share or 0.0 for one in lost if (loss := loss_of(base, one))}
    if vital:
        names = "any one hub" if len(vital) == len(base.hubs) else listed_sites(sites, vital, 3, "or")
        title = f"Without {names}, we found no way for the other hubs to keep to the limits"
    else:
        hub, share = next(iter(shares.items()))
        title = f"Losing {in_sentence(hub)} would hurt most, adding {percent(share)} to the running cost"
    chart = Chart(
        "bars",
        list(shares)[:_MOST_BARS],
        {"Change": list(shares.values())[:_MOST_BARS]},
        ("", "Change in transport and handling if the hub is lost"),
        partial(whatif_charts.alternatives_chart, solution, shown, lead.units, "lost", most=_MOST_BARS),
        shares=True,
    )
    table = tables.losses_table(solution, shown).for_page()
    if len(shares) > 1:  # The chart shows it.
        table = table.without(col.RUNNING_COST_CHANGE)
    in_title = next((one for one in lost if one.site in vital), lost[0])
    texts = [words.variant_summary(solution, base, in_title, lead.units)]
    yield Chapter(
        "If a hub is lost",
        title,
        texts,
        chart if len(shares) > 1 else None,
        table,
        note=f"The running cost is transport and handling. {lead.units_note}",
    )


def _unexplained(variant: Variant) -> Variant:
    return variant if variant.plan else replace(variant, reason=None)


def _firmness(lead: Briefing, firmness: Firmness) -> Chapter:
    names, shares = site_names(lead.dataset.sites), dict(list(firmness.hub_share.items())[: _MOST_BARS + 3])
    chart = Chart(
        "bars",
        [names[site] for site in shares],
        {"Chosen as a hub": list(shares.values())},
        ("", "How often it is chosen as a hub; the plan's hubs are blue"),
        partial(history_charts.firmness_chart, firmness, lead.solution),
        shares=True,
        fills=[LIGHT.blue if site in firmness.hubs else LIGHT.grey for site in shares],
    )
    anew = "Here sites may switch hubs each time. The count of overloads assumes that they do not."
    texts = said(firmness_summary(firmness, lead.solution), anew if lead.plan.overload_risk else None)
    return Chapter("How firm is the choice?", _firmness_title(lead, firmness), texts, chart)


def _firmness_title(lead: Briefing, firmness: Firmness) -> str:
    hubs = [hub for hub in firmness.hubs if firmness.verdict(hub) != "required"]
    noun, free = solve_noun(firmness, lead.solution), "freely placed " if len(hubs) < len(firmness.hubs) else ""
    needed = sum(firmness.verdict(hub) == "needed" for hub in hubs)
    if not hubs:
        title = "The rules require every hub of the plan"
    elif needed == len(hubs):
        how = "each" if all(firmness.hub_share[hub] == 1 for hub in hubs) else "nearly all"
        which = f"The {free}hub is" if needed == 1 else f"All {needed} {free}hubs are"
        title = f"{which} chosen again in {how} of {counted(firmness.solves, noun)}"
    else:
        verb = "is" if needed <= 1 else "are"
        title = f"{needed or 'None'} of the {len(hubs)} {free}hubs {verb} chosen in nearly every {noun}"
        title = title if len(hubs) > 1 else f"The best hub differs from one {noun} to another"
        if None not in firmness.regret:
            title += f"; keeping the plan costs at most {percent(max(filter(None, firmness.regret), default=0))} more"
    return f"{title}, at a first look" if firmness.gap > FREE_REGRET else title


def _stress(lead: Briefing, stress: Stress) -> Chapter:
    table, units = tables.stress_table(stress), lead.units
    chart = Chart(
        "columns",
        table[col.DRAW].tolist(),
        series_of(table.without(col.DRAW)),
        ("From the cheapest draw to the dearest", cost_title(STRESS_COST, units)),
        partial(whatif_charts.stress_chart, stress, units),
        (LIGHT.blue, LIGHT.grey),
    )
    low, high = np.percentile(stress.plan_costs, [5, 95])
    title = f"In nine draws out of ten, transport and handling cost from {money_range(low, high, units)}"
    fixed = "The chart leaves out the fixed costs." if lead.solution.problem.tariff.fixed_costs.any() else None
    return Chapter("Stress test", title, said(words.stress_summary(stress, units), fixed), chart)
