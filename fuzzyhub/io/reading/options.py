"""What a planner can say about their files, and the question raised when they need to."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.notices import Notice, Option

TABLES = ("flows", "costs", "distances", "sites")
CHOICES = {
    "decimal": ("point", "comma"),
    "layout": ("long", "matrix", "square", "unlabelled"),
    "rows_are": ("origins", "destinations"),
    "totals": ("drop", "keep"),
    "role": ("customers", "plants", "candidates", "today", "all"),
    "namesakes": ("split", "merge"),
    "costs_are": ("unit", "total"),
    "no_route": ("blank", "keep"),
    "charges_are": ("cost", "revenue"),
    "repeated_charges": ("once", "each"),
    "repeated_flows": ("once", "each"),
    "negatives": ("drop", "net", "issues"),
    "trust": ("address", "given"),
    "fill_costs": ("coordinates", "shortest-path", "none"),
    "coordinates": ("degrees", "swapped", "plane"),
    "history": ("type1", "type2"),
    "period": ("working-day", "night", "day", "week", "month", "quarter", "year"),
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
_OTHER_NAMES = {"spend": "charge", "distance": "cost"}


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How to read one table. What is left as None is detected.

    - `sheet`: the sheet of a workbook, or "none" to leave an optional one out.
    - `encoding`: the code page of a text file, such as "cp1254".
    - `decimal`: the decimal mark, "point" or "comma".
    - `layout`: "long" for a list, "matrix", "square" for a matrix whose columns repeat its rows, or "unlabelled".
    - `rows_are`: the rows of a matrix are "origins" or "destinations".
    - `totals`: "drop" or "keep" what is named like a total but does not add up.
    - `columns`: a meaning (`origin`, `flow`, `lat`, …) → a header, a column letter, or "none".
    - `where`, `where_not`: a header → the values whose rows are kept, or dropped.
    - `role`: a table of sites lists "customers", "plants", "candidates", the hubs of "today", or "all".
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
        columns = {_OTHER_NAMES.get(meaning, meaning): column for meaning, column in self.columns.items()}
        object.__setattr__(self, "columns", columns)
        raise_faults(_choice_faults(self))


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to turn the tables into a dataset. What is left as None is detected, or asked as a `Question`.

    The tables:

    - `flows`, `costs`, `distances`, `sites`, `rate_card`, `products`, `sizes`: how each is written.
    - `site_tables`: the same for each of several tables of sites, by its sheet's or file's name.

    Flows:
    - `repeated_flows`: a figure that the lines of one order repeat counts "once", or in "each" row.
    - `negatives`: "drop" negative rows, "net" them off their lanes, or take them alone as the "issues" of goods.

    Costs:
    - `rate`: the cost of a kilometre, or of one unit of x and y. It makes a table of costs one of distances,
      unless that says it holds money, or the rate is there to fill its blanks.
    - `fill_costs`: fill blank costs from "coordinates" or by the "shortest-path", or leave them with "none".
    - `costs_are`: a cost is for one "unit", or the "total" of its row.
    - `units_per_cost`: how many units of the flows one cost is for, such as what a truck holds.
    - `no_route`: make codes such as 99999 "blank", or "keep" them as costs.

    What was paid:

    - `ledger`: the flows are deliveries from today's hubs. Their supply is `factory`, `no_origin` or the sites' plants.
    - `charges_are`: the flows' charges are a "cost", to set the model against, or "revenue". A ledger's are a cost.
    - `repeated_charges`: a charge that the rows of one invoice repeat counts "once", or in "each" row.
    - `shipments`: keep each row, as a rate card needs. They are kept anyway where the charges are a cost.

    Sites:

    - `factory`: the origin of a list of demand. Several pool their supply.
    - `no_origin`: the demand comes from nowhere, so only its delivery counts.
    - `by_product`: read the demand by product, with the sheet of a workbook that says which plant makes which.
    - `candidates`: keep every listed site that has no flows, as a possible hub.
    - `only_candidates`: keep those of them that are marked as possible hubs.
    - `site_figures`: the columns that will be used, such as "capacity", so that a fault in them is an error.
    - `namesakes`: "split" or "merge" the sites that share an id.
    - `country`: where postcodes and names lie, as two letters.
    - `coordinates`: they are "degrees", degrees that are "swapped", or on a "plane".
    - `trust`: where coordinates or a postcode lie far from the rest of the "address", follow that, or them as "given".
    - `places`: a site → a place name, or "latitude, longitude".

    Dated shipments:

    - `history`: "type1" or "type2" builds each flow's spread from its periods. None adds all dates together.
    - `period`: "working-day", "night", "day", "week", "month", "quarter" or "year".
    - `percentiles`: those of the low, inner low, inner high and high corners.
    - `percentiles_of`: the periods' "totals", or each of the "lanes" alone.
    - `partial_periods`: "keep" or "drop" a first or last period that the dates cover in part.
    - `last_periods`: use only so many of the latest periods.
    - `date_order`: "day-first", "month-first" or "year-first".
    """

    flows: TableOptions = field(default_factory=TableOptions)
    costs: TableOptions = field(default_factory=TableOptions)
    sites: TableOptions = field(default_factory=TableOptions)
    distances: TableOptions = field(default_factory=TableOptions)
    rate_card: TableOptions = field(default_factory=TableOptions)
    products: TableOptions = field(default_factory=TableOptions)
    sizes: TableOptions = field(default_factory=TableOptions)
    site_tables: Mapping[str, TableOptions] = field(default_factory=dict)
    repeated_flows: str | None = None
    negatives: str | None = None

    rate: float | None = None
    units_per_cost: float | None = None
    fill_costs: str | None = None
    costs_are: str | None = None
    no_route: str | None = None
    ledger: bool | None = None
    charges_are: str | None = None
    repeated_charges: str | None = None
    shipments: bool = False
    factory: str | Sequence[str] | None = None
    no_origin: bool = False
    by_product: bool = False
    candidates: bool = False
    only_candidates: bool = False
    site_figures: tuple[str, ...] = ()
    namesakes: str | None = None
    country: str | None = None
    coordinates: str | None = None
    trust: str | None = None
    places: Mapping[str, str] = field(default_factory=dict)
    history: str | None = None
    period: str | None = None
    percentiles: tuple[float, float, float, float] = (10, 25, 75, 90)
    percentiles_of: str | None = None
    partial_periods: str | None = None
    last_periods: int | None = None
    date_order: str | None = None

    def __post_init__(self) -> None:
        if self.units_per_cost is not None:  # The answer to a question is text.
            object.__setattr__(self, "units_per_cost", _above_zero(self.units_per_cost))
        raise_faults(self._faults())

    @property
    def factories(self) -> tuple[str, ...] | None:
        """The origins of a demand list: none at all with `no_origin`, and None if that is not said."""
        named = [self.factory] if isinstance(self.factory, str) else self.factory or ()
        return tuple(dict.fromkeys(filter(None, map(str.strip, named)))) or (() if self.no_origin else None)

    @property
    def counts_charges(self) -> bool:
        """A carrier's charges may be its revenue, so they are a cost only if the planner says so."""
        return self.charges_are == "cost" or (bool(self.ledger) and self.charges_are is None)

    def of(self, table: str) -> TableOptions:
        """The options of a table such as "flows", or of one of several tables of sites, such as "sites/Plants"."""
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
            cause = "The demand has both factories and no origin. Choose one of the two."
            yield Notice(cause, options=["factory", "no_origin"])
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

    `question` is its text. `choices` maps each answer to its description, and is empty where any text will do.
    The answer is a value for `option`: that of one `table` if it is named, and its entry `key` if it is a mapping.
    """

    def __init__(
        self,
        question: str,
        option: str = "",
        choices: Mapping[str, str] | None = None,
        table: str | None = None,
        key: str | None = None,
    ) -> None:
        self.question, self.option, self.table, self.key = Notice.of(question), option, table, key
        self.choices = dict(choices or {})
        options = [Option(option, "", table, key), *self.question.options]
        super().__init__(Notice(self.question.cause, self.question.place, options=options))

    def answered(self, answer: str, options: ReadOptions | None = None) -> ReadOptions:
        """The options with which to read again: those of the last attempt, and this answer."""
        return (options or ReadOptions()).changed(self.option, answer, self.table, self.key)

    def __str__(self) -> str:
        return f"{self.question} Settle it with {self._flags()}."

    def _flags(self) -> str:
        if self.option == "factory":
            return f"{Option('factory', 'SITE').flag} (once for each plant) or {Option('no_origin').flag}"
        offers = [Option(self.option, "NUMBER").flag] if self.option == "units_per_cost" else []
        for answer, meaning in (self.choices or {"WHERE": "WHERE"}).items():
            flag = Option(self.option, answer, self.table, self.key).flag
            offers.append(flag if meaning == answer else f"{flag} ({meaning})")
        if len(offers) > _CHOICES_NAMED:
            offers[_CHOICES_NAMED:] = ["the like"]
        return " or ".join(offers)


def _above_zero(units: float | str) -> float:
    with suppress(ValueError):
        if 0 < float(units) < math.inf:
            return float(units)
    raise InputError(f'The units that one cost is for must be a number above zero, not "{units}".')


def _choice_faults(options: object) -> Iterator[str]:
    for name, allowed in CHOICES.items():
        value = getattr(options, name, None)
        if value is not None and value not in allowed:
            yield f'"{value}" is not a choice for {name.replace("_", "-")}. Use {" or ".join(allowed)}.'
