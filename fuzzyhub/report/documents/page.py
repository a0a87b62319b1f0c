"""The HTML report: one file that opens with no internet, and prints to A4."""

import json
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from fuzzyhub.core.studies.look import Look
from fuzzyhub.figures.labels import unbroken
from fuzzyhub.figures.network_map import scene_map, script_json
from fuzzyhub.figures.palette import FONT, LIGHT
from fuzzyhub.report.cells import as_text, figure_columns, in_millions
from fuzzyhub.report.documents.branding import accent, logo_size
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.chapter import LIST_COLUMNS, Chart
from fuzzyhub.report.documents.chapters.story import story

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
        map_page=partial(scene_map, units=lead.units),
        chart_view=_chart_view,
        table_view=_table_view,
    )
    return page.encode()


def _logo(look: Look) -> dict[str, Any]:
    source = f"data:image/{look.logo_type};base64,{b64encode(look.logo).decode()}"
    return {"source": source, "width": round(logo_size(look, 170, 40)[0])}


def _chart_view(chart: Chart) -> dict[str, Any]:
    """Rows of bars need their height. Any other chart can be as low as suits a page."""
    figure = chart.figure()
    has_rows = any(getattr(trace, "orientation", None) == "h" for trace in figure.data)
    figure.layout.height = min(figure.layout.height, _TALLEST_CHART if has_rows else _USUAL_CHART)
    return {"height": figure.layout.height, "json": script_json(json.loads(figure.to_json()))}


def _table_view(table: pd.DataFrame) -> dict[str, Any]:
    """Columns, rows, and for each row the list of names that goes under it where that is too long for a column."""
    texts = as_text(table := in_millions(table))
    numeric = dict(zip(texts.columns, figure_columns(table), strict=True))
    under = [""] * len(texts)
    for name in LIST_COLUMNS:
        if numeric.get(name) is False and len(numeric) > 5 and texts[name].str.len().max() > _LONGEST_LIST:
            under = [names and f"{name}: {names}" for names in texts.pop(name)]
    columns = [(name, numeric[name]) for name in texts.columns]
    return {"columns": columns, "rows": texts.to_numpy().tolist(), "under": under}
