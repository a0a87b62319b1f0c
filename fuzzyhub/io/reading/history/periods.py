"""A history's column of dates or labels, as consecutive periods."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.data.periods import CYCLES, period_named
from fuzzyhub.io.reading.cells.grid import Grid, combinations
from fuzzyhub.io.reading.cells.numbers import with_ascii_digits
from fuzzyhub.io.reading.history.dates import TIME_OF_DAY, Day, day_and_month, parse_date, period_label
from fuzzyhub.io.reading.history.months import month_number
from fuzzyhub.io.reading.history.working_days import WORKING_PERIODS, note_idle_weekends, working_days
from fuzzyhub.io.reading.names import counted, name_key, shortened
from fuzzyhub.io.reading.tables.columns import unused
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.vocabulary import Dating, dating, step_of

_MOST_LABELS = 100_000
_ENOUGH_PERIODS = 4
_DAYS = {"day": 1, "week": 7, "month": 30, "quarter": 90, "year": 360}
_SIZES = tuple(_DAYS)


@dataclass(frozen=True)
class Periods:
    """Each row's period, counted from 0, and the label of each, empty ones included.

    `partial` says whether the dates cover only part of the first period, and of the last.
    """

    of_rows: Indices
    labels: tuple[str, ...]
    unit: str
    partial: tuple[bool, bool] = (False, False)
    # The column that gives the year of each month, week or quarter.
    year_column: int | None = None

    @property
    def count(self) -> int:
        return len(self.labels)


def read_periods(table: Table, body: Grid) -> Periods:
    column = table.columns["date"]
    texts, positions, year_column = _period_texts(table, body)
    order = _date_order(table, texts)
    days = [parse_date(text, order) for text in texts]
    are_dates = any(days) or any(map(day_and_month, texts)) or dating(table.headers[column]) == Dating.DATE
    wrong = np.array([day is None if are_dates else not text for day, text in zip(days, texts, strict=True)])

    def fault(row: int) -> str:
        text = body.text(row, column)
        cause = f'"{shortened(text)}" is not a date' if text else "the date is blank"
        return f"{cause}. Write it like 2024-01-31."

    table.report(body, wrong[positions], fault, [column])
    table.raise_faults()
    if are_dates:
        periods = _dated_periods(table, [day for day in days if day], positions)
    else:
        periods = _labelled_periods(table, texts, positions)
    if idle := periods.count - int(np.count_nonzero(np.bincount(periods.of_rows))):
        table.warn(f"{idle:,} of the {counted(periods.count, periods.unit)} had no shipment at all. Check the dates.")
    return replace(periods, year_column=year_column)


def _period_texts(table: Table, body: Grid) -> tuple[list[str], Indices, int | None]:
    """The distinct dates without their time of day, each row's position among them, and any column of years."""
    column = table.columns["date"]
    distinct, positions = body.distinct(body.codes[:, column])
    days = pc.replace_substring_regex(with_ascii_digits(body.texts.take(distinct)), TIME_OF_DAY, "").dictionary_encode()
    if len(days.dictionary) > _MOST_LABELS:
        raise table.error(f'the column "{table.headers[column]}" has too many different values to be dates.')
    texts, rows = days.dictionary.to_pylist(), days.indices.to_numpy()[positions].astype(np.int64)
    step = step_of(table.headers[column])
    if step == "week":
        # Under this header, 2024-05 and 202405 are not May.
        texts = [re.sub(r"^(\d{4})[-/.]?(\d\d?)$", r"\1-W\2", text) for text in texts]
        texts = [re.sub(r"^(\d\d?)[-/.](\d{4})$", r"\2-W\1", text) for text in texts]
    elif step == "quarter":
        texts = [re.sub(r"^(\d{4})[-/.]?0?([1-4])$", r"\1-Q\2", text) for text in texts]
    years = [other for other in unused(table) if dating(table.headers[other]) == Dating.YEAR]
    if not years or any(parse_date(text) or day_and_month(text) for text in texts):
        return texts, rows, None
    # A month, week or quarter with its year in another column.
    letter = {"week": "W", "quarter": "Q", "month": ""}.get(step or "", "#")
    pairs, rows = np.unique(body.codes[:, years[0]].astype(np.int64) * len(texts) + rows, return_inverse=True)
    year_texts = with_ascii_digits(body.texts.take(pairs // len(texts))).to_pylist()
    parts = (texts[pair] for pair in pairs % len(texts))
    return (
        [part and f"{year}-{letter * part.isdecimal()}{part}" for year, part in zip(year_texts, parts, strict=True)],
        rows,
        years[0],
    )


def _date_order(table: Table, texts: list[str]) -> str:
    if table.options.date_order:
        return table.options.date_order
    pairs = {text: pair for text in texts if (pair := day_and_month(text))}
    day_first, month_first = (sum(pair[place] > 12 for pair in pairs.values()) for place in (0, 1))
    doubtful = [text for text, (first, second) in pairs.items() if first != second]
    orders = ["day-first", "month-first"]
    if day_first or month_first or not doubtful:
        orders = [orders[day_first < month_first]]
    # 24-01-15 may start with its year. That is likely if the dates then lie much closer together.
    if 2 * _span(pairs, "year-first") < _span(pairs, orders[0]):
        orders.append("year-first")
    if len(orders) == 1:
        return orders[0]
    choices = {order: f"the {order.removesuffix('-first')} comes first" for order in orders}
    example = next(iter(doubtful or pairs))
    raise table.question(f'the date "{example}" can be read in several ways. Which comes first?', "date_order", choices)


def _span(texts: Iterable[str], order: str) -> float:
    """The days between the first and the last date, or infinity if some are no dates in this order."""
    days = [parse_date(text, order) for text in texts]
    return float(np.ptp([day.ordinal for day in days if day])) if days and all(days) else np.inf


def _labelled_periods(table: Table, texts: list[str], positions: Indices) -> Periods:
    """Periods such as 1, 2, 3 or "Spring"."""
    months = [month_number(text) for text in texts]
    numbered = [re.fullmatch(r"(\D*)(\d{1,5})", text) for text in texts]
    unit = step_of(table.headers[table.columns["date"]]) or "period"
    if all(months):
        numbers, unit = np.array(months)[positions], "month"
    elif all(numbered) and len({name_key(found[1]) for found in numbered if found}) == 1:
        numbers = np.array([int(found[2]) for found in numbered if found])[positions]
    else:
        # Labels have no order of their own, so they keep that of the rows.
        keys = np.unique([name_key(text) for text in texts], return_inverse=True)[1]
        numbers = combinations(keys[positions])[1]
        table.note("each label of a period counts as one. A period that no row names cannot be seen.")
    if table.options.period not in (None, unit):
        raise table.error(f"the periods are labels, not dates, so they cannot be regrouped by {table.options.period}.")
    numbers = _across_new_year(table, numbers, CYCLES.get(unit, 0))
    numbers -= numbers.min()
    firsts = combinations(numbers)[0]
    written = {int(numbers[row]): texts[positions[row]] for row in firsts}
    return Periods(numbers, tuple(written.get(n, f"({n + 1})") for n in range(int(numbers.max()) + 1)), unit)


def _across_new_year(table: Table, numbers: Indices, length: int) -> Indices:
    """Months 11, 12, 1 and 2 are four in a row, not a year with a gap."""
    present = np.unique(numbers)
    gaps = np.diff(present) > 1
    if not length or present[0] != 1 or present[-1] < length or gaps.sum() != 1:
        return numbers
    first = present[1:][gaps][0]
    if numbers[0] < first:
        return numbers
    table.note("the periods were taken to run on into the next year.")
    return np.where(numbers < first, numbers + present[-1], numbers)


def _dated_periods(table: Table, days: list[Day], positions: Indices) -> Periods:
    if len({day.is_solar_hijri for day in days}) > 1:
        raise table.error("the dates mix the Gregorian and the Iranian calendar. Write them all in one.")
    grain = _grain(days)
    size = "day" if table.options.period in WORKING_PERIODS else table.options.period or grain
    if table.options.period is None and grain == "day":
        size = next((size for size in ("month", "week") if np.ptp(_numbers(days, size)) + 1 >= _ENOUGH_PERIODS), "day")
    if _SIZES.index(size) < _SIZES.index(max((day.grain for day in days), key=_SIZES.index)):
        raise table.error(
            f"the dates give only the {grain}, so they cannot be split by {size}. Choose a longer period."
        )
    first, last = min(days), max(days)
    table.note(f"the history runs from {'{}-{:02}-{:02}'.format(*first)} to {'{}-{:02}-{:02}'.format(*last)}.")
    if table.options.period in WORKING_PERIODS:
        of_days, labels = working_days(table, days)
        return Periods(of_days[positions], labels, period_named(table.options.period))
    if size == "day":
        note_idle_weekends(table, days)
    numbers = _numbers(days, size)
    steps, unit, stride = np.diff(np.unique(numbers)), size, 1
    if table.options.period is None and grain == "week" and len(steps) > 2 and (weeks := np.gcd.reduce(steps)) > 1:
        unit, stride = f"{weeks}-week period", int(weeks)
    starts = range(int(numbers.min()), int(numbers.max()) + 1, stride)
    labels = tuple(period_label(number, size) for number in starts)
    partial = _partial_ends(first, last, size, grain) if size != grain else (False, False)
    return Periods(((numbers - numbers.min()) // stride)[positions], labels, unit, partial)


def _partial_ends(first: Day, last: Day, size: str, grain: str) -> tuple[bool, bool]:
    """Whether the dates start late in the first period or stop early in the last. A weekend is no gap."""
    length, slack = _DAYS[size], _DAYS[grain] - 1 + (2 if size == "week" else 0.15 * _DAYS[size])

    def days_in(day: Day) -> float:
        if size == "week":
            return (day.ordinal + (1 if day.is_solar_hijri else -1)) % 7
        return (day.month - 1) % round(length / _DAYS["month"]) * _DAYS["month"] + day.day - 1

    if _DAYS[grain] >= _DAYS["month"]:
        return days_in(first) >= _DAYS[grain], length - days_in(last) > 1.5 * _DAYS[grain]
    return days_in(first) > slack - (size == "week"), length - 1 - days_in(last) > slack


def _grain(days: list[Day]) -> str:
    """The step between the dates: monthly figures are often dated the first or the last of the month."""
    stated = max((day.grain for day in days), key=_SIZES.index)
    ordinals = np.unique([day.ordinal for day in days])
    if stated != "day" or len(ordinals) < 2:
        return stated
    steps = np.diff(ordinals)
    if len({day.day for day in days}) == 1 or (all(day.day >= 28 for day in days) and steps.min() >= 28):
        months = np.gcd.reduce(np.diff(np.unique(_numbers(days, "month"))))
        return "year" if months % 12 == 0 else "quarter" if months % 3 == 0 else "month"
    return "day" if (steps % 7).any() else "week"


def _numbers(days: list[Day], size: str) -> Indices:
    years, months, _, ordinals = np.array([day[:4] for day in days]).T
    if size == "day":
        return ordinals
    if size == "week":
        # Ordinal 1 is a Monday. The Iranian week starts on Saturday.
        return (ordinals + (1 if days[0].is_solar_hijri else -1)) // 7
    return (12 * years + months - 1) // {"month": 1, "quarter": 3, "year": 12}[size]
