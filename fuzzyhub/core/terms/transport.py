"""Transport by the unit: each kind of leg pays its factor times the unit cost between its two sites."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.data.geography import Geography
from fuzzyhub.core.terms.term import Inputs, Term
from fuzzyhub.core.terms.traffic import LegKind


@dataclass(frozen=True, eq=False)
class Transport(Term):
    """χ·c[j, k] to collect, β·c[k, l] between hubs, δ·c[l, m] to deliver, and γ·c[j, m] direct.

    It is the first term, so no cost comes before it. Where a plan may not ship direct, today's business still may.
    That is priced like the dearer of the local legs.
    """

    name = "transport"
    geography: Geography
    factors: Mapping[LegKind, float]

    @classmethod
    def of(cls, given: Inputs) -> Self:
        chi, beta, delta, direct = (getattr(given.settings, name) for name in ("chi", "beta", "delta", "direct"))
        direct = max(chi, delta) if direct is None else direct
        return cls(given.geography, {"collection": chi, "transfer": beta, "delivery": delta, "direct": direct})

    def unit_costs(self, kind: LegKind, starts: Indices, ends: Indices, costs: Matrix) -> Matrix:
        return np.asarray(self.factors[kind] * self.geography.cost(starts, ends))
