"""A case with whole trucks as arrays, and the way between those and a `Network`."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.network import Network, Relay
from fuzzyhub.core.networks.ties import nearest_hubs
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE
from fuzzyhub.core.terms.traffic import LegKind
from fuzzyhub.core.terms.whole_trucks import WholeTrucks
from fuzzyhub.solve.kernels.lines import NO_RELAY, Layout, LineArrays

_NEIGHBOURS = 10
# The kernel's stand-in for what is forbidden, as a multiple of the dearest network.
_FORBIDDEN = 10.0


class LineTables:
    """The `sites` that trade or may be hubs are the rows. Hubs are given by their place among the `candidates`.

    `tie_costs[row, hub]` has both of a site's legs, and `prices[hub, hub, kind]` one truck on a line. What is forbidden
    is infinite.
    """

    def __init__(self, case: Case) -> None:
        problem, trucks = case.problem, case.problem.tariff.term(WholeTrucks)
        assert trucks
        self.case, self.trucks, self.fleet = case, trucks, trucks.fleets["transfer"]
        self.candidates, lanes = problem.rules.candidates, problem.lanes
        self.sites = np.unique(np.concatenate([lanes.senders, lanes.receivers, self.candidates]))
        self.own_rows = np.searchsorted(self.sites, self.candidates)
        self.origins, self.destinations = np.searchsorted(self.sites, [lanes.origins, lanes.destinations])
        self.collected = case.volumes[self.sites]
        self.delivered = lanes.received(case.flows, len(problem.dataset.sites))[self.sites]
        self.collection_costs, self.delivery_costs = self._local_costs()
        self.tie_costs = self.collection_costs + self.delivery_costs
        hubs = self.candidates
        is_usable = np.isfinite(problem.tariff.legs("transfer", hubs[:, None], hubs))[..., None]
        prices = self.fleet.prices(hubs[:, None], hubs)
        self.prices = np.where(is_usable & np.isfinite(prices), prices, np.inf)

    @cached_property
    def by_the_unit(self) -> Matrix:
        """[hub, hub]: no unit pays less on the line. A round trip costs at least what its two directions would."""
        hubs = self.candidates
        one_way = np.where(np.isfinite(self.prices), self.fleet.one_way(hubs[:, None], hubs), np.inf)
        unit_costs = (one_way / self.fleet.rooms).min(axis=-1)
        np.fill_diagonal(unit_costs, 0.0)
        return unit_costs

    @cached_property
    def ceiling(self) -> float:
        """Above the objective of any network that a search would keep."""
        problem, total = self.case.problem, self.case.flows.sum()
        ties = self.tie_costs.max(axis=1, where=np.isfinite(self.tie_costs), initial=0.0).sum()
        truck = self.prices.max(where=np.isfinite(self.prices), initial=0.0)
        trucks = 2 * total / self.fleet.rooms.min() + problem.rules.most**2 * (self.fleet.least + 1)
        hubs = problem.tariff.fixed_costs[self.candidates].sum() + 3 * total * problem.tariff.handling.max()
        return 1.001 * float(ties + truck * trucks + hubs) or 1.0

    @cached_property
    def arrays(self) -> LineArrays:
        problem, flows, hubs, rows = self.case.problem, self.case.flows, self.candidates, len(self.sites)
        is_own = self.origins == self.destinations
        origins, destinations, traded = self.origins[~is_own], self.destinations[~is_own], flows[~is_own]
        keys, entry = np.unique([origins * rows + destinations, destinations * rows + origins], return_inverse=True)
        outward, inward = (_sums(side, traded, len(keys)) for side in entry.reshape(2, -1))
        apart = np.nan_to_num(problem.geography.distance(hubs[:, None], hubs), nan=np.inf)
        np.fill_diagonal(apart, -1.0)
        dear = _FORBIDDEN * self.ceiling
        return LineArrays(
            starts=np.searchsorted(keys, rows * np.arange(rows + 1)),
            partners=keys % rows,
            to_partner=outward,
            from_partner=inward,
            own_flows=_sums(self.origins[is_own], flows[is_own], rows),
            tie_costs=np.ascontiguousarray(np.minimum(self.tie_costs, dear)),
            prices=np.ascontiguousarray(np.minimum(self.prices, dear)),
            by_the_unit=np.ascontiguousarray(np.minimum(self.by_the_unit, dear)),
            rooms=self.fleet.rooms.copy(),
            fixed=problem.tariff.fixed_costs[hubs],
            handling=problem.tariff.handling[hubs],
            capacities=problem.capacities.usable[hubs] * (1 + LOAD_TOLERANCE / 2),
            own_rows=self.own_rows,
            is_required=problem.rules.required[hubs],
            neighbours=np.ascontiguousarray(np.argsort(apart, axis=1, kind="stable")[:, 1 : 1 + _NEIGHBOURS]),
            least=float(self.fleet.least),
            nothing=min(1e-11 * float(flows.sum()), float(traded.min(where=traded > 0, initial=np.inf)) / 2),
            round_trips=self.fleet.round_trips,
            has_relays=self.trucks.relays,
            counts_throughput=problem.capacities.basis == "throughput",
        )

    def typical_cost(self, hubs: Indices) -> float:
        """Roughly what a network with these hubs costs, and never zero."""
        ties, between = self.tie_costs[:, hubs].min(axis=1), self.by_the_unit[np.ix_(hubs, hubs)]
        trucks = self.prices[np.ix_(hubs, hubs)]
        lines = self.case.flows.sum() * between[np.isfinite(between)].mean()
        departures = len(hubs) * max(self.fleet.least, 1) * trucks[np.isfinite(trucks)].mean()
        return float(ties[np.isfinite(ties)].sum() + max(lines, departures) + self.arrays.fixed[hubs].sum()) or 1.0

    def network(self, layout: Layout) -> Network:
        """A pair that has no lane keeps no relay."""
        problem, hubs = self.case.problem, self.candidates[layout.hubs]
        ties = np.full(len(problem.dataset.sites), -1)
        trading = np.union1d(self.origins, self.destinations)
        ties[self.sites[trading]], ties[hubs] = hubs[layout.ties[trading]], hubs
        idle = np.flatnonzero(ties < 0)
        ties[idle] = nearest_hubs(problem, np.sort(hubs), idle)
        has_lane = np.zeros(layout.via.shape, dtype=bool)
        has_lane[layout.ties[self.origins], layout.ties[self.destinations]] = True
        relayed = np.argwhere(has_lane & (layout.via != NO_RELAY))
        relays = sorted(
            Relay(int(hubs[start]), int(hubs[end]), int(hubs[layout.via[start, end]])) for start, end in relayed
        )
        return replace(Network.of(self.case, hubs, ties), relays=tuple(relays))

    def layout(self, network: Network) -> Layout:
        hubs = np.array(network.hubs)
        via = np.full((len(hubs), len(hubs)), NO_RELAY)
        for start, end, relay in np.searchsorted(hubs, np.array(network.relays, dtype=np.int64).reshape(-1, 3)):
            via[start, end] = relay
        ties = np.searchsorted(hubs, np.array(network.ties)[self.sites])
        return Layout(np.searchsorted(self.candidates, hubs), ties, via)

    def _local_costs(self) -> tuple[Matrix, Matrix]:
        """[row, hub]: all that a site pays to reach a hub, and to be served from it."""
        tariff, lanes = self.case.problem.tariff, self.case.problem.lanes
        sites, hubs = self.sites[:, None], self.candidates
        sides: tuple[tuple[LegKind, Vector, Vector], ...] = (
            ("collection", self.collected, self.delivered),
            ("delivery", self.delivered, self.collected),
        )
        by_kind = []
        for kind, volumes, returning in sides:
            ends, users = ((sites, hubs), lanes.senders) if kind == "collection" else ((hubs, sites), lanes.receivers)
            unit_costs = np.where(np.isin(sites, users), tariff.legs(kind, *ends), 0.0)
            costs = volumes[:, None] * np.nan_to_num(unit_costs, posinf=0.0)
            if fleet := self.trucks.fleets.get(kind):
                returning = returning if fleet.round_trips else np.zeros(len(volumes))
                shares = np.divide(volumes, volumes + returning, out=np.zeros(len(volumes)), where=volumes > 0)
                trucks = fleet.hire(np.maximum(volumes, returning)[:, None], np.zeros(1))[..., 0]
                costs = np.where(
                    (sites == hubs) | (trucks == 0), 0.0, shares[:, None] * trucks * fleet.prices(*ends)[..., 0]
                )
            by_kind.append(np.where(np.isfinite(unit_costs) & np.isfinite(costs), costs, np.inf))
        return by_kind[0], by_kind[1]


def _sums(bins: Indices, values: Vector, count: int) -> Vector:
    return np.bincount(bins, values, count).astype(np.float64)
