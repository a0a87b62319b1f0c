"""A region as one programme for HiGHS. Chords stand for the square root of stock, and lie below it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Vector
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.sourcing import ratio_range, ways_to
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.program import Answer, Program
from fuzzyhub.solve.supply.tables import CLOSED, Region, SupplyTables

# In living candidates × rows. HiGHS would not finish a larger one.
LARGEST_PROGRAMME = 60_000
_OBJECTIVE_SIZE = 1e6
_MOST_ROWS_WITH_EXACT_SHARES = 24
_FIRST_CHORDS = 3


class RegionModel:
    """`size` is about the cost of a network. With none, the programme seeks only the least volume that is far.

    A hub takes one piece: an option with one chord, whose ends include the `bends[candidate]`. Only the pairs
    `kept[living candidate, row]` are offered, so the bound holds for the region only if all are. Where every choice
    is made already, it is a linear programme unless it must give a bound.
    """

    def __init__(
        self,
        tables: SupplyTables,
        region: Region,
        size: float | None,
        bends: Sequence[Sequence[float]] = (),
        kept: Mask | bool = True,
        must_bound: bool = True,
    ) -> None:
        self.tables, self._region, self._alive, self._program = tables, region, region.alive, Program()
        self._unit = tables.total / len(tables.volumes) or 1.0
        self._money = _OBJECTIVE_SIZE / size if size else 0.0
        self._far_price = 0.0 if size else _OBJECTIVE_SIZE / tables.expected_total
        self._is_whole = must_bound or tables.is_tied or not region.is_one_design
        self._add_hubs(bends)
        self._add_deliveries(kept)
        self._add_supply()

    def solve(self, stop: Stop, gap: float, cutoff: float = np.inf, most_nodes: int | None = None) -> Answer:
        scale = self._money or self._far_price
        answer = self._program.solve(stop, gap, cutoff * scale, most_nodes=most_nodes)
        return replace(answer, bound=answer.bound / scale)

    def network(self, values: Vector) -> Network:
        tables, alive, ways = self.tables, self._alive, self._ways
        options, taken = np.full(len(tables.sites), CLOSED), values[self._pieces] > 0.5
        options[alive[self._piece_hubs[taken]]] = self._piece_options[taken]
        is_open, shares = options[alive] != CLOSED, np.zeros((len(alive), len(tables.volumes)))
        shares[self._slots, self._rows] = values[self._serves]
        amounts = np.bincount(self._flow_ways, values[self._flows], len(ways.plant)).astype(np.float64)
        used = is_open[ways.first] & is_open[ways.second] & (values[self._runs] > 0.5)[ways.plant]
        supply = ways.only(used).sources(
            tables.case.problem, tables.sites[alive], np.where(amounts > 1e-9, amounts, 0.0)[used]
        )
        return replace(tables.network(options, shares[is_open]), supply=supply)

    def far_volume(self, values: Vector) -> float:
        return float(self.tables.far[self._alive[self._slots], self._rows] @ values[self._serves])

    def _add_hubs(self, bends: Sequence[Sequence[float]]) -> None:
        tables, program, alive, rules = self.tables, self._program, self._alive, self.tables.case.problem.rules
        pieces = [
            (slot, option, *chord)
            for slot, hub in enumerate(alive)
            for option in np.flatnonzero(self._region.options[hub, :CLOSED])
            for chord in _chords(tables.rooms[hub, option], tables.stock_rate, bends[hub] if bends else ())
        ]
        slots, options, rooms, intercepts, slopes = np.array(pieces).T
        self._piece_hubs, self._piece_options = slots, options = slots.astype(np.int64), options.astype(np.int64)
        costs = tables.option_costs[alive[slots], options] + intercepts
        self._pieces = program.add_columns(costs * self._money, whole=self._is_whole)
        loads = program.add_columns(slopes * self._unit * self._money, np.inf)
        self._is_hub = program.add_columns(np.zeros(len(alive)), whole=self._is_whole)
        self._is_free = self._region.options[alive, CLOSED]
        program.add_entries(program.add_rows(len(alive), lower=1.0 - self._is_free), self._is_hub)
        program.add_entries(program.add_rows(1, rules.fewest, rules.most), self._is_hub)
        one_piece = program.add_rows(len(alive), 0.0, 0.0)
        program.add_entries(one_piece[slots], self._pieces)
        program.add_entries(one_piece, self._is_hub, -1.0)
        self._at_most(loads, self._pieces, rooms / self._unit)
        self._loads = program.add_rows(len(alive), upper=0.0)
        program.add_entries(self._loads[slots], loads, -1.0)
        # The sum follows from the rest, but HiGHS finds its cuts in it.
        program.add_entries(
            program.add_rows(1, lower=tables.total / self._unit * (1 - 1e-9)), self._pieces, rooms / self._unit
        )

    def _add_deliveries(self, kept: Mask | bool) -> None:
        tables, program, alive = self.tables, self._program, self._alive
        is_own = tables.owners == alive[:, None]
        self._slots, self._rows = slots, rows = np.nonzero(np.isfinite(tables.deliveries[alive]) & (kept | is_own))
        far = tables.far[alive[slots], rows]
        costs = tables.deliveries[alive[slots], rows] * self._money + far * self._far_price
        self._serves = serves = program.add_columns(costs, whole=tables.is_tied)
        program.add_entries(program.add_rows(len(tables.volumes), 1.0, 1.0)[rows], serves)
        program.add_entries(self._loads[slots], serves, tables.weights[rows] / self._unit)
        free = self._is_free[slots]
        self._at_most(serves[free], self._is_hub[slots[free]])
        owners, owned = np.nonzero(is_own)
        serves_itself = np.full(len(tables.volumes), -1)
        serves_itself[owned] = program.add_rows(len(owned), lower=0.0)
        program.add_entries(serves_itself[owned], self._is_hub[owners], -1.0)
        program.add_entries(serves_itself[rows[is_own[slots, rows]]], serves[is_own[slots, rows]])
        if self._money and far.any():
            program.add_entries(program.add_rows(1, upper=tables.far_room / self._unit), serves, far / self._unit)

    def _add_supply(self) -> None:
        tables, program, alive, problem = self.tables, self._program, self._alive, self.tables.case.problem
        is_exact = tables.is_tied and not tables.is_proportional and len(tables.volumes) <= _MOST_ROWS_WITH_EXACT_SHARES
        goods = tables.commodities_by_row if is_exact else tables.commodities
        ways = ways_to(problem, tables.sites[alive], ratio_range(tables.case))
        self._ways = ways = ways.only(self._region.may[ways.plant])
        self._flow_ways, commodity = np.nonzero(ways.product[:, None] == goods.product)
        flowing, amounts, planned = ways.only(self._flow_ways), goods.amounts / self._unit, goods.planned[commodity]
        costs = goods.first[commodity] * flowing.first_costs + planned * flowing.onward
        self._flows = flows = program.add_columns(costs * self._unit * self._money, np.inf)
        balances = program.add_rows(len(alive) * len(goods.product), 0.0, 0.0).reshape(len(alive), -1)
        program.add_entries(balances[flowing.second, commodity], flows)
        pair, drawn = np.nonzero(amounts[self._rows])
        program.add_entries(balances[self._slots[pair], drawn], self._serves[pair], -amounts[self._rows[pair], drawn])
        passes, most = (flowing.first != flowing.second) | (not tables.is_throughput), amounts.sum(axis=0)[commodity]
        program.add_entries(self._loads[flowing.first[passes]], flows[passes], planned[passes])
        by_free_hub = passes & self._is_free[flowing.first]
        self._at_most(flows[by_free_hub], self._is_hub[flowing.first[by_free_hub]], most[by_free_hub])
        self._add_plants(flowing.plant, flowing.product, planned, most, tables.rooms[alive[flowing.first]].max(axis=1))
        if is_exact:
            # A hub's customers all draw on its sources in the same shares. With whole ties, these rows say so.
            shares, keys = (
                program.add_columns(np.zeros(len(ways.plant))),
                ways.second * len(tables.wanted) + ways.product,
            )
            program.add_entries(program.add_rows(len(alive) * len(tables.wanted), upper=1.0)[keys], shares)
            self._at_most(flows, shares[self._flow_ways], most)

    def _add_plants(self, plant: Indices, product: Indices, planned: Vector, most: Vector, hub_rooms: Vector) -> None:
        tables, program, region, flows = self.tables, self._program, self._region, self._flows
        self._runs = program.add_columns(
            tables.case.problem.plants.fixed * self._money, region.may, whole=self._is_whole
        )
        program.add_entries(program.add_rows(len(self._runs), lower=1.0 * region.must), self._runs)
        rooms, by_plant = tables.plant_rooms / self._unit, program.add_rows(len(self._runs), upper=0.0)
        program.add_entries(by_plant[plant], flows, planned)
        program.add_entries(by_plant, self._runs, -rooms)
        program.add_entries(program.add_rows(1, lower=tables.total / self._unit * (1 - 1e-9)), self._runs, rooms)
        by_product = program.add_rows(tables.product_rooms.size, upper=tables.product_rooms.ravel() / self._unit)
        program.add_entries(by_product[plant * len(tables.wanted) + product], flows, planned)
        undecided = ~region.must[plant]
        most = np.minimum(most, np.divide(hub_rooms / self._unit, planned, out=most.copy(), where=planned > 0))
        self._at_most(flows[undecided], self._runs[plant[undecided]], most[undecided])

    def _at_most(self, columns: Indices, others: Indices, times: Vector | float = 1.0) -> None:
        rows = self._program.add_rows(len(columns), upper=0.0)
        self._program.add_entries(rows, columns)
        self._program.add_entries(rows, others, -times)


def _chords(room: float, rate: float, bends: Sequence[float]) -> list[tuple[float, float, float]]:
    """Each one's highest load, its cost at no load, and its slope. The cheapest that holds a load is its own."""
    if not (rate and room):
        return [(room, 0.0, 0.0)]
    loads = np.append(room * np.linspace(0, 1, _FIRST_CHORDS + 1) ** 2, [bend for bend in bends if bend < room])
    loads = np.unique(loads)
    low, high = np.sqrt(loads[:-1]), np.sqrt(loads[1:])
    return list(zip(loads[1:], rate * low * high / (low + high), rate / (low + high), strict=True))
