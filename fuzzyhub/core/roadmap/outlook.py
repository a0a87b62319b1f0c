"""What a roadmap assumes and must keep to, beyond its scenario's settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, NamedTuple

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.values import site_list
from fuzzyhub.core.choices.kinds import BySite, Number, Renaming, Scalings
from fuzzyhub.core.data.edits import EVERY_SITE, Scaling

_RATE = Number("share", low=-0.9, high=1)
_YEAR = Number(low=1, high=100, whole=True)
_NUMBERS = {
    "alpha": (Number(high=1), "roadmap's level (α)"),
    "max_changes": (Number(high=10_000, whole=True), "most changes in a year"),
    "service_from": (_YEAR, "year from which the service floor holds"),
    "tail_years": (Number(high=100, whole=True), "number of tail years"),
    "growth_doubt": (Number("share", high=0.5), "doubt about the growth"),
}


class Growth(NamedTuple):
    """A share a year, for each lane that starts or ends at one of the sites. They are given as for a `Scaling`."""

    sites: tuple[str, ...]
    rate: float
    column: str = ""

    def after(self, years: int) -> Scaling:
        return Scaling(self.sites, (1 + self.rate) ** years, self.column)


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """Years count from 1.

    Args:
        growth: A share a year for all lanes, or (sites, share) or (values, share, column) entries, which multiply.
        alpha: The level to plan each year at. By default the recommended one, or the crisp plan.
        max_changes: The most changes in each year. By default that of the settings.
        keep_until: Site → the year to whose end one of today's hubs must stay.
        not_before: Site → the first year in which it may be a hub.
        service_from: The first year in which the service floor holds.
        tail_years: For how many further years the last year's running cost goes on.
        growth_doubt: The first year's moves are tried again with this much less growth a year, and this much more.
    """

    growth: tuple[Growth, ...] = ()
    alpha: float | None = None
    max_changes: int | None = None
    keep_until: Mapping[str, int] = field(default_factory=dict)
    not_before: Mapping[str, int] = field(default_factory=dict)
    service_from: int = 1
    tail_years: int = 0
    growth_doubt: float = 0.03

    def __post_init__(self) -> None:
        object.__setattr__(self, "growth", _growths(self.growth))
        for name, noun in (("keep_until", "last year of the lease"), ("not_before", "earliest year")):
            object.__setattr__(self, name, BySite(_YEAR, noun).tidy(getattr(self, name), noun))
        for name, (kind, noun) in _NUMBERS.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, kind.tidy(value, noun))

    def with_more_growth(self, rate: float) -> "Outlook":
        return replace(self, growth=(*self.growth, Growth((EVERY_SITE,), rate)))

    def renamed(self, names: Renaming) -> "Outlook":
        """With some sites under new names, and without all that it says of sites named None."""
        moved = Scalings().renamed([Scaling(*one) for one in self.growth], names)
        keep_until, not_before = (BySite(_YEAR, "").renamed(one, names) for one in (self.keep_until, self.not_before))
        return replace(self, growth=tuple(Growth(*one) for one in moved), keep_until=keep_until, not_before=not_before)


def _growths(given: Any) -> tuple[Growth, ...]:
    entries = (
        [(EVERY_SITE, given)] if isinstance(given, Real) else given.items() if isinstance(given, Mapping) else given
    )
    try:
        listed = [Growth(*entry) for entry in entries]
    except TypeError:
        raise InputError(f'Growth is a share, or entries such as (("A", "B"), 0.03). It cannot be {given!r}.') from None
    tidy = (Growth(site_list(sites), _RATE.tidy(rate, "growth a year"), str(column)) for sites, rate, column in listed)
    return tuple(one for one in tidy if one.rate and one.sites)
