"""A case with pooled demand as arrays, and the parts of its networks that a search tells apart."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.network import Network, Split
from fuzzyhub.core.networks.sourcing import SMALLEST_SHARE
from fuzzyhub.core.networks.ties import nearest_hubs
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE
from fuzzyhub.core.terms.hub_sizes import HubSizes
from fuzzyhub.core.terms.service_floor import SHARE_TOLERANCE, MinService
from fuzzyhub.core.terms.stock import Stock
from fuzzyhub.core.terms.traffic import NO_SIZE

# A candidate's option of not being a hub. As an index, it reads the entry after the last size's.
CLOSED = -1
_KNOT_QUANTILES = (0, 0.1, 0.5, 0.9, 1)


class Design(NamedTuple):
    """Each candidate's option, and whether each plant may run. The deliveries and the supply are left open."""

    options: tuple[int, ...]
    running: tuple[bool, ...]


@dataclass(frozen=True, eq=False)
class Region:
    """A set of designs: the `options[candidate, option]` that are left, and the plants that `may` and `must` run."""

    options: Mask
    may: Mask
    must: Mask

    @classmethod
    def of(cls, design: Design, width: int) -> "Region":
        running = np.array(design.running)
        return cls(np.eye(width, dtype=bool)[list(design.options)], running, running)

    @property
    def alive(self) -> Indices:
        return np.flatnonzero(self.options[:, :CLOSED].any(axis=1))

    @property
    def has_its_hubs(self) -> bool:
        return not self.options[self.alive, CLOSED].any()

    @property
    def is_one_design(self) -> bool:
        return bool((self.options.sum(axis=1) == 1).all() and (self.may == self.must).all())


@dataclass(frozen=True, eq=False)
class Commodities:
    """What the rows draw from the plants: `amounts[row, commodity]`, each of one `product`.

    A unit of a commodity puts `first` on the first leg, and the rest on the others. Rows differ in that ratio, since
    the first leg carries the expected flow. Letting each commodity choose its own plants can only lower the cost.
    """

    amounts: Matrix
    product: Indices
    first: Vector

    @property
    def planned(self) -> Vector:
        return 1 - self.first


class SupplyTables:
    """A row is a customer if those are tied, and otherwise one product of a customer. A candidate has options.

    The options are the sizes and then no size, or else just being a hub. `rooms` and plants' limits are usable ones.
    """

    def __init__(self, case: Case) -> None:
        problem = case.problem
        self.case, self.sites, self.is_tied = case, problem.rules.candidates, problem.rules.ties_destinations
        mix = problem.plants.mix[problem.lanes.destinations]
        if self.is_tied:
            lane, self.mix, part = np.arange(len(mix)), mix, np.ones(len(mix))
        else:
            lane, product = np.nonzero(mix)
            self.mix, part = np.eye(mix.shape[1])[product], mix[lane, product]
        self.customers = problem.lanes.destinations[lane]
        self.volumes, self.first_volumes = case.flows[lane] * part, case.first_flows[lane] * part
        self.total = float(self.volumes.sum())
        self.is_throughput = problem.capacities.basis == "throughput"
        self.weights = self.volumes * self.is_throughput
        places = np.full(len(problem.dataset.sites), -1)
        places[self.sites] = np.arange(len(self.sites))
        self.owners = places[self.customers]
        legs = problem.tariff.last_legs(self.sites[:, None], self.customers)
        self.deliveries = np.where(np.isfinite(legs), np.nan_to_num(legs, posinf=0) * self.volumes, np.inf)
        stock = problem.tariff.term(Stock)
        self.stock_rate = stock.rate if stock else 0.0
        self._read_options()
        self._read_plants()
        self._read_service(problem.flows.expected[lane] * part)

    @cached_property
    def root(self) -> Region:
        problem = self.case.problem
        options = np.column_stack([np.isfinite(self.option_costs), ~problem.rules.required[self.sites]])
        return Region(options, np.ones(len(problem.plants.fixed), bool), problem.plants.fixed == 0)

    @cached_property
    def first_shares(self) -> Vector:
        """What each row has on its first leg, of what it has there and on the next."""
        both = self.first_volumes + self.volumes
        usual = self.first_volumes.sum() / both.sum() if both.any() else 0.5
        return np.divide(self.first_volumes, both, out=np.full(len(both), usual), where=both > 0)

    @cached_property
    def is_proportional(self) -> bool:
        return bool(np.ptp(self.first_shares) < 1e-12)

    @cached_property
    def commodities(self) -> Commodities:
        """A few ratios stand for all. Each row is a blend of the two that are next to its own."""
        shares = self.first_shares
        knots = shares[:1] if self.is_proportional else np.unique(np.quantile(shares, _KNOT_QUANTILES))
        return self._blended(knots, np.array([np.interp(shares, knots, one) for one in np.eye(len(knots))]).T)

    @cached_property
    def commodities_by_row(self) -> Commodities:
        return self._blended(self.first_shares, np.eye(len(self.volumes)))

    def holds(self, design: Design) -> bool:
        """Whether the counts and the sums of the capacities allow it."""
        rules, options = self.case.problem.rules, np.array(design.options)
        hubs, needed = np.flatnonzero(options != CLOSED), self.total * (1 - LOAD_TOLERANCE)
        has_room = self.rooms[hubs, options[hubs]].sum() >= needed and self.plant_rooms @ design.running >= needed
        return bool(has_room and rules.fewest <= len(hubs) <= rules.most)

    def network(self, options: Indices, shares: Matrix) -> Network:
        """With no supply yet. `shares[hub, row]` are for the candidates whose option is not to be closed."""
        problem, places = self.case.problem, np.flatnonzero(options != CLOSED)
        hubs, network = self.sites[places], Network(tuple(self.sites[places].tolist()))
        if problem.tariff.term(HubSizes):
            sizes = np.where(options[places] == self.rooms.shape[1] - 1, NO_SIZE, options[places])
            network = replace(network, sizes=tuple(sizes.tolist()))
        if self.is_tied:
            ties = np.empty(len(problem.dataset.sites), np.int64)
            others = np.setdiff1d(np.arange(len(ties)), self.customers)
            ties[others] = nearest_hubs(problem, hubs, others)
            ties[self.customers], ties[hubs] = hubs[shares.argmax(axis=0)], hubs
            return replace(network, ties=tuple(ties.tolist()))
        shares = np.where(shares > 100 * SMALLEST_SHARE, shares, 0.0)
        rows, slots = np.nonzero(shares.T)
        parts = (shares / shares.sum(axis=0))[slots, rows]
        columns = self.customers[rows], self.mix.argmax(axis=1)[rows], hubs[slots], parts
        return replace(network, splits=tuple(map(Split, *(column.tolist() for column in columns))))

    def design_of(self, network: Network) -> Design:
        plants, options = self.case.problem.plants, np.full(len(self.sites), CLOSED)
        options[np.searchsorted(self.sites, network.hubs)] = np.array(network.sizes or 0) % self.rooms.shape[1]
        running = self.root.must | np.isin(plants.sites, [source.plant for source in network.supply])
        return Design(tuple(options.tolist()), tuple(running.tolist()))

    def _read_options(self) -> None:
        problem, sizes = self.case.problem, self.case.problem.tariff.term(HubSizes)
        capacities, self.option_costs = problem.capacities, problem.tariff.fixed_costs[self.sites, None]
        full = capacities.full[self.sites, None]
        if sizes:
            self.option_costs = self.option_costs + sizes.costs[self.sites]
            full = np.nan_to_num(capacities.own[self.sites, None]) + capacities.added
        self.rooms = np.minimum((1 - capacities.reserve) * full, self.total)

    def _read_plants(self) -> None:
        plants = self.case.problem.plants
        self.wanted = self.volumes @ self.mix
        product_rooms = np.minimum((1 - plants.reserve) * plants.product_capacities, self.wanted)
        self.product_rooms = np.where(np.isfinite(plants.premiums), product_rooms, 0.0)
        self.plant_rooms = np.minimum((1 - plants.reserve) * plants.capacities, self.product_rooms.sum(axis=1))

    def _read_service(self, expected: Vector) -> None:
        """`far[candidate, row]` is the expected volume that would lie beyond the distance, of which `far_room` may."""
        floor, self.expected_total = self.case.problem.tariff.term(MinService), float(expected.sum())
        self.far, self.far_room = np.zeros(self.deliveries.shape), self.expected_total
        if floor:
            self.far = ~floor.are_near(self.sites[:, None], self.customers) * expected
            self.far_room = (1 - floor.share + SHARE_TOLERANCE / 10) * self.expected_total

    def _blended(self, knots: Vector, blend: Matrix) -> Commodities:
        amounts = (self.first_volumes + self.volumes)[:, None, None] * self.mix[:, :, None] * blend[:, None, :]
        product, knot = np.nonzero(amounts.any(axis=0))
        return Commodities(np.ascontiguousarray(amounts[:, product, knot]), product.copy(), knots[knot])
