"""A scenario's edits to the data: candidates that it adds, lanes that it corrects, and flows that it scales."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from fuzzyhub.core.base.arrays import LARGEST_VALUE, Mask, Vector, positions_in
from fuzzyhub.core.base.errors import InputError, did_you_mean, raise_faults
from fuzzyhub.core.base.values import Pair, finite_number, site_list, snapped
from fuzzyhub.core.data.added_sites import distances_with_sites, with_sites
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import POOL, Lanes, lane_keys
from fuzzyhub.core.data.sites import Sites, site_mask

EVERY_SITE = "*"
MAX_SCALE = 1000
# Scenarios and sweeps with the same edits share one dataset, for as long as any of them is in use.
_in_use: WeakValueDictionary[str, Dataset] = WeakValueDictionary()


class Scaling(NamedTuple):
    """Multiplies each lane that starts or ends at one of the sites, once.

    `sites` are ids, or "*" for all. With a `column` of the sites table, they are its values, such as countries.
    """

    sites: tuple[str, ...]
    factor: float
    column: str = ""


class LaneFlow(NamedTuple):
    """A lane's corrected flow: its likely one, or with a history its mean. Pooled demand has the origin ""."""

    origin: str
    destination: str
    flow: float


def scalings(given: Mapping[Any, float] | Iterable[Any]) -> tuple[Scaling, ...]:
    """From (sites, factor) or (sites, factor, column) entries, or from a mapping of sites to factors."""
    tidy = []
    for entry in given.items() if isinstance(given, Mapping) else given if isinstance(given, Iterable) else [given]:
        if isinstance(entry, str) or not isinstance(entry, Collection) or not 2 <= len(entry) <= 3:
            raise InputError(f'A scaling needs its sites and its factor, as in (("A", "B"), 1.3), not {entry!r}.')
        sites, factor, column = Scaling(*entry)
        factor = snapped(finite_number(factor, "factor of a scaling"), 0, MAX_SCALE)
        tidy.append(Scaling(site_list(sites), factor, str(column)))
        if not 0 <= factor <= MAX_SCALE:
            raise InputError(f"A scaling's factor is {factor:g}. It must be from 0 to {MAX_SCALE}; +30% is 1.3.")
        if not tidy[-1].sites:
            raise InputError('A scaling names no site. Name some, or "*" for all.')
    return tuple(tidy)


def lane_flows(given: Mapping[Any, float] | Iterable[Any]) -> tuple[LaneFlow, ...]:
    """From (origin, destination, flow) entries, or from a mapping of lanes to flows. A lane's last entry holds."""
    flows = {}
    for entry in [(*lane, flow) for lane, flow in given.items()] if isinstance(given, Mapping) else given:
        if isinstance(entry, str) or len(entry) != 3:
            raise InputError(f"A corrected lane needs its origin, its destination and its flow, not {entry!r}.")
        origin, destination, flow = entry
        label = f'corrected flow from "{origin}" to "{destination}"'
        flows[str(origin or ""), str(destination)] = flow = snapped(finite_number(flow, label), low=0)
        if not 0 <= flow <= LARGEST_VALUE:
            raise InputError(f"The {label} is {flow:g}. It must be from 0 to 1e100.")
    return tuple(LaneFlow(*lane, flow) for lane, flow in sorted(flows.items()))


def edited(
    dataset: Dataset, added: Mapping[str, Pair], corrections: tuple[LaneFlow, ...], scale: tuple[Scaling, ...]
) -> Dataset:
    """The edits, in this order, on the data as it was read. Editing an edited dataset starts from that again."""
    dataset = dataset.unedited
    if not (added or corrections or scale):
        return dataset
    key = repr((dataset.fingerprint, dataset.name, dataset.notices, dataset.spend, added, corrections, scale))
    key += dataset.roads.digest if dataset.roads else ""
    if known := _in_use.get(key):
        return known
    sites, costs, notices = with_sites(dataset, added)
    lanes = _corrected(dataset.lanes, sites, corrections, is_pooled=dataset.plants is not None)
    if scale:
        lanes = lanes.scaled(lane_factors(lanes, sites, scale))
    distances, estimated = distances_with_sites(dataset, sites)
    labels = dataset.name, dataset.source, dataset.notices
    changed = Dataset(
        sites,
        lanes,
        costs,
        None,
        *labels,
        dataset.plants,
        distances=distances,
        roads=dataset.roads,
        ledger=dataset.ledger,
        products=dataset.products,
        sizes=dataset.sizes,
    )
    spend = None if scale else dataset.spend
    return _in_use.setdefault(
        key, changed.labelled(spend=spend, _unedited=dataset, edit_notices=(*notices, *estimated))
    )


def lane_factors(lanes: Lanes, sites: Sites, scale: Iterable[Scaling]) -> Vector:
    factors = np.ones(len(lanes))
    for scaling in scale:
        picked = np.append(picked_sites(sites, scaling), False)
        touched = picked[lanes.origins] | picked[lanes.destinations]
        if not touched.any():
            raise InputError(f"Flows to scale: no lane starts or ends at {', '.join(scaling.sites[:8])}.")
        factors[touched] *= scaling.factor
    return factors


def picked_sites(sites: Sites, scaling: Scaling) -> Mask:
    if not scaling.column:
        if scaling.sites == (EVERY_SITE,):
            return np.ones(len(sites), dtype=bool)
        return site_mask(sites, scaling.sites, "Flows to scale")
    columns = {name.casefold(): texts for name, texts in sites.columns.items()}
    if (texts := columns.get(scaling.column.casefold())) is None:
        known = f" It has {', '.join(sites.columns)}." if sites.columns else ""
        raise InputError(f'Flows to scale: the sites table has no column "{scaling.column}".{known}')
    folded = np.array([text.casefold() for text in texts])
    raise_faults(
        f'Flows to scale: no site has "{value}" as its {scaling.column}.{did_you_mean(value, set(texts))}'
        for value in scaling.sites
        if value.casefold() not in folded
    )
    return np.isin(folded, [value.casefold() for value in scaling.sites])


def _corrected(lanes: Lanes, sites: Sites, corrections: tuple[LaneFlow, ...], is_pooled: bool) -> Lanes:
    """A lane keeps the shape of its range and of its periods. One that had no flow is the same in every period."""
    if not corrections:
        return lanes
    named = [end for lane in corrections for end in (lane[1:2] if is_pooled else lane[:2])]
    site_mask(sites, named, "Corrected lanes")
    by_ends = {(POOL if is_pooled else sites.index(a), sites.index(b)): flow for a, b, flow in corrections}
    (origins, destinations), flows = np.array(list(by_ends)).T, np.array(list(by_ends.values()))
    place, known = positions_in(lanes.keys, lane_keys(origins, destinations))
    has_flow = known & (lanes.typical[place] > 0)
    factors, kept = np.ones(len(lanes)), np.ones(len(lanes), dtype=bool)
    factors[place[has_flow]] = flows[has_flow] / lanes.typical[place[has_flow]]
    kept[place[known & ~has_flow]] = False
    old, new = lanes.scaled(factors).only(kept), flows[~has_flow]
    history = old.history and replace(
        old.history, flows=np.hstack([old.history.flows, np.tile(new, (len(old.history.labels), 1))])
    )
    return Lanes(
        np.append(old.origins, origins[~has_flow]),
        np.append(old.destinations, destinations[~has_flow]),
        np.append(old.flows, new),
        {name: np.append(values, np.full(len(new), np.nan)) for name, values in old.corners.items()},
        history,
    )
