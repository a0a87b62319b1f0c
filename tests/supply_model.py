"""Small random cases with plants, products, sizes, a floor and stock, and their optimum by listing every network.

The listing works from the raw numbers, and shares no code with the package.
"""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from scipy.optimize import linprog

import fuzzyhub as fh
from fuzzyhub.core.data.products import Making, Products


@dataclass
class Supplied:
    """Sites are two plants, then the candidates, of which the last is also the first of the customers."""

    places: np.ndarray
    candidates: list[int]
    customers: list[int]
    demand: np.ndarray
    spreads: np.ndarray
    unit_costs: np.ndarray
    product_limits: np.ndarray
    capacities: np.ndarray
    fixed: np.ndarray
    settings: fh.Settings

    @property
    def km(self):
        return np.hypot(*(self.places[:, None] - self.places).T)

    def dataset(self):
        ids = tuple(f"S{site}" for site in range(len(self.places)))
        is_candidate = np.isin(range(len(ids)), self.candidates)
        sites = fh.Sites(ids, (), self.places, False, self.fixed, self.capacities, candidates=is_candidate)
        flows, low, high = np.zeros(len(ids)), np.full(len(ids), np.nan), np.full(len(ids), np.nan)
        flows[self.customers] = total = self.demand.sum(axis=1)
        low[self.customers], high[self.customers] = total * (1 - self.spreads), total * (1 + self.spreads)
        names, limits = ("Milk", "Cheese"), self.product_limits
        makings = [
            Making(ids[p], names[q], self.unit_costs[p, q], limits[p, q] if limits[p, q] < np.inf else None)
            for p, q in np.argwhere(np.isfinite(self.unit_costs))
        ]
        products = Products(names, tuple(ids[site] for site in self.customers), self.demand, tuple(makings))
        return fh.Dataset(sites, flows, self.km, {"low": low, "high": high}, plants=ids[:2], products=products)

    def optima(self, alpha):
        """The least objective of each set of hubs that has a network."""
        settings, found = self.settings, {}
        planned = self.demand * (1 + (0 if alpha is None else alpha - 0.5) * self.spreads)[:, None]
        counts = range(1, len(self.candidates) + 1) if settings.hubs == "auto" else [settings.hubs]
        for hubs in (hubs for count in counts for hubs in combinations(self.candidates, count)):
            best, choices = np.inf, [[site] if site in hubs else hubs for site in self.customers]
            for ties in product(*choices) if settings.allocation == "destination" else [None]:
                for built in product(*map(self._options, hubs)):
                    for running in ((0,), (1,), (0, 1)):
                        fixed = sum(cost for _, cost in built) + self.fixed[[*hubs, *running]].sum()
                        rooms = [room * (1 - settings.reserve) for room, _ in built]
                        best = min(best, fixed + self._flows(hubs, rooms, running, ties, planned, best - fixed))
            if best < np.inf:
                found[hubs] = best
        return found

    def _options(self, hub):
        own = self.capacities[hub]
        if not self.settings.hub_sizes:
            return [(1e9 if np.isnan(own) else own, 0.0)]
        sized = [(np.nan_to_num(own) + size.capacity, size.cost) for size in self.settings.hub_sizes]
        return sized if np.isnan(own) else [(own, 0.0), *sized]

    def _flows(self, hubs, rooms, running, ties, planned, ceiling):
        """A column is the share of some customers' product that takes a way. With ties, a hub's customers are one."""
        settings, km, premiums = self.settings, self.km, self.unit_costs - self.unit_costs.min(axis=0)
        floor, every = settings.min_service, range(len(self.customers))
        if ties is None:
            groups = [([m], [site] if site in hubs else hubs) for m, site in enumerate(self.customers)]
            stock = 0.0
        else:
            groups = [([m for m in every if ties[m] == hub], [hub]) for hub in set(ties)]
            loads = np.array([planned[[m for m in every if ties[m] == hub]].sum() for hub in hubs])
            # Cases with stock have no transfer that pays, so the ties settle the loads.
            stock = settings.stock_cost * np.sqrt(loads).sum()
            last_legs = settings.delta * km[ties, self.customers] @ planned.sum(axis=1)
            if (loads > rooms).any() or stock + last_legs >= ceiling:
                return np.inf
        costs, needs, uses = [], [], []
        for number, ((members, seconds), q) in enumerate(product(groups, range(2))):
            sites, expected, volume = np.array(self.customers)[members], self.demand[members, q], planned[members, q]
            ways = [way for way in product(running, hubs, seconds) if np.isfinite(premiums[way[0], q])]
            if not ways:
                return np.inf
            for plant, first, second in ways:
                onward = settings.beta * km[first, second] + settings.handling * (1 + (first != second))
                first_leg = expected.sum() * (premiums[plant, q] + settings.chi * km[plant, first])
                costs.append(first_leg + volume @ (onward + settings.delta * km[second, sites]))
                needs.append(number)
                used = [hub in (first, second) for hub in hubs] + [plant == p for p in range(2)]
                used += [(plant, q) == pair for pair in product(range(2), range(2))]
                far = expected @ (km[second, sites] > floor.distance) if floor else 0.0
                uses.append([*(volume.sum() * np.array(used)), far])
        limits = np.nan_to_num([*self.capacities[:2], *self.product_limits.ravel()], nan=1e9, posinf=1e9)
        most = [*rooms, *(limits * (1 - settings.reserve)), self.demand.sum() * (1 - floor.share if floor else 1)]
        whole = np.arange(needs[-1] + 1)[:, None] == needs
        if stock + np.where(whole, costs, np.inf).min(axis=1).sum() >= ceiling:
            return np.inf
        answer = linprog(costs, np.transpose(uses), most, whole, np.ones(len(whole)))
        return answer.fun + stock if answer.status == 0 else np.inf


def random_case(seed, customers=4, candidates=3):
    random = np.random.default_rng(seed)
    count = 1 + candidates + customers
    demand = random.uniform(2, 10, (customers, 2))
    total, is_tied = demand.sum(), random.random() < 0.7
    unit_costs, limits = random.uniform(10, 40, (2, 2)), np.full((2, 2), np.inf)
    if random.random() < 0.4:
        unit_costs[1, 1] = np.inf
    if random.random() < 0.4:
        limits[unit_costs[:, 0].argmin(), 0] = 0.6 * demand[:, 0].sum()
    capacities = np.where(random.random(count) < 0.5, random.uniform(0.3, 0.8, count) * total, np.nan)
    capacities[:2] *= 1.4
    has_stock = is_tied and random.random() < 0.5
    settings = fh.Settings(
        hubs=["auto", 2][random.integers(2)],
        allocation="destination" if is_tied else "multiple",
        chi=0.6,
        beta=0.6 if has_stock else 0.15,
        delta=1.0,
        handling=1.5,
        reserve=[0.0, 0.1][random.integers(2)],
        only_candidates=True,
        plants_from_sites=True,
        capacities_from_sites=True,
        opening_costs_from_sites=True,
        hub_sizes=[(0.35 * total, 100), (0.7 * total, 260)] if random.random() < 0.6 else (),
        min_service=(random.uniform(0.4, 0.9), 45) if random.random() < 0.5 else None,
        stock_cost=60.0 * has_stock,
        alphas=(0.2, 0.9),
        cover=True,
        gap=1e-7,
    )
    spreads = random.uniform(0.1, 0.5, customers) if is_tied else np.full(customers, 0.3)
    hubs, served = list(range(2, 2 + candidates)), list(range(1 + candidates, count))
    fixed, places = random.uniform(20, 250, count), random.uniform(0, 100, (count, 2))
    return Supplied(places, hubs, served, demand, spreads, unit_costs, limits, capacities, fixed, settings)
