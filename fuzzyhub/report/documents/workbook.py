"""The Excel workbook: results as real numbers with formats, and the inputs as sheets that upload again."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from io import BytesIO
from math import ceil, isfinite
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from fuzzyhub.figures.labels import today_label
from fuzzyhub.figures.measures import comparison
from fuzzyhub.figures.numbers import NOT_MONEY, cost_unit
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.io.template import write_inputs
from fuzzyhub.report import tables
from fuzzyhub.report.cells import number_style, number_styles
from fuzzyhub.report.documents.briefing import Briefing, proof_notes, sweep_title
from fuzzyhub.report.settings_tables import differences_table, settings_table
from fuzzyhub.report.whatif_sentences import scenarios_summary

_UPLOAD_AGAIN = (
    "The sheets Flows, Costs and Sites are the inputs. Upload this workbook as the flows, and enter the settings "
    "on the sheet Settings, to get the same answer."
)
_SUMMARY_WIDTHS = (48, 22, 44)
_WIDEST_COLUMN = 70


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
    file = BytesIO()
    with xlsxwriter.Workbook(file, options) as workbook:
        workbook.worksheet_class = _TextSheet
        workbook.set_properties({"title": "Hub network plan", "author": "FuzzyHub"})
        _write_summary(workbook, briefings)
        for name, table in _sheets(briefings):
            if not table.empty:
                _write_table(workbook, name, table)
        write_inputs(workbook, briefings[0].dataset)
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
    yield "Allocations", of_all(lambda one: tables.allocations_table(one.solution, one.plan, one.today))
    yield "Routes", tables.routes_table(lead.solution, lead.plan)
    if lead.scenario.alternatives:
        yield "Alternatives", tables.alternatives_table(lead.solution, lead.scenario.alternatives)
    if lead.scenario.stress:
        yield "Stress test", tables.stress_table(lead.scenario.stress)
    for number, sweep in enumerate(lead.scenario.sweeps, start=1):
        yield f"Sweep {number} ({sweep.parameter})", tables.sweep_table(sweep)
    yield "Settings", of_all(lambda one: settings_table(one.scenario))


def _write_table(workbook: Any, name: str, table: pd.DataFrame) -> None:
    sheet, styles = workbook.add_worksheet(name), number_styles(table)
    look = {"bold": True, "font_color": LIGHT.paper, "bg_color": LIGHT.blue}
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


def _write_summary(workbook: Any, briefings: Sequence[Briefing]) -> None:
    lead, sheet = briefings[0], workbook.add_worksheet("Summary")
    sheet.hide_gridlines(2)
    _fit_to_page(sheet)
    for column, width in enumerate(_SUMMARY_WIDTHS):
        sheet.set_column(column, column, width)
    heading = workbook.add_format({"bold": True, "font_size": 13, "font_color": LIGHT.blue})

    def paragraph(row: int, text: str, size: int = 11) -> None:
        look = workbook.add_format({"text_wrap": True, "valign": "top", "font_size": size, "bold": size > 11})
        # Excel does not fit the height of merged cells.
        sheet.set_row(row, min(409, 4 + 1.35 * size * ceil(len(text) * size / 11 / sum(_SUMMARY_WIDTHS))))
        sheet.merge_range(row, 0, row, len(_SUMMARY_WIDTHS) - 1, "", look)
        sheet.write_string(row, 0, text, look)

    sheet.write_string(0, 0, lead.subject, heading)
    paragraph(1, lead.headline, size=14)
    row = 2
    for label, value, unit in _figures(lead):
        row += 1
        look = {"num_format": number_style(label, [value]).excel, "bold": True}
        sheet.write_string(row, 0, label)
        sheet.write_number(row, 1, value, workbook.add_format(look))
        sheet.write_string(row, 2, unit, workbook.add_format({"font_color": LIGHT.muted, "indent": 1}))
    for title, texts in _notes(briefings):
        if texts:
            sheet.write_string(row := row + 2, 0, title, heading)
        for text in filter(None, texts):
            paragraph(row := row + 1, text)


def _figures(lead: Briefing) -> Iterator[tuple[str, float, str]]:
    """Each figure's label, value and unit."""
    plan, money = lead.plan, cost_unit(lead.units)
    costs = {
        "Total cost": plan.total_cost,
        "Transport cost": plan.transport_cost,
        "Transport cost with all flows low": plan.transport_range[0],
        "Transport cost with all flows high": plan.transport_range[1],
        "Handling cost": plan.handling_cost or None,
        "Fixed cost": plan.opening_cost or None,
    }
    if change := comparison(lead.solution, plan, lead.today):
        today = today_label(change.direct).lower()
        costs |= {
            f"Total cost of {today}": change.today_total_cost,
            f"Transport cost of {today}": change.today_transport_cost,
            f"Handling cost of {today}": change.today_handling_cost or None,
            f"Fixed cost of {today}": change.today_opening_cost or None,
            f"Saving against {today}": change.saving,
        }
    groups: list[tuple[Mapping[str, float | None], str]] = [
        ({"Number of hubs": len(plan.hubs), tables.LEVEL: plan.alpha}, ""),
        (costs, money),
        ({"Objective": plan.objective, "Lower bound": plan.bound}, NOT_MONEY if lead.not_money else money),
        ({"Gap": plan.gap, "Unplanned share": plan.unplanned_share, "Overload risk": plan.overload_risk}, ""),
    ]
    return ((label, value, unit) for figures, unit in groups for label, value in figures.items() if value is not None)


def _notes(briefings: Sequence[Briefing]) -> Iterator[tuple[str, Sequence[str]]]:
    lead, scenario = briefings[0], briefings[0].scenario
    yield "The scenarios side by side", scenarios_summary([one.scenario for one in briefings], lead.units)
    yield "The cost against today", lead.against_today
    yield "How sure is it?", [*lead.how_sure, *proof_notes(briefings)[1:], lead.terms]
    yield "The trade-off", lead.trade_off
    yield "Why these hubs?", lead.about_alternatives(scenario.alternatives) if scenario.alternatives else []
    yield "Stress test", lead.about_stress(scenario.stress) if scenario.stress else []
    yield from ((sweep_title(sweep), lead.about_sweep(sweep)) for sweep in scenario.sweeps)
    said_before = [*lead.against_today, *lead.how_sure, *lead.trade_off]
    yield "How to read these figures", [text for text in lead.caveats.values() if text not in said_before]
    yield "The data", lead.data_notes
    routes = f'The sheet Routes is that of the scenario "{scenario.name}".' if len(briefings) > 1 else ""
    yield "This workbook", [lead.units_note, lead.not_money, routes, _UPLOAD_AGAIN]


def _fit_to_page(sheet: Any) -> None:
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
