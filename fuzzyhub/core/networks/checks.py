"""Whether a network keeps to its problem's rules, and where it does not."""

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import raise_faults
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.terms.hub_sizes import HubSizes
from fuzzyhub.core.terms.plants import Plants
from fuzzyhub.core.terms.term import Breach, Term


def obeys_rules(routing: Routing) -> bool:
    """The rules that hold whatever the flows are: which sites are hubs, and which legs are used."""
    return routing.problem.rules.allow(routing.hubs) and not len(routing.unpriced_lanes) and _is_equipped(routing)


def _is_equipped(routing: Routing) -> bool:
    """Plants need a supply. With sizes, each hub needs one that is offered there."""
    problem, network = routing.problem, routing.network
    if problem.tariff.term(Plants) and not network.supply:
        return False
    sizes = problem.tariff.term(HubSizes)
    return sizes is None or bool(network.sizes and np.isfinite(sizes.costs[routing.hubs, network.sizes]).all())


def fits(routing: Routing, planned: Vector) -> bool:
    """The rules that depend on a level's planned flows, such as the capacities, and those on the expected flows."""
    terms = [term for term in routing.problem.tariff.terms if not term.is_linear]
    if not terms:
        return True
    traffic = routing.traffic(planned)
    is_breached = any(True for term in terms for _ in term.breaches(traffic, is_planned=True))
    return not (is_breached or _broken_promises(routing))


def _broken_promises(routing: Routing) -> list[Breach]:
    problem = routing.problem
    terms = [term for term in problem.tariff.terms if type(term).broken_promises is not Term.broken_promises]
    return [breach for term in terms for breach in term.broken_promises(routing.traffic(problem.flows.expected))]


def breaches(routing: Routing, planned: Vector | None = None) -> tuple[Breach, ...]:
    """Every breach at the expected flows, or at a level's `planned` ones. The worst come first."""
    problem = routing.problem
    traffic = routing.traffic(problem.flows.expected if planned is None else planned)
    found = [breach for term in problem.tariff.terms for breach in term.breaches(traffic, planned is not None)]
    found += [breach for term in problem.tariff.terms for breach in term.forbidden_legs(traffic)]
    return tuple(sorted(found + _broken_promises(routing), key=lambda breach: breach.limit / breach.value))


def require_costs(routing: Routing, hubs_in_words: str) -> None:
    """An error for the lanes whose route has a leg with no cost in the data."""
    lanes, unpriced = routing.problem.lanes, routing.unpriced_lanes
    cause = f"has no route through {hubs_in_words} for which the cost table holds every leg"
    raise_faults(
        routing.problem.dataset.pair_faults(lanes.origins[unpriced], lanes.destinations[unpriced], "flow", cause)
    )
