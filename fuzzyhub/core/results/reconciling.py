"""Today's modelled cost beside what was paid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Vector, positions_in
from fuzzyhub.core.data.ledger import Formula, Ledger
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.terms.delivery_tariff import DeliveryTariff
from fuzzyhub.core.terms.fitted_tariff import FittedTariff

# Totals that differ by more than this are named beside every saving.
TRUSTED_MISMATCH = 0.05
_LEAST_EXPLAINED, _LARGEST_USUAL_ERROR = 0.5, 0.3


@dataclass(frozen=True, eq=False)
class Reconciliation:
    """The ledger's rows with a positive charge, each beside what the model makes of it.

    `paid` and `modelled` are for one period, `factor` is that of the calibration, and `tariff` the fitted formula.
    `ledger` holds those rows alone, `row_costs` is the model's price for each, and `km` its distance or NaN.
    """

    ledger: Ledger
    row_costs: Vector
    km: Vector
    held_out: Mask
    factor: float
    tariff: Formula | None

    @property
    def paid(self) -> float:
        return self.ledger.paid

    @cached_property
    def modelled(self) -> float:
        return float(self.row_costs.sum()) / self.ledger.periods

    @property
    def mismatch(self) -> float:
        """How far the model is above what was paid, as a share of that."""
        return self.modelled / self.paid - 1

    @cached_property
    def usual_error(self) -> float:
        """The median error of a row, as a share of its charge. A fit is judged on the rows that it did not see."""
        return float(np.median(np.abs(self.row_costs / self.ledger.charges - 1)[self._judged]))

    @cached_property
    def explained(self) -> float:
        """The share of the variance in those rows' charges that the model explains, on a logarithmic scale."""
        rows = self._judged & (self.row_costs > 0)
        if rows.sum() < 2:
            return 0.0
        paid, modelled = np.log(self.ledger.charges[rows]), np.log(self.row_costs[rows])
        # Where every charge is the same, a flat price explains all that there is.
        return max(1 - float(np.var(paid - modelled) / max(np.var(paid), 1e-6)), 0.0)

    @property
    def explains_little(self) -> bool:
        return self.explained < _LEAST_EXPLAINED or self.usual_error > _LARGEST_USUAL_ERROR

    def worst_rows(self, count: int) -> Indices:
        """The positions of the rows that are furthest off, in money."""
        return np.argsort(-np.abs(self.row_costs - self.ledger.charges), kind="stable")[:count]

    def totals_by(self, groups: Indices) -> tuple[Indices, Vector, Vector]:
        """For each group of rows: their number, and what was paid and is modelled in one period."""
        paid, modelled = (np.bincount(groups, costs) for costs in (self.ledger.charges, self.row_costs))
        return np.bincount(groups), paid / self.ledger.periods, modelled / self.ledger.periods

    @property
    def _judged(self) -> Mask:
        return self.held_out if self.tariff and self.held_out.any() else np.ones(len(self.ledger), dtype=bool)


def reconciliation(problem: Problem) -> Reconciliation | None:
    ledger = problem.dataset.ledger
    if ledger is None or not ledger.priced.any() or (costs := _row_costs(problem, ledger)) is None:
        return None
    fitted, factor, priced = problem.tariff.term(FittedTariff), problem.settings.calibration, ledger.priced
    km = ledger.distances(problem.geography)[priced]
    formula = fitted.formula.times(factor) if fitted else None
    return Reconciliation(ledger.only(priced), costs[priced], km, ledger.held_out[priced], factor, formula)


def share_beyond_the_ledger(routing: Routing) -> tuple[float, float]:
    """The longest priced shipment, and the share of a network's volume whose last leg is longer."""
    problem, ledger = routing.problem, routing.problem.dataset.ledger
    assert ledger is not None
    longest = float(np.nanmax(ledger.distances(problem.geography)[ledger.priced]))
    links = routing.traffic(problem.flows.expected).links["delivery"]
    is_beyond = problem.geography.distance(links.starts, links.ends) > longest * (1 + 1e-9)
    return longest, float(links.volumes[is_beyond].sum() / problem.flows.expected.sum())


def _row_costs(problem: Problem, ledger: Ledger) -> Vector | None:
    """What the model charges for each row, on the legs that its charge covers."""
    tariff, pairs = problem.tariff.term(DeliveryTariff), ledger.pairs
    if tariff and (ledger.of_deliveries or (tariff.prices_direct and not problem.today.hubs)):
        return problem.settings.calibration * tariff.row_prices
    if ledger.of_deliveries:
        unit_costs = problem.tariff.prices("delivery", pairs.origins, pairs.destinations)
    elif today := today_routing(problem):
        lane, is_modelled = positions_in(problem.lanes.keys, pairs.keys)
        unit_costs = np.where(is_modelled, _lane_transport(today)[lane], 0.0)
    else:
        return None
    return np.nan_to_num(unit_costs)[pairs.of_rows] * ledger.quantities


def _lane_transport(routing: Routing) -> Vector:
    """What a unit of each lane pays on all its legs."""
    paid, along_routes = bill(routing, routing.problem.flows.expected), np.zeros(len(routing.lane))
    for kind, legs in routing.legs.items():
        volumes = paid.traffic.links[kind].volumes
        prices = np.divide(paid.link_costs[kind], volumes, out=routing.prices[kind].copy(), where=volumes > 0)
        along_routes += legs.along_routes(prices)
    return np.bincount(routing.lane, routing.share * along_routes).astype(np.float64)
