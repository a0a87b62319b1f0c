"""What a history, its replay and the firmness of the hubs show, in plain text without markup."""

import re
from calendar import month_name
from typing import get_args

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Matrix
from fuzzyhub.core.data.lanes import History
from fuzzyhub.core.data.trend import pattern_of
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.measures import baseline_routing, bill_range, differs, plan_routing
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.whatif.firmness import Firmness, HubVerdict
from fuzzyhub.core.whatif.replay import Replay, replay_of
from fuzzyhub.core.whatif.stress import Stress
from fuzzyhub.figures.labels import counted, in_sentence, listed, period_name, today_label
from fuzzyhub.figures.numbers import cost, money, money_range, number, percent
from fuzzyhub.figures.short_names import few_sites
from fuzzyhub.report.whatif.future_sentences import first_look, gap_in_words

_NAMED = 5


def history_summary(history: History, units: Units) -> str:
    """The average period and the range, and a trend or a peak season if there is a clear one."""
    totals, unit = history.flows.sum(axis=1), history.unit
    low, high = (percent(end / totals.mean() - 1, signed=True) for end in (totals.min(), totals.max()))
    amount = f"{number(totals.mean())} {in_sentence(units.flow)}".rstrip()
    if not differs(totals.min(), totals.max()):
        return f"The volume is {amount} in every {unit} of the history."
    parts = [f"The {counted(len(totals), unit)} average {amount}, and run from {low} to {high}."]
    pattern = pattern_of(history)
    if pattern.peak is not None and pattern.peak_lift is not None:
        season = _season(history.labels[pattern.peak], unit)
        parts.append(f"The peak season is {season}, {percent(pattern.peak_lift)} above its year's average.")
    if pattern.growth is not None:
        change = f"{'rose' if pattern.growth > 0 else 'fell'} by {percent(abs(pattern.growth))}"
        if pattern.is_yearly:
            parts.append(f"The volume {change} against the same {unit}s a year before.")
        else:
            doubt = "" if unit == "year" else ", though that may be the season"
            parts.append(f"The volume's trend {change} from the first {unit} to the last{doubt}.")
    return " ".join(parts)


def plan_replay(solution: Solution, plan: Plan, today: Baseline | None = None) -> Replay | None:
    """The replay, on the routes that a page has worked out already."""
    if solution.problem.lanes.history is None:
        return None
    return replay_of(plan_routing(solution, plan), baseline_routing(solution, today))


def how_sure(solution: Solution, plan: Plan, units: Units, today: Baseline | None = None) -> str:
    """The bill in the real periods or, without a history, with all flows low and all flows high."""
    if replay := plan_replay(solution, plan, today):
        return replay_summary(replay, units)
    low, high = bill_range(solution, plan)
    if not differs(low, high):
        return "No uncertainty in the flows reaches the cost, so it is a single figure. Give a spread to see a range."
    return f"The bill would be {cost(low, units)} with all flows low, and {money(high, units)} with all high."


def replay_summary(replay: Replay, units: Units) -> str:
    low, high = replay.plan.min(), replay.plan.max()
    ends = f"runs from {money_range(low, high, units)}" if differs(low, high) else f"stays at {money(low, units)}"
    bills = f"Over the {counted(len(replay.periods), replay.unit)} of history, the plan's bill {ends}."
    return " ".join(filter(None, [bills, replay_against_today(replay), replay_overloads(replay)]))


def replay_against_today(replay: Replay) -> str | None:
    """It is cheaper than today's network in 24 of 24 months, by 11% to 16%."""
    if (savings := replay.saving_shares) is None:
        return None
    today, periods = today_label(replay.direct).lower(), counted(len(savings), replay.unit)
    cheaper, dearer = savings[savings > 1e-9], -savings[savings < -1e-9]
    if not len(cheaper) and not len(dearer):
        return f"It costs the same as {today} in every {replay.unit}."
    if not len(cheaper):
        return f"It is dearer than {today} in {len(dearer):,} of {periods}, by {_share_range(dearer)}."
    others = f", and dearer in {len(dearer):,}, by {_share_range(dearer)}" if len(dearer) else ""
    return f"It is cheaper than {today} in {len(cheaper):,} of {periods}, by {_share_range(cheaper)}{others}."


def replay_overloads(replay: Replay) -> str | None:
    """How often a hub or a plant is above its capacity, or how near the fullest comes. None without capacities."""
    sentences = []
    if np.isfinite(replay.capacities).any():
        uses = replay.loads / np.maximum(replay.capacities, 1e-300)
        sentences.append(_overloads(replay, "hub", replay.hub_names, uses, np.asarray(replay.overloaded.any(axis=1))))
    if replay.plant_uses:
        uses = np.column_stack([*replay.plant_uses.values()])
        sentences.append(_overloads(replay, "plant", tuple(replay.plant_uses), uses, replay.plants_overloaded))
    return " ".join(sentences) or None


def _overloads(replay: Replay, kind: str, names: tuple[str, ...], uses: Matrix, is_overloaded: Mask) -> str:
    period, site = np.unravel_index(uses.argmax(), uses.shape)
    name, when = in_sentence(names[site]), period_name(replay.periods[period])
    fullest = f"{name} in {when}, at {percent(uses.max())} of its capacity"
    if not (overloaded := int(is_overloaded.sum())):
        return f"No {kind} is overloaded in any {replay.unit}. The fullest is {fullest}."
    return f"A {kind} is overloaded in {overloaded:,} of {counted(len(uses), replay.unit)}. The worst is {fullest}."


def stress_against_today(stress: Stress, units: Units) -> str | None:
    """How often the plan is the cheaper one. The draws leave out fixed costs, which may turn that round."""
    if (cheaper := stress.cheaper_share) is None:
        return None
    today, often = today_label(not stress.today.hubs).lower(), f"in {percent(cheaper)} of the draws"
    if not (stress.fixed_costs and any(stress.fixed_costs)):
        return f"On the same flows, it is below that of {today} {often}."
    plan, old = (money(amount, units) for amount in stress.fixed_costs)
    return f"With fixed costs of {plan} added, against {old} today, its bill is below that of {today} {often}."


def firmness_summary(firmness: Firmness, solution: Solution) -> str:
    """Which of the plan's hubs are needed, which are a free choice, and what keeping them all could cost."""
    sites, noun = solution.problem.dataset.sites, solve_noun(firmness, solution)
    if not firmness.solves:
        return f"No network was found for any of {counted(firmness.done, noun)}, so there is nothing to compare."
    parts = first_look(firmness.gap)
    if not firmness.is_whole:
        parts.append(f"It was stopped after {firmness.done:,} of {counted(firmness.asked, noun)}.")
    for verdict in get_args(HubVerdict):
        if hubs := [hub for hub in firmness.hub_share if hub in firmness.hubs and firmness.verdict(hub) == verdict]:
            parts.append(f"{few_sites(sites, hubs, _NAMED)} {_verdict_in_words(firmness, verdict, hubs, noun)}.")
    return " ".join([*parts, *_regret_sentences(firmness, noun)])


def firmness_method(firmness: Firmness, solution: Solution) -> str:
    """What was solved, and how closely."""
    problem, noun = solution.problem, solve_noun(firmness, solution)
    how = "past " if firmness.source == "periods" else ""
    parts = [f"The hubs were chosen anew for each of {counted(firmness.done, how + noun)}"]
    parts += [f", with {gap_in_words(firmness.gap)}."]
    if firmness.source == "draws":
        parts.append(" In a draw every site takes one place in its range, and a lane the mean of its two ends' places.")
    measure = "bill" if problem.objective_is_money else "rank-weighted objective"
    parts.append(f" Regret is how far the {measure} of the plan's hubs, with sites tied anew, is above the best one.")
    return "".join(parts) + (
        " The reserve may be used." if problem.has_capacities and problem.capacities.reserve else ""
    )


def solve_noun(firmness: Firmness, solution: Solution) -> str:
    history = solution.problem.lanes.history
    return history.unit if history and firmness.source == "periods" else "draw"


def _verdict_in_words(firmness: Firmness, verdict: HubVerdict, hubs: list[str], noun: str) -> str:
    is_one = len(hubs) == 1
    if verdict == "required":
        return f"must be {'a hub' if is_one else 'hubs'} by your rules, so that choice was not tested"
    counts = [round(firmness.hub_share[hub] * firmness.solves) for hub in hubs]
    fewest, most = f"{min(counts):,}", f"{max(counts):,}"
    times = fewest if fewest == most else f"at least {fewest}" if verdict == "needed" else f"{fewest} to {most}"
    chosen = f"chosen in {times} of {counted(firmness.solves, noun)}"
    if verdict == "needed":
        return f"{'is' if is_one else 'are'} needed: {chosen}"
    regrets = [firmness.regret_without(hub) for hub in hubs]
    worst = percent(max(regret or 0.0 for regret in regrets))
    if verdict == "free":
        choice = "is a free choice" if is_one else "are free choices"
        return f"{choice}: {chosen}, yet in the others the plan averages within {worst} of the best"
    price = f"averages {'' if is_one else 'up to '}{worst} more than the best"
    if None in regrets:
        price = f"{'cannot' if firmness.failures_are_proven else 'may not'} always cope"
    return f"{'depends' if is_one else 'depend'} on the flows: {chosen}, and in the others the plan {price}"


def _regret_sentences(firmness: Firmness, noun: str) -> list[str]:
    regrets = [regret for regret in firmness.regret if regret is not None]
    failed = [
        period_name(label) for label, share in zip(firmness.labels, firmness.regret, strict=True) if share is None
    ]
    parts = []
    if regrets and max(regrets) > 1e-9:
        mean = percent(float(np.mean(regrets)))
        parts.append(f"The plan's regret is {mean} on average, and {percent(max(regrets))} at worst.")
    elif regrets and not failed:
        parts.append(f"No other hubs would have done better in any {noun}.")
    unserved = [period_name(label) for label in firmness.unserved]
    failing = "Its hubs cannot cope in" if firmness.failures_are_proven else "No way was found for its hubs to cope in"
    for which, words in ((failed, failing), (unserved, "No network was found for")):
        if which:
            named = f" ({listed(which, 3)})" if firmness.source == "periods" else ""
            parts.append(f"{words} {counted(len(which), noun)}{named}.")
    return parts


def _share_range(shares: np.ndarray) -> str:
    return " to ".join(dict.fromkeys((percent(shares.min()), percent(shares.max()))))


def _season(label: str, unit: str) -> str:
    """November, from 2024-11. Years before 1700 are of another calendar, whose months have other names."""
    if unit == "month" and (found := re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", label)):
        return month_name[int(found[2])] if int(found[1]) >= 1700 else f"month {int(found[2])}"
    if unit == "quarter" and (found := re.search(r"Q[1-4]", label)):
        return found[0]
    return f"the {unit} that last came as {in_sentence(label)}"
