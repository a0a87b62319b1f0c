"""A search that has a first network, or the reason why the limits on the legs allow none."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask
from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.data.sites import name_list
from fuzzyhub.core.model.coverage import hubs_within_limits
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.networks.refusals import no_fit
from fuzzyhub.core.terms.crossings import NoLocalCrossings
from fuzzyhub.core.terms.limits import DeliveryLimit, FirstLegLimit
from fuzzyhub.solve.auto.case.instance import Instance
from fuzzyhub.solve.auto.case.sides import Sides
from fuzzyhub.solve.auto.levels.unlimited import search_tolerance
from fuzzyhub.solve.auto.tree.search import Search, run_round
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.cover import smallest_cover


def started_search(
    case: Case, previous_hubs: Sequence[str], stop: Stop, threads: ThreadPoolExecutor, keep: int = 1
) -> Search:
    """It starts from the previous answer's hubs too. Its `nearest` network obeys every rule but the capacities."""
    problem = case.problem
    instance, tolerance = Instance(Sides(problem), case), search_tolerance(problem)
    previous = np.flatnonzero(np.isin(np.array(problem.dataset.sites.ids)[problem.rules.candidates], previous_hubs))
    busiest_first = previous[np.argsort(-case.volumes[problem.rules.candidates[previous]], kind="stable")]
    search = Search(instance, [busiest_first] if len(previous) else [], tolerance, stop, keep)
    with stop.waiting_for(lambda: search.nearest is not None):
        if not search.nearest:
            search = Search(instance, [_cover(problem, stop)], tolerance, stop, keep, afresh=False)
        while not (search.nearest or search.done or stop()):
            run_round([search], threads)
    if not search.nearest:
        raise no_fit(case, search.bound == np.inf, None)
    return search


def _cover(problem: Problem, stop: Stop) -> Indices:
    """Candidates that bring every site within reach, and are not too many."""
    rules = problem.rules
    within, required = hubs_within_limits(problem.tariff, problem.lanes, rules), rules.required[rules.candidates]
    cover = _greedy_cover(within, required)
    if len(cover) > rules.most:
        cover, least = smallest_cover(within, required, cover, rules.most, stop)
        if len(cover) > rules.most:
            is_proven = least > rules.most and not rules.is_shortlisted
            raise NoNetworkError(_too_few_hubs(problem, rules.candidates[cover], least), proven=is_proven)
    return cover


def _greedy_cover(within: Mask, required: Mask) -> Indices:
    chosen, unreached = required.copy(), within[~within[:, required].any(axis=1)]
    while len(unreached):
        hub = unreached.sum(axis=0).argmax()
        chosen[hub], unreached = True, unreached[~unreached[:, hub]]
    return np.flatnonzero(chosen)


def _too_few_hubs(problem: Problem, cover: Indices, least: int) -> str:
    rules, tariff = problem.rules, problem.tariff
    limits = {"origin": tariff.term(FirstLegLimit), "destination": tariff.term(DeliveryLimit)}
    goal = " and ".join(f"every {end} within {limit.in_words} of a hub" for end, limit in limits.items() if limit)
    if tariff.term(NoLocalCrossings):
        goal = f"{goal}, by land" if goal else "every site within reach by land of a hub"
    goal = goal or "every site to a hub that the rules allow"
    legs = " or ".join(leg for leg, limit in zip(("first", "last"), limits.values(), strict=True) if limit)
    names = name_list(problem.dataset.sites, cover)
    advice = f"These {len(cover)} would do: {names}. Allow more hubs" + (f", or a longer {legs} leg." if legs else ".")
    if least <= rules.most:
        return f"No way to bring {goal} with {rules.most} hubs was found in the time allowed. {advice}"
    if rules.is_shortlisted:
        return f"No way to bring {goal} with {rules.most} hubs was found among the shortlisted sites. {advice}"
    required = f", counting the {rules.required.sum()} that must be hubs" if rules.required.any() else ""
    return (
        f"To bring {goal} takes at least {least} hubs{required}, but the number of hubs (p) is {rules.most}. {advice}"
    )
