"""The general network with capacities by brute force, written from the method alone.

It lists every set of hubs, every tie and every route. Where the cheapest routes break a capacity, a linear program
with a share for each route splits the lanes. It shares no code with the package.
"""

from dataclasses import dataclass, field
from itertools import combinations, product
from math import inf

import numpy as np
from scipy.optimize import linprog

POOL = "pool"
DIRECT = None


@dataclass(frozen=True)
class Model:
    """Sites are numbers. `lanes` maps (origin, destination) to the flows on its first leg and on the rest."""

    costs: list
    lanes: dict
    allocation: str
    hub_counts: range
    candidates: list
    must: list
    weights: list
    chi: float
    beta: float
    delta: float
    direct: float | None
    handling: list
    opening: list
    capacities: list
    basis: str
    first_limit: float
    last_limit: float
    plants: list | None
    # What a unit pays besides, by (kind of leg, start, end). It is infinite on a leg that is closed.
    tolls: dict = field(default_factory=dict)

    def hub_sets(self):
        sets = (hubs for count in self.hub_counts for hubs in combinations(self.candidates, count))
        return [hubs for hubs in sets if set(self.must) <= set(hubs)]

    def optima(self):
        """The best objective of every set of hubs that has a network."""
        values = {hubs: self.best_among([hubs]) for hubs in self.hub_sets()}
        return {hubs: value for hubs, value in values.items() if value < inf}

    def optimum(self):
        return self.best_among(self.hub_sets())

    def best_among(self, hub_sets):
        choices = []
        for hubs, ties in ((one, each) for one in hub_sets for each in self.all_ties(one)):
            routes = {lane: self.routes(lane, hubs, ties) for lane in self.lanes}
            if all(routes.values()):
                cheapest = {lane: {min(ways, key=lambda way: sum(ways[way])): 1} for lane, ways in routes.items()}
                choices.append((self.value(hubs, routes, cheapest), hubs, routes, cheapest))
        best = inf
        for value, hubs, routes, cheapest in sorted(choices, key=lambda choice: choice[0]):
            if value >= best:
                break
            shares = cheapest if self.fits(cheapest) else self.split(hubs, routes)
            best = min(best, self.value(hubs, routes, shares)) if shares else best
        return best

    def all_ties(self, hubs):
        tied = {
            "origin": {origin for origin, _ in self.lanes},
            "destination": {end for _, end in self.lanes},
            "single": {site for lane in self.lanes for site in lane},
            "multiple": set(),
        }[self.allocation]
        free = sorted(tied - set(hubs))
        return (dict(zip(free, chosen, strict=True)) for chosen in product(hubs, repeat=len(free)))

    def routes(self, lane, hubs, ties):
        """Each (first hub, second hub) that is allowed, with the cost of its first leg and of the rest."""
        (origin, end), (first_flow, flow), routes = lane, self.lanes[lane], {}
        firsts = [ties[origin]] if origin in ties and self.allocation in ("origin", "single") else hubs
        seconds = [ties[end]] if end in ties and self.allocation in ("destination", "single") else hubs
        for first, second in product([origin] if origin in hubs else firsts, [end] if end in hubs else seconds):
            collection = self.leg("collection", origin, first, self.chi, self.first_limit)
            rest = self.leg("transfer", first, second, self.beta, inf)
            rest += self.leg("delivery", second, end, self.delta, self.last_limit)
            if collection + rest < inf:
                rest += sum(self.handling[hub] for hub in {first, second})
                routes[first, second] = first_flow * collection, flow * rest
        if self.direct is not None and (direct := self.leg("direct", origin, end, self.direct, self.last_limit)) < inf:
            routes[DIRECT, DIRECT] = first_flow * direct, 0
        return routes

    def leg(self, kind, start, end, factor, limit):
        if start == POOL:
            return min((self.leg(kind, plant, end, factor, limit) for plant in self.plants), default=0)
        cost = self.costs[start][end]
        return factor * cost + self.tolls.get((kind, start, end), 0) if cost <= limit else inf

    def value(self, hubs, routes, shares):
        collection, rest = dict.fromkeys([*range(len(self.costs)), POOL], 0), 0
        for lane, ways in shares.items():
            for way, share in ways.items():
                collection[lane[0]] += share * routes[lane][way][0]
                rest += share * routes[lane][way][1]
        pooled, ranked = collection.pop(POOL), zip(self.weights, sorted(collection.values()), strict=True)
        return pooled + sum(weight * cost for weight, cost in ranked) + rest + sum(self.opening[hub] for hub in hubs)

    def loaded(self, way):
        return set(way if self.basis == "throughput" else way[:1]) - {DIRECT}

    def loads(self, shares):
        loads = [0] * len(self.costs)
        for lane, ways in shares.items():
            for way, share in ways.items():
                for hub in self.loaded(way):
                    loads[hub] += share * self.lanes[lane][1]
        return loads

    def fits(self, shares):
        return all(load <= most * (1 + 2e-9) for load, most in zip(self.loads(shares), self.capacities, strict=True))

    def split(self, hubs, routes):
        """The cheapest shares that fit, or None. With λ, all of a lane's routes have the same first leg."""
        columns = [(lane, way) for lane, ways in routes.items() for way in ways]
        unavoidable = [0] * len(self.costs)
        for lane, ways in routes.items():
            for hub in set.intersection(*map(self.loaded, ways)):
                unavoidable[hub] += self.lanes[lane][1]
        if any(unavoidable[hub] > self.capacities[hub] * (1 + 2e-9) for hub in hubs):
            return None
        limited = [hub for hub in hubs if self.capacities[hub] < inf]
        answer = linprog(
            [sum(routes[lane][way]) for lane, way in columns],
            [[self.lanes[lane][1] * (hub in self.loaded(way)) for lane, way in columns] for hub in limited],
            [self.capacities[hub] for hub in limited],
            [[float(lane == own) for own, _ in columns] for lane in routes],
            np.ones(len(routes)),
        )
        assert answer.status in (0, 2), answer.message
        if answer.status == 2:
            return None
        shares = {lane: {} for lane in routes}
        for (lane, way), share in zip(columns, answer.x, strict=True):
            shares[lane][way] = share
        return shares

    def checked_value(self, hubs, shares):
        """The objective of a solver's network, given as each lane's shares by route. It must break no rule."""
        assert len(hubs) in self.hub_counts
        assert set(self.must) <= set(hubs) <= set(self.candidates)
        assert shares.keys() == self.lanes.keys()
        assert all(abs(sum(ways.values()) - 1) < 1e-8 for ways in shares.values())
        assert self.fits(shares)
        tied_ends = {"origin": [0], "destination": [1], "single": [0, 1], "multiple": []}[self.allocation]
        ties = {}
        for lane, ways in shares.items():
            for way, end in product(ways.keys() - {(DIRECT, DIRECT)}, tied_ends):
                assert ties.setdefault(lane[end], way[end]) == way[end]
        return self.value(hubs, {lane: self.routes(lane, hubs, {}) for lane in self.lanes}, shares)
