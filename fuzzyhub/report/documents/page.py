"""The HTML report: one file that opens with no internet, and prints to A4."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from fuzzyhub.core.whatif import VariantKind
from fuzzyhub.figures import decision_charts, whatif_charts
from fuzzyhub.figures.labels import unbroken
from fuzzyhub.figures.measures import hubs_vary, solved_cases
from fuzzyhub.figures.network_map import network_map, script_json
from fuzzyhub.figures.palette import FONT, LIGHT
from fuzzyhub.report import tables
from fuzzyhub.report.cells import as_text, for_print, in_millions, number_styles
from fuzzyhub.report.documents.briefing import Briefing, comparison_note, proof_notes, sweep_title
from fuzzyhub.report.sentences import scores_explained
from fuzzyhub.report.settings_tables import differences_table, settings_table
from fuzzyhub.report.whatif_sentences import scenarios_summary

_TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)
_TEMPLATES.filters["unbroken"] = unbroken
_MOST_BARS = 10
_MOST_COLUMNS = 11
_LONGEST_HUB_LIST = 100


@dataclass(frozen=True)
class Section:
    """A heading and what follows it, in this order. `maps` are whole pages, by their captions."""

    title: str
    sentences: Sequence[str] = ()
    charts: Sequence[go.Figure] = ()
    tables: Sequence[pd.DataFrame] = ()
    note: str = ""
    points: Sequence[str] = ()
    maps: dict[str, str] = field(default_factory=dict)


def build(briefings: Sequence[Briefing]) -> bytes:
    lead = briefings[0]
    sections = [*_comparison(briefings), *_decision(lead), *_what_ifs(lead), *_assumptions(briefings)]
    return (
        _TEMPLATES.get_template("page.html")
        .render(
            lead=lead,
            comparison_note=comparison_note(briefings),
            map=_map(lead),
            sections=sections,
            variables={**asdict(LIGHT), "font": FONT},
            plotly=get_plotlyjs(),
            chart_json=_chart_json,
            table_view=_table_view,
        )
        .encode()
    )


def _map(briefing: Briefing) -> str:
    return network_map(briefing.solution, briefing.plan, briefing.units, briefing.today)


def _comparison(briefings: Sequence[Briefing]) -> Iterator[Section]:
    if len(briefings) > 1:
        scenarios = [briefing.scenario for briefing in briefings]
        yield Section(
            "The scenarios side by side",
            scenarios_summary(scenarios, briefings[0].units),
            tables=[differences_table(scenarios), for_print(tables.scenarios_table(scenarios))],
            note=briefings[0].units_note,
            maps={briefing.scenario.name: _map(briefing) for briefing in briefings},
        )


def _decision(lead: Briefing) -> Iterator[Section]:
    decision, units = lead.decision, lead.units
    if decision.ratings:
        charts = [
            _lower(decision_charts.trade_off_chart(decision), 330),
            _lower(decision_charts.fuzzy_cost_chart(decision, units), 230),
        ]
        levels = for_print(tables.levels_table(decision), "Objective", "Total cost", "Hubs")
        texts = [" ".join(lead.trade_off), f"{scores_explained(decision)} {lead.not_money}"]
        yield Section("The trade-off between safety and cost", texts, charts, _halves(levels))
    yield Section(
        "The plans compared, like for like",
        [*lead.against_crisp, lead.caveats.get("weights", "")],
        [decision_charts.comparison_chart(decision, units, lead.today)],
        [for_print(tables.methods_table(decision, lead.scenario.type_one))] if decision.ratings else [],
    )
    hubs = for_print(tables.hubs_table(lead.solution, lead.plan, lead.today), "Id")
    throughput = "Throughput counts each unit once at every hub that it passes, so the shares can add up to over 100%."
    yield Section("The hubs", [throughput], tables=[hubs], note=lead.units_note)


def _what_ifs(lead: Briefing) -> Iterator[Section]:
    scenario, units = lead.scenario, lead.units
    if alternatives := scenario.alternatives:
        kind: VariantKind | None = "lost" if any(one.kind == "lost" for one in alternatives.variants) else None
        chart = whatif_charts.alternatives_chart(lead.solution, alternatives, units, kind, most=_MOST_BARS)
        texts, table = lead.about_alternatives(alternatives), lead.alternatives_table(alternatives)
        key = "To lose a hub leaves the others to carry on. To replace it chooses all the hubs anew without it."
        yield Section("Why these hubs?", texts, [_lower(chart, 430)], [table], key if kind else "")
    if stress := scenario.stress:
        yield Section("Stress test", lead.about_stress(stress), [_lower(whatif_charts.stress_chart(stress, units))])
    for sweep in scenario.sweeps:
        costs = whatif_charts.fairness_chart if sweep.parameter in ("fairness", "k") else whatif_charts.sweep_chart
        charts = [_lower(costs(sweep, units))]
        if hubs_vary(solved_cases(sweep)):
            charts.append(whatif_charts.sweep_hubs_chart(sweep))
        yield Section(sweep_title(sweep), lead.about_sweep(sweep), charts)


def _assumptions(briefings: Sequence[Briefing]) -> Iterator[Section]:
    lead = briefings[0]
    yield Section("Assumptions", tables=[settings_table(lead.scenario)])
    if lead.caveats:
        yield Section("How to read these figures", points=list(lead.caveats.values()))
    yield Section("The data", points=lead.data_notes)
    yield Section("Proof", points=proof_notes(briefings))


def _halves(levels: pd.DataFrame) -> list[pd.DataFrame]:
    """The levels as one table or, where that is too wide for A4, as their costs and then their scores."""
    if len(levels.columns) <= _MOST_COLUMNS:
        return [levels]
    costs = [name for name in levels.columns if "cost" in name.lower()]
    return [levels[[*levels.columns[:2], *costs]], levels.drop(columns=costs)]


def _lower(figure: go.Figure, height: int = 270) -> go.Figure:
    return figure.update_layout(height=min(figure.layout.height, height))


def _chart_json(figure: go.Figure) -> str:
    return script_json(json.loads(figure.to_json()))


def _table_view(table: pd.DataFrame) -> dict[str, Any]:
    """Columns, rows, and for each row the list of hubs that goes under it where that is too long for a column."""
    table = in_millions(table)
    texts, numeric = as_text(table), number_styles(table)
    is_long = "Objective" in numeric and "Hubs" in texts and texts["Hubs"].str.len().max() > _LONGEST_HUB_LIST
    under = texts.pop("Hubs").tolist() if is_long else [""] * len(texts)
    columns = [(name, name in numeric) for name in texts.columns]
    return {"columns": columns, "rows": texts.to_numpy().tolist(), "under": under}
