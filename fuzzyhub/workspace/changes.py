"""What newer data would change in a study, in words, for the planner to read before it does."""

from collections.abc import Iterator

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.sites import SITE_FIGURES, Sites
from fuzzyhub.core.model.problem import Problem, build_problem
from fuzzyhub.core.results.choice import fitted_network
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.figures.labels import counted, listed, listed_sites, period_name, quoted
from fuzzyhub.figures.numbers import volume
from fuzzyhub.roads.needs import with_roads

_NAMED = 5
_COLUMNS = {**SITE_FIGURES, "candidates": "mark as a possible hub"}


def changes(old: Study, new: Study) -> list[str]:
    found = [*_flows(old, new), *_sites(old.dataset.sites, new.dataset.sites), *_scenarios(old, new)]
    return list(dict.fromkeys(found)) or ["Nothing changes."]


def _flows(old: Study, new: Study) -> Iterator[str]:
    before, after = _in_words(old), _in_words(new)
    if before != after:
        yield f"The flows go from {before} to {after}."
    if old.units.periods_per_year and old.units.periods_per_year != new.units.periods_per_year:
        yield f"Costs, capacities and goals are converted, to figures per {new.units.period}."
    old_costs, new_costs = (np.sort(one.dataset.unit_costs.values) for one in (old, new))
    if len(old_costs) and not len(new_costs):
        yield "The table of costs is dropped, and costs follow the distances."
    elif not np.array_equal(old_costs, new_costs):
        yield "The table of costs changes."


def _in_words(study: Study) -> str:
    lanes = study.dataset.lanes
    amount = volume(lanes.typical.sum(), study.units)
    if lanes.history is None:
        return amount
    labels = lanes.history.labels
    return (
        f"{amount} ({counted(len(labels), lanes.history.unit)}, {period_name(labels[0])} to {period_name(labels[-1])})"
    )


def _sites(old: Sites, new: Sites) -> Iterator[str]:
    old_ids, new_ids = set(old.ids), set(new.ids)
    if added := [site for site in new.ids if site not in old_ids]:
        yield f"New: {listed_sites(new, added, _NAMED)}."
    if gone := [site for site in old.ids if site not in new_ids]:
        yield f"Gone, also from the scenarios: {listed_sites(old, gone, _NAMED)}."
    common = np.array([site for site in new.ids if site in old_ids])
    rows, new_rows = (np.array([one.index(site) for site in common], dtype=int) for one in (old, new))
    if old.coordinates is not None and new.coordinates is not None:
        is_moved = ~np.isclose(old.coordinates[rows], new.coordinates[new_rows], rtol=0, atol=1e-3).all(axis=1)
        if is_moved.any():
            yield f"At another place: {listed_sites(new, common[is_moved].tolist(), _NAMED)}."
    for name, label in _COLUMNS.items():
        before, after = getattr(old, name), getattr(new, name)
        if before is None and after is not None:
            yield f"The sites now have a {label}, which is used."
        elif before is not None and after is not None:
            differs = ~np.isclose(before[rows], after[new_rows], equal_nan=True) | (
                old.per.get(name) != new.per.get(name)
            )
            if differs.any():
                yield f"The {label} changes for {listed_sites(new, common[differs].tolist(), _NAMED)}."


def _scenarios(old: Study, new: Study) -> Iterator[str]:
    for before, after in zip(old.scenarios, new.scenarios, strict=True):
        if set(before.today.hubs) != set(after.today.hubs):
            was, now = (listed(one.today.hubs, _NAMED) or "none" for one in (before, after))
            yield f"Today's hubs become {now}, in place of {was}."
        if before.choice and not after.choice:
            yield f"{quoted(after.name)} loses the network that was chosen by hand, since one of its hubs is gone."
        if lanes := after.settings.lane_flows:
            named = listed([f"{lane.origin} to {lane.destination}".removeprefix(" to ") for lane in lanes], 3)
            yield f"In {quoted(after.name)}, your corrected flows still overrule the file: {named}."
        try:
            problem = build_problem(with_roads(new.dataset, after.settings), after.settings)
        except InputError as error:
            yield f"{quoted(after.name)} will need a correction. {error.faults[0].text}"
        else:
            yield from _choice(problem, after)
    if any(before.solution and not after.solution for before, after in zip(old.scenarios, new.scenarios, strict=True)):
        yield "The results are worked out anew. The present ones stay under Earlier work."


def _choice(problem: Problem, scenario: Scenario) -> Iterator[str]:
    try:
        if scenario.choice:
            fitted_network(problem, scenario.choice)
    except InputError as error:
        yield f"In {quoted(scenario.name)}, the network that was chosen by hand will be left aside. {error.text}"
