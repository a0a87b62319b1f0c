"""A hub network, and what it costs. Every figure that is shown comes from here, never from a solver."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from fuzzyhub.core.arrays import Indices, Matrix, Vector
from fuzzyhub.core.problem import Case


@dataclass(frozen=True)
class Network:
    """Each site's first hub, by position. A hub is its own first hub.

    `ranks` is set only under the fuzzy ordering rule, where the model chooses each site's rank.
    """

    first_hub: tuple[int, ...]
    ranks: tuple[int, ...] | None = None

    @classmethod
    def of(cls, first_hub: Indices) -> "Network":
        return cls(tuple(first_hub.tolist()))

    @property
    def hubs(self) -> tuple[int, ...]:
        return tuple(sorted(set(self.first_hub)))


@dataclass(frozen=True, eq=False)
class Routing:
    """What a unit of flow pays in a network: `collection[j]` = c[j, a(j)], `onward[j, m]` = d(a(j), m)."""

    first_hub: Indices
    second_hub: Indices
    collection: Vector
    onward: Matrix

    @property
    def unit_costs(self) -> Matrix:
        return self.collection[:, None] + self.onward

    def transport_cost(self, flows: Matrix) -> float:
        """The bill: every leg in full, as with λ = 1."""
        return float(flows.sum(axis=1) @ self.collection) + self.onward_cost(flows)

    def onward_cost(self, flows: Matrix) -> float:
        return float(np.einsum("jm,jm", flows, self.onward))


@dataclass(frozen=True)
class _Tariff:
    """What routes depend on besides the hubs. The levels of a problem share one, and mostly their hubs too."""

    costs: Matrix = field(compare=False)
    costs_identity: int
    beta: float
    delta: float


def onward_routes(case: Case, hubs: Indices) -> tuple[Matrix, Indices]:
    """d(k, m) = min over hubs l of β·c[k, l] + δ·c[l, m] for each hub k, and that l.

    A hub destination is its own second hub. Of equally cheap routes, one that stays at k comes first.
    """
    return _cheapest_routes(_Tariff(case.costs, id(case.costs), case.beta, case.delta), tuple(hubs.tolist()))


@lru_cache(maxsize=8)
def _cheapest_routes(tariff: _Tariff, hub_set: tuple[int, ...]) -> tuple[Matrix, Indices]:
    costs, hubs = tariff.costs, np.array(hub_set)
    onward = tariff.delta * costs[hubs]
    second = np.repeat(hubs[:, None], len(costs), axis=1)
    for hub in hubs:
        through = tariff.beta * costs[hubs, hub][:, None] + tariff.delta * costs[hub]
        second[through < onward] = hub
        np.minimum(onward, through, out=onward)
    onward[:, hubs] = tariff.beta * costs[np.ix_(hubs, hubs)]
    second[:, hubs] = hubs
    onward.flags.writeable = second.flags.writeable = False
    return onward, second


def route(case: Case, network: Network) -> Routing:
    first_hub = np.array(network.first_hub)
    hubs, slot = np.unique(first_hub, return_inverse=True)
    onward, second = onward_routes(case, hubs)
    return Routing(first_hub, second[slot], case.costs[np.arange(len(slot)), first_hub], onward[slot])


def site_weights(case: Case, network: Network) -> Vector:
    """Each site's λ, by the rank of its collection cost. Of equal costs, the earlier site ranks lower."""
    if network.ranks is not None:
        return case.weights[list(network.ranks)]
    collection = case.volumes * case.costs[np.arange(len(case.volumes)), network.first_hub]
    weights = np.empty_like(case.weights)
    weights[np.argsort(collection, kind="stable")] = case.weights
    return weights


def opening_cost(case: Case, network: Network) -> float:
    return float(case.rules.opening_costs[list(network.hubs)].sum())


def objective(case: Case, network: Network) -> float:
    """Ranked collection costs, plus onward costs, plus opening costs."""
    routing = route(case, network)
    collection = float((site_weights(case, network) * routing.collection) @ case.volumes)
    return collection + routing.onward_cost(case.flows) + opening_cost(case, network)


def obeys_rules(case: Case, network: Network) -> bool:
    first_hub, hubs, rules = np.array(network.first_hub), list(network.hubs), case.rules
    return bool(
        len(first_hub) == len(case.volumes)
        and len(hubs) == case.hub_count
        and 0 <= hubs[0] <= hubs[-1] < len(first_hub)
        and (first_hub[hubs] == hubs).all()
        and rules.allowed[hubs].all()
        and rules.required[hubs].sum() == rules.required.sum()
        and rules.reachable[np.arange(len(first_hub)), first_hub].all()
    )
