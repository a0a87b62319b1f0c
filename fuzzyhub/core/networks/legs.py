"""Which links the routes of a network ride, laid out so that any flows are quickly added up on them."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector

# Shorter rows are quicker to add up all at once.
_LONG_ROW = 1000


@dataclass(frozen=True, eq=False)
class Groups:
    """Routes that have the same key, such as an origin and its first hub. `keys` ascend."""

    keys: Indices
    of_route: Indices

    @classmethod
    def of(cls, keys: Indices) -> "Groups":
        """From each route's key, which is at least 0."""
        if keys.max() > 8 * len(keys) + 4096:
            return cls(*np.unique(keys, return_inverse=True))
        is_used = np.bincount(keys) > 0  # Counting is far quicker than sorting.
        return cls(np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[keys])

    def volumes(self, carried: Matrix) -> Matrix:
        return sums_by(self.of_route, carried, len(self.keys))


@dataclass(frozen=True, eq=False)
class Legs:
    """The links of one kind of leg, from `starts` to `ends`. The group `riders[i]` rides the link `ridden[i]`.

    A group rides no link if its routes have no such leg, and two if they are relayed.
    """

    starts: Indices
    ends: Indices
    groups: Groups
    riders: Indices
    ridden: Indices

    @classmethod
    def one_each(cls, groups: Groups, riders: Indices, starts: Indices, ends: Indices) -> "Legs":
        """Each of the riders has a link of its own."""
        return cls(starts, ends, groups, riders, np.arange(len(riders)))

    def volumes(self, of_groups: Matrix) -> Matrix:
        """What each link carries, from what each group does."""
        return sums_by(self.ridden, of_groups[..., self.riders], len(self.starts))

    def along_routes(self, of_links: Vector) -> Vector:
        """A figure of the links, such as their length, added up along each route."""
        return sums_by(self.riders, of_links[self.ridden], len(self.groups.keys))[self.groups.of_route]


def sums_by(bins: Indices, values: Matrix, count: int) -> Matrix:
    """The values along the last axis, added up in `count` bins."""
    if values.ndim == 1:
        return np.bincount(bins, values, count).astype(np.float64, copy=False)
    if len(bins) > _LONG_ROW:
        return np.array([np.bincount(bins, row, count) for row in values])
    offsets = count * np.arange(len(values))[:, None]
    sums = np.bincount((bins + offsets).ravel(), values.ravel(), count * len(values))
    return sums.astype(np.float64, copy=False).reshape(len(values), count)
