"""The arrays in which the kernels relax a region with ties: each row's near hubs, and each lane's far hubs."""

import numpy as np

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.solve.auto.bounds.lane_relaxation import own_legs_only
from fuzzyhub.solve.auto.bounds.packs import aligned_zeros
from fuzzyhub.solve.auto.bounds.region import Region
from fuzzyhub.solve.auto.case.scaling import Scaled
from fuzzyhub.solve.kernels.ascent import Choices
from fuzzyhub.solve.kernels.paths import FAR, Paths, Singles
from fuzzyhub.solve.kernels.simd import WIDTH


def row_choices(scaled: Scaled, region: Region) -> Choices:
    """Rows pay their near legs. The rest is left to their lanes."""
    return _choices(scaled, region, 0.0, paired=scaled.instance.sides.paired)


def lone_choices(scaled: Scaled, region: Region) -> Choices:
    """Where a row's tie decides all that its lanes pay: no second hub ever pays, or the hubs are fixed."""
    instance = scaled.instance
    if region.most:
        return _choices(scaled, region, scaled.staying_costs(region))
    options = instance.options(instance.legs(region.open))
    assert options
    choices = _choices(scaled, region, np.minimum(options[1] / scaled.objective, FAR))
    if instance.sides.has_direct_lanes:
        choices.fixed[:] = np.where(region.live, options[1] / scaled.objective, np.inf)
    return choices


def coarse_choices(scaled: Scaled, region: Region) -> Choices:
    """A row for each end too, in which it picks a hub for a part of its far legs, whoever is at the other end."""
    arrays, hubs = scaled.instance.arrays, region.hubs
    row_costs, far_share = scaled.open_road
    choices = _choices(scaled, region, row_costs[:, hubs])
    deliveries = far_share * scaled.received[:, None] * scaled.far[hubs].T * (1 - 1e-6)
    if arrays.paired:
        return choices._replace(fixed=choices.fixed + deliveries)
    own = np.full(len(deliveries) + 1, -1)
    own[arrays.own_ends[hubs]] = np.arange(len(hubs))
    fixed = np.ascontiguousarray(np.vstack([choices.fixed, deliveries]))
    return choices._replace(
        mass=np.concatenate([choices.mass, far_share * scaled.received]),
        loads=np.zeros(len(fixed)),
        own=np.concatenate([choices.own, own[:-1]]),
        fixed=fixed,
        unit=np.zeros(fixed.shape),
        multipliers=np.zeros((len(fixed), len(region.undecided))),
        usage=np.zeros(fixed.shape),
        held=np.zeros(fixed.shape),
        owed=np.zeros(fixed.shape),
    )


def row_paths(scaled: Scaled, region: Region) -> Paths:
    arrays, packs, hubs, free = scaled.instance.arrays, scaled.row_packs, region.hubs, len(region.undecided)
    count, tables, has_direct = len(packs.shares), len(packs.ends), len(arrays.direct) > 0
    moving, blocks = (len(hubs), tables) if arrays.paired else (free, 1)
    far, own = aligned_zeros(tables, len(hubs), WIDTH), np.full(arrays.far.shape[1] + 1, -1.0, np.float32)
    set_far_legs(scaled, region, far)
    if not has_direct:
        own[arrays.own_ends[region.undecided]] = np.arange(free)
    through, picked = scaled.through[hubs].take(hubs, axis=1), aligned_zeros(count, WIDTH)
    picked[:] = -1
    near = (
        scaled.legs.take(hubs, axis=1) / np.maximum(scaled.volumes, 1e-300)[:, None] if has_direct else np.zeros((0, 0))
    )
    return Paths(
        starts=packs.starts,
        tables=packs.tables,
        ends=packs.ends,
        shares=packs.shares,
        far_ratios=packs.far_ratios,
        near_ratios=packs.near_ratios,
        direct=packs.direct,
        near=near,
        through=through,
        transfer=through.copy(),
        far=far,
        own=own[packs.ends],
        floor=-FAR if arrays.paired and not has_direct else 0.0,
        multipliers=aligned_zeros(count, moving, WIDTH),
        usage=aligned_zeros(count, moving, WIDTH),
        picked=picked,
        targets=aligned_zeros(blocks, moving, WIDTH),
        sums=aligned_zeros(blocks, moving, 3, WIDTH),
        priced=aligned_zeros(int(np.diff(packs.starts).max()), len(hubs), WIDTH),
    )


def set_far_legs(scaled: Scaled, region: Region, far: Singles) -> None:
    """An end that is an open hub, or is tied, forbids the hubs that it cannot have."""
    arrays, legs = scaled.instance.arrays, scaled.far[region.hubs]
    if arrays.paired:
        legs[~region.live.T] = FAR
    else:
        own_legs_only(legs, arrays.own_ends[region.hubs], len(region.undecided))
    far[:] = legs[:, scaled.row_packs.ends].transpose(1, 0, 2)


def no_paths(rows: int) -> Paths:
    starts, flat, deep = np.zeros(rows + 1, np.int64), aligned_zeros(0, 0), aligned_zeros(0, 0, 0)
    by_pack = starts[:0], np.zeros((0, 0), np.int64), flat, flat, flat, flat
    return Paths(
        starts,
        *by_pack,
        np.zeros((0, 0)),
        flat,
        flat,
        deep,
        flat,
        0.0,
        deep,
        deep,
        flat,
        deep,
        aligned_zeros(0, 0, 0, 0),
        deep,
    )


def _choices(scaled: Scaled, region: Region, plain: Matrix | float, *, paired: bool = False) -> Choices:
    arrays, hubs = scaled.instance.arrays, region.hubs
    own = np.full(scaled.instance.rows + 1, -1)
    own[arrays.own_rows[hubs]] = np.arange(len(hubs))
    legs = scaled.legs.take(hubs, axis=1)
    fixed = scaled.layers.base * legs + plain
    return Choices(
        mass=scaled.mass,
        loads=scaled.loads,
        scales=scaled.leg_scales,
        own=own[:-1],
        legs=legs,
        fixed=np.where(region.live, fixed, np.inf) if len(region.live) else fixed,
        unit=np.zeros(legs.shape),
        multipliers=np.zeros((len(legs), len(region.undecided))),
        usage=np.zeros(legs.shape),
        held=np.zeros(legs.shape),
        owed=np.zeros(legs.shape),
        credits=np.zeros((3, *legs.shape) if paired else (3, 0, 0)),
        paired=paired,
        near_counts=arrays.near_counts,
        far_counts=arrays.far_counts,
    )
