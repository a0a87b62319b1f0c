"""The best ties, relays and trucks for fixed hubs: a mixed-integer programme."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.terms.fleet_mix import ROOM_TOLERANCE
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.lines import NO_RELAY, Layout
from fuzzyhub.solve.lines.tables import LineTables
from fuzzyhub.solve.models.program import Program

# HiGHS's tolerances are absolute, so objectives are scaled to about this size, where they are negligible.
_OBJECTIVE_SIZE = 1e4
# Lowering what is far too dear keeps the bound valid, and the coefficients in a range that HiGHS takes.
_DEAREST = 1e4 * _OBJECTIVE_SIZE


class LineModel:
    """Hubs are given by their slot, and volumes in loads of the largest truck. `size` is a good network's objective.

    Each row's flow is followed from its hub to the hubs of its partners, which gives the volume of each pair of hubs.
    A pair then picks one way for all of it: `via[k, l, r]`, where r = l stands for the direct line.
    """

    def __init__(self, tables: LineTables, hubs: Indices, size: float) -> None:
        self._tables, self._hubs, self._program, self._unit = tables, hubs, Program(), size / _OBJECTIVE_SIZE
        self._load = tables.fleet.rooms.max()
        self._flows = tables.case.flows / self._load
        self._tie_sites()
        self._follow_flows()
        self._choose_ways()
        self._run_lines()

    def solve(self, cutoff: float, gap: float, stop: Stop, most_nodes: int | None) -> tuple[Layout | None, float]:
        """The best network below the cutoff, if one is found, and a bound on the objective of all."""
        fixed = self._tables.arrays.fixed[self._hubs].sum()
        answer = self._program.solve(stop, gap, (cutoff - fixed) / self._unit, most_nodes=most_nodes)
        bound = cutoff if answer.bound >= (cutoff - fixed) / self._unit else answer.bound * self._unit + fixed
        if answer.values is None:
            return None, bound
        via = np.full((len(self._hubs), len(self._hubs)), NO_RELAY)
        relayed = (answer.values[self._takes] > 0.5) & (self._relay != self._end)
        via[self._start[relayed], self._end[relayed]] = self._relay[relayed]
        return Layout(self._hubs, np.where(self._live, answer.values[self._ties], -1.0).argmax(axis=1), via), bound

    def _tie_sites(self) -> None:
        program, costs = self._program, self._tables.tie_costs[:, self._hubs]
        self._live = np.isfinite(costs)
        self._live[self._tables.own_rows[self._hubs]] = np.eye(len(self._hubs), dtype=bool)
        self._ties = np.zeros(costs.shape, np.int64)
        self._ties[self._live] = program.add_columns(self._money(costs[self._live]), whole=True)
        program.add_entries(program.add_rows(len(costs), 1.0, 1.0)[np.nonzero(self._live)[0]], self._ties[self._live])

    def _follow_flows(self) -> None:
        """A column for the share of a row's flow that goes from one hub to another."""
        tables, program, live, count = self._tables, self._program, self._live, len(self._hubs)
        sent = np.bincount(tables.origins, self._flows, len(live))
        sends = live & (sent > 0)[:, None]
        rows, near, far = np.nonzero(np.repeat(sends[:, :, None], count, axis=2))
        handling = tables.arrays.handling[self._hubs]
        rates = handling[near] + np.where(near == far, 0.0, handling[far])
        shares = program.add_columns(self._money(sent[rows] * self._load * rates))
        leaving, arriving = (program.add_rows(live.size, 0.0, 0.0).reshape(live.shape) for _ in range(2))
        program.add_entries(leaving[rows, near], shares)
        program.add_entries(leaving[sends], self._ties[sends], -1.0)
        program.add_entries(arriving[rows, far], shares)
        lanes, slots = np.nonzero(live[tables.destinations] & (self._flows > 0)[:, None])
        origins, ends = tables.origins[lanes], tables.destinations[lanes]
        program.add_entries(arriving[origins, slots], self._ties[ends, slots], -self._flows[lanes] / sent[origins])
        self._pair_volumes = program.add_rows(count * count, 0.0, np.where(np.eye(count).ravel(), np.inf, 0.0)).reshape(
            count, count
        )
        program.add_entries(self._pair_volumes[near, far], shares, sent[rows])
        self._within_capacity = program.add_rows(count, upper=tables.arrays.capacities[self._hubs] / self._load)
        program.add_entries(self._within_capacity[near], shares, sent[rows])
        if tables.arrays.counts_throughput:
            program.add_entries(self._within_capacity[far], shares, sent[rows] * (near != far))

    def _choose_ways(self) -> None:
        tables, program, count = self._tables, self._program, len(self._hubs)
        start, end, relay = np.indices((count, count, count))
        runs = np.isfinite(tables.prices[np.ix_(self._hubs, self._hubs)].sum(axis=-1))
        is_way = np.where(relay == end, runs[start, end], runs[start, relay] & runs[relay, end] & tables.trucks.relays)
        self._start, self._end, self._relay = start, end, relay = np.nonzero(is_way & (start != end) & (start != relay))
        could_trade = self._live[tables.origins].T @ (self._flows[:, None] * self._live[tables.destinations])
        is_relayed = relay != end
        handling = tables.arrays.handling[self._hubs][relay] * is_relayed
        self._carries = program.add_columns(self._money(self._load * handling), np.inf)
        self._takes = program.add_columns(np.zeros(len(start)), whole=True)
        program.add_entries(self._pair_volumes[start, end], self._carries, -1.0)
        if tables.arrays.counts_throughput:
            program.add_entries(self._within_capacity[relay], self._carries, is_relayed * 1.0)
        only_if_taken = program.add_rows(len(start), upper=0.0)
        program.add_entries(only_if_taken, self._carries)
        program.add_entries(only_if_taken, self._takes, -could_trade[start, end])
        # Two hubs whose own sites trade need a way, whatever the ties are. That makes the bound much tighter.
        slots = np.full(len(self._live), count)
        slots[tables.own_rows[self._hubs]] = np.arange(count)
        must_trade = np.zeros((count + 1, count + 1))
        must_trade[slots[tables.origins[self._flows > 0]], slots[tables.destinations[self._flows > 0]]] = 1.0
        one_way = program.add_rows(
            count * count, (must_trade[:count, :count] * ~np.eye(count, dtype=bool)).ravel(), 1.0
        )
        program.add_entries(one_way[start * count + end], self._takes)

    def _run_lines(self) -> None:
        tables, program, fleet, count = self._tables, self._program, self._tables.fleet, len(self._hubs)
        is_relayed = self._relay != self._end
        ways = np.concatenate([np.arange(len(is_relayed)), np.flatnonzero(is_relayed)])
        starts, ends = np.append(self._start, self._relay[is_relayed]), np.append(self._relay, self._end[is_relayed])
        directions, direction = np.unique(starts * count + ends, return_inverse=True)
        starts, ends = np.divmod(directions, count)
        if fleet.round_trips:
            starts, ends = np.minimum(starts, ends), np.maximum(starts, ends)
        lines, line = np.unique(starts * count + ends, return_inverse=True)
        prices = tables.prices[self._hubs[lines // count], self._hubs[lines % count]]
        most = np.maximum(np.ceil(self._flows.sum() * self._load / fleet.rooms), max(fleet.least, 1))
        trucks = program.add_columns(self._money(prices).ravel(), np.tile(most, len(lines)), whole=True).reshape(
            prices.shape
        )
        runs = program.add_columns(np.zeros(len(lines)), whole=True)
        enough_room = program.add_rows(len(directions), upper=ROOM_TOLERANCE)
        program.add_entries(enough_room[direction], self._carries[ways])
        program.add_entries(enough_room[:, None], trucks[line], -fleet.rooms / self._load)
        enough_departures = program.add_rows(len(lines), lower=0.0)
        program.add_entries(enough_departures[:, None], trucks)
        program.add_entries(enough_departures, runs, -max(fleet.least, 1.0))
        runs_if_ridden = program.add_rows(len(ways), upper=0.0)
        program.add_entries(runs_if_ridden, self._takes[ways])
        program.add_entries(runs_if_ridden, runs[line[direction]], -1.0)

    def _money(self, costs: Vector) -> Vector:
        return np.minimum(costs / self._unit, _DEAREST)
