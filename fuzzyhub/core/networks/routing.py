"""What a network costs and carries. Every figure that is shown comes from here, never from a solver."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector, positions_in
from fuzzyhub.core.choices.settings import CapacityBasis
from fuzzyhub.core.data.lanes import lane_keys
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.networks.network import DIRECT, Detour, LegTable, Network

# What rounding may add to a load, as a share of the capacity.
LOAD_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Routing:
    """A network's routes: one for each lane, in the lanes' order, and then the further ones of split lanes.

    A route takes a `share` of its `lane` through a `first` and a `second` slot of the network's hubs, or `DIRECT`.
    `collection` is its first leg's cost for each unit, also when direct. `onward` is the rest with handling.
    """

    problem: Problem
    network: Network
    lane: Indices
    share: Vector
    first: Indices
    second: Indices
    collection: Vector
    onward: Vector

    @cached_property
    def hubs(self) -> Indices:
        return np.array(self.network.hubs)

    @cached_property
    def by_hubs(self) -> Mask:
        return self.first != DIRECT

    @cached_property
    def handling(self) -> Vector:
        rates = np.append(self.problem.tariff.handling[self.hubs], 0.0)
        return rates[self.first] + rates[self.second] * (self.first != self.second)

    @cached_property
    def unit_costs(self) -> Vector:
        """What a unit of each lane pays, for its legs and its handling."""
        return np.bincount(self.lane, self.share * (self.collection + self.onward)).astype(np.float64, copy=False)

    @property
    def opening_cost(self) -> float:
        return float(self.problem.rules.opening_costs[self.hubs].sum())

    def carried(self, flows: Vector) -> Vector:
        """What each route carries of the lanes' flows."""
        return flows[self.lane] * self.share if self.network.detours else flows

    def transport_cost(self, flows: Vector) -> float:
        """The legs alone, each in full, as with λ = 1."""
        return _total(self.carried(flows), self.collection) + self.onward_cost(flows) - self.handling_cost(flows)

    def handling_cost(self, flows: Vector) -> float:
        return _total(self.carried(flows), self.handling) if self.problem.tariff.handling.any() else 0.0

    def onward_cost(self, flows: Vector) -> float:
        return _total(self.carried(flows), self.onward)

    def bill(self, flows: Vector) -> float:
        """The total cost: legs, handling and opening costs."""
        return _total(flows, self.unit_costs) + self.opening_cost

    def loads(self, flows: Vector, basis: CapacityBasis | None = None) -> Vector:
        """Each hub's load: a unit counts once at each hub that it passes, or only where it is collected."""
        carried, bins = self.carried(flows), len(self.hubs) + 1
        loads = np.bincount(self.first - DIRECT, carried, bins)
        if (basis or self.problem.rules.basis) == "throughput":
            loads += np.bincount(self.second - DIRECT, carried * (self.first != self.second), bins)
        return loads[1:].astype(np.float64, copy=False)

    def loads_of_each(self, rows_of_flows: Matrix) -> Matrix:
        return np.array([self.loads(flows) for flows in rows_of_flows])

    def site_weights(self, case: Case) -> Vector:
        """Each site's λ, by the rank of its collection cost. Of equal costs, the earlier site ranks lower."""
        weights = self.problem.weights
        if self.network.ranks is not None:
            return weights[list(self.network.ranks)]
        legs, by_site = np.zeros(len(weights) + 1), np.empty_like(weights)
        legs[self.problem.lanes.origins] = self.collection[: len(self.problem.lanes)]
        by_site[np.argsort(case.volumes * legs[:-1], kind="stable")] = weights
        return by_site

    def ranked_collection(self, case: Case) -> Vector:
        """`collection`, times the λ of each route's origin."""
        if not self.problem.is_ranked:
            return self.collection
        return self.collection * self.site_weights(case)[self.problem.lanes.origins[self.lane]]

    def objective(self, case: Case) -> float:
        collection = _total(self.carried(case.first_flows), self.ranked_collection(case))
        return collection + self.onward_cost(case.flows) + self.opening_cost

    def fits(self, flows: Vector) -> bool:
        """Whether no hub's load is above its capacity less the reserve."""
        usable = self.problem.rules.usable_capacities[self.hubs]
        return bool(np.isinf(usable).all() or (self.loads(flows) <= usable * (1 + LOAD_TOLERANCE)).all())

    @cached_property
    def obeys_rules(self) -> bool:
        """Every rule but the capacities, which depend on the level."""
        rules, hubs = self.problem.rules, self.hubs
        return bool(
            rules.fewest <= len(hubs) <= rules.most
            and rules.allowed[hubs].all()
            and rules.required[hubs].sum() == rules.required.sum()
            and np.isfinite(self.collection + self.onward).all()
        )


def route(problem: Problem, network: Network) -> Routing:
    """The network's routes. One that the limits forbid has an infinite cost. A malformed network is a ValueError."""
    lanes, hubs = problem.lanes, np.array(network.hubs, dtype=np.int64)
    if not len(hubs) or (np.diff(hubs) <= 0).any() or hubs[0] < 0 or hubs[-1] >= len(problem.dataset.sites):
        raise ValueError("A network's hubs must be distinct sites, in ascending order.")
    legs = LegTable(problem, hubs, network.routed_at)
    ties = _tied_slots(legs, network)
    first, second = legs.cheapest(ties)
    lane, share = np.arange(len(lanes)), np.ones(len(lanes))
    if network.detours:
        lane, share, first, second = _with_detours(legs, ties, network.detours, (lane, share, first, second))
    collection = legs.first[lanes.origins[lane], first]
    onward = legs.through[first, second] + legs.last[second, lanes.destinations[lane]]
    if (bypass := first == DIRECT).any():
        collection[bypass], onward[bypass] = legs.direct[lane[bypass]], 0.0
    return Routing(problem, network, lane, share, first, second, collection, onward)


def rerouted(routing: Routing, lane: Indices, first: Indices, second: Indices, share: Vector) -> Network:
    """A network of cheapest routes, with these lanes on the given routes instead. Hubs are given by their slot."""
    differs = (first != routing.first[lane]) | (second != routing.second[lane])
    listed = np.flatnonzero(np.isin(lane, lane[differs]))
    listed = listed[np.lexsort((second[listed], first[listed], lane[listed]))]
    lanes, sites = routing.problem.lanes, np.append(routing.hubs, DIRECT)
    ends = lanes.origins[lane], lanes.destinations[lane], sites[first], sites[second]
    columns = (column[listed].tolist() for column in (*ends, share))
    return replace(routing.network, detours=tuple(map(Detour, *columns)))


def _total(amounts: Vector, prices: Vector) -> float:
    # Not a BLAS product, whose threads cost more than they save here.
    return float(np.einsum("i,i", amounts, prices))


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
