"""One-off costs over a horizon: they count in the objective, spread over its periods, but are not in the bill."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.core.data.periods import periods_in_a_year
from fuzzyhub.core.terms.site_states import Built, Steps, at_states, states_of
from fuzzyhub.core.terms.term import Inputs, Term
from fuzzyhub.core.terms.traffic import Traffic


@dataclass(frozen=True, eq=False)
class OneOffCosts(Term):
    """`costs[site, state]` is paid once. `periods` is N·A: what 1 in each period of the horizon is worth today."""

    name = "a horizon"
    costs: Matrix
    periods: float

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        if (years := given.settings.horizon) is None:
            return None
        steps, annuity = Steps.of(given), discount_factors(given.settings.discount, years).sum()
        return cls(steps.from_today(steps.costs), periods_per_year(given) * float(annuity))

    def paid(self, built: Built) -> float:
        return float(at_states(self.costs, states_of(built, len(self.costs))).sum())

    def beside_the_bill(self, traffic: Traffic) -> float:
        return self.paid(traffic) / self.periods


def discount_factors(rate: float, years: int) -> Vector:
    """What 1 at the end of each year is worth today: (1 + r)^−t for t = 1 … T."""
    return (1.0 + rate) ** -np.arange(1.0, years + 1)


def periods_per_year(given: Inputs) -> float:
    """N: as the settings say, else as the data's period says, else 1."""
    start, dataset = given.settings.starting_point, given.dataset
    period = dataset.sites.per.get("flows") or (dataset.lanes.history.unit if dataset.lanes.history else "")
    return (start and start.periods_per_year) or periods_in_a_year(period) or 1.0
