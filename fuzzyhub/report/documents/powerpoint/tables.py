"""The deck's editable tables, at the largest size that fits."""

from itertools import accumulate
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from fuzzyhub.figures.labels import shortened
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.picture import Box, text_width
from fuzzyhub.report.cells import in_millions, text_rows
from fuzzyhub.report.documents.powerpoint.slides import ACCENT, HIGHLIGHT, TINT, emus, fill_frame, paint, text_height
from fuzzyhub.report.table import Table

_SMALLEST = 9
_MOST_CHARACTERS_IN_CELL = 400
_MOST_ROWS = 40


def add_table(slide: Any, box: Box, table: Table, largest: float, count: int, roomy: bool = False) -> float:
    """The first `count` rows, which if `roomy` grow to fill the box. Returns the height used."""
    cells = _cells(table)
    size, widths, heights = _layout(cells, box, largest)
    heights, marked = heights[: count + 1], [False, *table.marked.tolist()]
    if roomy:
        heights = [height * min(1.5, max(1, box[3] / sum(heights))) for height in heights]
    grid = slide.shapes.add_table(len(heights), len(widths), *emus((*box[:3], sum(heights)))).table
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Pt(width)
    for index, (row, height, texts) in enumerate(zip(grid.rows, heights, cells, strict=False)):
        row.height, stands_out = Pt(height), marked[index]
        fill = ACCENT if index == 0 else HIGHLIGHT if stands_out else TINT if index % 2 == 0 else LIGHT.paper
        for cell, text, declared in zip(row.cells, texts, table.columns, strict=True):
            paint(cell.fill, fill)
            colour, align = LIGHT.text if index else LIGHT.paper, PP_ALIGN.LEFT if declared.is_text else PP_ALIGN.RIGHT
            fill_frame(cell.text_frame, [text or " "], size, colour, stands_out or not index, align)
            cell.margin_left = cell.margin_right = Pt(6)
            cell.margin_top = cell.margin_bottom = Pt(1)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
    return sum(heights)


def rows_that_fit(table: Table, box: Box, largest: float) -> int:
    heights = _layout(_cells(table), box, largest)[2]
    return max(1, sum(bottom <= box[3] for bottom in accumulate(heights)) - 1)


def table_height(table: Table, width: float, size: float) -> float:
    return sum(_layout(_cells(table), (0, 0, width, float("inf")), size)[2])


def _cells(table: Table) -> list[list[str]]:
    shown = in_millions(table.rows(slice(_MOST_ROWS)))
    rows = [[column.heading for column in shown.columns], *text_rows(shown)]
    return [[shortened(text, _MOST_CHARACTERS_IN_CELL) for text in row] for row in rows]


def _layout(cells: list[list[str]], box: Box, size: float) -> tuple[float, list[float], list[float]]:
    """The largest size at which the table fits, or else the smallest, with its column widths and row heights."""
    columns = list(zip(*cells, strict=True))
    while True:
        least = [
            14 + max(1.1 * text_width(word[:16], size) for text in column for word in text.split(" "))
            for column in columns
        ]
        # A heading may take two lines.
        most = [
            14 + max(0.7 * text_width(head, size), *(1.05 * text_width(text, size) for text in rest))
            for head, *rest in columns
        ]
        wishes = [max(wanted - needed, 0) + 6 for wanted, needed in zip(most, least, strict=True)]
        spare = box[2] - sum(least)
        widths = [needed + min(spare * wish / sum(wishes), wish) for needed, wish in zip(least, wishes, strict=True)]
        widths = [width * box[2] / sum(widths) for width in (widths if spare > 0 else least)]
        heights = [
            0.6 * size
            + max(
                text_height([text], max(width - 12, 1) / (1 if index else 1.1), size)
                for text, width in zip(row, widths, strict=True)
            )
            for index, row in enumerate(cells)
        ]
        if size <= _SMALLEST or (spare >= 0 and sum(heights) <= box[3]):
            return size, widths, heights
        size -= 1
