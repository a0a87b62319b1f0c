"""The deck's editable charts, and its picture of the network."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

import xlsxwriter
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.text import PP_ALIGN
from pptx.util import Pt

from fuzzyhub.figures.labels import shortened
from fuzzyhub.figures.numbers import decimals
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.picture import LABEL_SIZE, Box, network_picture, text_width
from fuzzyhub.figures.scene import Scene
from fuzzyhub.report.cells import NumberStyle, number_style
from fuzzyhub.report.documents.slides import add_shape, add_text, emus, make_translucent, paint, printable, rgb, write

Series = Mapping[str, Sequence[float | None]]

BARS, COLUMNS, STACKED = XL_CHART_TYPE.BAR_CLUSTERED, XL_CHART_TYPE.COLUMN_CLUSTERED, XL_CHART_TYPE.COLUMN_STACKED
LINES = XL_CHART_TYPE.LINE_MARKERS
_LEGEND_LINE = 15
# In a number format, each trailing comma divides by a thousand.
_SCALES = ((1e12, ",,,,", "trillion"), (1e9, ",,,", "billion"), (1e6, ",,", "million"))


class _ChartData(CategoryChartData):
    @property
    def xlsx_blob(self) -> bytes:
        """The sheet behind the chart. python-pptx's own would write a name such as =1+1 as a formula."""
        file = BytesIO()
        with xlsxwriter.Workbook(
            file, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        ) as book:
            sheet = book.add_worksheet()
            sheet.write_column(1, 0, [category.label for category in self.categories])
            for column, series in enumerate(self, start=1):
                sheet.write_column(0, column, [series.name, *series.values])
        return file.getvalue()


def add_chart(
    slide: Any,
    box: Box,
    kind: XL_CHART_TYPE,
    categories: Sequence[str],
    series: Series,
    titles: tuple[str, str],
    *,
    colours: Sequence[str] = (LIGHT.blue, LIGHT.orange, LIGHT.red),
    shares: bool = False,
) -> Any:
    """A native chart. `titles` are those of the categories and of the values. Bars carry their figures."""
    data = _ChartData()
    data.categories = [printable(shortened(category, 44)) for category in categories]
    for name, values in series.items():
        data.add_series(name, values)
    chart = slide.shapes.add_chart(kind, *emus(box), data).chart
    chart.font.size, chart.font.color.rgb = Pt(12), rgb(LIGHT.text)
    chart.has_title, chart.has_legend = False, len(series) > 1
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    numbers = [value for values in series.values() for value in values if value is not None]
    _style_axes(chart, kind, titles, numbers, shares)
    plot = chart.plots[0]
    plot.vary_by_categories = False
    for drawn, colour in zip(plot.series, colours, strict=False):
        _style_series(drawn, kind, colour)
    if kind != LINES:
        plot.gap_width = 45
    if kind == BARS:
        plot.has_data_labels = True
        labels = plot.data_labels
        labels.show_value, labels.position, labels.font.size = True, XL_LABEL_POSITION.OUTSIDE_END, Pt(11)
        labels.number_format = _label_format(numbers, shares)
    return chart


def add_network(slide: Any, box: Box, scene: Scene) -> None:
    """The picture, with native labels on it and a legend under it."""
    left, top, width, height = box
    entries = _legend_entries(scene, width)
    height -= 6 + _LEGEND_LINE * (1 + entries[-1][1])
    png, labels = network_picture(scene, width, height)
    picture = slide.shapes.add_picture(BytesIO(png), *emus((left, top, width, height)))
    picture.element.xpath(".//p:cNvPr")[0].set("descr", "Map of the hubs and the legs between sites")
    picture.line.color.rgb = rgb(LIGHT.grid)
    for label in labels:
        is_hub, (x, y, wide, high) = label.site in scene.hubs, label.box
        shape = add_shape(slide, (left + x, top + y, wide, high), LIGHT.paper)
        make_translucent(shape, 0.75)
        colour = LIGHT.text if is_hub else LIGHT.red if label.site in scene.closed else LIGHT.muted
        write(shape, [label.text], LABEL_SIZE - 1, colour, bold=is_hub, middle=True, align=PP_ALIGN.CENTER)
        shape.name = "Hub label" if is_hub else "Site label"
    credit = (left + 4, top + height - 13, width - 8, 11)
    add_text(slide, credit, [scene.caption or "Outlines: Natural Earth"], 8, LIGHT.muted, align=PP_ALIGN.RIGHT)
    for x, line, text, fill, edge in entries:
        y = top + height + 6 + _LEGEND_LINE * line
        add_shape(slide, (left + x, y + 2, 9, 9) if edge else (left + x, y + 5, 11, 3), fill, edge, oval=bool(edge))
        add_text(slide, (left + x + 14, y, text_width(text, 10) + 4, 13), [text], 10, LIGHT.muted)


def _legend_entries(scene: Scene, width: float) -> list[tuple[float, int, str, str, str | None]]:
    """Each entry's place along its line, its line, its words, and the fill and edge of its key."""
    keys: list[tuple[object, str, str, str | None]] = [
        (True, "Hub, by throughput", LIGHT.blue, LIGHT.blue),
        (scene.opened, "Opens", LIGHT.blue, LIGHT.text),
        (scene.closed, "Closes", LIGHT.paper, LIGHT.red),
        (len(scene.hubs) < len(scene.names), "Site", LIGHT.muted, LIGHT.paper),
        (scene.reassigned, "Reassigned", LIGHT.paper, LIGHT.purple),
        *((legs.count, legs.title, legs.colour(LIGHT), None) for legs in scene.layers),
    ]
    entries, x, line = [], 0.0, 0
    for _, text, fill, edge in (key for key in keys if key[0]):
        room = text_width(text, 10) + 25
        if x + room > width:
            x, line = 0, line + 1
        entries.append((x, line, text, fill, edge))
        x += room
    return entries


def _label_format(numbers: list[float], shares: bool) -> str:
    """Bars' figures, rounded as in the sentences beside them."""
    if shares:
        return NumberStyle(1, percent=True, signed=True).excel
    largest = max(map(abs, numbers), default=0)
    for size, commas, word in _SCALES:
        if largest >= size:
            return f'{NumberStyle(decimals(largest / size)).excel}{commas}" {word}"'
    return number_style("", numbers).excel


def _style_axes(chart: Any, kind: XL_CHART_TYPE, titles: tuple[str, str], numbers: list[float], shares: bool) -> None:
    names, values = chart.category_axis, chart.value_axis
    for axis, title in zip((names, values), titles, strict=True):
        axis.major_tick_mark, axis.format.line.color.rgb = XL_TICK_MARK.NONE, rgb(LIGHT.border)
        if title:
            run = axis.axis_title.text_frame.paragraphs[0].add_run()
            run.text = printable(title)
            run.font.size, run.font.bold, run.font.color.rgb = Pt(12), False, rgb(LIGHT.muted)
    names.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    values.major_gridlines.format.line.color.rgb = rgb(LIGHT.grid)
    largest = max(map(abs, numbers), default=0)
    plain = "#,##0" if largest >= 100 else "General"
    plain = next((f'#,##0{commas}"{word[0].upper()}"' for size, commas, word in _SCALES if largest >= 10 * size), plain)
    values.tick_labels.number_format = ("0%" if largest >= 0.1 else "0.0%") if shares else plain
    if min(numbers, default=0) >= 0:
        values.minimum_scale = 0
    if kind == BARS:
        # The first category goes on top. The bars carry their figures, so the scale can go.
        names.reverse_order = True
        values._element.find("{*}crosses").set("val", "max")
        values.tick_label_position, values.has_major_gridlines = XL_TICK_LABEL_POSITION.NONE, False


def _style_series(series: Any, kind: XL_CHART_TYPE, colour: str) -> None:
    if kind == LINES:
        series.smooth, series.format.line.color.rgb, series.format.line.width = False, rgb(colour), Pt(2.25)
        series.marker.style, series.marker.size = XL_MARKER_STYLE.CIRCLE, 6
        paint(series.marker.format.fill, colour)
        series.marker.format.line.color.rgb = rgb(colour)
    else:
        series.invert_if_negative = False
        paint(series.format.fill, colour)
