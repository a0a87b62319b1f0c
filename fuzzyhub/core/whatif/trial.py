"""A set of hubs that the planner tries, costed whatever rules it breaks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.sites import site_mask
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.checks import breaches, require_costs
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import Routing, route
from fuzzyhub.core.networks.ties import cheapest_network
from fuzzyhub.core.results.solution import Findings, Outcome, Plan, Solution, evaluate_plan
from fuzzyhub.core.terms.term import Breach


@dataclass(frozen=True, eq=False)
class Trial:
    """`solution` and `plan` go wherever a solved pair does, but the plan has no bound, so show no proof for it.

    `breaches` are of the limits, and of the capacities less the reserve at the planned flows. `forbidden` hubs may
    not be one, and `missing` sites must be. The number of hubs is no rule here.
    """

    solution: Solution
    plan: Plan
    breaches: tuple[Breach, ...]
    forbidden: tuple[str, ...]
    missing: tuple[str, ...]

    @property
    def obeys_rules(self) -> bool:
        return not (self.breaches or self.forbidden or self.missing)


def cost_trial(problem: Problem, hubs: Sequence[str], alpha: float | None, network: Network | None = None) -> Trial:
    """With no solve. Sites use their cheapest hubs, unless a `network` with these hubs gives the ties."""
    sites, rules = problem.dataset.sites, problem.rules
    is_hub = site_mask(sites, hubs, "The trial's hubs")
    if not is_hub.any():
        raise InputError("A network needs at least one hub. Open another before you close this one.")
    routing = _routed(problem, network or cheapest_network(problem.case(alpha), np.flatnonzero(is_hub)))
    count = int(is_hub.sum())
    free = replace(rules, fewest=count, most=count, required=is_hub, allowed=rules.allowed | is_hub)
    free = replace(free, candidates=np.union1d(rules.candidates, routing.hubs))
    shown, outcome = replace(routing.problem, rules=free), Outcome(routing.network, 0.0)
    plan = evaluate_plan(shown, alpha, outcome, "cancelled", must_fit=False)
    return Trial(
        Solution(shown, Findings(outcome, unproven="cancelled"), plan, ()),
        plan,
        breaches(routing, planned=problem.case(alpha).flows),
        forbidden=tuple(sites.ids[site] for site in np.flatnonzero(is_hub & ~rules.allowed)),
        missing=tuple(sites.ids[site] for site in np.flatnonzero(rules.required & ~is_hub)),
    )


def _routed(problem: Problem, network: Network) -> Routing:
    """Within the limits if that can be done, and otherwise without them."""
    routing = route(problem, network)
    if len(routing.unpriced_lanes):
        routing = route(problem.as_it_runs(), network)
    require_costs(routing, "these hubs")
    return routing
