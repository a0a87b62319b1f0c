"""The Excel workbook: results as real numbers with formats, and the inputs as sheets that upload again."""

from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO
from math import isfinite
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.io.template import write_inputs
from fuzzyhub.report.cells import exported, number_style
from fuzzyhub.report.documents.branding import accent
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.story import story
from fuzzyhub.report.documents.excel.cash_flows import write_cash_flows
from fuzzyhub.report.documents.excel.charts import add_charts
from fuzzyhub.report.documents.excel.summary import CHART_COLUMN, write_summary
from fuzzyhub.report.documents.sheets import sheets
from fuzzyhub.report.table import Table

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
        if lead.cash:
            _fit_to_page(cash := workbook.add_worksheet("Cash flows"))
            write_cash_flows(workbook, cash, lead.cash, accent(lead.study.look))
        for name, table in sheets(briefings):
            for start in range(0, len(table), _MOST_ROWS):
                part = f"{name} {1 + start // _MOST_ROWS}" if start else name
                _write_table(workbook, part, table.rows(slice(start, start + _MOST_ROWS)), accent(lead.study.look))
        add_charts(workbook, summary, CHART_COLUMN, [one for one in chapters if not one.is_appendix])
        write_inputs(workbook, lead.study.dataset)
    return file.getvalue()


def _write_table(workbook: Any, name: str, table: Table, colour: str) -> None:
    sheet, columns = workbook.add_worksheet(name), [exported(table, column) for column in table.columns]
    look = {"bold": True, "font_color": LIGHT.paper, "bg_color": colour}
    for index, (column, cells) in enumerate(zip(table.columns, columns, strict=True)):
        texts = [cell for cell in set(cells) if isinstance(cell, str)]
        body: dict[str, Any] = {"indent": 1}
        head = look | body
        if not column.is_text:
            numbers = table.numbers(column)
            style = number_style(column, numbers)
            # Excel shows a number that is wider than its column as ####.
            texts.append(style.text(-np.abs(np.nan_to_num(numbers, posinf=0)).max()))
            # The indent keeps a heading clear of its filter button.
            body, head = {"num_format": style.excel, "align": "right"}, look | {"align": "right", "indent": 2}
        width = min(max(*map(len, texts), len(column.heading) + 2) + 3, _WIDEST_COLUMN)
        sheet.set_column(index, index, width, workbook.add_format(body))
        sheet.write_string(0, index, column.heading, workbook.add_format(head))
    for row, cells in enumerate(map(list, zip(*columns, strict=True)), start=1):
        for index, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, index, cell)
            elif isfinite(cell):
                sheet.write_number(row, index, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    _fit_to_page(sheet)
    sheet.repeat_rows(0)


def _fit_to_page(sheet: Any) -> None:
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
