"""Builds the fuzzy flows from the data's own corners and the planner's spreads."""

from collections.abc import Iterator
from weakref import WeakValueDictionary

import numpy as np

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.choices.declaring import names_of
from fuzzyhub.core.choices.settings import Pair, Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import Lanes
from fuzzyhub.core.fuzzy.flows import FuzzyFlows, Kind

# Problems that have the same flows, such as the cases of a sweep, share them for as long as any is in use.
_in_use: WeakValueDictionary[str, FuzzyFlows] = WeakValueDictionary()


def fuzzy_flows(dataset: Dataset, settings: Settings) -> FuzzyFlows:
    """A spread fills in the corners that a flow lacks. A site's own spread overrides both."""
    key = repr((dataset.fingerprint, [getattr(settings, name) for name in names_of(settings, "flow")]))
    flows = _in_use.get(key) or _built_flows(dataset, settings)
    return _in_use.setdefault(key, flows)


def _built_flows(dataset: Dataset, settings: Settings) -> FuzzyFlows:
    kind, lanes = flow_kind(dataset, settings), dataset.lanes
    corners = _filled_corners(dataset, settings, kind)
    raise_faults(dataset.order_faults(corners))
    stacked = np.array(list(corners.values()))
    if kind in ("triangle", "interval"):
        _keep_means(stacked, lanes)
    if kind != "crisp":
        _override_sites(stacked, dataset, settings)
    kept = stacked[-1] > 0
    if lanes.history:
        kept |= lanes.history.flows.any(axis=0)
    if not settings.keep_local_flow:
        kept &= lanes.origins != lanes.destinations
        if not stacked[:, kept].any():
            raise InputError("All flow stays at its own site, so leaving it out leaves nothing to plan.")
    return FuzzyFlows(kind, stacked.compress(kept, axis=1), lanes.only(kept), settings.secondary or (0.0, 1.0))


def flow_kind(dataset: Dataset, settings: Settings) -> Kind:
    """The richest kind of fuzzy number that the data and the settings describe, up to `flow_type`."""
    own = dataset.lanes.corners.keys()
    if settings.flow_type == "crisp":
        return "crisp"
    has_top = bool(settings.top_spread or own & {"top_low", "top_high"})
    has_inner = bool(settings.inner_spread or own & {"inner_low", "inner_high"})
    if settings.flow_type == "auto":
        raise_faults(_kind_faults(settings, has_top, has_inner))
        if has_inner:
            return "general" if settings.secondary else "interval"
    if has_top:
        return "trapezoid"
    return "triangle" if settings.spread or settings.site_spreads or own & {"low", "high"} else "crisp"


def _kind_faults(settings: Settings, has_top: bool, has_inner: bool) -> Iterator[str]:
    if has_top and has_inner:
        yield "Trapezoids are for type I flows. Give a top spread or an inner spread, not both."
    if settings.secondary and not has_inner:
        yield "A secondary membership needs type II flows. Give an inner spread too."


def _filled_corners(dataset: Dataset, settings: Settings, kind: Kind) -> dict[str, Matrix]:
    likely = dataset.lanes.flows

    def feet(prefix: str, spread: Pair | None, otherwise: tuple[Matrix, Matrix]) -> tuple[Matrix, Matrix]:
        low, high = (likely * (1 - spread[0]), likely * (1 + spread[1])) if spread else otherwise
        own_low, own_high = (dataset.lanes.corners.get(prefix + end, np.nan) for end in ("low", "high"))
        return np.where(np.isnan(own_low), low, own_low), np.where(np.isnan(own_high), high, own_high)

    if kind == "crisp":
        return {"likely": likely}
    if kind == "trapezoid":
        top = feet("top_", settings.top_spread, (likely, likely))
        low, high = feet("", settings.spread, top)
        return {"low": low, "top_low": top[0], "top_high": top[1], "high": high}
    low, high = feet("", settings.spread, (likely, likely))
    if kind == "triangle":
        return {"low": low, "likely": likely, "high": high}
    if settings.inner_spread and not (settings.spread or dataset.lanes.corners.keys() & {"low", "high"}):
        raise InputError("An inner spread needs an outer spread around it. Give the spread too.")
    inner_low, inner_high = feet("inner_", settings.inner_spread, (low, high))
    return {"low": low, "inner_low": inner_low, "likely": likely, "inner_high": inner_high, "high": high}


def _keep_means(corners: Matrix, lanes: Lanes) -> None:
    """A history's lanes keep their means when inner feet are added or left out, as far as the feet leave room."""
    own = [values for name, values in lanes.corners.items() if not name.startswith("top")]
    if lanes.history is None or len(own) in (0, len(corners) - 1):
        return
    middle = len(corners) // 2
    had_mean = np.isclose((lanes.flows + np.mean(own, axis=0)) / 2, lanes.typical, rtol=1e-9, atol=0)
    likely = 2 * lanes.typical - np.delete(corners, middle, axis=0).mean(axis=0)
    corners[middle, had_mean] = np.clip(likely, corners[middle - 1], corners[middle + 1])[had_mean]


def _override_sites(corners: Matrix, dataset: Dataset, settings: Settings) -> None:
    """Move the outer feet of the lanes to and from a site. Corners in between keep their proportions."""
    if not settings.site_spreads:
        return
    by_site = np.full((2, len(dataset.sites) + 1), np.nan)
    for site, spread in settings.site_spreads.items():
        by_site[:, dataset.sites.index(site)] = spread
    # The origin's holds on a lane between two such sites.
    of_origins, of_destinations = by_site[:, dataset.lanes.origins], by_site[:, dataset.lanes.destinations]
    spreads = np.where(np.isnan(of_origins), of_destinations, of_origins)
    lanes = ~np.isnan(spreads[0])
    likely = dataset.lanes.flows[lanes]
    for outer, between, sign in ((0, 1, -1), (-1, -2, 1)):
        old_reach = corners[outer][lanes] - likely
        new_reach = sign * spreads[outer][lanes] * likely
        share = np.divide(corners[between][lanes] - likely, old_reach, out=np.zeros_like(likely), where=old_reach != 0)
        corners[between][lanes] = likely + share * new_reach
        corners[outer][lanes] = likely + new_reach
