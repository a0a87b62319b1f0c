"""A lower bound for a region: each row's need to be served is priced, and so are the plants, the floor and transfers.

What is left falls apart into one knapsack for each option of each candidate. The bound holds at any multipliers.
"""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.networks.sourcing import ratio_range, useful_pairs
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.supply import kernels
from fuzzyhub.solve.supply.tables import CLOSED, Region, SupplyTables

_NEWEST_WEIGHT = 0.06
_MISSES_BEFORE_SHORTENING = 6
_SHORTEST_STEP = 1e-4
_WORK_OF_A_CALL = 5000


@dataclass(frozen=True, eq=False)
class Cut:
    """No design costs less than `constant`, its options' `values`, and the `plant_values` of the plants that run."""

    constant: float
    values: Matrix
    plant_values: Vector


@dataclass(frozen=True, eq=False)
class Ascent:
    """The best bound of a region and its multipliers, with how often each option and each plant was chosen lately."""

    bound: float
    multipliers: Vector
    options: Matrix
    running: Vector
    step: float


class Relaxation:
    """The multipliers are each row's worth, then prices on plants, their products, passing hubs and far volume.

    `work` counts the pairs of a candidate and a row that were looked at. It stands for time, and lets runs repeat.
    """

    def __init__(self, tables: SupplyTables) -> None:
        self.tables, self._fixed = tables, tables.case.problem.plants.fixed
        (count, width), rows, goods = tables.rooms.shape, len(tables.volumes), tables.commodities
        self._sources, shape = _sources(tables), (count, len(goods.product))
        self._inbound = kernels.Inbound(
            np.zeros(shape), np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape, np.int64)
        )
        self._ends = np.cumsum([rows, len(self._fixed), tables.product_rooms.size, count * len(tables.wanted)]).tolist()
        self._slope, self._chosen = np.zeros(self._ends[-1] + 1), np.zeros(count, np.int64)
        self._price_inbound(np.zeros(len(self._slope)), tables.root)
        floor = self._inbound.ready.copy()
        least = tables.deliveries + floor @ goods.amounts.T
        self.least = np.where(least < 1e-30 * kernels.UNREACHABLE, least, np.inf)
        passes = np.bincount(self._sources.firsts, self._sources.passes, count) > 0
        self._hubs = kernels.Hubs(
            *(self.least, floor, goods.amounts, tables.far, tables.weights, tables.owners),
            *(passes[:, None] * tables.wanted, tables.option_costs, tables.rooms, float(tables.stock_rate)),
        )
        items = np.zeros((count, rows + len(tables.wanted)), np.int64)
        values, parts, margins = np.zeros((3, count, width))
        self._packed = kernels.Packed(values, items, np.zeros((count, width), np.int64), parts, margins)
        self._spare = np.zeros((2, max(items.shape[1], *shape)))
        self._scales, self.work = self._step_scales(), 0.0

    def first_multipliers(self) -> Vector:
        """Each row is worth its cheapest hub, if that were full."""
        tables = self.tables
        rooms = np.maximum(np.minimum(tables.rooms, tables.total / tables.case.problem.rules.fewest), 1e-300)
        by_unit = np.min(tables.option_costs / rooms + tables.stock_rate / np.sqrt(rooms), axis=1)
        multipliers = np.zeros(len(self._slope))
        worth = (self.least + np.minimum(by_unit, 1e100)[:, None] * tables.volumes).min(axis=0)
        multipliers[: len(worth)] = np.where(worth < 1e50, worth, 0.0)
        paid = (self._fixed > 0) & (tables.plant_rooms > 0)
        if paid.all():
            self._parts(multipliers)[1][:] = price = (self._fixed / tables.plant_rooms).min()
            multipliers[: len(worth)] += price * tables.volumes
        return multipliers

    def carried_over(self, multipliers: Vector, source: SupplyTables) -> Vector:
        """Those of another case of the same problem, for this one's volumes."""
        carried, volumes = multipliers.copy(), self.tables.volumes + self.tables.first_volumes / 3
        before = source.volumes + source.first_volumes / 3
        carried[: len(volumes)] *= np.divide(volumes, before, out=np.ones(len(volumes)), where=before > 0)
        return carried

    def ascend(self, region: Region, start: Vector, cutoff: float, steps: int, stop: Stop, step: float = 0.1) -> Ascent:
        """The volume algorithm of Barahona and Anbil (2000). It ends early once the bound reaches the cutoff."""
        best, trial, every = start.copy(), start.copy(), np.arange(len(self._chosen))
        bound, running = self.value(best, region)
        direction, options, shares, misses = self._slope.copy(), np.zeros(region.options.shape), running * 1.0, 0
        options[every, self._chosen] = 1.0
        for done in range(steps):
            if bound >= cutoff or step < _SHORTEST_STEP or (done % 16 == 15 and stop()):
                break
            size = abs(bound) or 1.0
            length = step * max(min(cutoff - bound, 0.1 * size), 0.005 * size)
            if not kernels.step_from(best, direction, self._scales, self._ends[0], length, trial):
                break
            value, running = self.value(trial, region)
            weight = max(_NEWEST_WEIGHT, 1 / (done + 2))
            agreement = kernels.blend(direction, self._slope, self._scales, weight)
            options *= 1 - weight
            options[every, self._chosen] += weight
            shares += weight * (running - shares)
            if value > bound:
                best, trial, bound, misses = trial, best, value, 0
                step = min(step * (1.25 if agreement >= 0 else 1.05), 2.0)
            elif (misses := misses + 1) >= _MISSES_BEFORE_SHORTENING:
                step, misses = step * 0.66, 0
        return Ascent(bound, best, options, shares, step)

    def value(self, multipliers: Vector, region: Region) -> tuple[float, np.ndarray]:
        """The bound at these multipliers, and the plants that then run. It leaves the slope and the choices behind."""
        tables, rules = self.tables, self.tables.case.problem.rules
        constant, plant_values = self._pack(multipliers, region)
        value = kernels.choose_options(
            self._packed.values, region.options, rules.fewest, rules.most, self._chosen, self._spare
        )
        running = region.must | (region.may & (plant_values < 0))
        if value == np.inf:
            return value, running
        unserved, by_plant, made, passed = self._parts(self._slope)
        self._slope[:], unserved[:] = 0.0, 1.0
        found = self._hubs, self._sources, self._inbound, self._packed, self._chosen
        self._slope[-1] = kernels.tally(*found, unserved, made, passed, self._spare[0]) - tables.far_room
        by_plant[:] = made.sum(axis=1) - tables.plant_rooms * running
        made -= tables.product_rooms
        return constant + value + float(plant_values @ running), running

    def cut(self, multipliers: Vector, region: Region) -> Cut:
        """It holds for the designs of the region. Being closed is worth nothing."""
        constant, plant_values = self._pack(multipliers, region)
        values = np.column_stack([self._packed.values, np.where(region.options[:, CLOSED], 0.0, np.inf)])
        return Cut(constant, values, plant_values)

    def priced_costs(self, multipliers: Vector, region: Region) -> tuple[Matrix, Vector]:
        """[living candidate, row]: the costs with the supply at its prices. Then the price of each one's room."""
        alive = region.alive
        self._pack(multipliers, region)
        costs = self.tables.deliveries[alive] + self._inbound.ready[alive] @ self._hubs.amounts.T
        margins = self._packed.margins[alive, self._packed.values[alive].argmin(axis=1)]
        return np.where(costs < 1e-30 * kernels.UNREACHABLE, costs, np.inf), margins

    def _pack(self, multipliers: Vector, region: Region) -> tuple[float, Vector]:
        tables, (worth, by_plant, by_product, tolls) = self.tables, self._parts(multipliers)
        self._price_inbound(multipliers, region)
        self.work += _WORK_OF_A_CALL + np.count_nonzero(region.options[:, 0] | ~region.options[:, CLOSED]) * len(worth)
        far_price = multipliers[-1]
        kernels.pack_hubs(
            self._hubs, region.options, self._inbound.ready, worth, far_price, tolls, self._packed, self._spare
        )
        constant = worth.sum() - np.vdot(by_product, tables.product_rooms) - far_price * tables.far_room
        return float(constant), self._fixed - by_plant * tables.plant_rooms

    def _price_inbound(self, multipliers: Vector, region: Region) -> None:
        _, by_plant, by_product, tolls = self._parts(multipliers)
        alive, prices = np.asarray(region.options[:, :CLOSED].any(axis=1)), by_plant[:, None] + by_product
        kernels.cheapest_inbound(self._sources, alive, region.may, prices, tolls, self._inbound)

    def _parts(self, vector: Vector) -> tuple[Vector, Vector, Matrix, Matrix]:
        (rows, plants, products, tolls), width = self._ends, len(self.tables.wanted)
        by_product, passing = vector[plants:products].reshape(-1, width), vector[products:tolls].reshape(-1, width)
        return vector[:rows], vector[rows:plants], by_product, passing

    def _step_scales(self) -> Vector:
        """Each price for a unit moves with the share by which its rule is broken. One that cannot bind has none."""
        tables, scales = self.tables, np.zeros(len(self._slope))
        rows, by_plant, by_product, passing = self._parts(scales)
        usual = tables.total / len(rows) or 1.0
        rows[:] = tables.volumes + 0.1 * usual
        makeable = np.isfinite(tables.case.problem.plants.premiums) * tables.wanted
        by_plant[:] = ((tables.plant_rooms < makeable.sum(axis=1)) | (self._fixed > 0)) / (tables.plant_rooms + usual)
        by_product[:] = (tables.product_rooms < makeable) / (tables.product_rooms + usual)
        passing[:] = (self._hubs.passing > 0) / (self._hubs.passing + usual)
        scales[-1] = tables.far.any() / (tables.far_room + usual)
        return scales


def _sources(tables: SupplyTables) -> kernels.Sources:
    problem, goods = tables.case.problem, tables.commodities
    legs, through, is_useful = useful_pairs(problem, tables.sites, ratio_range(tables.case))
    pairs: tuple[Indices, ...] = np.nonzero(is_useful.any(axis=0) | np.eye(len(through), dtype=bool))
    firsts, seconds = (np.ascontiguousarray(ends) for ends in pairs)
    first_costs = np.ascontiguousarray(legs[:, None, :] + problem.plants.premiums[:, :, None])
    passes = (firsts != seconds) | (not tables.is_throughput)
    return kernels.Sources(first_costs, firsts, seconds, through[firsts, seconds], passes, goods.product, goods.first)
