"""The PowerPoint deck: five slides, and one more for each comparison or what-if that was run."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

import numpy as np

from fuzzyhub.core.solution import Plan
from fuzzyhub.core.stress import Stress
from fuzzyhub.core.study import Units
from fuzzyhub.core.whatif import Alternatives, Sweep
from fuzzyhub.figures.labels import LEVEL_TITLE, PARAMETER_TITLES, STRESS_COST, case_value, counted, variant_site
from fuzzyhub.figures.measures import Bill, bills, comparison, ranked_variants, relative_change, solved_cases
from fuzzyhub.figures.numbers import cost_title
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.picture import Box
from fuzzyhub.figures.scene import build_scene
from fuzzyhub.report import tables
from fuzzyhub.report.cells import for_print
from fuzzyhub.report.documents.briefing import Briefing, comparison_note, proof_notes, sweep_title
from fuzzyhub.report.documents.slide_charts import BARS, COLUMNS, LINES, STACKED, add_chart, add_network
from fuzzyhub.report.documents.slides import (
    BOTTOM,
    INNER,
    MARGIN,
    TINT,
    TOP,
    WIDTH,
    add_shape,
    add_slide,
    add_table,
    add_text,
    new_deck,
    paint,
    printable,
)
from fuzzyhub.report.sentences import scores_explained
from fuzzyhub.report.settings_tables import differences_table, settings_table
from fuzzyhub.report.whatif_sentences import scenarios_summary

_TALL = BOTTOM - TOP
_FIGURE = (MARGIN, TOP, 550, _TALL)
_ASIDE = (MARGIN + 580, TOP + 10, INNER - 580, _TALL - 10)
_MOST_BARS = 12
_MOST_DATA_NOTES = 6
_MOST_SCENARIOS_ON_A_SLIDE = 3


def build(briefings: Sequence[Briefing]) -> bytes:
    deck, lead = new_deck(), briefings[0]
    deck.core_properties.title = printable(lead.subject)[:255]
    deck.core_properties.author = deck.core_properties.last_modified_by = "FuzzyHub"
    deck.core_properties.comments = ""
    _recommendation(deck, lead, comparison_note(briefings))
    _network(deck, lead)
    _costs(deck, lead)
    if len(briefings) > 1:
        _comparison(deck, briefings)
        per_slide = 2 if len(briefings) == 4 else _MOST_SCENARIOS_ON_A_SLIDE
        for start in range(0, len(briefings), per_slide):
            _networks(deck, briefings[start : start + per_slide])
    if lead.decision.ratings:
        _trade_off(deck, lead)
    if lead.scenario.alternatives:
        _alternatives(deck, lead, lead.scenario.alternatives)
    if lead.scenario.stress:
        _stress(deck, lead, lead.scenario.stress)
    for sweep in lead.scenario.sweeps:
        _sweep(deck, lead, sweep)
    _assumptions(deck, briefings)
    file = BytesIO()
    deck.save(file)
    return file.getvalue()


def _recommendation(deck: Any, lead: Briefing, among: str) -> None:
    slide = add_slide(deck, lead.headline, lead.source, (MARGIN, 56, INNER, 144), LIGHT.paper)
    banner = add_shape(slide, (0, 0, WIDTH, 212), LIGHT.blue)
    slide.shapes.title.element.addprevious(banner.element)
    add_text(slide, (MARGIN, 30, INNER, 20), [f"Hub network plan · {lead.subject}"], 14, LIGHT.paper)
    width = (INNER - 3 * 14) / 4
    for index, figure in enumerate(lead.key_figures):
        left = MARGIN + index * (width + 14)
        add_shape(slide, (left, 230, width, 112), TINT)
        add_text(slide, (left + 14, 242, width - 24, 18), [figure.label], 13, LIGHT.muted)
        add_text(slide, (left + 14, 262, width - 24, 38), [figure.value], 24, bold=True, middle=True)
        add_text(slide, (left + 14, 304, width - 24, 32), [figure.note], 12, LIGHT.muted)
    # With levels, a key figure already gives the range of the cost.
    sureness = lead.how_sure[1:] if lead.solution.levels else lead.how_sure
    texts = [text for text in (among, lead.caveats.get("direct"), " ".join(sureness)) if text]
    add_text(slide, (MARGIN, 360, INNER, 126), texts, 15)
    _footnote(slide, lead.terms)


def _network(deck: Any, lead: Briefing) -> None:
    title = f"The network: {counted(len(lead.plan.hubs), 'hub')} for {counted(len(lead.dataset.sites), 'site')}"
    slide = add_slide(deck, title, f"{lead.subject}. {lead.units_note}")
    add_network(slide, _FIGURE, build_scene(lead.solution, lead.plan, lead.today))
    hubs = tables.hubs_table(lead.solution, lead.plan, lead.today)
    add_table(
        slide,
        (MARGIN + 568, TOP, INNER - 568, _TALL),
        hubs.filter(["Hub", "Sites collected", "Customers served", "Throughput", "Against today"]),
        12,
    )


def _costs(deck: Any, lead: Briefing) -> None:
    slide, rows = add_slide(deck, "The cost against today", lead.subject), bills(lead.decision, lead.today)
    box = (MARGIN, TOP, 550, 260 if lead.decision.ratings else 320)
    chart = _bill_bars(slide, box, {row.label: row for row in rows}, lead.units)
    if comparison(lead.solution, lead.plan, lead.today):
        paint(chart.plots[0].series[0].points[0].format.fill, LIGHT.grey)
    if lead.decision.ratings:
        methods = for_print(tables.methods_table(lead.decision, lead.scenario.type_one), "Hubs")
        methods = methods.drop(columns=list(tables.COSTS[:3]), errors="ignore") if "Total cost" in methods else methods
        add_table(slide, (MARGIN, TOP + 272, 550, _TALL - 290), methods, 12)
        _footnote(slide, lead.not_money)
    add_text(slide, _ASIDE, [*lead.against_today, *lead.against_crisp], 15)


def _comparison(deck: Any, briefings: Sequence[Briefing]) -> None:
    lead, scenarios = briefings[0], [briefing.scenario for briefing in briefings]
    slide = add_slide(deck, "The scenarios side by side", f"{lead.dataset.name}. {lead.units_note}")
    figures = for_print(tables.scenarios_table(scenarios))
    if len(scenarios) <= _MOST_SCENARIOS_ON_A_SLIDE:
        top = TOP + 18 + add_table(slide, (MARGIN, TOP, INNER, 190), figures, 12)
    else:
        add_table(slide, (MARGIN, TOP, INNER, _TALL), figures, 12)
        slide, top = add_slide(deck, "How the scenarios differ", lead.dataset.name), TOP
    add_text(slide, (MARGIN + 524, top, INNER - 524, BOTTOM - top), scenarios_summary(scenarios, lead.units), 15)
    differences = differences_table(scenarios)
    if not differences.empty:
        top += 12 + add_table(slide, (MARGIN, top, 500, BOTTOM - top), differences, 12)
    if BOTTOM - top >= 60 + 24 * len(briefings):
        plans = {briefing.scenario.name: briefing.plan for briefing in briefings}
        _bill_bars(slide, (MARGIN, top, 500, BOTTOM - top), plans, lead.units)


def _bill_bars(slide: Any, box: Box, rows: Mapping[str, Bill | Plan], units: Units) -> Any:
    name = "Total cost" if any(row.opening_cost or row.handling_cost for row in rows.values()) else "Transport cost"
    titles = ("", cost_title(f"{name} at the expected flows", units))
    return add_chart(slide, box, BARS, list(rows), {name: [row.total_cost for row in rows.values()]}, titles)


def _networks(deck: Any, briefings: Sequence[Briefing]) -> None:
    slide, columns = add_slide(deck, "The scenarios' networks", briefings[0].dataset.name), max(len(briefings), 2)
    width = (INNER + 20) / columns - 20
    for index, briefing in enumerate(briefings):
        left = MARGIN + index * (width + 20)
        add_text(slide, (left, TOP - 4, width, 20), [briefing.scenario.name], 15, bold=True)
        scene = build_scene(briefing.solution, briefing.plan, briefing.today)
        add_network(slide, (left, TOP + 20, width, _TALL - 20), scene)


def _trade_off(deck: Any, lead: Briefing) -> None:
    slide = add_slide(deck, "The trade-off between safety and cost", lead.subject)
    add_text(slide, (MARGIN, TOP - 10, INNER, 100), [" ".join(lead.trade_off), scores_explained(lead.decision)], 14)
    levels = tables.levels_table(lead.decision)
    curves = levels.filter(["Goal met (K)", "Decision (μ_D)", "K low", "K high", "Score"])
    series = {name: curves[name].tolist() for name in curves.columns}
    alphas = [f"{alpha:g}" for alpha in levels[tables.LEVEL]]
    colours = (LIGHT.red, LIGHT.orange, LIGHT.blue)[-len(series) :]
    box = (MARGIN, TOP + 94, 430, _TALL - 104)
    chart = add_chart(slide, box, LINES, alphas, series, (LEVEL_TITLE, "Degree, from 0 to 1"), colours=colours)
    chart.value_axis.maximum_scale, chart.value_axis.major_unit = 1, 0.2
    shown = levels.filter(["Best", tables.LEVEL, "Cost low", "Cost high", *series])
    # On a long grid, the rows around the winner are the ones to keep.
    first = int(np.clip((levels["Best"] != "").argmax() - 5, 0, max(len(levels) - 11, 0)))
    add_table(slide, (MARGIN + 446, TOP + 102, INNER - 446, _TALL - 120), shown[first : first + 11], 12)
    _footnote(slide, lead.not_money or lead.units_note)


def _footnote(slide: Any, words: str) -> None:
    if words:
        add_text(slide, (MARGIN, BOTTOM - 9, INNER, 15), [words], 11, LIGHT.muted)


def _alternatives(deck: Any, lead: Briefing, alternatives: Alternatives) -> None:
    slide, base = add_slide(deck, "Why these hubs?", lead.subject), alternatives.base
    losses = [
        (variant_site(lead.dataset.sites, variant), relative_change(variant.plan.total_cost, base.total_cost))
        for variant in ranked_variants(alternatives)
        if variant.kind == "lost" and variant.plan and base.total_cost
    ]
    if losses:
        hubs, changes = zip(*losses[:_MOST_BARS], strict=True)
        cut = f" (the top {len(hubs)})" if len(losses) > len(hubs) else ""
        title = f"Change in the bill if this hub is lost{cut}"
        add_chart(slide, (MARGIN, TOP, 410, _TALL), BARS, hubs, {"Change in bill": changes}, ("", title), shares=True)
    left, top = MARGIN + (434 if losses else 0), float(TOP + 6)
    others = tuple(variant for variant in alternatives.variants if variant.kind in ("runner_up", "forced"))
    if others:
        table = lead.alternatives_table(Alternatives(base, others))
        shown = table.filter(["Alternative", "Added to bill", "Change in bill", "Change in objective", "Status"])
        top += 20 + add_table(slide, (left, top, WIDTH - MARGIN - left, 170), shown, 12)
    add_text(slide, (left, top, WIDTH - MARGIN - left, BOTTOM - top), lead.about_alternatives(alternatives), 14)


def _stress(deck: Any, lead: Briefing, stress: Stress) -> None:
    slide, table = add_slide(deck, "Stress test", lead.subject), tables.stress_table(stress)
    series = {name: table[name].tolist() for name in table.columns[1:]}
    titles = ("From the cheapest draw to the dearest", cost_title(STRESS_COST, lead.units))
    add_chart(slide, _FIGURE, COLUMNS, table["Draw"].tolist(), series, titles, colours=(LIGHT.blue, LIGHT.grey))
    add_text(slide, _ASIDE, lead.about_stress(stress), 15)


def _sweep(deck: Any, lead: Briefing, sweep: Sweep) -> None:
    slide = add_slide(deck, sweep_title(sweep), lead.subject)
    add_text(slide, (MARGIN, TOP - 6, INNER, 60), [" ".join(lead.about_sweep(sweep))], 15)
    if not solved_cases(sweep):
        return
    table, swept = for_print(tables.sweep_table(sweep)), PARAMETER_TITLES[sweep.parameter]
    solved, is_spread = table.dropna(subset="Transport cost"), sweep.parameter == "spread"
    bill = "Total cost" if "Total cost" in table else "Transport cost"
    drawn = solved.filter([bill, *tables.RANGE] if is_spread else tables.COSTS[:3])
    values = [case_value(sweep.parameter, value) for value in solved[swept]]
    titles = (swept, cost_title(bill, lead.units))
    box, series = (MARGIN, TOP + 60, 510, _TALL - 60), {name: drawn[name].tolist() for name in drawn.columns}
    add_chart(slide, box, LINES if is_spread else STACKED, values, series, titles)
    beside = {"fairness": ["Worst collection cost"], "k": ["Worst collection cost"], "spread": tables.RANGE}
    shown = table.filter([swept, bill, *beside.get(sweep.parameter, ["Overload risk"]), "Gap"])
    add_table(slide, (MARGIN + 530, TOP + 70, INNER - 530, _TALL - 70), shown, 12)


def _assumptions(deck: Any, briefings: Sequence[Briefing]) -> None:
    lead = briefings[0]
    slide = add_slide(deck, "Assumptions, and how to read the figures", lead.subject)
    add_table(slide, (MARGIN, TOP, 410, _TALL), settings_table(lead.scenario), 12)
    said_before = [*lead.against_today, *lead.against_crisp, *lead.trade_off, *lead.how_sure]
    notes = [text for text in lead.caveats.values() if text not in said_before]
    notes += [*proof_notes(briefings), *lead.data_notes[:_MOST_DATA_NOTES]]
    if len(lead.data_notes) > _MOST_DATA_NOTES:
        notes.append("The HTML report and the Excel workbook list the data's other notices.")
    add_text(slide, (MARGIN + 440, TOP, INNER - 440, _TALL), notes, 14)
