"""Deliveries priced by the formula that was fitted to the ledger."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.ledger import Fit, Formula
from fuzzyhub.core.terms.delivery_tariff import DeliveryTariff, shipments_for
from fuzzyhub.core.terms.term import Inputs

_NO_CHARGES = Fit(fault="the shipments have no charges that were read as a cost.")


@dataclass(frozen=True, eq=False)
class FittedTariff(DeliveryTariff):
    """The formula is scaled so that the ledger's priced rows add up to what was paid."""

    name = "a fitted tariff"
    formula: Formula

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        if not given.settings.fit_tariff:
            return None
        ledger = shipments_for(given, "A fitted tariff", "fit_tariff")
        fit = ledger.fits.get(given.geography.source or "straight", _NO_CHARGES)
        if fit.formula is None:
            raise InputError(Notice(f"No tariff can be fitted: {fit.fault}", options=["fit_tariff"]))
        km, quantities = ledger.distances(given.geography)[ledger.priced], ledger.quantities[ledger.priced]
        # A road factor makes every leg longer, and the same charges then mean less for each km.
        formula = replace(fit.formula, b=float(fit.formula.b * fit.mean_km / km.mean()))
        formula = formula.times(float(ledger.charges[ledger.priced].sum() / formula.price(km, quantities).sum()))
        return cls(given.geography, ledger, given.settings.direct is None, False, formula)

    def price(self, km: Vector, quantities: Vector) -> Vector:
        return self.formula.price(km, quantities)

    def mix_prices(self, mixes: Indices, km: Matrix) -> Matrix:
        """A mix's smallest shipments pay the minimum. Running sums give the rest, however many they are."""
        keys, sums, starts, width = self._by_size
        slope = self.formula.a + self.formula.b * km
        smallest_paying = np.minimum(self.formula.minimum / np.maximum(slope, 1e-300), width / 2)
        first_paying = np.searchsorted(keys, mixes * width + smallest_paying)
        return self.formula.minimum * (first_paying - starts[mixes]) + slope * (
            sums[starts[mixes + 1]] - sums[first_paying]
        )

    @cached_property
    def _by_size(self) -> tuple[Vector, Vector, Indices, float]:
        """The shipments in order of mix and q^e: a key for each, the running sum of q^e, and where each mix starts.

        The last figure is the distance between the keys of two mixes.
        """
        mixes, sizes = self.mixes.of_shipments, self.mixes.quantities**self.formula.e
        width = 4 * float(sizes.max())
        order = np.argsort(keys := mixes * width + sizes)
        return keys[order], np.append(0, sizes[order].cumsum()), np.append(0, np.bincount(mixes).cumsum()), width
