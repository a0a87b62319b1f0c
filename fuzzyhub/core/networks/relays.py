"""The cheapest relays for given hubs and ties, with no regard to capacities. Today's network and trials get these.

Up to four hubs, they are the cheapest there are. With more, a search of bounded length follows a descent.
"""

from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations

import numpy as np

from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.network import Network, Relay
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.terms.fleet_mix import cheapest_mix
from fuzzyhub.core.terms.whole_trucks import WholeTrucks

# Hubs are given by their slot. A way is the hubs that a pair's flow passes, from the first to the last.
Pair = tuple[int, int]
Way = tuple[int, ...]

_MOST_HUBS_TO_PROVE = 4
_MOST_STEPS = 5000
# The more hubs, the fewer starts, so that a trial on the map stays quick.
_STARTS_TIMES_PAIRS = 150
_CLEARLY_LESS = 1 - 1e-10


def with_cheapest_relays(case: Case, network: Network) -> Network:
    """The network as it is, unless whole trucks run and may be relayed."""
    trucks = case.problem.tariff.term(WholeTrucks)
    if trucks is None or not trucks.relays or len(network.hubs) < 3:
        return network
    plan = _LinePlan(case, replace(network, relays=()), trucks)
    plan.descend()
    plan.search(np.inf if len(network.hubs) <= _MOST_HUBS_TO_PROVE else _MOST_STEPS)
    relayed = sorted((way[0], way[2], way[1]) for way in plan.ways.values() if len(way) == 3)
    return replace(network, relays=tuple(Relay(*(network.hubs[slot] for slot in slots)) for slots in relayed))


class _LinePlan:
    """`ways` has the way of each pair that is placed, and `cost` is that of their trucks and their relays' handling."""

    def __init__(self, case: Case, network: Network, trucks: WholeTrucks) -> None:
        routing, self._fleet = route(case.problem, network), trucks.fleets["transfer"]
        hubs, between = routing.hubs, routing.traffic(case.flows).links["transfer"]
        self._slots, self._handling = range(len(hubs)), case.problem.tariff.handling[hubs].tolist()
        is_usable = np.isfinite(case.problem.tariff.legs("transfer", hubs[:, None], hubs))
        self._prices = self._fleet.prices(hubs[:, None], hubs)
        self._is_usable = (is_usable & np.isfinite(self._prices).all(axis=-1)).tolist()
        pairs = zip(
            np.searchsorted(hubs, between.starts).tolist(), np.searchsorted(hubs, between.ends).tolist(), strict=True
        )
        largest_first = sorted(zip(pairs, between.volumes.tolist(), strict=True), key=lambda entry: -entry[1])
        self._flows = {pair: flow for pair, flow in largest_first if flow > 0 and self._ways_of(pair)}
        self._riders: dict[Pair, dict[Pair, float]] = {line: {} for line in permutations(self._slots, 2)}
        self._line_cost = cache(self._cost_of_line)
        self.ways: dict[Pair, Way] = {}
        self.cost = 0.0

    def descend(self) -> None:
        """From direct lines, and from the cheapest stars, in which one hub relays all. The best result is kept."""
        stars = sorted(self._slots, key=self._start_with)
        results = []
        for centre in (None, *stars[: _STARTS_TIMES_PAIRS // len(stars) ** 2]):
            self._start_with(centre)
            while self._improve():
                pass
            results.append((self.cost, dict(self.ways)))
        self._adopt(min(results, key=lambda result: result[0])[1])

    def search(self, most_steps: float) -> None:
        """Every way of every pair, as far as the cost so far and the cost by the unit allow a better plan."""
        best, lowest, steps, pairs = dict(self.ways), self.cost, 0, list(self._flows)
        by_the_unit = (self._prices / self._fleet.rooms).min(axis=-1)
        by_the_unit = (by_the_unit / 2 if self._fleet.round_trips else by_the_unit).tolist()

        def linear(way: Way) -> float:
            unit_cost = sum(by_the_unit[a][b] for a, b in pairwise(way)) + sum(self._handling[hub] for hub in way[1:-1])
            return self._flows[way[0], way[-1]] * unit_cost

        options = [sorted((linear(way), way) for way in self._ways_of(pair)) for pair in pairs]

        def branch(depth: int, floor: float) -> None:
            nonlocal best, lowest, steps
            if depth == len(pairs):
                best, lowest = dict(self.ways), self.cost
                return
            for cost, way in options[depth]:
                steps, raised = steps + 1, floor + cost - options[depth][0][0]
                if steps > most_steps or raised >= lowest * _CLEARLY_LESS:
                    return
                self._place(pairs[depth], way)
                if self.cost < lowest * _CLEARLY_LESS:
                    branch(depth + 1, raised)
                self._lift(pairs[depth])

        if len(pairs) < 500:  # Python's stack holds no deeper search.
            self._clear()
            branch(0, sum(costs[0][0] for costs in options))
            self._adopt(best)

    def _start_with(self, centre: int | None) -> float:
        self._clear()
        for pair in self._flows:
            ways = self._ways_of(pair)
            self._place(pair, next((way for way in ways if way[1:-1] == (centre,)), ways[0]))
        return self.cost

    def _improve(self) -> bool:
        """Move each pair, and try to close the lines between each two hubs."""
        before = self.cost
        for pair in self._flows:
            self._move([pair], ())
        for a, b in combinations(self._slots, 2):
            for closed in ([(a, b), (b, a)], [(a, b)], [(b, a)]):
                self._move(list({rider: None for line in closed for rider in self._riders[line]}), tuple(closed))
        return self.cost < before * _CLEARLY_LESS

    def _move(self, pairs: list[Pair], closed: tuple[Pair, ...]) -> None:
        """Give each of the pairs its cheapest way that avoids the closed lines, if that lowers the cost."""
        before, old = self.cost, {pair: self._lift(pair) for pair in pairs}
        for pair in pairs:
            ways = [way for way in self._ways_of(pair) if not any(line in closed for line in pairwise(way))]
            self._place(pair, min(ways, key=lambda way: self._cost_with(pair, way), default=old[pair]))
        if not self.cost < before * _CLEARLY_LESS:
            for pair, way in old.items():
                self._lift(pair)
                self._place(pair, way)

    def _ways_of(self, pair: Pair) -> list[Way]:
        start, end = pair
        ways = [(start, end), *((start, hub, end) for hub in self._slots if hub not in pair)]
        return [way for way in ways if all(self._is_usable[a][b] for a, b in pairwise(way))]

    def _cost_with(self, pair: Pair, way: Way) -> float:
        self._place(pair, way)
        cost = self.cost
        self._lift(pair)
        return cost

    def _place(self, pair: Pair, way: Way) -> None:
        self.ways[pair] = way
        for line in pairwise(way):
            self.cost -= self._paid(line)
            self._riders[line][pair] = self._flows[pair]
            self.cost += self._paid(line)
        self.cost += self._flows[pair] * sum(self._handling[hub] for hub in way[1:-1])

    def _lift(self, pair: Pair) -> Way:
        way = self.ways.pop(pair)
        for line in pairwise(way):
            self.cost -= self._paid(line)
            del self._riders[line][pair]
            self.cost += self._paid(line)
        self.cost -= self._flows[pair] * sum(self._handling[hub] for hub in way[1:-1])
        return way

    def _clear(self) -> None:
        for pair in list(self.ways):
            self._lift(pair)
        self.cost = 0.0

    def _adopt(self, ways: dict[Pair, Way]) -> None:
        self._clear()
        for pair, way in ways.items():
            self._place(pair, way)

    def _paid(self, line: Pair) -> float:
        """For a round trip, what both directions cost together."""
        volume = sum(self._riders[line].values())
        if self._fleet.round_trips:
            volume = max(volume, sum(self._riders[line[1], line[0]].values()))
        return self._line_cost(line, volume) if volume else 0.0

    def _cost_of_line(self, line: Pair, volume: float) -> float:
        rooms = self._fleet.rooms.tolist()
        return cheapest_mix(volume, self._fleet.least, rooms, self._prices[line].tolist(), rooms.copy(), rooms.copy())
