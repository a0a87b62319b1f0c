"""A region of the search: some decisions made, the rest open."""

from dataclasses import dataclass, replace
from math import comb

import numpy as np

from fuzzyhub.core.arrays import Indices, Mask, Vector


@dataclass(frozen=True, eq=False)
class Region:
    """The networks that open `open`, take `needed` more hubs from `undecided`, and use only `live` first legs.

    `live[j, h]` has a column for each of `hubs`. At each step up in λ, the leg that ranks just above the
    step is from `low` to `high`.
    """

    undecided: Indices
    open: Indices
    needed: int
    live: Mask
    low: Vector
    high: Vector

    @property
    def hubs(self) -> Indices:
        return np.concatenate([self.undecided, self.open])

    @property
    def hub_set_count(self) -> int:
        return comb(len(self.undecided), self.needed)

    def decided(self, opening: Mask, closing: Mask, live: Mask | None = None) -> "Region | None":
        """Open and close some undecided hubs, and whatever follows from that. None if no network is left."""
        hubs, free = self.hubs, len(self.undecided)
        live = (self.live if live is None else live).copy()
        is_open = np.concatenate([opening, np.ones(len(self.open), dtype=bool)])
        is_closed = np.concatenate([closing, np.zeros(len(self.open), dtype=bool)])
        is_closed |= ~live[hubs, np.arange(len(hubs))]
        hub_count = self.needed + len(self.open)
        while True:
            live[:, is_closed] = False
            options = live.sum(axis=1)
            if not options.all() or (is_open & is_closed).any():
                return None
            is_open |= live[options == 1].any(axis=0)
            open_count, possible = int(is_open.sum()), len(hubs) - int(is_closed.sum())
            if not open_count <= hub_count <= possible:
                return None
            if open_count < hub_count or possible == hub_count:
                break
            is_closed = ~is_open
        if possible == hub_count:
            is_open = ~is_closed
        opened, undecided = np.flatnonzero(is_open), np.flatnonzero(~(is_open | is_closed)[:free])
        live[hubs[opened]] = False
        live[hubs[opened], opened] = True
        columns = np.concatenate([undecided, opened])
        return Region(
            hubs[undecided], hubs[opened], hub_count - len(opened), live.take(columns, axis=1), self.low, self.high
        )

    def split_hub(self, column: int) -> list["Region"]:
        """With one undecided hub open, and with it closed."""
        one, none = np.arange(len(self.undecided)) == column, np.zeros(len(self.undecided), dtype=bool)
        return [part for part in (self.decided(one, none), self.decided(none, one)) if part]

    def split_threshold(self, step: int, value: float) -> list["Region"]:
        """With a step's leg below and above a value. The legs at later steps are never shorter."""
        order = np.arange(len(self.low))
        high = np.where(order <= step, np.minimum(self.high, value), self.high)
        low = np.where(order >= step, np.maximum(self.low, value), self.low)
        return [replace(self, high=high), replace(self, low=low)]
