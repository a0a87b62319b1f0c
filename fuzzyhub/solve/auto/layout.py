"""The arrays in which the kernels relax a region: each origin's first hubs, and each lane's second hubs."""

import numpy as np

from fuzzyhub.solve.auto.region import Region
from fuzzyhub.solve.auto.scaling import FAR, Scaled, aligned_zeros
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.ascent import Choices
from fuzzyhub.solve.kernels.paths import Paths


def first_hub_choices(scaled: Scaled, region: Region) -> Choices:
    hubs, free = region.hubs, len(region.undecided)
    own = np.full(scaled.instance.size, -1)
    own[hubs] = np.arange(len(hubs))
    legs = scaled.legs.take(hubs, axis=1)
    return Choices(
        mass=scaled.mass,
        scales=scaled.leg_scales,
        own=own,
        legs=legs,
        fixed=np.where(region.live, scaled.layers.base * legs, np.inf),
        unit=np.zeros(legs.shape),
        multipliers=np.zeros((len(legs), free)),
        usage=np.zeros(legs.shape),
        opening_costs=scaled.opening_costs[region.undecided],
        opened=np.full(free, region.needed / max(free, 1)),
        needed=region.needed,
    )


def coarse_choices(scaled: Scaled, region: Region, stop: Stop) -> Choices:
    """A second row for each site, in which it picks a hub to be delivered from, whoever sends to it.

    With b = min(β, δ): d(k, m) ≥ min over all sites l of (β·c[k, l] + b·c[l, m]) + (δ − b)·min over hubs c[l, m].
    """
    origins, case, hubs = first_hub_choices(scaled, region), scaled.instance.case, region.hubs
    received = scaled.flows.sum(axis=0)
    deliveries = max(case.delta - case.beta, 0) * received[:, None] * scaled.costs[hubs].T
    fixed = np.ascontiguousarray(np.vstack([origins.fixed + scaled.open_road(stop)[:, hubs], deliveries]))
    return origins._replace(
        mass=np.concatenate([origins.mass, received * max(case.delta - case.beta, 0)]),
        own=np.tile(origins.own, 2),
        fixed=fixed,
        unit=np.zeros(fixed.shape),
        multipliers=np.zeros((len(fixed), len(region.undecided))),
        usage=np.zeros(fixed.shape),
    )


def second_hub_paths(scaled: Scaled, region: Region) -> Paths:
    size, free, padded = scaled.instance.size, len(region.undecided), scaled.padded
    transfer = scaled.transfer[region.hubs]
    delivery = scaled.packed(scaled.delivery[region.undecided])
    settled = aligned_zeros(len(transfer), padded)
    settled[:] = 4 * FAR
    for hub in region.open:
        np.minimum(settled, transfer[:, hub, None] + scaled.delivery[hub], out=settled)
    # Flow for an open hub has that hub as its second hub.
    settled[:, region.open], delivery[:, region.open] = transfer[:, region.open], 4 * FAR
    floor, picked = aligned_zeros(free, padded), aligned_zeros(size, padded)
    floor[np.arange(free), region.undecided] = -FAR
    picked[:] = -1
    multipliers, usage = aligned_zeros(size, free, padded), aligned_zeros(size, free, padded)
    return Paths(
        scaled.shares, transfer.take(region.undecided, axis=1), delivery, settled, floor, multipliers, usage, picked
    )


def no_paths() -> Paths:
    """For the coarse bound, which has no multipliers on lanes."""
    flat, deep = aligned_zeros(0, 0), aligned_zeros(0, 0, 0)
    return Paths(flat, flat, flat, flat, flat, deep, deep, flat)
