"""A history's column of dates or labels, as consecutive periods."""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from fuzzyhub.core.arrays import Indices
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import with_ascii_digits
from fuzzyhub.io.reading.history.dates import TIME_OF_DAY, Day, day_and_month, parse_date
from fuzzyhub.io.reading.names import name_key, shortened
from fuzzyhub.io.reading.options import CHOICES
from fuzzyhub.io.reading.tables.columns import unused
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.vocabulary import date_rank, header_words

_SIZES = CHOICES["period"]
_MOST_LABELS = 100_000
_ENOUGH_PERIODS = 4


@dataclass(frozen=True)
class Periods:
    """Each row's period, counted from 0, and how many there are, empty ones included."""

    of_rows: Indices
    count: int
    unit: str


def read_periods(table: Table, body: Grid) -> Periods:
    column = table.columns["date"]
    texts, positions = _period_texts(table, body)
    day_first = _is_day_first(table, texts)
    days = [parse_date(text, day_first) for text in texts]
    are_dates = any(days) or any(map(day_and_month, texts)) or date_rank(table.headers[column]) == 3
    wrong = np.array([day is None if are_dates else not text for day, text in zip(days, texts, strict=True)])

    def fault(row: int) -> str:
        text = body.text(row, column)
        cause = f'"{shortened(text)}" is not a date' if text else "the date is blank"
        return f"{body.at(row, column)}: {cause}. Write it like 2024-01-31."

    table.report(wrong[positions], fault)
    table.raise_faults()
    if not are_dates:
        return _labelled_periods(table, texts, positions)
    return _dated_periods(table, [day for day in days if day], positions)


def _period_texts(table: Table, body: Grid) -> tuple[list[str], Indices]:
    """The distinct dates without their time of day, and each row's position among them."""
    column = table.columns["date"]
    distinct, positions = body.distinct(body.codes[:, column])
    days = pc.replace_substring_regex(with_ascii_digits(body.texts.take(distinct)), TIME_OF_DAY, "").dictionary_encode()
    if len(days.dictionary) > _MOST_LABELS:
        raise table.error(f'the column "{table.headers[column]}" has too many different values to be dates.')
    texts, rows = days.dictionary.to_pylist(), days.indices.to_numpy()[positions].astype(np.int64)
    years = [other for other in unused(table) if date_rank(table.headers[other]) == 1]
    if not years or any(parse_date(text, True) or day_and_month(text) for text in texts):
        return texts, rows
    # A month, week or quarter with its year in another column.
    table.columns["year"] = years[0]
    words = header_words(table.headers[column])
    letter = "W" if {"week", "wk"} & set(words) else "Q" if "quarter" in words else "" if "month" in words else "#"
    pairs, rows = np.unique(body.codes[:, years[0]].astype(np.int64) * len(texts) + rows, return_inverse=True)
    year_texts = with_ascii_digits(body.texts.take(pairs // len(texts))).to_pylist()
    parts = (texts[pair] for pair in pairs % len(texts))
    return [
        part and f"{year}-{letter * part.isdecimal()}{part}" for year, part in zip(year_texts, parts, strict=True)
    ], rows


def _is_day_first(table: Table, texts: list[str]) -> bool:
    if table.options.date_order:
        return table.options.date_order == "day-first"
    pairs = {text: pair for text in texts if (pair := day_and_month(text))}
    day_first, month_first = (sum(pair[place] > 12 for pair in pairs.values()) for place in (0, 1))
    doubtful = [text for text, (first, second) in pairs.items() if first != second]
    if day_first or month_first or not doubtful:
        return day_first >= month_first
    choices = {"day-first": "the day comes first", "month-first": "the month comes first"}
    raise table.question(f'the date "{doubtful[0]}" can be read in two ways. Which comes first?', "date_order", choices)


def _labelled_periods(table: Table, texts: list[str], positions: Indices) -> Periods:
    """Periods such as 1, 2, 3 or "Spring"."""
    if table.options.period:
        raise table.error(f"the periods are labels, not dates, so they cannot be regrouped by {table.options.period}.")
    if all(text.isdecimal() and len(text) < 6 for text in texts):
        numbers = np.array([int(text) for text in texts])[positions]
    else:
        numbers = np.unique([name_key(text) for text in texts], return_inverse=True)[1][positions]
        table.note("each label of a period counts as one. A period that no row names cannot be seen.")
    numbers -= numbers.min()
    return Periods(numbers, int(numbers.max()) + 1, "period")


def _dated_periods(table: Table, days: list[Day], positions: Indices) -> Periods:
    if len({day.is_solar_hijri for day in days}) > 1:
        raise table.error("the dates mix the Gregorian and the Iranian calendar. Write them all in one.")
    grain = _grain(days)
    size = table.options.period or grain
    if table.options.period is None and grain == "day":
        size = next((size for size in ("month", "week") if np.ptp(_numbers(days, size)) + 1 >= _ENOUGH_PERIODS), "day")
    if _SIZES.index(size) < _SIZES.index(max((day.grain for day in days), key=_SIZES.index)):
        raise table.error(
            f"the dates give only the {grain}, so they cannot be split by {size}. Choose a longer period."
        )
    first, last = min(days), max(days)
    table.note(f"the history runs from {'{}-{:02}-{:02}'.format(*first)} to {'{}-{:02}-{:02}'.format(*last)}.")
    if size != grain:
        table.note(f"the first and the last {size} count in full, so trim the history if it covers only part of them.")
    numbers = _numbers(days, size)
    return Periods((numbers - numbers.min())[positions], int(np.ptp(numbers)) + 1, size)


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
