"""A trend or a peak season in the totals of a history."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Matrix, Vector
from fuzzyhub.core.data.lanes import History
from fuzzyhub.core.data.periods import CYCLES

_FEWEST_FOR_A_TREND = 6
_FEWEST_REPEATED = 4
_LEAST_GROWTH = 0.03
_LEAST_PEAK = 0.1
# How many standard errors a figure must be from none to be worth a sentence.
_CLEAR = 3.0
# More for a peak, since the highest of a year's periods is picked.
_CLEAR_PEAK = 4.0


@dataclass(frozen=True)
class Pattern:
    """`growth` is against the same periods a year before if `is_yearly`, and else from the first period to the last.

    `peak` is the position of the latest period of the peak season, which is `peak_lift` above its year's average.
    Whatever is not clear from the noise is None.
    """

    growth: float | None
    is_yearly: bool
    peak: int | None = None
    peak_lift: float | None = None


def pattern_of(history: History) -> Pattern:
    """A season must have come twice, because once cannot tell it from a trend or from chance."""
    totals, cycle = history.flows.sum(axis=1), CYCLES.get(history.unit)
    if cycle is None or len(totals) < cycle + _FEWEST_REPEATED:
        return Pattern(_line_growth(totals), is_yearly=False)
    # Whole years up to the last period. With fewer than two, the first has blanks.
    years = np.append(np.full(cycle, np.nan), totals)[-max(len(totals) // cycle, 2) * cycle :].reshape(-1, cycle)
    repeated = ~np.isnan(years[0])
    alike = years[:, repeated]
    if not alike.any(axis=1).all():
        return Pattern(None, is_yearly=True)
    changes = (alike[-1] - alike[-2]) / alike[-2].mean()
    is_growing = abs(changes.mean()) >= max(_LEAST_GROWTH, _CLEAR * changes.std(ddof=1) / np.sqrt(len(changes)))
    growth = float(changes.mean()) if is_growing else None
    # Growth within a year would pass for a peak at its end.
    steady = years / (alike[-1].mean() / alike[0].mean()) ** (np.arange(cycle) / cycle / (len(years) - 1))
    lifts = _lifts(steady, repeated)
    season = int(np.nanmean(lifts, axis=0).argmax())
    least = max(_LEAST_PEAK, _CLEAR_PEAK * np.sqrt(lifts[:, repeated].var(axis=0, ddof=1).mean() / len(years)))
    if not repeated[season] or lifts[:, season].min() < _LEAST_PEAK / 2 or lifts[:, season].mean() < least:
        return Pattern(growth, is_yearly=True)
    return Pattern(growth, True, len(totals) - cycle + season, float(_lifts(years, repeated)[:, season].mean()))


def _lifts(years: Matrix, repeated: Mask) -> Matrix:
    """How far each period is above its year's average. A year's blanks are taken to follow the last year's shape."""
    levels = years[:, repeated].mean(axis=1, keepdims=True)
    return years / (levels * years[-1].mean() / levels[-1]) - 1


def _line_growth(totals: Vector) -> float | None:
    if len(totals) < _FEWEST_FOR_A_TREND:
        return None
    times = np.arange(len(totals)) - (len(totals) - 1) / 2
    slope = float(times @ totals / (times @ times))
    line = totals.mean() + slope * times
    error = np.sqrt(((totals - line) ** 2).sum() / (len(totals) - 2) / (times @ times))
    if line.min() <= 0 or abs(slope) <= _CLEAR * error or abs(line[-1] / line[0] - 1) < _LEAST_GROWTH:
        return None
    return float(line[-1] / line[0] - 1)
