"""What the ladder and a roadmap mean, in plain text."""

from collections.abc import Sequence

from fuzzyhub.core.roadmap.cash import Cash
from fuzzyhub.core.roadmap.ladder import Rung
from fuzzyhub.core.roadmap.roadmap import Move, Roadmap, Year
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.whatif.variations import Sweep
from fuzzyhub.figures.labels import counted, level_label, listed, listed_sites
from fuzzyhub.figures.numbers import cost, money, objective_units, payback_time, percent
from fuzzyhub.report.decision.sentences import horizon_words

_MOST_YEARS_TOLD = 3


def ladder_summary(sweep: Sweep, rungs: Sequence[Rung], units: Units) -> str:
    """How much of the saving the first few changes bring, and how few changes are too few."""
    if not rungs:
        return next((case.error for case in reversed(sweep.cases) if case.error), "There is no today to compare with.")
    top, texts = rungs[-1], []
    if lacking := [case for case in sweep.cases if case.value < rungs[0].most]:
        finding = "No network keeps" if all(one.no_answer == "impossible" for one in lacking) else "None found keeps"
        texts.append(f"{finding} the rules with fewer than {counted(rungs[0].most, 'change')}.")
    if top.change.saving <= 0:
        return " ".join([*texts, f"Up to {counted(top.most, 'change')} save nothing against today."])
    early = next(rung for rung in rungs if rung.change.saving >= 2 / 3 * top.change.saving)
    whole = f"{cost(top.change.saving, units)}, with {counted(top.change.changes, 'change')}"
    texts.append(f"The top rung saves {whole}{_investment(top, units)}.")
    if early.change.changes < top.change.changes:
        share = percent(early.change.saving / top.change.saving)
        texts.append(
            f"With {counted(early.change.changes, 'change')}, you get {share} of that{_investment(early, units)}."
        )
    return " ".join(texts)


def _investment(rung: Rung, units: Units) -> str:
    if not rung.payback.one_off_cost:
        return ""
    return f", for {money(rung.payback.one_off_cost, units)} that is paid back in {payback_time(rung.payback)}"


def roadmap_summary(roadmap: Roadmap, units: Units) -> str:
    """To read aloud: what is done when, and what it is worth."""
    busy = [year for year in roadmap.years if year.opened or year.closed or year.grown]
    steps = [f"In year {year.year}, {year_moves(roadmap, year)}." for year in busy[:_MOST_YEARS_TOLD]]
    if later := [str(year.year) for year in busy[_MOST_YEARS_TOLD:]]:
        steps.append(f"More follows in {'year' if len(later) == 1 else 'years'} {listed(later, 8)}.")
    return " ".join([*(steps or ["Keep today's hubs in every year."]), worth(roadmap, units)])


def year_moves(roadmap: Roadmap, year: Year) -> str:
    sites, moves = roadmap.frame.whole.dataset.sites, {"open": year.opened, "extend": year.grown, "close": year.closed}
    return "; ".join(f"{verb} {listed_sites(sites, hubs, 5)}" for verb, hubs in moves.items() if hubs)


def worth(roadmap: Roadmap, units: Units) -> str:
    units, span = objective_units(roadmap.frame.whole, units), horizon_words(roadmap.question.settings)
    if tail := roadmap.question.outlook.tail_years:
        span += f", with a tail of {counted(tail, 'year')}"
    present = f"The present cost is {money(roadmap.present_cost, units)}, {span}."
    if roadmap.npv is not None:
        against = "standing still" if roadmap.frame.today_hubs else "shipping direct, since there are no hubs today"
        return f"Against {against}, the net present value is {money(roadmap.npv, units)}, {span}."
    if (year := roadmap.today_fails_in) is None:
        return f"{present} There are no hubs today, and so no net present value."
    advice = " Give a cost of overflow to get one." if roadmap.question.overflow_cost is None else ""
    return f"{present} Today's hubs cannot cope in year {year}, so there is no net present value.{advice}"


def cash_summary(cash: Cash, units: Units) -> str | None:
    if not cash.one_off.any():
        return None
    paid = f"The one-off costs come to {money(cash.one_off.sum(), units)}"
    if year := cash.pays_back_in:
        return f"{paid}. From the end of year {year} on, the savings are ahead of what has been paid."
    return f"{paid}, and are not earned back in {counted(len(cash.today), 'year')}."


def standing_still_note(roadmap: Roadmap, units: Units) -> str | None:
    """What the baseline is, and where it rests on the price of overflow."""
    if roadmap.npv is None or not roadmap.frame.today_hubs:
        return None
    text = "Standing still keeps today's hubs, each site on the best of them"
    if roadmap.question.settings.min_service:
        text += ", with no service floor"
    if over := [year for year in roadmap.years if year.today_overflow_cost]:
        last = f"{cost(over[-1].today_overflow_cost or 0, units)} in year {over[-1].year}"
        return f"{text}. It first overflows in year {over[0].year}, and that costs {last}."
    return f"{text}."


def roadmap_proof(roadmap: Roadmap) -> str:
    level = "the likely flows" if roadmap.alpha is None else level_label(roadmap.alpha)
    if roadmap.frame.whole.rules.is_shortlisted:
        return f"Each year is planned for {level}, among a shortlist of the sites, so nothing is proven."
    if roadmap.is_proven:
        return f"Each year is planned for {level}, and the roadmap is proven optimal."
    most = percent(roadmap.gap)
    return f"Each year is planned for {level}. A better roadmap could lower the present cost by at most {most}."


def first_moves_summary(roadmap: Roadmap) -> str | None:
    """Which of the first year's moves can be signed now."""
    if not (moves := roadmap.first_moves):
        return None
    points = f"{100 * roadmap.question.outlook.growth_doubt:g} points a year"
    sure, unsure = [move for move in moves if move.holds], [move for move in moves if not move.holds]
    text = f"With growth {points} slower or faster"
    if not unsure:
        return f"{text}, no better first year was found, so this can be signed now: {_moves(roadmap, sure)}."
    signed = f"this holds, and can be signed now: {_moves(roadmap, sure)}" if sure else "no first move is sure"
    starts = zip(("slower", "faster"), roadmap.findings.other_starts, strict=True)
    if lacking := [growth for growth, start in starts if start is None]:
        return f"{text}, no first move is sure, since no roadmap was found for the {' or the '.join(lacking)} growth."
    return f"{text}, {signed}. This depends on the growth: {_moves(roadmap, unsure)}."


def _moves(roadmap: Roadmap, moves: Sequence[Move]) -> str:
    sites, verbs = roadmap.frame.whole.dataset.sites, {"open": "open", "grow": "extend", "close": "close"}
    groups = {verb: [move.site for move in moves if move.kind == kind] for kind, verb in verbs.items()}
    return "; ".join(f"{verb} {listed_sites(sites, hubs, 5)}" for verb, hubs in groups.items() if hubs)
