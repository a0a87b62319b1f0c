"""A first set of hubs that obeys the rules, or the reason why there is none."""

import numpy as np

from fuzzyhub.core.arrays import Indices
from fuzzyhub.core.errors import InputError
from fuzzyhub.core.problem import Case
from fuzzyhub.core.rules import Rules
from fuzzyhub.core.sites import Sites, name_list
from fuzzyhub.solve.auto.local_search import spread_hubs
from fuzzyhub.solve.control import Stop

# With no network there is nothing to return, so this search gets some time even if the limit has run out.
_LEAST_SECONDS = 5.0


def feasible_hubs(case: Case, sites: Sites, stop: Stop) -> Indices:
    rules = case.rules
    hubs = spread_hubs(case, np.flatnonzero(rules.required))
    if rules.reachable[:, hubs].any(axis=1).all():
        return hubs
    cover = _greedy_cover(rules)
    if len(cover) > case.hub_count:
        from fuzzyhub.solve.models.cover import smallest_cover  # Pyomo takes a second to import.

        patient = Stop(max(stop.remaining, _LEAST_SECONDS), stop.cancelled)
        cover, least = smallest_cover(rules, cover, case.hub_count, patient)
        if len(cover) > case.hub_count:
            raise InputError(_too_few_hubs(case, sites, cover, least))
    return spread_hubs(case, cover)


def _greedy_cover(rules: Rules) -> Indices:
    chosen = rules.required.copy()
    while (unreached := ~rules.reachable[:, chosen].any(axis=1)).any():
        chosen[(rules.reachable[unreached].sum(axis=0) * rules.allowed).argmax()] = True
    return np.flatnonzero(chosen)


def _too_few_hubs(case: Case, sites: Sites, cover: Indices, least: int) -> str:
    goal = f"every origin within {case.rules.reach} of a hub"
    advice = f"These {len(cover)} would do: {name_list(sites, cover)}. Allow more hubs, or a longer first leg."
    if least <= case.hub_count:
        return f"No way to bring {goal} with {case.hub_count} hubs was found in the time allowed. {advice}"
    required = f", counting the {case.rules.required.sum()} that must be hubs" if case.rules.required.any() else ""
    return (
        f"To bring {goal} takes at least {least} hubs{required}, but the number of hubs (p) is "
        f"{case.hub_count}. {advice}"
    )
