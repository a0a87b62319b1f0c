"""What a planner can say about their files, and the question raised when they need to."""

import math
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from fuzzyhub.core.base.errors import InputError, raise_faults

TABLES = ("flows", "costs", "sites")
CHOICES = {
    "decimal": ("point", "comma"),
    "layout": ("long", "matrix", "square", "unlabelled"),
    "rows_are": ("origins", "destinations"),
    "totals": ("drop", "keep"),
    "role": ("customers", "plants", "candidates", "today", "all"),
    "namesakes": ("split", "merge"),
    "costs_are": ("unit", "total"),
    "no_route": ("blank", "keep"),
    "fill_costs": ("coordinates", "shortest-path", "none"),
    "coordinates": ("degrees", "swapped", "plane"),
    "history": ("type1", "type2"),
    "period": ("day", "week", "month", "quarter", "year"),
    "percentiles_of": ("totals", "lanes"),
    "partial_periods": ("keep", "drop"),
    "date_order": ("day-first", "month-first", "year-first"),
}
# In place of a flow column: each row is one shipment.
COUNT_ROWS = "count-rows"
# In place of an optional column or sheet: do not use the one that its name suggests.
NONE = "none"
# In place of a filter's values: every row.
ANY = "*"
_CHOICES_NAMED = 12


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How to read one table. What is left as None is detected.

    `columns` maps a meaning (`origin`, `flow`, `lat`, …) to a header or a column letter. `where` keeps the rows that
    have one of some values in a column, and `where_not` drops them. `role` is that of a table of sites.
    """

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    layout: str | None = None
    rows_are: str | None = None
    totals: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    where_not: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    role: str | None = None

    def __post_init__(self) -> None:
        raise_faults(_choice_faults(self))


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to turn the tables into a dataset.

    `rate` is the cost of a kilometre, or of one unit of x and y, where costs come from coordinates.
    `places` maps a site to a place name or to "latitude, longitude". `percentiles` give a history's
    low, inner low, inner high and high corners. Several factories pool their supply. Of several tables of sites,
    `site_tables` has the options of each by its sheet's or file's name. `site_figures` are the columns of the sites
    that will be used (such as "capacity"), so that a fault in them is an error.
    """

    flows: TableOptions = field(default_factory=TableOptions)
    costs: TableOptions = field(default_factory=TableOptions)
    sites: TableOptions = field(default_factory=TableOptions)
    site_tables: Mapping[str, TableOptions] = field(default_factory=dict)
    rate: float | None = None
    fill_costs: str | None = None
    costs_are: str | None = None
    no_route: str | None = None
    factory: str | Sequence[str] | None = None
    no_origin: bool = False
    candidates: bool = False
    only_candidates: bool = False
    site_figures: tuple[str, ...] = ()
    namesakes: str | None = None
    country: str | None = None
    coordinates: str | None = None
    places: Mapping[str, str] = field(default_factory=dict)
    history: str | None = None
    period: str | None = None
    percentiles: tuple[float, float, float, float] = (10, 25, 75, 90)
    percentiles_of: str | None = None
    partial_periods: str | None = None
    last_periods: int | None = None
    date_order: str | None = None

    def __post_init__(self) -> None:
        raise_faults(self._faults())

    @property
    def factories(self) -> tuple[str, ...] | None:
        """The origins of a demand list: none at all with `no_origin`, and None if that is not said."""
        named = [self.factory] if isinstance(self.factory, str) else self.factory or ()
        return tuple(dict.fromkeys(filter(None, map(str.strip, named)))) or (() if self.no_origin else None)

    def of(self, table: str) -> TableOptions:
        """The options of "flows", "costs", "sites" or one of several tables such as "sites/Plants"."""
        kind, _, title = table.partition("/")
        return self.site_tables.get(title, replace(self.sites, sheet=None)) if title else getattr(self, kind)

    def changed(self, option: str, value: object, table: str | None = None, key: str | None = None) -> "ReadOptions":
        """A copy with one option set: that of a table if one is named, and one key of it if it is a mapping."""
        owner = self.of(table) if table else self
        if key is not None:
            entries = {**getattr(owner, option), key: value}
            value = {name: entry for name, entry in entries.items() if entry is not None}
        change: dict[str, Any] = {option: value}
        if table:
            kind, _, title = table.partition("/")
            own = replace(owner, **change)
            change = {"site_tables": {**self.site_tables, title: own}} if title else {kind: own}
        return replace(self, **change)

    def _faults(self) -> Iterator[str]:
        yield from _choice_faults(self)
        if self.rate is not None and not 0 < self.rate < math.inf:
            yield f"The rate must be a number above zero, not {self.rate:g}."
        if self.no_origin and self.factories:
            yield "The demand has factories (--factory) and no origin (--no-origin). Choose one of the two."
        if self.last_periods is not None and self.last_periods < 2:
            yield f"A history needs at least 2 periods, not the last {self.last_periods}."
        if len(self.percentiles) != 4:
            yield "Give four percentiles: low, inner low, inner high and high."
            return
        steps = [0, *self.percentiles[:2], 50, *self.percentiles[2:], 100]
        if not all(lower <= upper for lower, upper in pairwise(steps)):
            yield "The percentiles must ascend, the low ones from 0 to 50 and the high ones from 50 to 100."


class Question(InputError):
    """An ambiguity that only the planner can settle.

    `choices` maps each answer to its description, and is empty where any text will do. The answer
    belongs in `ReadOptions.changed(option, answer, table, key)`.
    """

    def __init__(
        self,
        question: str,
        option: str = "",
        choices: Mapping[str, str] | None = None,
        table: str | None = None,
        key: str | None = None,
    ) -> None:
        self.question, self.option, self.table, self.key = question, option, table, key
        self.choices = dict(choices or {})
        super().__init__(f"{question} Settle it with {self._flags()}.")

    def _flags(self) -> str:
        offers = [
            flag(self.option, answer, self.table, self.key) + ("" if meaning == answer else f" ({meaning})")
            for answer, meaning in self.choices.items()
        ]
        if len(offers) > _CHOICES_NAMED:
            offers[_CHOICES_NAMED:] = ["the like"]
        if self.option == "factory":
            return "--factory SITE (once for each plant) or --no-origin"
        return " or ".join(offers) or flag(self.option, "WHERE", self.table, self.key)


def flag(option: str, value: str, table: str | None = None, key: str | None = None) -> str:
    """The command-line flag that sets an option."""
    name = {"columns": "column", "places": "place"}.get(option, option).replace("_", "-")
    text = (
        (f"{table}:" if table not in (None, "flows") and (option, table) != ("role", "sites") else "")
        + (f"{key}=" if key else "")
        + value
    )
    return f"--{name} {shlex.quote(text)}"


def without_flags(message: str) -> str:
    """A message for those who have no command line. Messages mention flags only in brackets."""
    return re.sub(r" \(--[a-z-]+(?: '[^']*'| \S+)?\)", "", message)


def _choice_faults(options: object) -> Iterator[str]:
    for name, allowed in CHOICES.items():
        value = getattr(options, name, None)
        if value is not None and value not in allowed:
            yield f'"{value}" is not a choice for {name.replace("_", "-")}. Use {" or ".join(allowed)}.'
