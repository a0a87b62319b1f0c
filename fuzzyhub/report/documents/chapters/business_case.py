"""The business case on one slide: the roadmap's if there is one, and else that of moving to the plan at once."""

from functools import partial

from fuzzyhub.core.roadmap.cash import Cash
from fuzzyhub.figures.numbers import money
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.roadmap_charts import cash_chart, ladder_chart
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision.sentences import horizon_words, hub_moves
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.chapter import Chapter, Chart, said
from fuzzyhub.report.roadmap import sentences, tables


def business_case_chapter(lead: Briefing) -> Chapter | None:
    roadmap, cash, units = lead.scenario.roadmap, lead.cash, lead.units
    if not (roadmap or cash):
        return None
    span, chart = horizon_words(lead.scenario.settings), _cash_chart(cash, lead) if cash else None
    value = money(cash.present_values.sum(), units) if cash else ""
    repaid = sentences.cash_summary(cash, units) if cash else None
    if roadmap is None:
        moves = f"The plan {hub_moves(lead.solution, lead.change)}." if lead.change and not lead.change.direct else None
        note = "One-off costs are paid at the start, and savings count at each year's end, at the expected flows."
        return Chapter("The business case", f"The plan is worth {value} {span}", said(moves, repaid), chart, note=note)
    return Chapter(
        "The business case",
        f"The roadmap is worth {value} {span}"
        if cash
        else f"The roadmap costs {money(roadmap.present_cost, units)} {span}",
        said(sentences.roadmap_summary(roadmap, units), repaid, sentences.first_moves_summary(roadmap)),
        chart,
        None if chart else tables.years_table(roadmap).for_page(),
        note=" ".join(said(sentences.roadmap_proof(roadmap), sentences.standing_still_note(roadmap, units))),
    )


def ladder_chapter(lead: Briefing) -> Chapter | None:
    if not (found := lead.ladder) or not (rungs := found[1]):
        return None
    units, period = lead.units, "year" if lead.units.periods_per_year else "period"
    series = {
        f"Saving per {period}": [rung.change.saving * (units.periods_per_year or 1) for rung in rungs],
        col.ONE_OFF_COST.heading: [rung.payback.one_off_cost for rung in rungs],
    }
    names, titles = [str(rung.most) for rung in rungs], ("Most changes", units.currency)
    chart = Chart("columns", names, series, titles, partial(ladder_chart, rungs, units))
    return Chapter("The ladder", "What each further change brings", [sentences.ladder_summary(*found, units)], chart)


def _cash_chart(cash: Cash, lead: Briefing) -> Chart:
    series = {
        "Saving": cash.savings.tolist(),
        col.ONE_OFF_COST.heading: (-cash.one_off).tolist(),
        tables.CUMULATIVE_CASH.heading: cash.cumulative.tolist(),
    }
    years, figure = [str(year) for year in range(1, len(cash.today) + 1)], partial(cash_chart, cash, lead.units)
    return Chart(
        "columns", years, series, ("Year", lead.units.currency), figure, (LIGHT.blue, LIGHT.orange, LIGHT.green)
    )
