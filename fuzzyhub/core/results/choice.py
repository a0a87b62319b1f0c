"""A network that the planner chose by hand, and its figures under a scenario's settings."""

from dataclasses import dataclass, field, replace

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.checks import breaches, fits, obeys_rules
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.networks.ties import cheapest_network
from fuzzyhub.core.results.solution import Outcome, Plan, Solution, evaluate_plan, network_of
from fuzzyhub.core.terms.most_changes import MostChanges


@dataclass(frozen=True)
class Choice:
    """A whole network, and the level that it is planned for. `sites` are the ids that its positions stand for."""

    network: Network
    alpha: float | None
    sites: tuple[str, ...] = field(repr=False)

    def __post_init__(self) -> None:
        hubs = self.network.hubs
        if not (hubs and all(0 <= hub < len(self.sites) for hub in hubs) and set(self.network.ties) <= set(hubs)):
            raise ValueError("The hubs of a chosen network must be among its sites, and its ties among its hubs.")

    @classmethod
    def of(cls, solution: Solution, plan: Plan) -> "Choice":
        return cls(network_of(plan), plan.alpha, solution.problem.dataset.sites.ids)

    @property
    def hubs(self) -> tuple[str, ...]:
        return tuple(self.sites[hub] for hub in self.network.hubs)


def settings_allowing(settings: Settings, sites: Sites, hubs: tuple[str, ...]) -> Settings:
    """The settings, changed only where they forbid these hubs: in their number, or in a rule on a site."""

    def is_hub(site: str) -> bool:
        return sites.ids[sites.index(site)] in hubs

    unlisted = []
    if settings.only_candidates and sites.candidates is not None:
        unlisted = [hub for hub in hubs if not sites.candidates[sites.index(hub)] and hub not in settings.open]
    return replace(
        settings,
        hubs=settings.hubs if settings.hub_count is None else len(hubs),
        open=tuple(filter(is_hub, settings.open)),
        closed=tuple(site for site in settings.closed if not is_hub(site)),
        extra_candidates=(*settings.extra_candidates, *unlisted),
    )


def allowing_changes(problem: Problem, choice: Choice) -> Settings:
    """The problem's settings, with the most for changes raised to what the chosen network takes."""
    if (limit := problem.tariff.term(MostChanges)) is None:
        return problem.settings
    network = fitted_network(problem.without(MostChanges), choice)
    return replace(problem.settings, max_changes=max(limit.most, limit.count(network)))


def fitted_network(problem: Problem, choice: Choice) -> Network:
    """The chosen network, or an InputError that says why it does not keep to this problem.

    If the list of sites has changed since, its hubs and ties stay, and a new site takes its cheapest hub.
    """
    sites, network = problem.dataset.sites, choice.network
    if choice.alpha not in (None, *problem.alphas):
        raise InputError(f"Its level, α = {choice.alpha:g}, is not among the levels of these settings.")
    if not set(choice.hubs) <= set(sites.ids):
        raise InputError("One of its hubs is no longer among the sites.")
    if choice.sites != sites.ids:
        hubs, present = np.array([sites.index(hub) for hub in choice.hubs]), set(sites.ids)
        tied = ((site, choice.sites[hub]) for site, hub in zip(choice.sites, network.ties, strict=False))
        ties = {sites.index(site): sites.index(hub) for site, hub in tied if site in present}
        network = cheapest_network(problem.case(choice.alpha), hubs, ties)
    try:
        routing = route(problem, network)
    except ValueError as error:
        raise InputError("Its routes were made for other lanes, or for another kind of network.") from error
    if not obeys_rules(routing):
        raise InputError("It breaks a rule on the hubs or their number, or a limit on a leg.")
    if any(breach.kind == "changes" for breach in breaches(routing, problem.case(choice.alpha).flows)):
        raise InputError("It takes more changes than these settings allow.")
    if not fits(routing, problem.case(choice.alpha).flows):
        raise InputError("One of its hubs cannot hold the planned flows.")
    return network


def chosen_plan(solution: Solution, choice: Choice) -> Plan:
    """The solution's own plan if that is the chosen network, and otherwise a plan with the status `chosen`."""
    network, best = fitted_network(solution.problem, choice), solution.plan_at(choice.alpha)
    if best and network_of(best) == network:
        return best
    # The solver's bound holds only for the candidates that it searched.
    is_bounded = best is not None and np.isin(network.hubs, solution.problem.rules.candidates).all()
    outcome = Outcome(network, best.bound if best and is_bounded else 0.0)
    return replace(evaluate_plan(solution.problem, choice.alpha, outcome, "chosen"), status="chosen")
