"""Today's network as it runs, whatever the rules, limits and capacities for the new one."""

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.sites import name_list
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.model.today import today_by_position
from fuzzyhub.core.networks.as_shipped import as_shipped, runs_as_shipped
from fuzzyhub.core.networks.checks import require_costs
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import Routing, route
from fuzzyhub.core.networks.ties import cheapest_network
from fuzzyhub.core.terms.fixed_costs import FixedCosts
from fuzzyhub.core.terms.plants import Plants


def today_routing(problem: Problem) -> Routing | None:
    """With no hubs it ships direct. That is None where the data has no cost for it, as for demand with no origin."""
    hubs, ties = today_by_position(problem.dataset.sites, problem.today)
    problem = problem.as_it_runs()
    if not len(hubs):
        if problem.tariff.term(Plants):  # Their supply is defined only through hubs.
            return None
        direct = route(problem, Network(()))
        return None if problem.dataset.plants == () or len(direct.unpriced_lanes) else direct
    fixed = problem.tariff.term(FixedCosts)
    if fixed and len(blank := hubs[np.flatnonzero(fixed.are_blank[hubs])]):
        cause = (
            f"Today's network has no fixed cost for {name_list(problem.dataset.sites, blank)}, so it would look "
            "cheaper than it is. Add it to the sites file, or give a cost for that site or for any hub."
        )
        raise InputError(Notice(cause, options=["site_opening_cost", "opening_cost"]))
    if runs_as_shipped(problem):
        routing = as_shipped(problem, hubs, ties)
    else:
        routing = route(problem, cheapest_network(problem.case(0.5), hubs, ties, may_extend=False))
    require_costs(routing, "today's hubs")
    return routing
