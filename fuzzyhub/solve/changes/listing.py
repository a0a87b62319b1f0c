"""The best few sets of hubs under a horizon or a most for changes: the best of each exact branch, merged."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.bill import objective
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.refusals import shortfall, too_few_changes
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import Outcome
from fuzzyhub.solve.changes.branches import Branch
from fuzzyhub.solve.control import Stop

_MOST_BRANCHES = 2000


def best_of_branches(case: Case, keep: int, stop: Stop, find: Callable[[Case, Stop], list[Outcome]]) -> list[Outcome]:
    """`find` lists a plain case's best. The bound of the i-th holds for the i-th best of all sets of hubs."""
    whole = Branch.whole(case.problem)
    branches = list(islice(whole.exact_parts(), _MOST_BRANCHES + 1)) if whole.hub_counts else []
    found: dict[tuple[int, ...], tuple[float, Network]] = {}
    bounds: list[float] = [0.0] * keep if len(branches) > _MOST_BRANCHES else []
    errors: list[NoNetworkError] = []
    for done, branch in enumerate(branches):
        if found and stop():
            bounds += [0.0] * keep
            break
        plain = branch.plain()
        gap = case.problem.settings.gap * (1.0 if plain.offset >= 0 else 0.25)
        own = replace(case, problem=replace(plain.problem, settings=replace(case.problem.settings, gap=gap)))
        try:
            if refusal := shortfall(own):
                raise refusal
            outcomes = find(own, stop.share(len(branches) - done))
        except NoNetworkError as error:
            errors.append(error)
            bounds += [np.inf if error.proven else 0.0] * keep
            continue
        bounds += [outcome.bound + plain.offset for outcome in outcomes]
        if stop() or not all(_is_closed(own, outcome) for outcome in outcomes):
            bounds += bounds[-1:] * (keep - len(outcomes))
        for outcome in outcomes:
            value, hubs = objective(route(case.problem, outcome.network), case), outcome.network.hubs
            if hubs not in found or value < found[hubs][0]:
                found[hubs] = value, outcome.network
    if not found:
        raise errors[0] if len(branches) == 1 else too_few_changes(case, min(bounds, default=np.inf) == np.inf)
    best = sorted(found.values(), key=lambda entry: entry[0])[:keep]
    return [Outcome(network, min(bound, value)) for (value, network), bound in zip(best, sorted(bounds), strict=False)]


def _is_closed(case: Case, outcome: Outcome) -> bool:
    """A list that is shorter than was asked for is whole only if its search ended by itself."""
    value = objective(route(case.problem, outcome.network), case)
    return outcome.bound >= value * (1 - max(case.problem.settings.gap, 1e-9))
