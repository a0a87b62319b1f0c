"""Whole trucks by brute force, written from the method alone. It shares no code with the package.

It lists every set of hubs, every tie, every relay, and every mix of trucks on every line.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations, product
from math import ceil, inf

import numpy as np


@dataclass(frozen=True, eq=False)
class TruckModel:
    """Sites are numbers. A truck is (cost for each km, room). A lane has a flow on its first leg and on the rest."""

    km: list
    lanes: dict
    hub_counts: range
    candidates: list
    must: list
    chi: float
    delta: float
    between: tuple
    collection: tuple | None
    delivery: tuple | None
    departures: int
    departure_cost: float
    round_trips: bool
    relays: bool
    handling: list
    opening: list
    capacities: list
    basis: str
    first_limit: float
    last_limit: float

    def optima(self):
        """The best objective of every set of hubs that has a network."""
        sets = (hubs for count in self.hub_counts for hubs in combinations(self.candidates, count))
        values = {hubs: self.best_with(hubs) for hubs in sets if set(self.must) <= set(hubs)}
        return {hubs: value for hubs, value in values.items() if value < inf}

    def best_with(self, hubs):
        free = sorted({site for lane in self.lanes for site in lane} - set(hubs))
        every_tie = (
            dict(zip((*hubs, *free), (*hubs, *chosen), strict=True)) for chosen in product(hubs, repeat=len(free))
        )
        best = inf
        for local, ties in sorted(
            ((self.local_cost(hubs, ties), ties) for ties in every_tie), key=lambda entry: entry[0]
        ):
            if local >= best:
                break
            best = min(best, local + self.transfers(hubs, ties).min())
        return best

    def value(self, hubs, ties, relays):
        """Of one network, whose `relays` map a pair of hubs to a third. It is infinite if it breaks a rule."""
        return self.local_cost(hubs, ties) + self.transfers(hubs, ties, relays).min()

    def local_cost(self, hubs, ties):
        cost = sum(self.opening[hub] for hub in hubs)
        for site, hub in ties.items():
            sent = [flows[0] for lane, flows in self.lanes.items() if lane[0] == site]
            got = [flows[1] for lane, flows in self.lanes.items() if lane[1] == site]
            if (sent and self.km[site][hub] > self.first_limit) or (got and self.km[hub][site] > self.last_limit):
                return inf
            if site == hub:
                continue
            if self.collection is None:
                cost += self.chi * sum(sent) * self.km[site][hub] + self.delta * sum(got) * self.km[hub][site]
            elif self.round_trips:
                cost += self.line((self.collection,), max(sum(sent), sum(got)), site, hub)
            else:
                cost += self.line((self.collection,), sum(sent), site, hub) + self.line(
                    (self.delivery,), sum(got), hub, site
                )
        return cost

    def transfers(self, hubs, ties, relays=None):
        """The cost of lines and handling, with an axis for each pair's choice of way."""
        pairs, volumes, collected = {}, dict.fromkeys(permutations(hubs, 2), 0.0), dict.fromkeys(hubs, 0.0)
        for (origin, end), (_, flow) in self.lanes.items():
            collected[ties[origin]] += flow
            if ties[origin] != ties[end] and flow:
                pairs[ties[origin], ties[end]] = pairs.get((ties[origin], ties[end]), 0) + flow
        passing = dict(collected)
        for axis, ((start, end), flow) in enumerate(pairs.items()):
            stops = [None, *(hub for hub in hubs if hub not in (start, end) and self.relays)]
            stops = stops if relays is None else [relays.get((start, end))]
            passing[end] = passing[end] + flow
            for place, stop in enumerate(stops):
                riding = flow * (np.arange(len(stops)) == place).reshape([-1] + [1] * axis)
                for line in [(start, end)] if stop is None else [(start, stop), (stop, end)]:
                    volumes[line] = volumes[line] + riding
                if stop is not None:
                    passing[stop] = passing[stop] + riding
        cost = np.zeros(())
        for hub in hubs:
            load = passing[hub] if self.basis == "throughput" else collected[hub]
            cost = (
                cost + self.handling[hub] * passing[hub] + np.where(load <= self.capacities[hub] * (1 + 1e-9), 0, inf)
            )
        for start, end in combinations(hubs, 2) if self.round_trips else volumes:
            volume = np.maximum(volumes[start, end], volumes[end, start]) if self.round_trips else volumes[start, end]
            distinct, place = np.unique(volume, return_inverse=True)
            cost = cost + np.array([self.line(self.between, one, start, end) for one in distinct.tolist()])[place]
        return cost

    def line(self, trucks, volume, start, end):
        km, stops = (self.km[start][end] + self.km[end][start], 2) if self.round_trips else (self.km[start][end], 1)
        return cheapest_trucks(
            tuple((cost * km + stops * self.departure_cost, room) for cost, room in trucks), volume, self.departures
        )


@cache
def cheapest_trucks(trucks, volume, departures):
    """`trucks` are (price, room)."""
    if volume <= 0:
        return 0.0
    departures = max(departures, 1)
    counts = product(*(range(max(ceil(volume / room), departures) + 1) for _, room in trucks))
    return min(
        sum(number * price for number, (price, _) in zip(numbers, trucks, strict=True))
        for numbers in counts
        if sum(numbers) >= departures
        and sum(number * room for number, (_, room) in zip(numbers, trucks, strict=True)) >= volume * (1 - 1e-11)
    )
