"""A tariff for deliveries: a customer keeps its shipments, and each is priced from whichever hub serves it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector, positions_in
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.geography import Geography
from fuzzyhub.core.data.lanes import lane_keys
from fuzzyhub.core.data.ledger import Ledger
from fuzzyhub.core.terms.term import Inputs, Term
from fuzzyhub.core.terms.traffic import LegKind

_USUAL_SHIPMENTS = 1000


@dataclass(frozen=True, eq=False)
class Mixes:
    """The shipments of each customer. One more mix, the last, stands in for a site that has had none."""

    of_shipments: Indices
    quantities: Vector
    of_sites: Indices

    @classmethod
    def of(cls, ledger: Ledger, site_count: int) -> Self:
        real = ledger.quantities > 0
        customers, quantities = ledger.destinations[real], ledger.quantities[real]
        usual = quantities[:: 1 + len(quantities) // _USUAL_SHIPMENTS]
        of_sites = np.where(np.bincount(customers, minlength=site_count) > 0, np.arange(site_count), site_count)
        return cls(np.append(customers, np.full(len(usual), site_count)), np.append(quantities, usual), of_sites)

    def sums(self, values: Vector) -> Vector:
        return np.bincount(self.of_shipments, values).astype(np.float64)

    @cached_property
    def volumes(self) -> Vector:
        return self.sums(self.quantities)


@dataclass(frozen=True, eq=False)
class DeliveryTariff(Term):
    """The unit cost of the last leg (l, m) is what all of m's shipments cost from l, divided by their volume.

    It replaces δ·c[l, m]. `as_shipped`, as today's network is, a pair of the ledger pays for its own shipments alone.
    Where a plan may not ship direct, today's business still may, and `prices_direct` says that the tariff covers that.
    """

    geography: Geography
    ledger: Ledger
    prices_direct: bool
    as_shipped: bool

    def price(self, km: Vector, quantities: Vector) -> Vector:
        """What each shipment costs."""
        raise NotImplementedError

    def mix_prices(self, mixes: Indices, km: Matrix) -> Matrix:
        """What all the shipments of a mix cost over a distance."""
        raise NotImplementedError

    @cached_property
    def mixes(self) -> Mixes:
        return Mixes.of(self.ledger, len(self.geography.sites))

    @cached_property
    def row_prices(self) -> Vector:
        """Each shipment of the ledger, from the site that sent it."""
        return self.price(self.ledger.distances(self.geography), self.ledger.quantities)

    def unit_costs(self, kind: LegKind, starts: Indices, ends: Indices, costs: Matrix) -> Matrix:
        if kind != "delivery" and not (kind == "direct" and self.prices_direct):
            return costs
        km, mixes = np.broadcast_arrays(self.geography.distance(starts, ends), self.mixes.of_sites[ends])
        prices = self.mix_prices(mixes, np.nan_to_num(km)) / self.mixes.volumes[mixes]
        if self.as_shipped or kind == "direct":
            pairs = self.ledger.pairs
            place, is_listed = positions_in(pairs.keys, lane_keys(starts, ends))
            volumes, paid = pairs.volumes[place], np.bincount(pairs.of_rows, self.row_prices)[place]
            prices = np.divide(paid, volumes, out=np.array(prices), where=is_listed & (volumes > 0))
        return np.where(np.isnan(km), np.nan, prices)


def shipments_for(given: Inputs, what: str, option: str) -> Ledger:
    """The ledger, or an error that says what a tariff lacks."""
    if given.dataset.ledger is None:
        cause = f"{what} prices each shipment, and this data holds none. Read it from a file with a row for each."
        raise InputError(Notice(cause, options=["flows", option]))
    if given.geography.source is None:
        cause = f"{what} needs distances. Add coordinates or a table of distances."
        raise InputError(Notice(cause, options=["distances"]))
    return given.dataset.ledger
