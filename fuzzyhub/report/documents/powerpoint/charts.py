"""The deck's editable charts."""

from io import BytesIO
from typing import Any

import xlsxwriter
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.oxml.ns import qn
from pptx.util import Pt

from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.picture import Box
from fuzzyhub.report.documents.chapters.chapter import Chart, ChartKind
from fuzzyhub.report.documents.powerpoint.slides import emus, paint, printable, rgb

_TYPES: dict[ChartKind, XL_CHART_TYPE] = {
    "bars": XL_CHART_TYPE.BAR_CLUSTERED,
    "columns": XL_CHART_TYPE.COLUMN_CLUSTERED,
    "stacked": XL_CHART_TYPE.COLUMN_STACKED,
    "bridge": XL_CHART_TYPE.BAR_STACKED,
    "lines": XL_CHART_TYPE.LINE_MARKERS,
    "curves": XL_CHART_TYPE.XY_SCATTER_LINES_NO_MARKERS,
    "points": XL_CHART_TYPE.XY_SCATTER,
}
_MOST_MARKERS = 60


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


def add_chart(slide: Any, box: Box, chart: Chart) -> None:
    native = slide.shapes.add_chart(_TYPES[chart.kind], *emus(box), _data(chart)).chart
    native.font.size, native.font.color.rgb = Pt(12 if box[3] > 250 else 10), rgb(LIGHT.text)
    native.has_title, native.has_legend = False, chart.has_legend
    if native.has_legend:
        native.legend.position, native.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    _style_axes(native, chart)
    plot = native.plots[0]
    plot.vary_by_categories, drawn = False, list(plot.series)
    for series, colour in zip(drawn, chart.colours, strict=False):
        _style_series(series, chart, colour)
    if chart.kind in ("bars", "columns", "stacked", "bridge"):
        plot.gap_width = 55 if len(chart.categories) * len(chart.series) > 4 else 160
    if chart.kind == "bridge":
        for hidden in drawn[::2]:
            hidden.format.fill.background()
    for index, colour in enumerate(chart.fills):
        point = drawn[len(chart.series) - 1].points[index]
        paint(point.format.fill, colour)
        if chart.kind == "points":
            point.marker.style, point.marker.size = XL_MARKER_STYLE.CIRCLE, 11
            paint(point.marker.format.fill, colour)
    if chart.has_limit:
        drawn[0].format.line.dash_style, drawn[0].marker.style = MSO_LINE.DASH, XL_MARKER_STYLE.NONE
    for index, text in enumerate(chart.point_labels):
        if text:
            label = drawn[-1].points[index].data_label
            run = label.text_frame.paragraphs[0].add_run()
            run.text, run.font.size = printable(text), Pt(12)
            label.text_frame.word_wrap = False
            label.position = getattr(XL_LABEL_POSITION, chart.label_place(index).upper())


def _data(chart: Chart) -> Any:
    if chart.is_xy:
        points = XyChartData()
        for name, values in chart.series.items():
            series = points.add_series(name)
            for x, y in zip(chart.categories, values, strict=True):
                series.add_data_point(x, y)
        return points
    data = _ChartData()
    data.categories = list(map(printable, chart.names))
    for name, values in chart.drawn_series.items():
        data.add_series(printable(name), values)
    return data


def _style_axes(native: Any, chart: Chart) -> None:
    names, values = native.category_axis, native.value_axis
    for axis, title in zip((names, values), chart.titles, strict=True):
        axis.major_tick_mark, axis.format.line.color.rgb = XL_TICK_MARK.NONE, rgb(LIGHT.border)
        if title:
            run = axis.axis_title.text_frame.paragraphs[0].add_run()
            run.text = printable(title)
            run.font.size, run.font.bold, run.font.color.rgb = native.font.size, False, rgb(LIGHT.muted)
    names.tick_label_position, names.has_major_gridlines = XL_TICK_LABEL_POSITION.LOW, False
    values.major_gridlines.format.line.color.rgb = rgb(LIGHT.grid)
    values.tick_labels.number_format = chart.axis_format
    values.minimum_scale, values.maximum_scale = chart.value_range
    if chart.is_xy:
        names.minimum_scale = 0
    if chart.label_step > 1:
        skip = names._element.makeelement(qn("c:tickLblSkip"), val=str(chart.label_step))
        names._element.find(qn("c:noMultiLvlLbl")).addprevious(skip)
    if chart.has_rows:
        # The first category goes on top. The bars carry their figures, so the scale can go.
        names.reverse_order = True
        values._element.find(qn("c:crosses")).set("val", "max")
        values.tick_label_position, values.has_major_gridlines = XL_TICK_LABEL_POSITION.NONE, False


def _style_series(series: Any, chart: Chart, colour: str) -> None:
    if chart.kind in ("lines", "curves"):
        series.smooth, series.format.line.color.rgb, series.format.line.width = False, rgb(colour), Pt(2.25)
    if chart.kind == "points" or (chart.kind == "lines" and len(chart.categories) * len(chart.series) <= _MOST_MARKERS):
        series.marker.style, series.marker.size = XL_MARKER_STYLE.CIRCLE, 11 if chart.kind == "points" else 6
        paint(series.marker.format.fill, colour)
        series.marker.format.line.fill.background()
    elif chart.kind == "lines":
        series.marker.style = XL_MARKER_STYLE.NONE
    elif chart.kind != "curves":
        series.invert_if_negative = False
        paint(series.format.fill, colour)
