"""A study's data with one part renewed: its flows, its history, or its list of sites. The rest stays as it was."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import POOL, History, Lanes, lane_keys
from fuzzyhub.core.data.products import Products
from fuzzyhub.core.data.sites import SITE_FIGURES, Sites, name_list
from fuzzyhub.fitting.tariffs import with_fits
from fuzzyhub.io.reading.history.percentiles import flows_from_history
from fuzzyhub.io.reading.tables.table import Table

_BLANKS: dict[str, Any] = dict.fromkeys(SITE_FIGURES, np.nan) | {"candidates": False, "hubs_today": False}


def under_known_ids(old: Dataset, new: Dataset) -> Dataset:
    """Where a stray address splits a known site into "Brussels, 1000" and "Brussels, 2000", the busier one is it."""
    missing, ids, names = set(old.sites.ids) - set(new.sites.ids), list(new.sites.ids), list(new.sites.names)
    lanes, known = new.lanes, set(old.sites.ids)
    volumes = lanes.sent(lanes.typical, len(ids)) + lanes.received(lanes.typical, len(ids))
    for site in np.argsort(-volumes, kind="stable"):
        if ids[site] not in known and (label := ids[site].rpartition(", ")[0]) in missing:
            missing.remove(label)
            ids[site] = names[site] = label
    if tuple(ids) == new.sites.ids:
        return new
    plants = new.plants and tuple(ids[site] for site in new.plant_sites)
    return _rebuilt(new, replace(new.sites, ids=tuple(ids), names=tuple(names)), lanes, [new], plants, new.sites.ids)


def with_newer_flows(old: Dataset, new: Dataset, borrowed: Collection[str], *, has_own_costs: bool) -> Dataset:
    """Every site stays, with all that was known of it, whether or not a flow still names it."""
    ids = tuple(dict.fromkeys([*new.sites.ids, *old.sites.ids]))
    sites = _gathered(ids, old.sites, new.sites, _places(ids, old.sites, new.sites, borrowed))
    if "flows" in new.sites.per:
        sites = replace(sites, per={**sites.per, "flows": new.sites.per["flows"]})
    return _rebuilt(new, sites, new.lanes, [new, old] if has_own_costs else [old, new], new.plants)


def with_newer_sites(old: Dataset, listed: Dataset, borrowed: Collection[str], *, has_own_costs: bool) -> Dataset:
    """`listed` is the new list, read beside a stand-in for the flows. A column that it lacks stays as it was."""
    # The sites up to the last one with a flow keep their positions, by which lanes and ledger know them.
    last = max(old.lanes.origins.max(), old.lanes.destinations.max())
    while old.ledger and not old.ledger.is_within(last + 1):
        last += 1
    stays = np.arange(len(old.sites)) <= last
    plants = listed.plants or old.plants
    for role in ("candidates", "hubs_today"):
        if getattr(listed.sites, role) is None and getattr(old.sites, role) is not None:
            stays |= getattr(old.sites, role)
    ids = tuple(dict.fromkeys([*(old.sites.ids[site] for site in np.flatnonzero(stays)), *listed.sites.ids]))
    sites = _gathered(ids, listed.sites, old.sites, _places(ids, old.sites, listed.sites, borrowed))
    if sites.candidates is not None and listed.sites.candidates is None and sites.hubs_today is not None:
        sites = replace(sites, candidates=sites.candidates | sites.hubs_today)
    if "flows" in old.sites.per:
        sites = replace(sites, per={**sites.per, "flows": old.sites.per["flows"]})
    return _rebuilt(old, sites, old.lanes, [listed, old] if has_own_costs else [old, listed], plants)


def with_longer_history(old: Dataset, new: Dataset, table: Table) -> Dataset:
    """`new` has all the sites of `old`, and gains its periods. Of a period that both have, the new figures count.

    `table` is that of the new flows, whose options say how a history becomes fuzzy flows.
    """
    earlier, later = old.lanes.history, new.lanes.history
    assert earlier and later
    position = np.append(_rows_in(new.sites, old.sites.ids), POOL)
    origins = np.append(position[old.lanes.origins], new.lanes.origins)
    destinations = np.append(position[old.lanes.destinations], new.lanes.destinations)
    _, first, lane = np.unique(lane_keys(origins, destinations), return_index=True, return_inverse=True)
    periods = {}
    for history, lanes in ((earlier, lane[: len(old.lanes)]), (later, lane[len(old.lanes) :])):
        for label, flows in zip(history.labels, history.flows, strict=True):
            periods[label] = np.bincount(lanes, flows, len(first))
    # The labels of dated periods sort by time. A file's own labels stay in the order in which they came.
    labels = sorted(periods) if all(label[:4].isdecimal() for label in periods) else list(periods)
    labels = labels[-(table.options.last_periods or len(labels)) :]
    whole, notes = (
        History(tuple(labels), later.unit, np.array([periods[label] for label in labels])),
        table.on_trial(),
    )
    corners = flows_from_history(notes, whole, origins[first], destinations[first])
    joined = Lanes(origins[first], destinations[first], corners.pop("flow"), corners, whole)
    warnings = [notice for notice in new.notices if notice.weight == "warning"]
    labelled = new.labelled(
        name=old.name, source=f"{old.source}, {new.source}", notices=(*warnings, *notes.notices), spend=None
    )
    return _rebuilt(labelled, new.sites, joined, [new], new.plants)


def with_ledger_renewed(dataset: Dataset) -> Dataset:
    """Sites may have moved since the tariff was fitted."""
    return with_fits(dataset.labelled(ledger=replace(dataset.ledger, fits={}))) if dataset.ledger else dataset


def _rebuilt(
    flows_from: Dataset,
    sites: Sites,
    lanes: Lanes,
    costs_from: Sequence[Dataset],
    plants: tuple[str, ...] | None,
    ids: Sequence[str] = (),
) -> Dataset:
    """The costs are those of the first of `costs_from`, whose sites are matched with `ids`, by default the sites'."""
    priced, ids = costs_from[0], ids or sites.ids
    if priced.unit_costs.rate is None:
        carrying = np.union1d(lanes.senders[lanes.senders != POOL], lanes.receivers)
        if len(unpriced := carrying[_rows_in(priced.sites, ids)[carrying] < 0]):
            raise InputError(f"The table of costs lacks {name_list(sites, unpriced)}. Add a newer one.")
    if flows_from.ledger and flows_from.ledger.of_deliveries:
        delivering = np.isin(np.arange(len(sites)), flows_from.ledger.hubs)
        sites = replace(sites, hubs_today=delivering if sites.hubs_today is None else delivering | sites.hubs_today)
    measured = next((one for one in costs_from if one.distances), None)
    distances = None
    if measured and measured.distances:
        distances = _moved(measured.distances, measured.sites, ids)
    return Dataset(
        sites,
        lanes,
        _moved(priced.unit_costs, priced.sites, ids),
        name=flows_from.name,
        source=flows_from.source,
        notices=flows_from.notices,
        plants=plants,
        spend=flows_from.spend,
        distances=distances,
        ledger=flows_from.ledger,
        products=_products(flows_from, costs_from, plants),
        sizes=next((one.sizes for one in costs_from if one.sizes), ()),
        roads=next((one.roads for one in costs_from if one.roads), None),
    )


def _products(flows_from: Dataset, others: Sequence[Dataset], plants: tuple[str, ...] | None) -> Products | None:
    """Flows that were not read by product keep each customer's earlier mix."""
    return next((one.products for one in (flows_from, *others) if one.products), None) if plants else None


def _moved(table: Costs, sites: Sites, ids: Sequence[str]) -> Costs:
    """A table between some sites, for another list of them."""
    if sites.ids == tuple(ids):
        return table
    position_of = {site: position for position, site in enumerate(ids)}
    position = np.array([position_of.get(site, -1) for site in sites.ids])
    origins, destinations = (position[ends] for ends in table.listed_pairs(len(sites)))
    kept = (origins >= 0) & (destinations >= 0)
    moved = Costs.of_pairs(len(ids), origins[kept], destinations[kept], table.values[kept], table.rate)
    return Costs(moved.values, None, table.rate) if len(moved.values) == len(ids) ** 2 else moved


def _gathered(ids: tuple[str, ...], main: Sites, other: Sites, places: tuple[Matrix | None, bool]) -> Sites:
    """Each column comes whole from `main`, or from `other` if `main` has none. Blank texts are filled from `other`."""
    sources = [(one, _rows_in(one, ids)) for one in (main, other)]
    facts: dict[str, Any] = {}
    per: dict[str, str] = {}
    for name, blank in _BLANKS.items():
        for source, rows in sources:
            if name not in facts and (values := getattr(source, name)) is not None:
                facts[name] = np.append(values, blank)[rows]
                per |= {name: source.per[name]} if name in source.per else {}

    def texts(columns: Sequence[Sequence[str]]) -> tuple[str, ...]:
        first, second = (_at(column, rows) for column, (_, rows) in zip(columns, sources, strict=True))
        return tuple(np.where(first == "", second, first).tolist())

    named = texts(
        [[name if name != id_ else "" for id_, name in zip(one.ids, one.names, strict=True)] for one in (main, other)]
    )
    headers = dict.fromkeys([*main.columns, *other.columns])
    columns = {name: texts([one.columns.get(name, [""] * len(one)) for one in (main, other)]) for name in headers}
    names = tuple(name or id_ for id_, name in zip(ids, named, strict=True))
    return Sites(ids, names, *places, **facts, per=per, columns=columns)


def _places(ids: Sequence[str], old: Sites, new: Sites, borrowed: Collection[str]) -> tuple[Matrix | None, bool]:
    """The coordinates, the new ones where there are any, and whether they are on the globe."""
    points = np.full((len(ids), 2), np.nan)
    has_own = new.coordinates is not None and not set(new.ids) <= set(borrowed)
    geographic = new.geographic if has_own else old.geographic
    for source, skipped in ((old, ()), (new, borrowed)):
        if source.coordinates is not None and source.geographic == geographic:
            rows = np.where(np.isin(ids, list(skipped)), -1, _rows_in(source, ids))
            points[rows >= 0] = source.coordinates[rows[rows >= 0]]
    return (None, False) if np.isnan(points).any() else (points, geographic)


def _rows_in(sites: Sites, ids: Sequence[str]) -> Indices:
    """−1 for a site that is not there."""
    row_of = {site: row for row, site in enumerate(sites.ids)}
    return np.array([row_of.get(site, -1) for site in ids], dtype=np.int64)


def _at(texts: Sequence[str], rows: Indices) -> NDArray:
    return np.array([*texts, ""], dtype=object)[rows]
