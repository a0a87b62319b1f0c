"""Candidates that the files do not list, added by name and coordinates."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.values import Pair
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.sites import SITE_FIGURES, Sites, name_list


def with_sites(dataset: Dataset, added: Mapping[str, Pair]) -> tuple[Sites, Costs, tuple[str, ...]]:
    """The sites with the added ones last, their unit costs, and what had to be assumed for those."""
    old, costs = dataset.sites, dataset.unit_costs
    if not added:
        return old, costs, ()
    if old.coordinates is None:
        raise InputError("A candidate can be added by place only where the other sites have coordinates too.")
    raise_faults(_faults(old, added))
    blanks: dict[str, Any] = dict.fromkeys(SITE_FIGURES, np.nan) | {"candidates": True, "hubs_today": False}
    figures: dict[str, Any] = {
        name: np.append(values, [blank] * len(added))
        for name, blank in blanks.items()
        if (values := getattr(old, name)) is not None
    }
    sites = replace(
        old,
        ids=(*old.ids, *added),
        names=(*old.names, *added),
        coordinates=np.vstack([old.coordinates, list(added.values())]),
        columns={name: (*texts, *[""] * len(added)) for name, texts in old.columns.items()},
        **figures,
    )
    if costs.rate is not None:
        return sites, Costs.of_pairs(len(sites), *costs.listed_pairs(len(old)), costs.values, costs.rate), ()
    grown, rate = _estimated(costs, old, sites, _joined(dataset, len(added)), "cost")
    notice = (
        f"The cost table does not list {name_list(sites, range(len(old), len(sites)))}, so costs to and from there are "
        f"estimated at the table's median of {rate:.4g} for each {'km' if old.geographic else 'unit'} of straight line."
    )
    return sites, grown, (notice,)


def distances_with_sites(dataset: Dataset, sites: Sites) -> tuple[Costs | None, tuple[str, ...]]:
    """The table of distances for the sites with the added ones, and what had to be assumed for those."""
    old, known = dataset.sites, dataset.distances
    if known is None or len(sites) == len(old):
        return known, ()
    grown, detour = _estimated(known, old, sites, np.ones(len(sites), dtype=bool), "distance")
    notice = (
        f"The distances to and from {name_list(sites, range(len(old), len(sites)))} are estimated at {detour:.3g} "
        "times the straight line, which is the median of the other sites'."
    )
    return grown, (notice,)


def _estimated(table: Costs, old: Sites, sites: Sites, joined: Mask, what: str) -> tuple[Costs, float]:
    """The table with each added site's pairs to the `joined` ones, at its median for each unit of straight line."""
    origins, destinations = table.listed_pairs(len(old))
    straight = old.distance(origins, destinations)
    if not straight.any():
        raise InputError(
            f"The {what} table has no two sites apart, so an added candidate's {what}s cannot be estimated."
        )
    rate = float(np.median(table.values[straight > 0] / straight[straight > 0]))
    is_new = np.arange(len(sites)) >= len(old)
    new, other = (part.ravel() for part in np.meshgrid(np.flatnonzero(is_new), np.flatnonzero(joined)))
    starts, ends = np.append(new, other[~is_new[other]]), np.append(other, new[~is_new[other]])
    values = np.append(table.values, rate * sites.distance(starts, ends))
    grown = Costs.of_pairs(len(sites), np.append(origins, starts), np.append(destinations, ends), values)
    return grown if table.pairs is not None else Costs.of_matrix(grown.values), rate


def _joined(dataset: Dataset, added_count: int) -> Mask:
    """The sites that an added one has costs with. A table with none between candidates means no transfers."""
    costs, candidates = dataset.unit_costs, dataset.sites.candidates
    if costs.pairs is not None and candidates is not None:
        origins, destinations = costs.listed_pairs(len(candidates))
        if not (candidates[origins] & candidates[destinations] & (origins != destinations)).any():
            return np.append(~candidates, [False] * added_count)
    return np.ones(len(dataset.sites) + added_count, dtype=bool)


def _faults(sites: Sites, added: Mapping[str, Pair]) -> Iterator[str]:
    known = {label.casefold() for label in (*sites.ids, *sites.names)}
    for name, (x, y) in added.items():
        if not name.strip():
            yield "An added candidate needs a name."
        elif name.casefold() in known:
            yield f'"{name}" is a site already, so it cannot be added. Allow it as a hub instead.'
        if sites.geographic and not (abs(x) <= 180 and abs(y) <= 90):
            yield f'The added candidate "{name}" is at longitude {x:g} and latitude {y:g}, which is not on Earth.'
