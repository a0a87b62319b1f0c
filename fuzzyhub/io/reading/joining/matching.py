"""Matching the sites of one table with those of another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.base.errors import raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.names import counted, match_sites, name_key, quoted, shortened, suggestion
from fuzzyhub.io.reading.tables.site_list import SiteList
from fuzzyhub.io.reading.tables.table import FAULTS_NAMED, Table


def with_labels(table: Table, lanes: LaneTable, others: Mapping[str, LaneTable | SiteList | None]) -> LaneTable:
    """A matrix without labels takes them from the first other table that lists as many sites in some order."""
    present = {kind: other for kind, other in others.items() if other and getattr(other, "labelled", True)}
    if lanes.labelled or not present or any(set(other.ids) == set(lanes.ids) for other in present.values()):
        return lanes
    for kind, other in present.items():
        if len(other.ids) == len(lanes.ids) and (isinstance(other, SiteList) or other.ordered):
            table.warn(f"its rows and columns were taken to be in the order of the {kind}.")
            return replace(lanes, ids=other.ids, labelled=True)
    raise table.error(
        f"the matrix has no labels, and no other table lists its {len(lanes.ids)} sites in order. "
        "Label its rows and columns."
    )


def positions_of_costs(table: Table, costs: LaneTable, flows: LaneTable, labels: Sequence[Sequence[str]]) -> Indices:
    """Each site's position in the cost table, going by any one set of its labels, ids first."""
    ids = labels[0]
    used = match_sites([own for own in (*labels, *flows.labels) if len(own) == len(ids)], costs.labels)
    if table.options.fill_costs != "coordinates":
        require_listed(ids, flows, np.flatnonzero(used < 0), costs.ids, f"the {table.noun}s ({costs.place})")
    elif (used < 0).any():
        unlisted = quoted(ids[site] for site in np.flatnonzero(used < 0).tolist())
        table.warn(f"there are no {table.noun}s at all for {unlisted}.")
    if len(extra := np.setdiff1d(np.arange(len(costs.ids)), used)):
        table.note(f"{counted(len(extra), 'site')} without flows ignored: {quoted(costs.ids[site] for site in extra)}.")
    return used


def require_listed(
    ids: Sequence[str], flows: LaneTable, missing: Indices, known: list[str], where: str, advice: Sequence[Notice] = ()
) -> None:
    if not len(missing):
        return
    taken = set(map(name_key, ids))
    # A misspelling is likelier to be of a name that nothing else matched.
    free = [name for name in known if name_key(name) not in taken]
    faults = []
    for site in missing[:FAULTS_NAMED]:
        hint = suggestion(ids[site], free) or suggestion(ids[site], known)
        cause = f'"{shortened(ids[site])}" is not in {where}.{hint}'
        if site < len(flows.ids):
            faults.append(Notice(cause, f"{flows.place}, row {flows.rows[site]}"))
        else:
            faults.append(Notice(f"The listed site {cause}"))
    if len(missing) > FAULTS_NAMED:
        faults.append(Notice(f"The same holds for {counted(len(missing) - FAULTS_NAMED, 'more site')}."))
    raise_faults([*faults, *advice])
