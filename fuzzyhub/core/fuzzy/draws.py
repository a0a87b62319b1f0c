"""Flows drawn at random from their fuzzy numbers."""

import numpy as np

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.fuzzy.flows import FuzzyFlows


def draw_flows(flows: FuzzyFlows, corners: Matrix, random: np.random.Generator, shape: tuple[int, int]) -> Matrix:
    """Pick a height evenly, then a point of that height's cut evenly. The mean is then the expected value.

    A type II flow first picks a slice by its weight, and its feet evenly between that slice's two.
    """
    low, high = corners[0], corners[-1]
    top_low, top_high = corners[(len(corners) - 1) // 2], corners[len(corners) // 2]
    if flows.is_type_two:
        slices = random.choice(len(flows.slice_weights), shape, p=flows.slice_weights)
        place = random.uniform(flows.slice_places[slices, 0], flows.slice_places[slices, 1])
        low, high = corners[1] + place * (low - corners[1]), corners[3] + place * (high - corners[3])
    height, along = random.random((2, *shape))
    left, right = low + height * (top_low - low), high + height * (top_high - high)
    return left + along * (right - left)


def draw_by_site(flows: FuzzyFlows, random: np.random.Generator, count: int) -> Matrix:
    """[draw, lane]: every site takes one place in its range, and a lane the mean of its two ends' places.

    A place is a mix of the corners, drawn as a lane's is, so a lane's mean is still its expected value.
    """
    lanes, corner_count = flows.lanes, len(flows.corners)
    origins = np.where(lanes.origins == POOL, lanes.destinations, lanes.origins)
    site_count = int(max(origins.max(), lanes.destinations.max())) + 1
    mixes = draw_flows(flows, np.eye(corner_count), random, (count * site_count, 1))
    by_corner = mixes.T.reshape(corner_count, count, site_count)
    drawn = np.zeros((count, len(lanes)))
    for mix, corner in zip(by_corner, flows.corners, strict=True):
        drawn += (mix[:, origins] + mix[:, lanes.destinations]) * (corner / 2)
    return np.maximum(drawn, 0)
