"""The Excel workbook: results as real numbers with formats, and the inputs as sheets that upload again."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from io import BytesIO
from math import isfinite
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.io.template import write_inputs
from fuzzyhub.report.cells import number_styles
from fuzzyhub.report.decision import tables
from fuzzyhub.report.documents.branding import accent
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.appendix import APPENDIX
from fuzzyhub.report.documents.chapters.story import story
from fuzzyhub.report.documents.excel.charts import add_charts
from fuzzyhub.report.documents.excel.summary import CHART_COLUMN, write_summary
from fuzzyhub.report.history import tables as history_tables
from fuzzyhub.report.history.sentences import plan_replay
from fuzzyhub.report.network import service_tables
from fuzzyhub.report.network import tables as network_tables
from fuzzyhub.report.network.losses import with_every_loss
from fuzzyhub.report.settings_tables import differences_table, settings_table

_WIDEST_COLUMN = 70
_MOST_ROWS = 1_048_575


class _TextSheet(Worksheet):
    def write_string(self, row: int, column: int, text: str, *look: Any) -> Any:
        """XlsxWriter takes text between <r> and </r> for its own XML, unless it comes in pieces."""
        if text.startswith("<r>") and text.endswith("</r>"):
            return self.write_rich_string(row, column, text[0], text[1], text[2:], *look)
        return super().write_string(row, column, text, *look)


def build(briefings: Sequence[Briefing]) -> bytes:
    # Rows go to disk as they are written, because a thousand sites have a million routes. On a full disk they cannot.
    with suppress(OSError, FileCreateError), TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return _build(briefings, {"constant_memory": True, "tmpdir": folder})
    return _build(briefings, {"in_memory": True})


def _build(briefings: Sequence[Briefing], options: dict[str, Any]) -> bytes:
    file, lead, chapters = BytesIO(), briefings[0], story(briefings, with_maps=False)
    with xlsxwriter.Workbook(file, options) as workbook:
        workbook.worksheet_class = _TextSheet
        workbook.set_properties({"title": lead.title, "author": "FuzzyHub"})
        summary = workbook.add_worksheet("Summary")
        _fit_to_page(summary)
        write_summary(workbook, summary, briefings, chapters)
        for name, table in _sheets(briefings):
            if not table.empty:
                for start in range(0, len(table), _MOST_ROWS):
                    part = f"{name} {1 + start // _MOST_ROWS}" if start else name
                    _write_table(workbook, part, table[start : start + _MOST_ROWS], accent(lead.study.look))
        add_charts(workbook, summary, CHART_COLUMN, [one for one in chapters if not one.topic.startswith(APPENDIX)])
        write_inputs(workbook, lead.study.dataset)
    return file.getvalue()


def _sheets(briefings: Sequence[Briefing]) -> Iterator[tuple[str, pd.DataFrame]]:
    def of_all(table_of: Callable[[Briefing], pd.DataFrame]) -> pd.DataFrame:
        parts = {briefing.scenario.name: table_of(briefing) for briefing in briefings}
        joined = pd.concat(parts, names=["Scenario", None]).reset_index(level=0)
        return joined if len(parts) > 1 else joined.drop(columns="Scenario")

    lead, scenarios = briefings[0], [briefing.scenario for briefing in briefings]
    if len(scenarios) > 1:
        yield "Scenarios", tables.scenarios_table(scenarios)
        yield "Differences", differences_table(scenarios)
    yield "Levels", of_all(lambda one: tables.levels_table(one.decision))
    yield "Methods", of_all(lambda one: tables.methods_table(one.decision, one.scenario.type_one))
    yield "Hubs", of_all(lambda one: tables.hubs_table(one.solution, one.plan, one.today))
    yield "Loads", of_all(lambda one: network_tables.loads_table(one.solution, one.plan))
    yield "Plants", of_all(lambda one: network_tables.plants_table(one.solution, one.plan))
    yield "Bill", of_all(lambda one: service_tables.costs_table(one.solution, one.plan, one.today))
    yield (
        "Service",
        of_all(lambda one: service_tables.service_figures(one.solution, one.plan, one.scenario.preferences, one.today)),
    )
    yield "Allocations", of_all(lambda one: tables.allocations_table(one.solution, one.plan, one.today))
    yield "Routes", tables.routes_table(lead.solution, lead.plan)
    if periods := plan_replay(lead.solution, lead.plan, lead.today):
        yield "Replay", history_tables.replay_table(periods)
    if lead.firmness:
        yield "Firmness", history_tables.firmness_table(lead.firmness, lead.solution)
    if regrets := lead.regrets:
        yield "Regret", history_tables.regrets_table(regrets, lead.study)
    if lead.scenario.alternatives:
        found = with_every_loss(lead.solution, lead.scenario.alternatives, lead.units)
        yield "Alternatives", tables.alternatives_table(lead.solution, found)
    if lead.scenario.stress:
        yield "Stress test", tables.stress_table(lead.scenario.stress)
    shown = {sweep.parameter: sweep for sweep in lead.sweeps}
    for number, sweep in enumerate(lead.scenario.sweeps, start=1):
        yield f"Sweep {number} ({sweep.parameter})", tables.sweep_table(shown.get(sweep.parameter, sweep))
    yield "Settings", of_all(lambda one: settings_table(one.scenario, one.units))


def _write_table(workbook: Any, name: str, table: pd.DataFrame, colour: str) -> None:
    sheet, styles = workbook.add_worksheet(name), number_styles(table)
    look = {"bold": True, "font_color": LIGHT.paper, "bg_color": colour}
    for column, title in enumerate(table.columns):
        style = styles.get(title)
        # Excel shows a number that is wider than its column as ####.
        texts = [style.text(-table[title].abs().max())] if style else map(str, table[title].unique())
        width = min(max(*map(len, texts), len(title) + 2) + 3, _WIDEST_COLUMN)
        body = {"num_format": style.excel} if style else {"indent": 1}
        sheet.set_column(column, column, width, workbook.add_format(body))
        # The indent keeps a heading clear of its filter button.
        place = {"align": "right", "indent": 2} if style else {"indent": 1}
        sheet.write_string(0, column, title, workbook.add_format(look | place))
    for row, cells in enumerate(table.to_numpy(dtype=object).tolist(), start=1):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell)
            elif cell is not None and isfinite(cell):
                sheet.write_number(row, column, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    _fit_to_page(sheet)
    sheet.repeat_rows(0)


def _fit_to_page(sheet: Any) -> None:
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
