"""How a region whose bound has stalled is split: on the hubs, on a tie, or on the leg at a step up in λ."""

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.solve.auto.bounds.rank_prices import count_slack, rise_slack
from fuzzyhub.solve.auto.bounds.region import Region
from fuzzyhub.solve.auto.bounds.relaxation import Relaxation
from fuzzyhub.solve.auto.bounds.tie_relaxation import TieRelaxation

_FEWEST_SITES_TO_SPLIT_RANKS = 13
# Shares of the gap. Ranks are split only when they, and one step alone, account for this much of it.
_RANKS_SHARE = 0.7
_STEP_SHARE = 0.2
_LEAF_SHARE = 0.05
_BOX_MARGIN = 0.1
_CLEAR_DOUBT = 0.1
# Weighted by its share of the flow. Lighter ties are many, and HiGHS settles them sooner once the hubs are fixed.
_LEAST_TIE_DOUBT = 0.006


def split_on_choice(relaxation: Relaxation) -> list[Region]:
    """The number of hubs if it is in doubt, else the hub or the tie that is most in doubt, weighted by its flow."""
    region, opened = relaxation.region, relaxation.opening.opened
    count = float(opened.sum())
    if region.fewest <= count // 1 < region.most and _CLEAR_DOUBT < count % 1 < 1 - _CLEAR_DOUBT:
        return region.split_count(int(count))
    hubs = (opened + 1e-6) * (1 + 1e-6 - opened) * (relaxation.served() / (opened + 0.01) + 1e-9)
    if isinstance(relaxation, TieRelaxation) and len(region.live):
        usage, is_free = relaxation.choices.usage[: len(region.live)], region.live.sum(axis=1, keepdims=True) > 1
        ties = (usage + 1e-6) * (1 + 1e-6 - usage) * relaxation.scaled.mass[:, None] * (region.live & is_free)
        if not len(hubs) or ties.max() > max(hubs.max(), _LEAST_TIE_DOUBT):
            return region.split_tie(*divmod(int(ties.argmax()), ties.shape[1]))
    return region.split_hub(int(hubs.argmax()))


def split_on_rank(relaxation: Relaxation, gap: float) -> list[Region]:
    """The step where the relaxation is loosest, or nothing if the ranks are not what keeps the gap open."""
    region = relaxation.region
    if not isinstance(relaxation, TieRelaxation) or relaxation.kind == "coarse":
        return []
    if not len(region.low) or len(region.live) < _FEWEST_SITES_TO_SPLIT_RANKS:
        return []
    rise_gains, rise_values = _rise_splits(relaxation)
    count_gains, count_values = _count_splits(relaxation)
    gains = rise_gains + count_gains
    step = int(gains.argmax())
    overall, single = (_RANKS_SHARE, _STEP_SHARE) if region.most else (0.0, _LEAF_SHARE)
    if gains.sum() <= overall * gap or gains[step] <= single * gap:
        return []
    return region.split_threshold(step, (rise_values if rise_gains[step] > count_gains[step] else count_values)[step])


def _rise_splits(relaxation: TieRelaxation) -> tuple[Vector, Vector]:
    """For each step, its slack and the estimate of its threshold, kept clear of the ends of its box."""
    rises, scaled, choices = relaxation.rises, relaxation.scaled, relaxation.choices
    gains, values = np.zeros((2, len(scaled.layers.counts)))
    margins = _BOX_MARGIN * np.minimum(rises.high - rises.low, np.maximum(rises.thresholds, scaled.leg_scales.mean()))
    gains[scaled.layers.rises > 0] = rise_slack(rises, choices.legs, choices.usage)
    values[scaled.layers.rises > 0] = rises.thresholds.clip(rises.low + margins, rises.high - margins)
    return gains, values


def _count_splits(relaxation: TieRelaxation) -> tuple[Vector, Vector]:
    """Each bin's slack goes to the open step nearest to its count. A step is split in the middle of its slack."""
    counts, region, steps = relaxation.counts, relaxation.region, relaxation.scaled.layers.counts
    if not len(counts.slopes):
        return np.zeros(len(steps)), np.zeros(len(steps))
    inside = (region.low[:, None] < counts.edges) & (counts.edges < region.high[:, None])
    undecided = (counts.fewest < steps[:, None]) & (steps[:, None] < counts.most) & inside.any(axis=1, keepdims=True)
    distances = np.where(undecided, np.abs(steps[:, None] - counts.seen), np.inf)
    slack = np.where(undecided & (distances == distances.min(axis=0)), count_slack(counts), 0.0)
    gains, left_of_edge = slack.sum(axis=1), np.pad(slack, ((0, 0), (1, 0))).cumsum(axis=1)
    middles = np.where(inside, np.abs(left_of_edge - gains[:, None] / 2), np.inf).argmin(axis=1)
    return gains, counts.edges[middles]
