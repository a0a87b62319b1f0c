"""Dates as working days: Monday to Friday, or in the Iranian calendar Saturday to Wednesday."""

from collections.abc import Sequence

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.io.reading.history.dates import Day, period_label
from fuzzyhub.io.reading.names import counted
from fuzzyhub.io.reading.tables.table import Table

WORKING_PERIODS = ("working-day", "night")
# A year has some 261 weekdays and 252 working days. Far more idle weekdays than that are no holidays.
_MOST_HOLIDAYS = 0.1


def working_days(table: Table, days: Sequence[Day]) -> tuple[Indices, tuple[str, ...]]:
    """Each date's position among the working days, and their labels. A weekend's flow goes with the next one."""
    ordinals = np.array([day.ordinal for day in days])
    span = np.arange(ordinals.min(), ordinals.max() + 1)
    working = span[~_is_weekend(span, days[0])]
    is_busy = np.isin(working, ordinals)
    if not is_busy.any():
        raise table.error("every date is on a weekend, so there is no working day.", table.option("period", "week"))
    if 0 < (holidays := int((~is_busy).sum())) <= max(2, _MOST_HOLIDAYS * len(working)):
        working = working[is_busy]
        table.note(f"{counted(holidays, 'weekday')} without any shipment counted as holidays, and not as zero.")
    if weekends := len(np.unique(ordinals[_is_weekend(ordinals, days[0])])):
        table.warn(f"the shipments of {counted(weekends, 'weekend day')} were added to the next working day.")
    positions = np.minimum(np.searchsorted(working, ordinals), len(working) - 1)
    return positions, tuple(period_label(int(ordinal), "day") for ordinal in working)


def note_idle_weekends(table: Table, days: Sequence[Day]) -> None:
    """The mean day of a weekday operation is two sevenths below any day on which it works."""
    ordinals = np.array([day.ordinal for day in days])
    if np.ptp(ordinals) >= 7 and not _is_weekend(ordinals, days[0]).any():
        cause = "nothing moves on weekends, which count as zero. Read it by the working day to leave them out."
        table.warn(cause, table.option("period", "working-day"))


def _is_weekend(ordinals: Indices, calendar: Day) -> np.ndarray:
    # Ordinal 1 is a Monday.
    return (ordinals + (1 if calendar.is_solar_hijri else -1)) % 7 >= 5
