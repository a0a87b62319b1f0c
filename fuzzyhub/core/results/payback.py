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
    """The one-off costs over the saving, with no interest.

    Arguments:
        comparison: What `compare` gave.
        preferences: They hold the costs to open and to close a hub.
        units: Their period turns periods into months and years.
    """
    own = comparison.site_one_off_costs if preferences.one_off_costs_from_sites else {}
    moves = (comparison.opened, preferences.cost_to_open), (comparison.closed, preferences.cost_to_close)
    one_off = comparison.size_one_off_cost + sum(own.get(hub, usual) for hubs, usual in moves for hub in hubs)
    periods = one_off / comparison.saving if comparison.saving > 0 else None
    if (in_a_year := units.periods_per_year) is None:
        return Payback(one_off, None, periods, None)
    return Payback(one_off, comparison.saving * in_a_year, periods, periods and 12 * periods / in_a_year)
