"""Flows as a list of lanes, so that memory grows with the lanes and not with the square of the sites."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector, frozen_array
from fuzzyhub.core.base.errors import InputError, raise_faults

# In ascending order. `top_low` and `top_high` are the two ends of a trapezoid's top.
CORNER_NAMES = ("low", "inner_low", "top_low", "top_high", "inner_high", "high")
MAX_LANES = 2_000_000
# The origin of pooled demand, which is no site. As an index, it reads the entry after the last site's.
POOL = -1
_KEY_STRIDE = 2**20


@dataclass(frozen=True, eq=False)
class History:
    """What each lane carried in each real period: `flows[period, lane]`.

    `unit` is "day", "week", "month", "quarter", "year", or "period" for the file's own labels.
    """

    labels: tuple[str, ...]
    unit: str
    flows: Matrix


@dataclass(frozen=True, eq=False)
class Lanes:
    """Flows as a list, with an entry for each lane. Lanes are kept in the order of origin and destination.

    Arguments:
        origins: Each lane's first site, by position, or −1 for pooled demand.
        destinations: Its last site.
        flows: Its likely flow. For a trapezoid, that is the middle of its top.
        corners: The flows' own fuzzy corners under the keys of `CORNER_NAMES`, with NaN for a flow that has none.
        history: What each lane carried in each real period.
    """

    origins: Indices
    destinations: Indices
    flows: Vector
    corners: Mapping[str, Vector] = field(default_factory=dict)
    history: History | None = None

    def __post_init__(self) -> None:
        raise_faults(
            f'"{name}" is not a corner of a flow. Use {", ".join(CORNER_NAMES)}.'
            for name in self.corners
            if name not in CORNER_NAMES
        )
        shape = (np.size(self.flows),)
        if shape[0] > MAX_LANES:
            raise InputError(f"There are {shape[0]:,} lanes. FuzzyHub takes up to {MAX_LANES:,}.")
        ends = {name: frozen_array(getattr(self, name), shape, name, np.int64) for name in ("origins", "destinations")}
        keys = lane_keys(**ends)
        order = slice(None) if (np.diff(keys) > 0).all() else np.argsort(keys, kind="stable")
        if (np.diff(keys[order]) == 0).any():
            raise InputError("A lane is listed twice. Add its flows up first.")

        def ordered(values: object, name: str, rows: tuple[int, ...] = ()) -> Matrix:
            array = np.ascontiguousarray(frozen_array(values, (*rows, *shape), name)[..., order])
            array.flags.writeable = False
            return array

        corners = {name: ordered(values, name) for name, values in self.corners.items()}
        tidy = {name: values[order] for name, values in ends.items()} | {
            "flows": ordered(self.flows, "flows"),
            "corners": {name: values for name, values in corners.items() if not np.isnan(values).all()},
        }
        if self.history:
            labels = tuple(map(str, self.history.labels))
            flows = ordered(self.history.flows, "periods' flows", (len(labels),))
            tidy["history"] = History(labels, self.history.unit, flows)
        for name, value in tidy.items():
            object.__setattr__(self, name, value)

    def __len__(self) -> int:
        return len(self.flows)

    @classmethod
    def of_matrices(cls, flows: Matrix, corners: Mapping[str, Matrix], pooled: bool = False) -> "Lanes":
        """The cells that hold a flow or a corner. Pooled demand is one row."""
        listed = flows != 0
        for values in corners.values():
            listed |= ~np.isnan(values)
        origins, destinations = np.nonzero(listed)
        own = {name: values[listed] for name, values in corners.items()}
        return cls(origins + POOL * pooled, destinations, flows[listed], own)

    @cached_property
    def keys(self) -> Indices:
        return lane_keys(self.origins, self.destinations)

    @cached_property
    def senders(self) -> Indices:
        return np.flatnonzero(np.bincount(self.origins - POOL)) + POOL

    @cached_property
    def receivers(self) -> Indices:
        return np.flatnonzero(np.bincount(self.destinations))

    @cached_property
    def typical(self) -> Vector:
        """The flows as a planner would quote them: the mean of the real periods, or else the likely ones."""
        return self.history.flows.mean(axis=0) if self.history else self.flows

    def scaled(self, factors: Vector) -> "Lanes":
        """Each lane times its factor, corners and periods alike."""
        corners = {name: values * factors for name, values in self.corners.items()}
        history = self.history and replace(self.history, flows=self.history.flows * factors)
        return Lanes(self.origins, self.destinations, self.flows * factors, corners, history)

    def only(self, kept: Mask) -> "Lanes":
        if kept.all():
            return self
        corners = {name: values[kept] for name, values in self.corners.items()}
        history = self.history and replace(self.history, flows=self.history.flows[:, kept])
        return Lanes(self.origins[kept], self.destinations[kept], self.flows[kept], corners, history)

    def sent(self, flows: Vector, site_count: int) -> Vector:
        """What each site sends of these flows. Pooled demand is sent by none."""
        return np.bincount(self.origins - POOL, flows, site_count + 1)[1:].astype(np.float64, copy=False)

    def local_share(self, flows: Vector) -> float:
        """The share of these flows that stays at its own site, and so makes a round trip to a hub."""
        return float(flows[self.origins == self.destinations].sum() / flows.sum()) if flows.any() else 0.0

    def received(self, flows: Vector, site_count: int) -> Vector:
        return np.bincount(self.destinations, flows, site_count).astype(np.float64, copy=False)


def lane_keys(origins: Indices, destinations: Indices) -> Indices:
    """One number for each pair of sites, ascending with the origin and then with the destination."""
    return origins * _KEY_STRIDE + destinations
