"""The periods that flows and figures can be for, and how many of each a year has."""

import math
import re

PERIODS_PER_YEAR = {
    "working day": 252.0,
    "night": 252.0,
    "day": 365.0,
    "week": 52.0,
    "month": 12.0,
    "quarter": 4.0,
    "year": 1.0,
}
DAILY = ("working day", "night", "day")
# The periods whose count in a year is also the length of the seasons' cycle.
CYCLES = {name: int(PERIODS_PER_YEAR[name]) for name in ("week", "month", "quarter")}

_OTHER_WORDS = {
    **dict.fromkeys(("workday", "work day", "weekday", "business day"), "working day"),
    **dict.fromkeys(("annual", "annually", "annum", "yr"), "year"),
    "daily": "day",
    "wk": "week",
}


def period_named(label: str) -> str:
    """The period that a label such as "per week", "monthly" or "working-days" names. Any other label stays."""
    word = label.casefold().replace("-", " ").strip().removeprefix("per ").removeprefix("a ").removesuffix("s")
    name = _OTHER_WORDS.get(word, word.removesuffix("ly"))
    return name if name in PERIODS_PER_YEAR else label


def periods_in_a_year(label: str) -> float | None:
    """None if the label names no period that is known."""
    if several := re.fullmatch(r"([1-9]\d{0,3})-(week|month|quarter|year) period", label):
        return PERIODS_PER_YEAR[several[2]] / int(several[1])
    return PERIODS_PER_YEAR.get(period_named(label))


def periods_covered(own: str, flows: str, in_a_year: float | None = None) -> float | None:
    """How many of the flows' periods a figure for its `own` period covers, or None unless both are known.

    `in_a_year` is the number of the flows' periods in a year, where that is not the usual one.
    """
    in_a_year, own_in_a_year = in_a_year or periods_in_a_year(flows), periods_in_a_year(own)
    if not (in_a_year and own_in_a_year):
        return None
    # What a hub handles in a night, it handles in that day.
    if period_named(own) in DAILY and period_named(flows) in DAILY:
        return 1.0
    return in_a_year / own_in_a_year


def covering_period(periods: float, flows: str, in_a_year: float | None = None) -> str | None:
    """The known period that covers so many of the flows' periods, if there is one."""
    for name in PERIODS_PER_YEAR:
        # Studies of release 2.0.0 have 52.18 weeks in a year.
        if math.isclose(periods_covered(name, flows, in_a_year) or 0, periods, rel_tol=0.005):
            return name
    return None
