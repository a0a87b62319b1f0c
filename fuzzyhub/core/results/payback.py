"""What a change of network saves in a year, and how soon that repays opening and closing hubs."""

from dataclasses import dataclass

from fuzzyhub.core.choices.settings import Preferences
from fuzzyhub.core.results.comparison import Comparison
from fuzzyhub.core.studies.study import Units


@dataclass(frozen=True)
class Payback:
    """`yearly_saving` is None where the period is not known. `periods` is None where nothing is saved."""

    one_off_cost: float
    yearly_saving: float | None
    periods: float | None
    months: float | None


def payback(comparison: Comparison, preferences: Preferences, units: Units) -> Payback:
    """The one-off costs over the saving, with no interest."""
    one_off = len(comparison.opened) * preferences.cost_to_open + len(comparison.closed) * preferences.cost_to_close
    periods = one_off / comparison.saving if comparison.saving > 0 else None
    if (in_a_year := units.periods_per_year) is None:
        return Payback(one_off, None, periods, None)
    return Payback(one_off, comparison.saving * in_a_year, periods, periods and 12 * periods / in_a_year)
