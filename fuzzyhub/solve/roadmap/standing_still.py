"""The baseline of a roadmap: today's hubs in every year, with what they cannot hold priced as overflow."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.networks.ties import cheapest_network
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.roadmap.roadmap import cost_with_overflow
from fuzzyhub.core.roadmap.years import Years
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.core.terms.hub_sizes import HubSizes
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.run import find_networks


def standing_still(years: Years, stop: Stop) -> tuple[Network, ...]:
    """A network for each year, up to the first that has none. With no hubs today, it ships direct if it can."""
    if not years.today_hubs:
        return (Network(()),) * years.count if today_routing(years.whole) else ()
    found: list[Network] = []
    price = years.question.overflow_cost
    for index, problem in enumerate(years.standing_still):
        if index and problem.settings == years.standing_still[index - 1].settings:
            found.append(found[-1])
            continue
        case = problem.case(years.alpha)
        networks = list(_networks(case, price, stop.share(years.count - index)))
        if not networks:
            break
        found.append(min(networks, key=lambda network: cost_with_overflow(case, network, price)[0]))
    return tuple(found)


def _networks(case: Case, price: float | None, stop: Stop) -> Iterator[Network]:
    """HiGHS finds the cheapest overflow at the linear costs. An engine with every term then gets that room."""
    from fuzzyhub.solve.models.overflow import network_with_overflow  # Pyomo takes a second to import.

    rules, hubs = case.problem.rules, np.flatnonzero(case.problem.rules.required)
    problem = replace(_as_built(case.problem), rules=replace(rules, allowed=rules.required, candidates=hubs))
    if price is not None and problem.has_capacities:
        exact = {type(term) for term in problem.tariff.terms if not term.is_linear} - {Capacities}
        linear = replace(case, problem=problem.without(*exact))
        network = network_with_overflow(linear, price, stop.share(2 if exact else 1))
        if not exact:
            yield network
            return
        yield cheapest_network(case, hubs, dict(enumerate(network.ties)), may_extend=False)
        extra = np.zeros(len(problem.dataset.sites))
        extra[hubs] = route(linear.problem, network).loads(case.flows) * (1 + 1e-6) - problem.capacities.full[hubs]
        old, extra = problem.capacities, np.maximum(extra, 0)
        problem = _with_term(problem, replace(old, full=old.full + extra, own=old.own + extra))
    with suppress(NoNetworkError):
        timed = replace(problem, settings=replace(problem.settings, time_limit=stop.remaining))
        yield find_networks(timed.at_level(case.alpha), cancelled=stop.cancelled).crisp.network


def _as_built(problem: Problem) -> Problem:
    """A hub with a capacity of its own adds no size."""
    if (sizes := problem.tariff.term(HubSizes)) is None:
        return problem
    capacities, costs = problem.capacities, sizes.costs.copy()
    has_own = ~np.isnan(capacities.own)
    costs[has_own, :-1] = np.inf
    problem = _with_term(problem, replace(capacities, full=np.where(has_own, capacities.own, capacities.full)))
    return _with_term(problem, HubSizes(costs))


def _with_term(problem: Problem, term: Capacities | HubSizes) -> Problem:
    terms = tuple(term if type(old) is type(term) else old for old in problem.tariff.terms)
    return replace(problem, tariff=replace(problem.tariff, terms=terms))
