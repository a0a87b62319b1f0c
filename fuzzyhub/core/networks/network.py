"""A hub network: its hubs, its ties, and the route that each lane takes through them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.model.problem import Case, Problem

# In place of both hubs of a route.
DIRECT = -1
# A route must be cheaper by more than rounding to displace another, so that every machine picks the same.
_CLEARLY_LESS = 1 - 1e-12
_WIDEST_RATIO = 1e12


class Detour(NamedTuple):
    """A share of a lane on a given route. All four are sites, by position."""

    origin: int
    destination: int
    first: int
    second: int
    share: float


class Relay(NamedTuple):
    """All flow from one hub to another changes trucks at a third. All three are sites, by position."""

    start: int
    end: int
    via: int


class Source(NamedTuple):
    """A share of what a `hub` delivers of a `product` comes from a `plant`, by a `first` hub that may be itself.

    Sites are given by position, and a product by its place among the problem's.
    """

    hub: int
    product: int
    plant: int
    first: int
    share: float


class Split(NamedTuple):
    """A share of a customer's demand for one product is delivered from a hub."""

    customer: int
    product: int
    hub: int
    share: float


@dataclass(frozen=True)
class Network:
    """All that was decided. Sites are given by position. With no hubs, everything is shipped direct.

    `hubs` ascend, and `ties` has each site's one hub, unless the allocation is `multiple`. A hub is tied to itself.
    A lane takes the route that is cheapest at level `routed_at` (None weighs all legs alike), unless capacities gave
    it `detours`, whose shares then add up to 1. Only whole trucks have `relays`. `ranks` is set only under the fuzzy
    ordering rule, where the model chooses the ranks.

    Pooled demand comes from each hub's cheapest plant, unless `supply` says where from. Then `splits` may serve a
    product of an untied customer from other hubs than its lane. `sizes` has each hub's place among the settings' sizes.
    """

    hubs: tuple[int, ...]
    ties: tuple[int, ...] = ()
    routed_at: float | None = None
    detours: tuple[Detour, ...] = ()
    ranks: tuple[int, ...] | None = None
    supply: tuple[Source, ...] = ()
    relays: tuple[Relay, ...] = ()
    splits: tuple[Split, ...] = ()
    sizes: tuple[int, ...] = ()

    @classmethod
    def of(cls, case: Case, hubs: Indices, ties: Indices | None = None) -> "Network":
        """The network with these hubs and ties, on the routes that are cheapest in this case."""
        level = case.alpha if case.problem.routes_depend_on_level and case.alpha != 0.5 else None
        tied = () if ties is None or case.problem.rules.allocation == "multiple" else tuple(ties.tolist())
        return cls(tuple(sorted(hubs.tolist())), tied, level)


class LegTable:
    """The unit costs of every leg that the lanes could take through some hubs. Hubs are given by their slot.

    `first[origin, k]` and `last[l, destination]` have a line for each site, and `first` ends with the pool's.
    They are infinite where the site is another hub, or a limit forbids the leg.
    """

    def __init__(self, problem: Problem, hubs: Indices, routed_at: float | None) -> None:
        self.problem, self.hubs = problem, hubs
        tariff, lanes, count = problem.tariff, problem.lanes, len(problem.dataset.sites)
        self.first, self.last = np.full((count + 1, len(hubs)), np.inf), np.full((len(hubs), count), np.inf)
        self.first[lanes.senders] = tariff.first_legs(lanes.senders[:, None], hubs)
        self.last[:, lanes.receivers] = tariff.last_legs(hubs[:, None], lanes.receivers)
        is_own = np.eye(len(hubs), dtype=bool)
        self.first[hubs] = np.where(is_own, 0.0, np.inf)
        self.last[:, hubs] = np.where(is_own, tariff.last_legs(hubs, hubs), np.inf)
        self.through = tariff.through_hubs(hubs)
        self.slots = np.full(count, DIRECT)
        self.slots[hubs] = np.arange(len(hubs))
        self.first_weights = np.ones(1) if routed_at is None else first_leg_weights(problem.case(routed_at))

    @cached_property
    def direct(self) -> Vector:
        lanes = self.problem.lanes
        return self.problem.tariff.direct_legs(lanes.origins, lanes.destinations)

    def onward(self, through: Matrix) -> tuple[Matrix, Indices]:
        """[k, m]: the least cost from first hub k to destination m, and its second hub. Staying at k comes first."""
        onward = through.diagonal()[:, None] + self.last
        second = np.repeat(np.arange(len(self.hubs))[:, None], onward.shape[1], axis=1)
        for slot in range(len(self.hubs)):
            costs = through[:, slot, None] + self.last[slot]
            cheaper = costs < onward * _CLEARLY_LESS
            np.copyto(second, slot, where=cheaper)
            np.copyto(onward, costs, where=cheaper)
        return onward, second

    def cheapest(self, ties: Indices, through: Matrix | None = None) -> tuple[Indices, Indices]:
        """Each lane's first and second slot, given each site's tie as a slot. `through` may have prices added."""
        rules, lanes = self.problem.rules, self.problem.lanes
        origins, destinations = lanes.origins, lanes.destinations
        through = self.through if through is None else through
        if rules.ties_destinations:
            onward = through[:, ties] + self.last[ties, np.arange(len(ties))]
            seconds = np.broadcast_to(ties, onward.shape)
        else:
            onward, seconds = self.onward(through)

        def cost_by(slots: Indices | int) -> Vector:
            return self.first_weights * self.first[origins, slots] + onward[slots, destinations]

        if rules.ties_origins:
            first = ties[origins]
        else:
            first = ties[destinations] if rules.ties_destinations else np.zeros(len(lanes), np.int64)
            least = cost_by(first)
            for slot in range(len(self.hubs)):
                costs = cost_by(slot)
                cheaper = costs < least * _CLEARLY_LESS
                first[cheaper], least[cheaper] = slot, costs[cheaper]
        second = seconds[first, destinations]
        if self.problem.tariff.has_direct_lanes:
            bypass = self.first_weights * self.direct * _CLEARLY_LESS < cost_by(first)
            first[bypass] = second[bypass] = DIRECT
        return first, second


def first_leg_weights(case: Case) -> Vector:
    """For each lane, the flow on its first leg for each unit on the others."""
    floor = np.maximum(case.first_flows, case.flows) / _WIDEST_RATIO + 1e-300
    return np.maximum(case.first_flows, floor) / np.maximum(case.flows, floor)
