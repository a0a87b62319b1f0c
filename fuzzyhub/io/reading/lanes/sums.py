"""Sites that are sums of other sites, as World and EU27 are in trade figures."""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from fuzzyhub.core.arrays import Indices, Mask, Vector
from fuzzyhub.core.lanes import POOL
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.names import loose_words, name_key, quoted
from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.io.reading.tables.margins import SUM_OF_THE_OTHERS, adds_up, settle_total
from fuzzyhub.io.reading.tables.table import Table

_EVERYTHING = re.compile(r"world|wld|welt|monde|mundo|global|worldwide|all (countries|regions|states|partners).*")
_GROUP = re.compile(
    r"((extra|intra|ext|int|non) ?)?(eu ?\d*|ea ?\d+|euro ?(area|zone)|european union)( .*\d.*)?|euu|emu|"
    r"oecd|efta|eea|asean|nafta|usmca|mercosur|opec|g ?(7|20)|brics|benelux|dach|nordics|emea|apac|latam|"
    r"((north|south|east|west|central|latin)(ern)? )?(europe|asia|africa|americas?|oceania)|.+ total|total .+"
)
_LEAST_PROOF = 3
_MOST_FITTED = 300


def without_sums(table: Table, lanes: LaneTable) -> LaneTable:
    """A name alone proves nothing: Europe is a site beside Asia, and a sum beside France."""
    if table.own_options.totals == "keep":
        return lanes
    words = [" ".join(loose_words(label)) if name_key(label) not in table.known_sites else "" for label in lanes.ids]
    is_all = np.array([bool(_EVERYTHING.fullmatch(text)) for text in words])
    is_group = np.array([bool(_GROUP.fullmatch(text)) and text != "south africa" for text in words]) | is_all
    dropped = np.zeros(len(lanes.ids), dtype=bool)
    for ends, others in ((lanes.destinations, lanes.origins), (lanes.origins, lanes.destinations)):
        named, parts = (np.unique(ends[(ends != POOL) & (is_group[ends] == side)]) for side in (True, False))
        for site in sorted(named.tolist(), key=lambda site: not is_all[site]) if len(parts) else ():
            is_sum = _is_sum_of_some(lanes.values, ends, others, site, parts)
            if is_sum or is_all[site] or _are_countries([lanes.ids[part] for part in parts], words[site]):
                what = f'"{lanes.ids[site]}" in row {lanes.rows[site]}'
                is_sure = is_sum or bool(dropped.any()) or bool(is_all[site])
                dropped[site] = dropped[site] or settle_total(table, what, is_sure, "may include other sites' flows")
        if not len(named) and (site := _unnamed_sum(lanes, ends, others)) is not None and words[site]:
            dropped[site] |= settle_total(table, f'"{lanes.ids[site]}"', False, SUM_OF_THE_OTHERS)
    if not dropped.any():
        return lanes
    table.warn(f"{quoted(compress(lanes.ids, dropped))} would count flows twice ({table.flag('totals', 'keep')}).")
    return _without_sites(lanes, dropped)


def _are_countries(labels: list[str], group: str) -> bool:
    is_firm = "total" in group.split()
    return (
        not is_firm
        and len(labels) > 1
        and 2 * sum(bool(gazetteer.country_code(label)) for label in labels[:50]) > len(labels[:50])
    )


def _is_sum_of_some(values: Vector, ends: Indices, others: Indices, site: int, parts: Indices) -> bool:
    """Whether the same few parts add up to the site's flows with each of its partners."""
    from scipy.optimize import nnls

    partners = np.unique(others[ends == site])
    if len(parts) > _MOST_FITTED or len(partners) > 10 * _MOST_FITTED:
        return False
    flows = np.zeros((len(partners), len(parts) + 1))
    cells = np.isin(others, partners) & (np.isin(ends, parts) | (ends == site))
    columns = np.where(ends[cells] == site, -1, np.searchsorted(parts, ends[cells]))
    flows[np.searchsorted(partners, others[cells]), columns] = values[cells]
    totals, flows = flows[:, -1], flows[:, :-1]
    fitted = nnls(flows, totals, maxiter=100 * len(parts))[0] > 0.5
    return any(chosen.sum() > 1 and adds_up(totals, flows @ chosen) for chosen in (fitted, flows.any(axis=0)))


def _unnamed_sum(lanes: LaneTable, ends: Indices, others: Indices) -> int | None:
    """A site that has exactly half of the flows of each of several partners, whose other halves are in pieces."""
    partners = others - POOL
    totals, counts = np.bincount(partners, lanes.values), np.bincount(partners, lanes.values > 0)
    is_half = np.isclose(2 * lanes.values, totals[partners], rtol=1e-6) & (lanes.values > 0) & (ends != POOL)
    proofs = np.bincount(ends[is_half & (counts[partners] > 2)], minlength=len(lanes.ids))
    site = int(np.argmax(proofs))
    if not proofs[site] or not is_half[ends == site].all():
        return None
    # A country among its own states or cities needs less proof.
    others_named = [lanes.ids[other] for other in np.unique(ends) if other != site]
    is_whole = _is_country(lanes.ids[site]) and not any(map(_is_country, others_named[:50]))
    return site if is_whole or proofs[site] >= _LEAST_PROOF else None


def _is_country(name: str) -> bool:
    return len(name) > 3 and bool(gazetteer.country_code(name))


def _without_sites(lanes: LaneTable, dropped: Mask) -> LaneTable:
    is_gone, kept = np.append(dropped, False), ~dropped
    lanes = lanes.only(~is_gone[lanes.origins] & ~is_gone[lanes.destinations])
    position = np.append(np.cumsum(kept) - 1, POOL)
    ids, details = list(compress(lanes.ids, kept)), lanes.details
    if details:
        details = replace(
            details, body=details.body.only_rows(kept), ids=ids, names=list(compress(details.names, kept))
        )
    return replace(
        lanes,
        ids=ids,
        rows=lanes.rows[kept],
        origins=position[lanes.origins],
        destinations=position[lanes.destinations],
        aliases=lanes.aliases and list(compress(lanes.aliases, kept)),
        written=lanes.written and list(compress(lanes.written, kept)),
        details=details,
        spend=None,
    )
