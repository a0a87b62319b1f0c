"""Handling: a cost for each unit at each hub that it passes."""

from dataclasses import dataclass
from typing import Self

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.terms.site_figures import by_site, site_column
from fuzzyhub.core.terms.term import Inputs, Term


@dataclass(frozen=True, eq=False)
class Handling(Term):
    name = "handling"
    rates: Vector

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        sites, settings = given.dataset.sites, given.settings
        column = site_column(sites.handling, "handling costs", "handling") if settings.handling_from_sites else None
        rates = by_site(sites, settings.handling, column, settings.site_handling, "Handling costs")
        return cls(rates) if rates.any() else None

    def handling_costs(self) -> Vector:
        return self.rates
