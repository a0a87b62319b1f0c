"""Matching the sites of one table with those of another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzyhub.core.arrays import Indices
from fuzzyhub.core.errors import raise_faults
from fuzzyhub.core.sites import Sites
from fuzzyhub.io.reading.lanes.result import Lanes
from fuzzyhub.io.reading.names import counted, match_sites, name_key, quoted, shortened, suggestion
from fuzzyhub.io.reading.tables.site_list import SiteList
from fuzzyhub.io.reading.tables.table import FAULTS_NAMED, Table


def with_labels(table: Table, lanes: Lanes, others: dict[str, Lanes | SiteList | None]) -> Lanes:
    """A matrix without labels takes them from the first other table that lists as many sites in some order."""
    present = {kind: other for kind, other in others.items() if other and getattr(other, "labelled", True)}
    if lanes.labelled or not present or any(set(other.ids) == set(lanes.ids) for other in present.values()):
        return lanes
    for kind, other in present.items():
        if len(other.ids) == len(lanes.ids) and (isinstance(other, SiteList) or other.ordered):
            table.note(f"its rows and columns were taken to be in the order of the {kind}.")
            return replace(lanes, ids=other.ids, labelled=True)
    raise table.error(
        f"the matrix has no labels, and no other table lists its {len(lanes.ids)} sites in order. "
        "Label its rows and columns."
    )


def rows_of_sites(flows: Lanes, listed: SiteList) -> Indices:
    """The row of the sites table for each site of the flows, and then for each further candidate."""
    table, rows = listed.table, match_sites(flows.labels, [listed.ids, listed.names])
    _require_listed(flows.ids, flows, rows, listed.ids + listed.names, f"the site list ({listed.body.place})")
    extra = np.setdiff1d(np.arange(len(listed.ids)), rows)
    if not len(extra):
        return rows
    which = f"{counted(len(extra), 'site')} without flows ({quoted(listed.ids[row] for row in extra)})"
    if not table.options.candidates:
        table.note(f"{which} ignored. Such sites can be made candidates for a hub (--candidates).")
        return rows
    table.check_site_count(len(rows) + len(extra))
    table.note(f"{which} added as candidates for a hub.")
    return np.concatenate([rows, extra])


def named_sites(flows: Lanes, listed: SiteList | None, rows: Indices) -> Sites:
    # Of a code and a name, the one that is not a bare number is the better name.
    names = flows.aliases if flows.aliases and not "".join(flows.aliases).isdecimal() else flows.ids
    if listed is None:
        return Sites(tuple(flows.ids), tuple(names))
    candidates = [listed.ids[row] for row in rows[len(flows.ids) :]]
    names = [listed.names[row] for row in rows] if "name" in listed.table.columns else names + candidates
    return Sites((*flows.ids, *candidates), tuple(names))


def positions_of_costs(table: Table, costs: Lanes, flows: Lanes, labels: Sequence[Sequence[str]]) -> Indices:
    """Each site's position in the cost table, going by any one set of its labels, ids first."""
    ids = labels[0]
    used = match_sites([own for own in (*labels, *flows.labels) if len(own) == len(ids)], costs.labels)
    if table.options.fill_costs != "coordinates":
        _require_listed(ids, flows, used, costs.ids, f"the costs ({costs.place})")
    elif (used < 0).any():
        table.note(f"there are no costs at all for {quoted(ids[site] for site in np.flatnonzero(used < 0).tolist())}.")
    if len(extra := np.setdiff1d(np.arange(len(costs.ids)), used)):
        table.note(f"{counted(len(extra), 'site')} without flows ignored: {quoted(costs.ids[site] for site in extra)}.")
    return used


def _require_listed(ids: Sequence[str], flows: Lanes, positions: Indices, known: list[str], where: str) -> None:
    missing = np.flatnonzero(positions < 0)
    if not len(missing):
        return
    taken = set(map(name_key, ids))
    # A misspelling is likelier to be of a name that nothing else matched.
    free = [name for name in known if name_key(name) not in taken]
    faults = [
        (f"{flows.place}, row {flows.rows[site]}: " if site < len(flows.ids) else "The candidate ")
        + f'"{shortened(ids[site])}" is not in {where}.{suggestion(ids[site], free) or suggestion(ids[site], known)}'
        for site in missing[:FAULTS_NAMED]
    ]
    if len(missing) > FAULTS_NAMED:
        faults.append(f"The same holds for {counted(len(missing) - FAULTS_NAMED, 'more site')}.")
    raise_faults(faults)
