"""What a planner can say about their files, and the question raised when they need to."""

import math
import re
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from fuzzyhub.core.errors import InputError, raise_faults

TABLES = ("flows", "costs", "sites")
CHOICES = {
    "decimal": ("point", "comma"),
    "layout": ("long", "matrix", "square", "unlabelled"),
    "rows_are": ("origins", "destinations"),
    "totals": ("drop", "keep"),
    "fill_costs": ("coordinates", "shortest-path"),
    "coordinates": ("degrees", "swapped", "plane"),
    "history": ("type1", "type2"),
    "period": ("day", "week", "month", "quarter", "year"),
    "date_order": ("day-first", "month-first", "year-first"),
}
# In place of a flow column: each row is one shipment.
COUNT_ROWS = "count-rows"
# In place of an optional column or sheet: do not use the one that its name suggests.
NONE = "none"
_CHOICES_NAMED = 12


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How to read one table. What is left as None is detected.

    `columns` maps a meaning (`origin`, `flow`, `lat`, …) to a header or a column letter.
    """

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    layout: str | None = None
    rows_are: str | None = None
    totals: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        raise_faults(_choice_faults(self))


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to turn the tables into a dataset.

    `rate` is the cost of a kilometre, or of one unit of x and y, where costs come from coordinates.
    `places` maps a site to a place name or to "latitude, longitude". `percentiles` give a history's
    low, inner low, inner high and high corners.
    """

    flows: TableOptions = field(default_factory=TableOptions)
    costs: TableOptions = field(default_factory=TableOptions)
    sites: TableOptions = field(default_factory=TableOptions)
    rate: float | None = None
    fill_costs: str | None = None
    factory: str | None = None
    candidates: bool = False
    coordinates: str | None = None
    places: Mapping[str, str] = field(default_factory=dict)
    history: str | None = None
    period: str | None = None
    percentiles: tuple[float, float, float, float] = (10, 25, 75, 90)
    date_order: str | None = None

    def __post_init__(self) -> None:
        raise_faults(self._faults())

    def changed(self, option: str, value: object, table: str | None = None, key: str | None = None) -> "ReadOptions":
        """A copy with one option set: that of a table if one is named, and one key of it if it is a mapping."""
        owner = getattr(self, table) if table else self
        if key is not None:
            entries = {**getattr(owner, option), key: value}
            value = {name: entry for name, entry in entries.items() if entry is not None}
        change: dict[str, Any] = {option: value}
        return replace(self, **({table: replace(owner, **change)} if table else change))

    def _faults(self) -> Iterator[str]:
        yield from _choice_faults(self)
        if self.rate is not None and not 0 < self.rate < math.inf:
            yield f"The rate must be a number above zero, not {self.rate:g}."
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
        return " or ".join(offers) or flag(self.option, "WHERE" if self.key else "SITE", self.table, self.key)


def flag(option: str, value: str, table: str | None = None, key: str | None = None) -> str:
    """The command-line flag that sets an option."""
    name = {"columns": "column", "places": "place"}.get(option, option).replace("_", "-")
    text = (f"{table}:" if table not in (None, "flows") else "") + (f"{key}=" if key else "") + value
    return f"--{name} {shlex.quote(text)}"


def without_flags(message: str) -> str:
    """A message for those who have no command line. Messages mention flags only in brackets."""
    return re.sub(r" \(--[a-z-]+(?: \S+)?\)", "", message)


def _choice_faults(options: object) -> Iterator[str]:
    for name, allowed in CHOICES.items():
        value = getattr(options, name, None)
        if value is not None and value not in allowed:
            yield f'"{value}" is not a choice for {name.replace("_", "-")}. Use {" or ".join(allowed)}.'
