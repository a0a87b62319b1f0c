"""Sites that are sums of other sites, as World and EU27 are in trade figures."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.names import loose_words, name_key, quoted
from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.io.reading.tables.margins import SUM_OF_THE_OTHERS, adds_up, settle_total
from fuzzyhub.io.reading.tables.table import Table

_EVERYTHING = re.compile(
    r"world|wld|welt|monde|mundo|mondo|wereld|global|worldwide|all (countries|regions|states|partners).*"
)
_GROUP = re.compile(
    r"((extra|intra|ext|int|non) ?)?(eu ?\d*|ue ?\d*|ea ?\d+|euro ?(area|zone)|european union|europaische union|"
    r"union europ\w+)( .*\d.*)?|euu|emu|"
    r"oecd|efta|eea|asean|nafta|usmca|mercosur|opec|g ?(7|20)|brics|benelux|dach|nordics|emea|apac|latam|"
    r"((north|south|east|west|central|latin)(ern)? )?(europe|asia|africa|americas?|oceania)|.+ total|total .+"
)
_MAY_INCLUDE = "may include other sites' flows"
_LEAST_PROOF = 3
_MOST_FITTED = 300
_NAMES_TRIED = 50


def without_sums(table: Table, lanes: LaneTable) -> LaneTable:
    """A name alone proves nothing: Europe is a site beside Asia, and a sum beside France."""
    if table.own_options.totals == "keep":
        return lanes
    words = [
        " ".join(loose_words(label)) if name_key(label) not in table.beside.known_sites else "" for label in lanes.ids
    ]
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
                dropped[site] = dropped[site] or settle_total(table, what, is_sure, _MAY_INCLUDE)
        for site, doubt in () if len(named) else _unnamed_sums(lanes, ends, others):
            dropped[site] |= bool(words[site]) and settle_total(table, f'"{lanes.ids[site]}"', False, doubt)
    if not dropped.any():
        return lanes
    table.warn(f"{quoted(compress(lanes.ids, dropped))} would count flows twice.", table.option("totals", "keep"))
    return _without_sites(lanes, dropped)


def _are_countries(labels: list[str], group: str) -> bool:
    is_firm = "total" in group.split()
    return (
        not is_firm
        and len(labels) > 1
        and 2 * sum(bool(gazetteer.country_code(label)) for label in labels[:_NAMES_TRIED]) > len(labels[:_NAMES_TRIED])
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


def _unnamed_sums(lanes: LaneTable, ends: Indices, others: Indices) -> Iterator[tuple[int, str]]:
    """Sites that only the figures or the map give away as sums, each with the doubt about it."""
    flowing = (lanes.values > 0) & (ends != POOL)
    values, ends, partners = lanes.values[flowing], ends[flowing], others[flowing] - POOL
    totals, counts = np.bincount(partners, values), np.bincount(partners)
    sites = np.unique(ends)

    def holds_throughout(test: Mask) -> Mask:
        return np.bincount(ends, ~test, len(lanes.ids))[sites] == 0

    is_half = holds_throughout(np.isclose(2 * values, totals[partners], rtol=1e-6))
    proofs = np.bincount(ends, counts[partners] > 2, len(lanes.ids))[sites]
    is_most = holds_throughout(2.01 * values >= totals[partners]) & (proofs > 0)
    for site, halves, proof in zip(sites[is_most].tolist(), is_half[is_most], proofs[is_most], strict=True):
        rest = [lanes.ids[other] for other in sites[:_NAMES_TRIED] if other != site]
        if halves and (proof >= _LEAST_PROOF or all(label.startswith(lanes.ids[site]) for label in rest)):
            yield site, SUM_OF_THE_OTHERS
        elif _is_country_of(lanes.ids[site], rest):
            yield site, _MAY_INCLUDE
    if 3 < len(sites) <= _MOST_FITTED and _LEAST_PROOF <= np.count_nonzero(counts) <= 10 * _MOST_FITTED:
        flows = np.zeros((len(sites), np.count_nonzero(counts)))
        flows[np.searchsorted(sites, ends), np.searchsorted(np.flatnonzero(counts), partners)] = values
        for row in {*_subtotals(flows), *(len(sites) - 1 - row for row in _subtotals(flows[::-1]))}:
            if not is_half[row]:
                yield int(sites[row]), "is the sum of the sites listed next to it"


def _subtotals(flows: Matrix) -> Iterator[int]:
    """The rows that add up some rows just above them, with several parts for each of several partners."""
    running = np.vstack([np.zeros(flows.shape[1]), flows.cumsum(axis=0)])
    overall = running.sum(axis=1)
    for row, own in enumerate(flows):
        start = int(np.argmin(np.abs(overall[: row + 1] - (overall[row] - own.sum()))))
        is_sum = np.allclose(running[row] - running[start], own, rtol=1e-6, atol=0)
        if is_sum and (np.count_nonzero(flows[start:row], axis=0) > 1).sum() >= _LEAST_PROOF:
            yield row


def _is_country_of(name: str, others: list[str]) -> bool:
    """Whether most of the other sites are states or towns of this country."""
    if len(name) <= 3 or not (country := gazetteer.country_code(name)):
        return False
    found = gazetteer.look_up(others).values()
    return 2 * sum(any(place.country == country for place in places) for places in found) > len(others)


def _without_sites(lanes: LaneTable, dropped: Mask) -> LaneTable:
    is_gone, kept = np.append(dropped, False), ~dropped
    lanes = lanes.only(~is_gone[lanes.origins] & ~is_gone[lanes.destinations])
    position = np.append(np.cumsum(kept) - 1, POOL)
    ids, details = list(compress(lanes.ids, kept)), lanes.details
    if details:
        details = replace(
            details, body=details.body.only_rows(kept), ids=ids, names=list(compress(details.names, kept))
        )
    ledger = lanes.ledger
    if ledger:
        ledger = ledger.only(~is_gone[ledger.origins] & ~is_gone[ledger.destinations])
        ledger = replace(ledger, origins=position[ledger.origins], destinations=position[ledger.destinations])
    return replace(
        lanes,
        ledger=ledger,
        ids=ids,
        rows=lanes.rows[kept],
        origins=position[lanes.origins],
        destinations=position[lanes.destinations],
        aliases=lanes.aliases and list(compress(lanes.aliases, kept)),
        written=lanes.written and list(compress(lanes.written, kept)),
        details=details,
        spend=None,
    )
