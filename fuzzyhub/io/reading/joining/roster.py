"""Which sites the dataset has, and which row of each sites table describes each of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.io.reading.joining.matching import require_listed
from fuzzyhub.io.reading.lanes.identity import SAME_PLACE_DEGREES
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.names import alike, counted, match_sites, name_key, near_misses, quoted, suggestion
from fuzzyhub.io.reading.tables.roles import NO_ROLE, Role
from fuzzyhub.io.reading.tables.site_list import SiteList
from fuzzyhub.io.reading.tables.table import FAULTS_NAMED, Table

_SAME_SPOT_DEGREES = 0.001
_HUBS = Role.CANDIDATE | Role.TODAY


@dataclass(frozen=True, eq=False)
class Listing:
    """The `sites` that a table describes, and the row of each."""

    listed: SiteList
    sites: Indices
    rows: Indices

    def having(self, role: Role) -> Indices:
        return self.sites[self.listed.having(role)[self.rows]]


@dataclass
class Roster:
    """The sites of the flows come first. `left_out` counts the listed sites that nothing calls for."""

    ids: list[str]
    names: list[str]
    listings: list[Listing] = field(default_factory=list)
    plants: tuple[str, ...] | None = None
    # The origins of a ledger, which are today's hubs whatever the tables of sites say.
    delivering: Sequence[int] = ()
    left_out: int = 0

    def listed_ids(self) -> list[str]:
        """Each site's id in the tables of sites, which the costs may use where the flows use its name."""
        ids = list(self.ids)
        for listing in reversed(self.listings):
            for site, row in zip(listing.sites.tolist(), listing.rows.tolist(), strict=True):
                ids[site] = listing.listed.ids[row]
        return ids

    def having(self, role: Role) -> Mask:
        mask = np.zeros(len(self.ids), dtype=bool)
        for listing in self.listings:
            mask[listing.having(role)] = True
        if Role.TODAY in role:
            mask[list(self.delivering)] = True
        return mask


def draw_up(table: Table, flows: LaneTable, lists: Sequence[SiteList]) -> Roster:
    # Of a code and a name, the one that is not a bare number is the better name.
    names = flows.aliases if flows.aliases and not "".join(flows.aliases).isdecimal() else flows.ids
    roster = Roster(list(flows.ids), list(names), delivering=flows.ledger.hubs.tolist() if flows.ledger else ())
    passing = [Listing(flows.details, *[np.arange(len(flows.ids))] * 2)] if flows.details else []
    is_pooled = bool((flows.origins == POOL).any())
    # A table of all the sites may hold many that this network lacks. One of plants or hubs is there to add them.
    for listed in lists:
        rows = _matched_rows(table, flows, roster, listed, passing)
        is_whole = bool((rows >= 0).all()) and (len(lists) == 1 or not listed.role)
        wanted = _HUBS if table.options.only_candidates or not is_whole else NO_ROLE
        if "today" in table.options.site_figures or table.options.ledger:
            wanted |= Role.TODAY
        if is_pooled and table.options.factories is None:
            wanted |= Role.PLANT
        _enlist(roster, listed, rows, wanted)
    _require_described(flows, roster)
    roster.listings += passing
    if is_pooled:
        roster.plants = _plants(table, roster)
    return roster


def names_of(lists: Sequence[SiteList], role: Role) -> frozenset[str]:
    """The ids and names of the listed sites that have a role, as keys."""
    rows = ((listed, row) for listed in lists for row in np.flatnonzero(listed.having(role)))
    return frozenset(name_key(label) for listed, row in rows for label in (listed.ids[row], listed.names[row]))


def shared_ids(lists: Sequence[SiteList]) -> frozenset[str]:
    """The ids that stand for a customer in one table, and for another site in a table of plants or hubs."""
    shared: set[str] = set()
    for customers in (listed for listed in lists if listed.role == Role.CUSTOMER):
        own = Listing(customers, *[np.arange(len(customers.ids))] * 2)
        for other in (listed for listed in lists if listed.role & ~Role.CUSTOMER):
            rows = match_sites([customers.ids], [other.ids])
            shared |= {name_key(customers.ids[site]) for site in _namesakes(own, other, rows)}
    return frozenset(shared)


def _matched_rows(table: Table, flows: LaneTable, roster: Roster, listed: SiteList, passing: list[Listing]) -> Indices:
    """The table's row for each site so far, or -1."""
    labels = [listed.ids, listed.names]
    rows = np.full(len(roster.ids), -1)
    rows[: len(flows.ids)] = match_sites(_labels_for(table, flows, listed.role), labels)
    # A factory may be given by its name where the flows use ids, and a further site by either.
    is_demand = bool(table.headers) and ("origin" not in table.columns or table.options.ledger)
    factories = len(table.options.factories or ()) if is_demand else 0
    for others in (np.arange(factories), np.arange(len(flows.ids), len(roster.ids))):
        if len(others := others[rows[others] < 0]):
            found = match_sites([[own[site] for site in others] for own in (roster.ids, roster.names)], labels)
            rows[others] = np.where(np.isin(found, rows), -1, found)
    if listed.role:
        for earlier in (*roster.listings, *passing):
            rows[_namesakes(earlier, listed, rows)] = -1
    return rows


def _labels_for(table: Table, flows: LaneTable, role: Role) -> list[list[str]]:
    """Of two sites with one id, a table of customers means the one that receives, and any other the one that sends."""
    if not role or not (flows.written or table.beside.shared_ids):
        return flows.labels
    meant = np.isin(np.arange(len(flows.ids)), flows.destinations if role == Role.CUSTOMER else flows.senders)
    labels = [
        written if is_meant or (written == id_ and name_key(id_) not in table.beside.shared_ids) else f"\0{id_}"
        for id_, written, is_meant in zip(flows.ids, flows.written or flows.ids, meant, strict=True)
    ]
    return [labels, *flows.labels[1:]]


def _namesakes(earlier: Listing, listed: SiteList, rows: Indices) -> Indices:
    """Customer 1 and warehouse 1 share only their id: they have other names, or lie apart."""
    shared = rows[earlier.sites] >= 0
    sites, old, new = earlier.sites[shared], earlier.rows[shared], rows[earlier.sites[shared]]
    other = earlier.listed
    if other.role == listed.role or not len(sites):
        return sites[:0]
    # Two tables that each count from 1 share their numbers by chance.
    reach = np.where([listed.ids[row].isdecimal() for row in new], _SAME_SPOT_DEGREES, SAME_PLACE_DEGREES)
    apart = (np.abs(other.rough_points[old] - listed.rough_points[new]) > reach[:, None]).any(axis=1)
    renamed = [
        other.names[i] != other.ids[i]
        and listed.names[j] != listed.ids[j]
        and not alike(other.names[i], listed.names[j])
        for i, j in zip(old.tolist(), new.tolist(), strict=True)
    ]
    return sites[apart | np.array(renamed)]


def _enlist(roster: Roster, listed: SiteList, rows: Indices, wanted: Role) -> None:
    table, known = listed.table, len(roster.ids)
    extra = np.setdiff1d(np.arange(len(listed.ids)), rows)
    is_added = listed.having(wanted)[extra] | table.options.candidates
    added, ignored = extra[is_added], extra[~is_added]
    table.check_site_count(known + len(added))
    _note_extra(roster, listed, added, ignored)
    roster.left_out += len(ignored)
    taken = set(map(name_key, roster.ids))
    for row in added:
        id_ = listed.ids[row]
        if name_key(id_) in taken:
            id_ = f"{table.title} {id_}"
            table.warn(f'"{listed.ids[row]}" is another site than its namesake in the other tables, and is "{id_}".')
        roster.ids.append(id_)
        roster.names.append(id_ if listed.names[row] == listed.ids[row] else listed.names[row])
    rows = np.concatenate([rows, added])
    sites = np.flatnonzero(rows >= 0)
    if "name" in table.columns:
        named = {s for old in roster.listings if "name" in old.listed.table.columns for s in old.sites.tolist()}
        for site in set(sites[sites < known].tolist()) - named:
            roster.names[site] = listed.names[rows[site]]
    roster.listings.append(Listing(listed, sites, rows[sites]))


def _note_extra(roster: Roster, listed: SiteList, added: Indices, ignored: Indices) -> None:
    def which(rows: Indices) -> str:
        return f"{counted(len(rows), 'site')} without flows ({quoted(listed.ids[row] for row in rows)})"

    table = listed.table
    if len(ignored):
        option = Option("only_candidates" if listed.having(Role.CANDIDATE)[ignored].any() else "candidates")
        table.note(f"{which(ignored)} ignored. Such sites can be made candidates for a hub.", option)
    today, plants = listed.having(Role.TODAY)[added], listed.having(Role.PLANT)[added]
    if len(hubs := added[~today & ~plants]):
        table.note(f"{which(hubs)} added as candidates for a hub.")
        new = dict.fromkeys(listed.ids[row] for row in hubs)
        slips = [pair for pair in near_misses([*roster.ids, *new]) if pair[1] in new and pair[0] not in new]
        for known, other in slips[:FAULTS_NAMED]:
            table.warn(
                f'"{other}" looks like "{known}", and was kept as another site. If they are one, spell them alike.'
            )
    for row in added[today][:FAULTS_NAMED]:
        hint = suggestion(listed.names[row], roster.names)
        table.warn(f'no flow names today\'s hub "{listed.ids[row]}", so it was added as a site of its own.{hint}')


def _require_described(flows: LaneTable, roster: Roster) -> None:
    """A table of all sites must have them all, and one of customers all that only receive. Others add to them."""
    lists = [listing.listed for listing in roster.listings]
    required = np.zeros(len(flows.ids), dtype=bool)
    for listed in lists:
        if listed.role == Role.CUSTOMER:
            required[np.setdiff1d(flows.destinations, flows.origins)] = True
        elif not listed.having(_HUBS | Role.PLANT).all() and (not listed.role or "candidate" in listed.table.columns):
            required[:] = True
    for listing in roster.listings:
        required[listing.sites[listing.sites < len(required)]] = False
    if required.any():
        known = [label for listed in lists for label in listed.ids + listed.names]
        where = f"the site list ({', '.join(listed.body.place for listed in lists)})"
        short = [listed.table for listed in lists if not any(listed.roles) and len(listed.ids) < 0.7 * len(flows.ids)]
        advice = [_role_advice(table) for table in short]
        advice += [notice for listed in lists for notice in listed.table.notices if notice.is_settled_by("where")]
        require_listed(flows.ids, flows, np.flatnonzero(required), known, where, advice)


def _role_advice(table: Table) -> Notice:
    roles = [table.option("role", role) for role in ("today", "candidates", "plants")]
    return Notice("if this lists only today's hubs, possible hubs or plants, say so.", table.grid.place, options=roles)


def _plants(table: Table, roster: Roster) -> tuple[str, ...]:
    if table.options.factories is not None:
        return tuple(roster.ids[: len(table.options.factories)])
    plants = tuple(roster.ids[site] for site in np.flatnonzero(roster.having(Role.PLANT)))
    table.note(f"the demand may be supplied by any of the plants: {quoted(plants)}.")
    return plants
