"""Stock: X·√load at each hub, the square-root law of pooled safety stock."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.core.terms.term import Inputs, Term
from fuzzyhub.core.terms.traffic import Amount, Traffic


@dataclass(frozen=True, eq=False)
class Stock(Term):
    """`rate` is X. A hub's load is measured as it is for its capacity."""

    name = "the cost of stock"
    rate: float
    measure: Capacities

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        settings = given.settings
        if not settings.stock_cost:
            return None
        if (settings.allocation or ("origin" if given.dataset.plants is None else "destination")) != "destination":
            cause = "The cost of stock needs each customer to be served from one hub. Choose that, or leave stock out."
            raise InputError(Notice(cause, options=[Option("allocation", "destination")]))
        return cls(settings.stock_cost, Capacities.unlimited(given))

    def items(self, traffic: Traffic) -> Mapping[str, Amount]:
        return {"stock": self.rate * np.sqrt(self.measure.loads(traffic)).sum(axis=-1)}
