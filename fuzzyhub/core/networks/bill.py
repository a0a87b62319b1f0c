"""The one function that prices a network. The objective, today, each what-if and each table are this at some flows."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.terms.traffic import Amount, LegKind, Traffic


@dataclass(frozen=True, eq=False)
class Bill:
    """`items` are each kind of leg, "handling", "fixed", and any that a term adds. `link_costs` split the legs'."""

    traffic: Traffic
    link_costs: Mapping[LegKind, Matrix]
    items: Mapping[str, Amount]
    beside: float = 0.0

    @property
    def objective(self) -> Amount:
        """With what counts `beside` the bill: one period's share of the one-off costs."""
        return self.total + self.beside

    @property
    def total(self) -> Amount:
        return sum(self.items.values())

    @property
    def transport(self) -> Amount:
        return sum(self.items[kind] for kind in self.link_costs)

    @property
    def first_legs(self) -> Amount:
        """A direct lane counts as its own first leg."""
        return self.items["collection"] + self.items["direct"]

    @property
    def beyond_first_legs(self) -> Amount:
        return sum(amount for name, amount in self.items.items() if name not in ("collection", "direct"))

    @property
    def handling(self) -> Amount:
        return self.items["handling"]

    @property
    def fixed(self) -> float:
        return self.items["fixed"]

    @property
    def further(self) -> Amount:
        """The items that terms add."""
        return sum(amount for name, amount in self.items.items() if name not in (*self.link_costs, "handling", "fixed"))


def bill(routing: Routing, flows: Matrix, first_flows: Matrix | None = None) -> Bill:
    """What a network costs with a flow on each lane. Several rows of flows give an amount for each row.

    The first legs carry `first_flows` instead, where those are given: that is how a level's objective is costed.
    """
    tariff, traffic = routing.problem.tariff, routing.traffic(flows, first_flows)
    link_costs = {kind: links.volumes * routing.prices[kind] for kind, links in traffic.links.items()}
    for term in tariff.terms:
        link_costs.update(term.link_costs(traffic))
    items: dict[str, Amount] = {kind: costs.sum(axis=-1) for kind, costs in link_costs.items()}
    items["handling"] = (traffic.throughput * tariff.handling[routing.hubs]).sum(axis=-1)
    items["fixed"] = tariff.fixed_costs[routing.hubs].sum()
    for term in tariff.terms:
        for name, amount in term.items(traffic).items():
            items[name] = items.get(name, 0.0) + amount
    amounts = {name: amount if np.ndim(amount) else float(amount) for name, amount in items.items()}
    return Bill(traffic, link_costs, amounts, sum(term.beside_the_bill(traffic) for term in tariff.terms))


def objective(routing: Routing, case: Case) -> float:
    return bill(routing, case.flows, ranked(routing, case, case.first_flows)).objective


def ranked(routing: Routing, case: Case, flows: Matrix) -> Matrix:
    """Flows on the first legs, each counted by the λ that its origin has in this case."""
    if not routing.problem.is_ranked:
        return flows
    return flows * site_weights(routing, case)[routing.problem.lanes.origins]


def site_weights(routing: Routing, case: Case) -> Vector:
    """Each site's λ, by the rank of its collection cost. Of equal costs, the earlier site ranks lower."""
    weights, collection = routing.problem.weights, routing.legs["collection"]
    if routing.network.ranks is not None:
        return weights[list(routing.network.ranks)]
    prices, by_site = np.zeros(len(weights) + 1), np.empty_like(weights)
    prices[collection.starts] = routing.prices["collection"]
    by_site[np.argsort(case.volumes * prices[:-1], kind="stable")] = weights
    return by_site
