"""The footprints that a roadmap may choose from, what is known of each in each year, and the cheapest path.

A footprint is the state of each of the `sites` that matter: those that may be hubs, and today's.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.networks.bill import bill, objective, ranked
from fuzzyhub.core.networks.checks import fits, obeys_rules
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.networks.ties import cheapest_network
from fuzzyhub.core.roadmap.years import Years
from fuzzyhub.core.terms.service_floor import SHARE_TOLERANCE, MinService
from fuzzyhub.core.terms.site_states import CLOSED, FIRST_SIZE, states_of
from fuzzyhub.core.terms.whole_trucks import WholeTrucks
from fuzzyhub.solve.changes.branches import Branch

Footprint = tuple[int, ...]


@dataclass
class Known:
    """Of one footprint in one year. `gap` is the closest that a solve of its own was asked to come."""

    value: float = np.inf
    network: Network | None = None
    bound: float = 0.0
    gap: float = np.inf


class Pool:
    """`allowed` has the axes [year, site, state]. `costs` and `changes` are those of `Steps`, for these sites."""

    def __init__(self, years: Years) -> None:
        self.years, steps = years, years.steps
        allowed = np.array([Branch.whole(problem).allowed for problem in years.problems])
        self.sites = np.flatnonzero(allowed[:, :, CLOSED + 1 :].any(axis=(0, 2)) | (steps.today != CLOSED))
        self.allowed, self.costs, self.changes = (
            allowed[:, self.sites],
            steps.costs[self.sites],
            steps.changes[self.sites],
        )
        self.today: Footprint = tuple(steps.today[self.sites].tolist())
        self.footprints: list[Footprint] = []
        self._places: dict[Footprint, int] = {}
        shared: dict[int, dict[Footprint, Known]] = {}
        self.known = [shared.setdefault(id(problem), {}) for problem in years.problems]
        self._cuts: list[list[tuple[Matrix, float]]] = [[] for _ in years.problems]
        self._admitted: set[Network] = set()
        self._rough: dict[Footprint, Vector] = {}
        self._tables: tuple[Indices, Mask, Vector, Matrix] | None = None
        self._linear = years.problems[0].without(WholeTrucks).case(years.alpha)
        cases = [problem.case(years.alpha) for problem in years.problems]
        self._flows = np.array([case.flows for case in cases]), np.array([case.first_flows for case in cases])

    def add(self, footprints: Iterable[Footprint]) -> bool:
        """Whether any was new."""
        before = len(self.footprints)
        for footprint in footprints:
            if footprint not in self._places and self._allowed_years(np.array([footprint])).any():
                self._places[footprint], self._tables = len(self.footprints), None
                self.footprints.append(footprint)
        return len(self.footprints) > before

    def admit(self, network: Network) -> Footprint:
        """A network counts in every year that it can serve."""
        footprint = tuple(states_of(network, len(self.years.steps.today))[self.sites].tolist())
        self.add([footprint])
        if network not in self._admitted:
            self._admitted.add(network)
            for problem, known in dict(zip(self.years.problems, self.known, strict=True)).items():
                routing, case = route(problem, network), problem.case(self.years.alpha)
                if obeys_rules(routing) and fits(routing, case.flows):
                    entry = known.setdefault(footprint, Known())
                    if (value := objective(routing, case)) < entry.value:
                        entry.value, entry.network = value, network
        return footprint

    def add_cut(self, year: int, prices: Matrix, bound: float) -> None:
        """No footprint within the year's reach has a running cost below `bound`, less its `prices[site, state]`."""
        self._cuts[year].append((prices, bound))

    def values(self) -> Matrix:
        """[year, footprint]: the running cost of the best network known."""
        return self._table("value", np.inf)

    def bounds(self) -> Matrix:
        bounds, states = self._table("bound", 0.0), self._arrays()[0]
        for year, cuts in enumerate(self._cuts):
            for prices, bound in cuts:
                np.maximum(
                    bounds[year], bound - prices[np.arange(len(self.sites)), states].sum(axis=1), out=bounds[year]
                )
        return bounds

    def guesses(self, doubt: float = 1.0) -> Matrix:
        """The value where it was solved for. Elsewhere a hopeful guess from the known values, times the `doubt`."""
        values, rough = self.values(), np.array([self.rough(one) for one in self.footprints]).T
        is_usable = np.isfinite(values) & np.isfinite(rough) & (rough > 0)
        ratios = np.divide(values, rough, out=np.full(values.shape, np.inf), where=is_usable).min(axis=1)
        hoped = doubt * rough * np.where(np.isfinite(ratios) & (ratios > 0), ratios, 1.0)[:, None]
        hoped = np.where(self._reach_the_floor(), np.maximum(hoped, self.bounds()), np.inf)
        return np.where(self._table("gap", np.inf) < np.inf, values, np.minimum(values, hoped))

    def rough(self, footprint: Footprint) -> Vector:
        """Each year's running cost with each site on its cheapest hub, whatever the loads, and no whole trucks."""
        if footprint not in self._rough:
            states, case = np.array(footprint), self._linear
            self._rough[footprint] = np.full(self.years.count, np.inf)
            if len(hubs := self.sites[states != CLOSED]):
                network = cheapest_network(case, hubs)
                if network.sizes:
                    network = replace(network, sizes=tuple((states[states != CLOSED] - FIRST_SIZE).tolist()))
                if not len((routing := route(case.problem, network)).unpriced_lanes):
                    self._rough[footprint] = bill(routing, self._flows[0], ranked(routing, case, self._flows[1])).total
        return self._rough[footprint]

    def cheapest_path(self, running: Matrix, first: Footprint | None = None) -> tuple[float, list[Footprint]]:
        """The least present cost at these running costs, and each year's footprint. `first` fixes that of year 1."""
        if not self.footprints:
            return np.inf, []
        _, allowed, from_today, between = self._arrays()
        running = np.where(allowed, running, np.inf) * self.years.weights[:, None]
        totals, choices = from_today + running[0], []
        if first is not None:
            totals = np.where([one == first for one in self.footprints], totals, np.inf)
        for year in range(1, self.years.count):
            reached = np.flatnonzero(totals < np.inf)
            if not len(reached):
                return np.inf, []
            ways = totals[reached, None] + self.years.upfront[year] * between[reached]
            # Of equal ways, staying as it is comes first.
            stays = totals <= ways.min(axis=0)
            choices.append(np.where(stays, np.arange(len(totals)), reached[ways.argmin(axis=0)]))
            totals = ways.min(axis=0) + running[year]
        places = [int(totals.argmin())]
        for choice in reversed(choices):
            places.append(int(choice[places[-1]]))
        total = float(totals.min())
        return total, [self.footprints[place] for place in reversed(places)] if total < np.inf else []

    def _reach_the_floor(self) -> Mask:
        """[year, footprint]: false where too little of the volume has any hub near enough."""
        are_hubs = self._arrays()[0] != CLOSED
        reach = np.ones((self.years.count, len(are_hubs)), dtype=bool)
        for year, problem in enumerate(self.years.problems):
            if (floor := problem.tariff.term(MinService)) and not problem.tariff.has_direct_lanes:
                used, customers = np.flatnonzero(are_hubs.any(axis=0)), problem.lanes.receivers
                volumes = problem.lanes.received(problem.flows.expected, len(problem.dataset.sites))[customers]
                near = are_hubs[:, used] @ floor.are_near(self.sites[used, None], customers).astype(np.float32) > 0
                reach[year] = near @ volumes >= (floor.share - SHARE_TOLERANCE) * volumes.sum()
        return reach

    def _table(self, name: str, otherwise: float) -> Matrix:
        table = np.full((self.years.count, len(self.footprints)), otherwise)
        for year, known in enumerate(self.known):
            for footprint, entry in known.items():
                if footprint in self._places:
                    table[year, self._places[footprint]] = getattr(entry, name)
        return table

    def _arrays(self) -> tuple[Indices, Mask, Vector, Matrix]:
        """The footprints' states, the years that allow each, and the one-off costs from today and between them."""
        if self._tables is None:
            states = np.array([self.today, *self.footprints], dtype=np.int64)
            costs, counts = np.zeros((len(states), len(states))), np.zeros((len(states), len(states)), np.int16)
            for site in np.flatnonzero(np.ptp(states, axis=0)):
                steps = np.ix_(states[:, site], states[:, site])
                costs += self.costs[site][steps]
                counts += self.changes[site][steps]
            if (most := self.years.outlook.max_changes) is not None:
                costs[counts > most] = np.inf
            self._tables = states[1:], self._allowed_years(states[1:]), costs[0, 1:], costs[1:, 1:]
        return self._tables

    def _allowed_years(self, states: Indices) -> Mask:
        counts = (states != CLOSED).sum(axis=1)
        keeps_count = [(one.rules.fewest <= counts) & (counts <= one.rules.most) for one in self.years.problems]
        return self.allowed[:, np.arange(len(self.sites)), states].all(axis=2) & np.array(keeps_count)
