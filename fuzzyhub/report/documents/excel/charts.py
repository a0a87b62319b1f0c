"""The story's charts in the workbook, each drawn from cells on a sheet of their own."""

from collections.abc import Sequence
from typing import Any

from fuzzyhub.figures.labels import shortened
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.report.documents.chapters.chapter import Chapter, Chart, ChartKind

_TYPES: dict[ChartKind, dict[str, str]] = {
    "bars": {"type": "bar"},
    "columns": {"type": "column"},
    "stacked": {"type": "column", "subtype": "stacked"},
    "bridge": {"type": "bar", "subtype": "stacked"},
    "lines": {"type": "line"},
    "curves": {"type": "scatter", "subtype": "straight"},
    "points": {"type": "scatter"},
}
_WIDTH, _HEIGHT, _TOP = 640, 330, 60


def add_charts(workbook: Any, summary: Any, column: int, chapters: Sequence[Chapter]) -> None:
    """One under another, from a column of the summary."""
    charts = [(chapter.title, chapter.chart) for chapter in chapters if chapter.chart]
    if not charts:
        return
    sheet, bold, row = workbook.add_worksheet("Chart data"), workbook.add_format({"bold": True}), 0
    sheet.set_column(0, 5, 24)
    top = _TOP
    for title, chart in charts:
        sheet.write_string(row, 0, title, bold)
        for index, name in enumerate((chart.titles[0], *chart.drawn_series)):
            sheet.write_string(row + 1, index, name, bold)
        places: Sequence[str | float] = chart.categories if chart.is_xy else chart.names
        for offset, cells in enumerate(zip(places, *chart.drawn_series.values(), strict=True), start=2):
            for index, cell in enumerate(cells):
                if cell is not None:
                    (sheet.write_string if isinstance(cell, str) else sheet.write_number)(row + offset, index, cell)
        native = _native(workbook, chart, sheet.name, row + 1)
        # XlsxWriter would take a title that looks like a cell's address for one, so each points at its cell.
        native.set_title({"name": [sheet.name, row, 0], "data": [shortened(title, 250)], "name_font": {"size": 11}})
        summary.insert_chart(0, column, native, {"y_offset": top, "object_position": 3})
        row, top = row + len(chart.categories) + 3, top + native.height + 14


def _native(workbook: Any, chart: Chart, sheet: str, header: int) -> Any:
    native, last, count = (
        workbook.add_chart(_TYPES[chart.kind]),
        header + len(chart.categories),
        len(chart.drawn_series),
    )
    for index in range(1, count + 1):
        options = {
            "name": [sheet, header, index],
            "categories": [sheet, header + 1, 0, last, 0],
            "values": [sheet, header + 1, index, last, index],
        }
        if index == count and chart.point_labels:
            labels = [{"value": f" {text}"} if text else {"delete": True} for text in chart.point_labels]
            # XlsxWriter has one place for all labels of a series.
            place = "above" if chart.kind == "points" else chart.label_place(0)
            options["data_labels"] = {"value": True, "custom": labels, "position": place}  # type: ignore[assignment]
        native.add_series(options | _look(chart, index - 1))
    low, high = chart.value_range
    font = {"name_font": {"bold": False, "color": LIGHT.muted}}
    names = {"name": chart.titles[0], "reverse": chart.has_rows, "label_position": "low", **font}
    if chart.label_step > 1:
        names["interval_unit"] = chart.label_step
    values = {"name": f" {chart.titles[1]}", "num_format": chart.axis_format, "min": low, "max": high, **font}
    values["major_gridlines"] = {"visible": True, "line": {"color": LIGHT.grid}}
    values["visible"] = not chart.has_rows
    across, up = (values, names) if chart.has_rows else (names, values)
    native.set_x_axis(across)
    native.set_y_axis(up)
    native.set_legend({"position": "bottom", "none": not chart.has_legend})
    height = max(_HEIGHT, 110 + 24 * len(chart.categories)) if chart.has_rows else _HEIGHT
    native.set_size({"width": _WIDTH, "height": height})
    return native


def _look(chart: Chart, index: int) -> dict[str, Any]:
    colour = chart.colours[index % len(chart.colours)]
    points = [{"fill": {"color": fill}} for fill in chart.fills] if index == len(chart.series) - 1 else []
    if chart.kind in ("lines", "curves"):
        return {
            "line": {"color": colour, "width": 2, "dash_type": "dash" if chart.has_limit and not index else "solid"}
        }
    if chart.kind == "points":
        return {"marker": {"type": "circle", "size": 9, "fill": {"color": colour}}, "points": points}
    is_unseen = chart.kind == "bridge" and index != 1
    return {"fill": {"none": True} if is_unseen else {"color": colour}, "gap": 55, "points": points}
