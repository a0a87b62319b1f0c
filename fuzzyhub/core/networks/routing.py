"""The routes that follow from a network, and the traffic that any flows put on them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector, positions_in
from fuzzyhub.core.choices.settings import CapacityBasis
from fuzzyhub.core.data.lanes import POOL, lane_keys
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.by_product import deliveries_by_product, from_sources
from fuzzyhub.core.networks.legs import Groups, Legs, sums_by
from fuzzyhub.core.networks.network import DIRECT, Detour, LegTable, Network
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.core.terms.traffic import NO_SIZE, LegKind, Links, Traffic
from fuzzyhub.core.terms.whole_trucks import WholeTrucks


@dataclass(frozen=True, eq=False)
class Routing:
    """A network's routes: one for each lane, in the lanes' order, and then the further ones of split lanes.

    A route takes a `share` of its `lane` through a `first` and a `second` slot of the network's hubs, or `DIRECT`.
    Where the network has a supply, each route carries one `product` from one `plant`, by their places in the problem.
    """

    problem: Problem
    network: Network
    lane: Indices
    share: Vector
    first: Indices
    second: Indices
    plant: Indices | None = None
    product: Indices | None = None

    @cached_property
    def hubs(self) -> Indices:
        return np.array(self.network.hubs, dtype=np.int64)

    @cached_property
    def capacities(self) -> Capacities:
        """Those of the hubs as they are built."""
        return self.problem.capacities.built(self.network.hubs, self.network.sizes)

    @cached_property
    def by_hubs(self) -> Mask:
        return self.first != DIRECT

    @cached_property
    def legs(self) -> dict[LegKind, Legs]:
        return {
            "collection": self._collections(),
            "transfer": self._transfers,
            "delivery": self._deliveries(),
            "direct": self._direct_lanes(),
        }

    @cached_property
    def prices(self) -> dict[LegKind, Vector]:
        """What a unit pays on each link. It is infinite where the tariff forbids the link, or has no cost for it."""
        tariff = self.problem.tariff
        return {
            kind: tariff.legs(kind, legs.starts, legs.ends) if len(legs.starts) else np.zeros(0)
            for kind, legs in self.legs.items()
        }

    @property
    def unpriced_lanes(self) -> Indices:
        """The lanes that ride a link with no finite price."""
        if all(np.isfinite(prices).all() for prices in self.prices.values()):
            return self.lane[:0]
        unit_costs = sum(legs.along_routes(self.prices[kind]) for kind, legs in self.legs.items())
        return np.unique(self.lane[~np.isfinite(unit_costs)])

    def carried(self, flows: Matrix) -> Matrix:
        """What each route carries of the lanes' flows."""
        return flows[..., self.lane] * self.share if len(self.lane) > flows.shape[-1] else flows

    def traffic(self, flows: Matrix, first_flows: Matrix | None = None) -> Traffic:
        """With `first_flows` on the first legs, where those are given."""
        carried = self.carried(flows)
        on_first_legs = carried if first_flows is None else self.carried(first_flows)
        between, links = self._transfers.groups.volumes(carried), {}
        for kind, legs in self.legs.items():
            if kind == "transfer":
                volumes = legs.volumes(between)
            elif len(legs.starts):
                volumes = legs.volumes(legs.groups.volumes(carried if kind == "delivery" else on_first_legs))
            else:
                volumes = np.zeros(0)
            links[kind] = Links(legs.starts, legs.ends, volumes)
        sizes, made = np.array(self.network.sizes, dtype=np.int64), self._made(on_first_legs)
        return Traffic(self.hubs, links, *self._collected_and_throughput(between), sizes, made)

    def _made(self, carried: Matrix) -> Matrix:
        shape = self.problem.plants.premiums.shape
        if self.plant is None or self.product is None:
            return np.zeros((*carried.shape[:-1], *shape))
        made = sums_by(self.plant * shape[1] + self.product, carried, shape[0] * shape[1])
        return made.reshape(*carried.shape[:-1], *shape)

    def loads(self, flows: Matrix, basis: CapacityBasis | None = None) -> Matrix:
        """Each hub's load: a unit counts once at each hub that it passes, or only where it is collected."""
        collected, throughput = self._collected_and_throughput(self._transfers.groups.volumes(self.carried(flows)))
        return throughput if (basis or self.problem.capacities.basis) == "throughput" else collected

    def _collected_and_throughput(self, between: Matrix) -> tuple[Matrix, Matrix]:
        transfers, count = self._transfers, len(self.hubs)
        collected = sums_by(transfers.groups.keys // (count + 1), between, count + 1)[..., 1:]
        arriving = sums_by(np.searchsorted(self.hubs, transfers.ends), transfers.volumes(between), count)
        return collected, collected + arriving

    def _by_end(self, sites: Indices, slots: Indices) -> tuple[Groups, Indices, Indices, Indices]:
        """The routes grouped by one end and its hub. Then the groups that have a hub, with their site and slot."""
        width = len(self.hubs) + 1
        groups = Groups.of((sites - POOL) * width + slots - DIRECT)
        riders = np.flatnonzero(groups.keys % width)
        return groups, riders, groups.keys[riders] // width + POOL, groups.keys[riders] % width + DIRECT

    def _collections(self) -> Legs:
        problem = self.problem
        origins = problem.lanes.origins[self.lane] if self.plant is None else problem.plants.sites[self.plant]
        groups, riders, starts, slots = self._by_end(origins, self.first)
        hubs = self.hubs[slots]
        return Legs.one_each(groups, riders, problem.tariff.senders("collection", starts, hubs), hubs)

    def _deliveries(self) -> Legs:
        groups, riders, ends, slots = self._by_end(self.problem.lanes.destinations[self.lane], self.second)
        return Legs.one_each(groups, riders, self.hubs[slots], ends)

    @cached_property
    def _transfers(self) -> Legs:
        """The routes are grouped by their two hubs. A pair that is relayed rides two lines."""
        width = len(self.hubs) + 1
        groups = Groups.of((self.first - DIRECT) * width + self.second - DIRECT)
        firsts, seconds = np.divmod(groups.keys, width)
        riders = np.flatnonzero(firsts != seconds)
        starts, ends = self.hubs[firsts[riders] + DIRECT], self.hubs[seconds[riders] + DIRECT]
        if not self.network.relays:
            return Legs.one_each(groups, riders, starts, ends)
        relays = {(start, end): via for start, end, via in self.network.relays}
        stops = np.array(
            [relays.get(pair, pair[1]) for pair in zip(starts.tolist(), ends.tolist(), strict=True)], np.int64
        )
        relayed, count = stops != ends, len(self.problem.dataset.sites)
        rides = np.append(starts * count + stops, (stops * count + ends)[relayed])
        lines, ridden = np.unique(rides, return_inverse=True)
        return Legs(lines // count, lines % count, groups, np.append(riders, riders[relayed]), ridden)

    def _direct_lanes(self) -> Legs:
        """Each direct route is a group, after a first one for all the others."""
        lanes, bypass = self.problem.lanes, self.lane[~self.by_hubs]
        groups = Groups(np.arange(len(bypass) + 1), np.where(self.by_hubs, 0, np.cumsum(~self.by_hubs)))
        starts = self.problem.tariff.senders("direct", lanes.origins[bypass], lanes.destinations[bypass])
        return Legs.one_each(groups, groups.keys[1:], starts, lanes.destinations[bypass])


def route(problem: Problem, network: Network) -> Routing:
    """The network's routes. With no hubs, every lane goes direct. A malformed network is a ValueError."""
    _check_sizes(problem, network)
    lane, share, first, second = lane_routes(problem, network)
    if not network.supply:
        return Routing(problem, network, lane, share, first, second)
    if problem.dataset.plants is None or (second == DIRECT).any():
        raise ValueError("A network has a supply only where demand is pooled, and all of it passes a hub.")
    routes, first, plant = from_sources(problem, network, deliveries_by_product(problem, network, lane, share, second))
    return Routing(problem, network, routes.lane, routes.share, first, routes.second, plant, routes.product)


def lane_routes(problem: Problem, network: Network) -> tuple[Indices, Vector, Indices, Indices]:
    """Each route's lane, share, first slot and second slot, with no regard to the network's supply."""
    lanes, hubs = problem.lanes, np.array(network.hubs, dtype=np.int64)
    lane, share = np.arange(len(lanes)), np.ones(len(lanes))
    if not len(hubs):
        return lane, share, np.full(len(lanes), DIRECT), np.full(len(lanes), DIRECT)
    if (np.diff(hubs) <= 0).any() or hubs[0] < 0 or hubs[-1] >= len(problem.dataset.sites):
        raise ValueError("A network's hubs must be distinct sites, in ascending order.")
    _check_relays(problem, network)
    legs = LegTable(problem, hubs, network.routed_at)
    ties = _tied_slots(legs, network)
    first, second = legs.cheapest(ties)
    if network.detours:
        return _with_detours(legs, ties, network.detours, (lane, share, first, second))
    return lane, share, first, second


def rerouted(routing: Routing, lane: Indices, first: Indices, second: Indices, share: Vector) -> Network:
    """A network of cheapest routes, with these lanes on the given routes instead. Hubs are given by their slot."""
    differs = (first != routing.first[lane]) | (second != routing.second[lane])
    listed = np.flatnonzero(np.isin(lane, lane[differs]))
    listed = listed[np.lexsort((second[listed], first[listed], lane[listed]))]
    lanes, sites = routing.problem.lanes, np.append(routing.hubs, DIRECT)
    ends = lanes.origins[lane], lanes.destinations[lane], sites[first], sites[second]
    columns = (column[listed].tolist() for column in (*ends, share))
    return replace(routing.network, detours=tuple(map(Detour, *columns)))


def _check_sizes(problem: Problem, network: Network) -> None:
    sizes, count = network.sizes, len(problem.settings.hub_sizes)
    if sizes and not (count and len(sizes) == len(network.hubs) and NO_SIZE <= min(sizes) <= max(sizes) < count):
        raise ValueError("A network's sizes must be among those of the settings, one for each hub.")


def _check_relays(problem: Problem, network: Network) -> None:
    trucks, relays = problem.tariff.term(WholeTrucks), network.relays
    if relays and not (trucks and trucks.relays):
        raise ValueError("A network has relays only under whole trucks that allow them.")
    are_sound = all(len(set(relay)) == 3 and set(relay) <= set(network.hubs) for relay in relays)
    if not are_sound or len({relay[:2] for relay in relays}) < len(relays):
        raise ValueError("A pair of a network's hubs may be relayed once, by a third hub.")


def _tied_slots(legs: LegTable, network: Network) -> Indices:
    ties, hubs = np.array(network.ties, dtype=np.int64), legs.hubs
    if legs.problem.rules.allocation == "multiple":
        return ties[:0]
    if ties.shape != legs.slots.shape or not np.isin(ties, hubs).all() or (ties[hubs] != hubs).any():
        raise ValueError("A network must tie every site to one of its hubs, and every hub to itself.")
    return legs.slots[ties]


def _with_detours(
    legs: LegTable, ties: Indices, detours: tuple[Detour, ...], cheapest: tuple[Indices, Vector, Indices, Indices]
) -> tuple[Indices, Vector, Indices, Indices]:
    """A lane's first detour takes the place of its cheapest route, and its others are appended."""
    table, rules = np.array(detours), legs.problem.rules
    (origins, destinations, *sites), share = table[:, :4].astype(np.int64).T, table[:, 4]
    lane, known = positions_in(legs.problem.lanes.keys, lane_keys(origins, destinations))
    if not (known.all() and np.isin(sites, [*legs.hubs, DIRECT]).all() and (share > 0).all()):
        raise ValueError("A detour must take a share of a lane through the network's hubs.")
    first, second = np.append(legs.slots, DIRECT)[np.array(sites)]
    sound = (first == DIRECT) == (second == DIRECT)
    if rules.ties_origins:
        sound &= (first == DIRECT) | (first == ties[origins])
    if rules.ties_destinations:
        sound &= (second == DIRECT) | (second == ties[destinations])
    if not sound.all() or not np.allclose(np.bincount(lane, share)[lane], 1, rtol=0, atol=1e-9):
        raise ValueError("A lane's detours must keep to its ties, and their shares must add up to 1.")
    leading = np.zeros(len(lane), dtype=bool)
    leading[np.unique(lane, return_index=True)[1]] = True
    merged: list[np.ndarray] = []
    for column, given in zip(cheapest, (lane, share, first, second), strict=True):
        column[lane[leading]] = given[leading]
        merged.append(np.concatenate([column, given[~leading]]))
    return merged[0], merged[1], merged[2], merged[3]
