"""A step of the story, in a form that a slide, a page and a sheet can each lay out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import isnan
from typing import Literal

import plotly.graph_objects as go

from fuzzyhub.figures.numbers import number, percent
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.scene import Scene
from fuzzyhub.figures.short_names import short_names
from fuzzyhub.report.table import Table

ChartKind = Literal["bars", "columns", "stacked", "bridge", "lines", "curves", "points"]


@dataclass(frozen=True)
class Chart:
    """The numbers of an editable chart, and `figure`, which draws the same for the web page.

    Each series has a value for each of `categories`, which are numbers for "curves" and "points". A "bridge" has
    two series: each bar's floor, and its height. `titles` are those of the categories and of the values. `labels`
    and `fills` belong to the points of the last series. With `has_limit`, the first series is a dashed line.
    """

    kind: ChartKind
    categories: Sequence[str] | Sequence[float]
    series: Mapping[str, Sequence[float | None]]
    titles: tuple[str, str]
    figure: Callable[[], go.Figure]
    colours: Sequence[str] = (LIGHT.blue, LIGHT.orange, LIGHT.green)
    shares: bool = False
    labels: Sequence[str] = ()
    fills: Sequence[str] = ()
    has_limit: bool = False

    @property
    def is_xy(self) -> bool:
        return self.kind in ("curves", "points")

    @property
    def has_rows(self) -> bool:
        return self.kind in ("bars", "bridge")

    @property
    def has_legend(self) -> bool:
        return len(self.series) > 1 and self.kind != "bridge"

    @property
    def drawn_series(self) -> Mapping[str, Sequence[float | None]]:
        """A stacked bar cannot have a label beyond its end, so the bridge gets an unseen bar there to hold that."""
        room = [0.2 * max(self._numbers)] * len(self.categories)
        return {**self.series, "Room for the label": room} if self.kind == "bridge" else self.series

    @property
    def names(self) -> list[str]:
        """The categories, cut to the room beside or under the bars."""
        beside = 90 if len(self.categories) <= 6 else 36
        return short_names(list(map(str, self.categories)), beside if self.has_rows else 22)

    @property
    def point_labels(self) -> Sequence[str]:
        """Bars carry their figures, rounded as in the sentences beside them."""
        if self.kind != "bars" or self.labels:
            return self.labels
        written = percent if self.shares else number
        return ["" if value is None else written(value) for value in next(iter(self.series.values()))]

    def label_place(self, index: int) -> Literal["inside_base", "outside_end", "left", "right"]:
        """A point's label points to the middle of the chart, to stay clear of the axis."""
        if self.kind == "points":
            places = list(map(float, self.categories))
            return "left" if places[index] > 0.6 * max(places) else "right"
        return "inside_base" if self.kind == "bridge" else "outside_end"

    @property
    def label_step(self) -> int:
        """The distance between named periods, so that the names need not be slanted."""
        return -(-len(self.categories) // 8) if self.kind == "lines" and len(self.categories) > 11 else 1

    @property
    def value_range(self) -> tuple[float | None, float | None]:
        """An end that is None is left to the program that draws."""
        if self.kind == "points" or min(self._numbers) < 0:
            return None, None
        are_degrees = self.kind == "lines" and not self.shares and 0.5 < max(self._numbers) <= 1
        return 0, 1 if self.kind == "curves" or are_degrees else None

    @property
    def axis_format(self) -> str:
        largest = max(map(abs, self._numbers))
        if self.shares:
            return "0%"
        # Each trailing comma divides by a thousand.
        return '#,##0.0,,," billion"' if largest >= 1e9 else "#,##0" if largest >= 100 else "General"

    @property
    def _numbers(self) -> list[float]:
        return [value for values in self.series.values() for value in values if value is not None] or [0.0]


@dataclass(frozen=True)
class Chapter:
    """`topic` says what it is about, and `title` what was found. `maps` are by their captions.

    A table that is too long for a slide is cut, unless the chapter must be `complete`.
    The workbook leaves out the charts of a chapter that `is_appendix`.
    """

    topic: str
    title: str
    sentences: Sequence[str] = ()
    chart: Chart | None = None
    table: Table | None = None
    maps: Mapping[str, Scene] = field(default_factory=dict)
    note: str = ""
    complete: bool = False
    is_appendix: bool = False


def series_of(table: Table) -> dict[str, list[float | None]]:
    """A chart's series, one for each column."""
    return {one.heading: [None if isnan(x) else x for x in table[one].tolist()] for one in table.columns}


def said(*texts: str | None) -> list[str]:
    return [text for text in texts if text]
