"""The usual spellings of a date."""

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from fuzzyhub.io.reading.history.months import month_number
from fuzzyhub.io.reading.names import loose_words

TIME_OF_DAY = r"(?i)(T|,? +|:)\d{1,2}:\d\d.*$|[ -]\d\d\.\d\d\.\d\d(\.\d+)?$|^\d{1,2}:\d\d(:\d\d)?( ?[ap]m)?,? +"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?(\d{4}|\d\d)\.?")
_EXCEL_EPOCH = date(1899, 12, 30)
_EXCEL_DAYS = range(20_000, 80_000)
_SOLAR_HIJRI_YEARS = range(1300, 1500)
# The day before 1 Farvardin 1400, in the count of `date.toordinal`.
_EVE_OF_1400 = date(2021, 3, 20).toordinal()


class Day(NamedTuple):
    """The first day of what a cell names, and whether that is a day, week, month, quarter or year."""

    year: int
    month: int
    day: int
    ordinal: int
    grain: str = "day"

    @property
    def is_solar_hijri(self) -> bool:
        return self.year in _SOLAR_HIJRI_YEARS


def day_and_month(text: str) -> tuple[int, int] | None:
    """The two numbers of a date such as 01/02/2024, whose order the text alone does not give."""
    found = _DAY_AND_MONTH.fullmatch(text)
    return (int(found[1]), int(found[2])) if found else None


def parse_date(text: str, order: str = "day-first") -> Day | None:
    with suppress(ValueError, OverflowError):
        return _numeric_date(text, order) or _named_date(_WEEKDAY.sub("", text.lower()))
    return None


def is_period_name(header: str) -> bool:
    """Whether a header is a month, a week or a date. A bare number is so only if it could be a recent year."""
    if header.isdecimal():
        return bool(re.fullmatch(r"(19|20)\d\d", header))
    is_step = re.fullmatch(r"(q[1-4]|(week|wk|kw) ?\d+)\b.*", header, re.IGNORECASE)
    return bool(is_step or month_number(header) or parse_date(header) or parse_date(header, "month-first"))


def period_label(number: int, size: str) -> str:
    """The name of a period, given by the count of such periods since the calendar began."""
    if size == "day":
        return date.fromordinal(number).isoformat()
    if size == "week":
        return "{}-W{:02}".format(*date.fromordinal(7 * number + 1).isocalendar())
    if size == "year":
        return str(number)
    return f"{number // 12}-{number % 12 + 1:02}" if size == "month" else f"{number // 4}-Q{number % 4 + 1}"


def _numeric_date(text: str, order: str) -> Day | None:
    if found := _DAY_AND_MONTH.fullmatch(text):
        first, second, last = map(int, found.groups())
        if order == "year-first":
            return _day(first, second, last)
        return _day(last, *((second, first) if order == "day-first" else (first, second)))
    if found := re.fullmatch(r"(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?", text) or re.fullmatch(
        r"(\d{4})(\d\d)(\d\d)(?:T?\d{6})?", text
    ):
        return _day(int(found[1]), int(found[2]), int(found[3]))
    if found := re.fullmatch(r"(\d{4})(?:[-/.mM年]|(?=\d\d$))(\d\d?)月?", text):
        return _day(int(found[1]), int(found[2]), 1, "month")
    if found := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return _day(int(found[2]), int(found[1]), 1, "month")
    if re.fullmatch(r"(1[349]|20)\d\d", text):
        return _day(int(text), 1, 1, "year")
    if (found := re.fullmatch(r"(\d{5})([.,]\d+)?", text)) and int(found[1]) in _EXCEL_DAYS:
        return _day(*(_EXCEL_EPOCH + timedelta(int(found[1]))).timetuple()[:3])
    return None


def _named_date(text: str) -> Day | None:
    if found := re.fullmatch(r"(\d{4})?[-/ ]?(q|w|wk|week|kw|cw) ?(\d\d?)[-/, ]*((?(1)|\d{4}))", text):
        year, number = int(found[1] or found[4]), int(found[3])
        if found[2] == "q":
            return _day(year, 3 * number - 2, 1, "quarter")
        monday = date.fromisocalendar(year, number, 1)
        return _day(monday.year, monday.month, monday.day, "week")
    spaced = re.sub(r"(\d+)(?:(?:st|nd|rd|th|er)\b)?", r" \1 ", text)
    words = [word for word in loose_words(spaced) if word not in ("de", "of")]
    months = [month for word in words if (month := month_number(word))]
    numbers = [int(word) for word in words if word.isdecimal()]
    if len(months) != 1 or len(words) != len(numbers) + 1 or len(numbers) not in (1, 2):
        return None
    if len(numbers) == 1:
        # "Jan-24" is how a spreadsheet shows a month, and "24-Jan" a day without its year.
        return _day(numbers[0], months[0], 1, "month") if words[0].isalpha() or numbers[0] > 31 else None
    day, year = numbers[::-1] if numbers[0] > 31 else numbers
    return _day(year, months[0], day)


def _day(year: int, month: int, day: int, grain: str = "day") -> Day:
    if year < 100:
        year += 2000 if year < 70 else 1900
    if year in _SOLAR_HIJRI_YEARS and 1 <= month <= 12 and 1 <= day <= (31 if month <= 6 else 30):
        return Day(year, month, day, _solar_hijri_ordinal(year, month, day), grain)
    if not 1900 <= year <= 2200:
        raise ValueError(year)
    return Day(year, month, day, date(year, month, day).toordinal(), grain)


def _solar_hijri_ordinal(year: int, month: int, day: int) -> int:
    """The Iranian calendar has six months of 31 days, then months of 30, and 8 leap years in 33."""
    leap_days = (8 * year + 21) // 33 - (8 * 1400 + 21) // 33
    return _EVE_OF_1400 + 365 * (year - 1400) + leap_days + 30 * (month - 1) + min(month - 1, 6) + day
