"""The HTML report: one file that opens with no internet, and prints to A4."""

import json
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from fuzzyhub.core.studies.look import Look
from fuzzyhub.figures.frame import SAVING_SCRIPT
from fuzzyhub.figures.labels import unbroken
from fuzzyhub.figures.network_map import scene_map, script_json
from fuzzyhub.figures.palette import FONT, LIGHT
from fuzzyhub.report.cells import in_millions, text_rows
from fuzzyhub.report.documents.branding import accent, logo
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.chapter import Chart
from fuzzyhub.report.documents.chapters.story import story
from fuzzyhub.report.table import Table

_TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)
_TEMPLATES.filters["unbroken"] = unbroken
_TALLEST_CHART, _USUAL_CHART = 520, 300
_LONGEST_LIST = 40


def build(briefings: Sequence[Briefing]) -> bytes:
    lead, look = briefings[0], briefings[0].study.look
    page = _TEMPLATES.get_template("page.html").render(
        lead=lead,
        opening=lead.opening(briefings),
        chapters=story(briefings),
        logo=_logo(look) if look.logo else None,
        variables={**asdict(LIGHT), "accent": accent(look), "font": FONT},
        plotly=get_plotlyjs(),
        saving=SAVING_SCRIPT,
        map_page=partial(scene_map, units=lead.units),
        chart_view=_chart_view,
        table_view=_table_view,
    )
    return page.encode()


def _logo(look: Look) -> dict[str, Any]:
    source = f"data:image/png;base64,{b64encode(logo(look).png).decode()}"
    return {"source": source, "width": round(logo(look).size_within(170, 40)[0])}


def _chart_view(chart: Chart) -> dict[str, Any]:
    """Rows of bars need their height. Any other chart can be as low as suits a page."""
    figure = chart.figure()
    has_rows = any(getattr(trace, "orientation", None) == "h" for trace in figure.data)
    figure.layout.height = min(figure.layout.height, _TALLEST_CHART if has_rows else _USUAL_CHART)
    return {"height": figure.layout.height, "json": script_json(json.loads(figure.to_json()))}


def _table_view(table: Table) -> dict[str, Any]:
    """Columns, rows, and for each row the list of names that goes under it where that is too long for a column."""
    table, under = in_millions(table), [""] * len(table)
    for column in table.columns:
        if column.kind == "names" and len(table.columns) > 5 and max(map(len, table[column])) > _LONGEST_LIST:
            under = [f"{column.heading}: {names}" if names else "" for names in table[column]]
            table = table.without(column)
    return {"columns": table.columns, "rows": text_rows(table), "marked": table.marked, "under": under}
