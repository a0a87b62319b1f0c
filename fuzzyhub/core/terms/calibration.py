"""Calibration: one factor on the legs that the charges cover."""

from dataclasses import dataclass
from typing import Self

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.terms.term import Inputs, Term
from fuzzyhub.core.terms.traffic import LegKind


@dataclass(frozen=True, eq=False)
class Calibration(Term):
    """A ledger of deliveries covers the last leg. Any other charges cover a shipment from door to door."""

    name = "calibration"
    factor: float
    only_deliveries: bool

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        ledger, factor = given.dataset.ledger, given.settings.calibration
        return None if factor == 1 else cls(factor, bool(ledger and ledger.of_deliveries))

    def unit_costs(self, kind: LegKind, starts: Indices, ends: Indices, costs: Matrix) -> Matrix:
        return costs if self.only_deliveries and kind != "delivery" else self.factor * costs
