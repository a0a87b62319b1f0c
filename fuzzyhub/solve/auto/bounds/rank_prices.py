"""The ranked part of a region's relaxation: its prices, its share of the bound, and where it is loose."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.auto.bounds.region import Region
from fuzzyhub.solve.auto.case.layers import step_thresholds
from fuzzyhub.solve.auto.case.scaling import Scaled
from fuzzyhub.solve.kernels.counts import CountPrices, find_hulls
from fuzzyhub.solve.kernels.ranks import RisePrices


def rise_prices(scaled: Scaled, region: Region, start: RisePrices | None) -> RisePrices:
    layers, size = scaled.layers, len(scaled.legs)
    rising = layers.rises > 0
    counts, low, high = layers.counts[rising], region.low[rising], region.high[rising]
    if start is None:
        thresholds = step_thresholds(scaled.good_legs, counts)
        multipliers, seen = (np.repeat(column[:, None], size, axis=1) for column in (counts / size, thresholds))
    else:
        thresholds, multipliers, seen = start.thresholds.copy(), start.multipliers.copy(), start.seen
    seen = seen.clip(low[:, None], high[:, None])
    return RisePrices(layers.rises[rising], counts, low, high, thresholds, multipliers, seen)


def count_prices(scaled: Scaled, region: Region, slopes: Vector | None, seen: Vector | None) -> CountPrices:
    """Without earlier slopes, each bin starts with the weight of the rank that a good network has there."""
    totals, edges = scaled.layers.rest_totals, scaled.edges
    if slopes is None or seen is None:
        longer = (scaled.good_legs > (edges[:-1, None] + edges[1:, None]) / 2).sum(axis=1)
        slopes, seen = totals[longer] / np.maximum(longer, 1), longer.astype(np.float64)
    ranges = _count_ranges(scaled, region) if len(slopes) else np.zeros((2, 0), np.int64)
    hulls, integrals = np.empty((len(slopes), len(totals)), np.int64), np.zeros(len(slopes))
    integrals[1:] = np.cumsum(slopes * np.diff(edges))[:-1]
    bins = scaled.bins.take(region.hubs, axis=1)
    prices = CountPrices(totals, edges, bins, ranges[0], ranges[1], hulls, slopes.copy(), integrals, seen.copy())
    find_hulls(prices)
    return prices


def rank_constant(rises: RisePrices, counts: CountPrices) -> tuple[float, float]:
    """The part of the bound that no origin pays, and the size of the terms that cancel in it."""
    origins = rises.multipliers.shape[1]
    unclaimed = rises.counts - rises.multipliers.sum(axis=1)
    constant = rises.sizes @ np.minimum(unclaimed * rises.low, unclaimed * rises.high)
    # Where rounding leaves the sign in doubt, the far end of the box may be the one that counts.
    magnitude = origins * rises.sizes @ np.where(unclaimed > 1e-13 * origins, rises.low, rises.high)
    if len(counts.slopes):
        widths = np.diff(counts.edges)
        constant += widths @ _offsets(counts)
        magnitude += widths @ (np.abs(counts.slopes) * counts.most + counts.totals[counts.most])
    return float(constant), float(magnitude)


def rise_slack(rises: RisePrices, legs: Matrix, usage: Matrix) -> Vector:
    """For each rise, how much the relaxation gains by mixing legs from either side of the threshold."""
    excess = legs.clip(rises.low[:, None, None], rises.high[:, None, None]) - rises.thresholds[:, None, None]
    weighted = excess * (usage / np.maximum(usage.sum(axis=1, keepdims=True), 1e-30))
    return rises.sizes * (np.maximum(weighted, 0).sum(axis=(1, 2)) - np.maximum(weighted.sum(axis=2), 0).sum(axis=1))


def count_slack(counts: CountPrices) -> Vector:
    """For each bin, how much the relaxation gains because Φ lies above its hull."""
    seen = counts.seen.clip(counts.fewest, counts.most)
    exact = np.interp(seen, np.arange(len(counts.totals)), counts.totals)
    return np.diff(counts.edges) * (exact - counts.slopes * seen - _offsets(counts))


def _offsets(counts: CountPrices) -> Vector:
    """The least Φ(N) − γ·N over each bin's range of N."""
    every_count = np.arange(len(counts.totals))
    in_range = (counts.fewest[:, None] <= every_count) & (every_count <= counts.most[:, None])
    return np.where(in_range, counts.totals - counts.slopes[:, None] * every_count, np.inf).min(axis=1)


def _count_ranges(scaled: Scaled, region: Region) -> Indices:
    """The fewest and the most legs that can be longer than a point of each bin, by the boxes and the live legs."""
    left, right, counts = scaled.edges[:-1, None], scaled.edges[1:, None], scaled.layers.counts
    legs = scaled.legs.take(region.hubs, axis=1)
    shortest, longest = legs.min(axis=1, where=region.live, initial=np.inf), (legs * region.live).max(axis=1)
    fewest = np.maximum((shortest >= right).sum(axis=1), (counts * (region.low >= right)).max(axis=1, initial=0))
    boxed = np.where(region.high <= left, counts - 1, len(legs)).min(axis=1, initial=scaled.layers.most_legs)
    most = np.minimum((longest > left).sum(axis=1), boxed)
    # Ranges that cross belong to an empty region, for which any bound holds.
    return np.array([np.minimum(fewest, most), most])
