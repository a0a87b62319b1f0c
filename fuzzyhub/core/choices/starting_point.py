"""What a solve must know of today, once a horizon or a most for changes makes today count."""

from dataclasses import dataclass

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.values import finite_number, site_list


@dataclass(frozen=True)
class StartingPoint:
    """A `Scenario` fills it in by itself, from its hubs of today, its preferences and the study's units.

    Args:
        hubs: Today's hubs.
        cost_to_open: Paid once for each new hub.
        cost_to_close: Paid once for each of today's hubs that closes.
        costs_from_sites: Use the sites' own costs to open and to close, and the two above for a blank.
        periods_per_year: How many of the flows' periods a year has. By default the data says so, or else it is 1.
    """

    hubs: tuple[str, ...] = ()
    cost_to_open: float = 0.0
    cost_to_close: float = 0.0
    costs_from_sites: bool = False
    periods_per_year: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "hubs", tuple(sorted(site_list(self.hubs))))
        for name in ("cost_to_open", "cost_to_close"):
            object.__setattr__(self, name, finite_number(getattr(self, name), name.replace("_", " ")))
        if min(self.cost_to_open, self.cost_to_close) < 0:
            raise InputError("A one-off cost cannot be negative.")
        if self.periods_per_year is not None:
            count = finite_number(self.periods_per_year, "number of periods in a year")
            if count <= 0:
                raise InputError("The number of periods in a year must be above 0.")
            object.__setattr__(self, "periods_per_year", count)
