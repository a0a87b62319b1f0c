"""A region of the search: some decisions made, the rest open."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import comb

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Vector
from fuzzyhub.solve.auto.case.instance import Instance


@dataclass(frozen=True, eq=False)
class Region:
    """The networks that open `open`, take from `fewest` to `most` more hubs from `undecided`, and use `live` ties.

    `live[row, h]` has a column for each of `hubs`, and no rows where the relaxation ignores ties. At each step up
    in λ, the leg that ranks just above the step is from `low` to `high`.
    """

    instance: Instance
    undecided: Indices
    open: Indices
    fewest: int
    most: int
    live: Mask
    low: Vector
    high: Vector

    @cached_property
    def hubs(self) -> Indices:
        return np.concatenate([self.undecided, self.open])

    def has_at_most(self, hub_sets: int) -> bool:
        for count in range(self.fewest, self.most + 1):
            hub_sets -= comb(len(self.undecided), count)
            if hub_sets < 0:
                return False
        return True

    def decided(self, opening: Mask, closing: Mask, live: Mask | None = None) -> "Region | None":
        """Open and close some undecided hubs, and whatever follows from that. None if no network is left."""
        hubs, free, least_loads = self.hubs, len(self.undecided), self.instance.least_loads
        live = (self.live if live is None else live).copy()
        is_open = np.concatenate([opening, np.ones(len(self.open), dtype=bool)])
        is_closed = np.concatenate([closing, np.zeros(len(self.open), dtype=bool)])
        own_rows = self.instance.sides.own_rows[hubs]
        owners = np.flatnonzero((own_rows >= 0) & (len(live) > 0))
        fewest, most, known = self.fewest + len(self.open), self.most + len(self.open), None
        while known != (known := (int(is_open.sum()), int(is_closed.sum()), np.count_nonzero(live))):
            is_closed[owners] |= ~live[own_rows[owners], owners]
            live[:, is_closed] = False
            serving = owners[is_open[owners]]
            live[own_rows[serving]] = serving[:, None] == np.arange(len(hubs))
            options = live.sum(axis=1)
            is_open |= live[options == 1].any(axis=0)
            if least_loads.binds:
                fewest = max(
                    fewest, int(is_open.sum()) + least_loads.hubs_needed(hubs[is_open], hubs[~(is_open | is_closed)])
                )
            if least_loads.binds and len(live):
                left = least_loads.capacities[hubs] - (least_loads.weights * (options == 1)) @ live
                live &= np.where(options == 1, 0.0, least_loads.weights)[:, None] <= left
            open_count, possible = int(is_open.sum()), len(hubs) - int(is_closed.sum())
            fewest, most = max(fewest, open_count), min(most, possible)
            if fewest > most or not options.all() or (is_open & is_closed).any():
                return None
            if open_count == most:
                is_closed = ~is_open
            elif possible == fewest:
                is_open = ~is_closed
        opened, undecided = np.flatnonzero(is_open), np.flatnonzero(~(is_open | is_closed)[:free])
        live = live.take(np.concatenate([undecided, opened]), axis=1)
        counts = fewest - len(opened), most - len(opened)
        return Region(self.instance, hubs[undecided], hubs[opened], *counts, live, self.low, self.high)

    def narrowed(self, live: Mask | None = None) -> "Region | None":
        none = np.zeros(len(self.undecided), dtype=bool)
        return self.decided(none, none, live)

    def split_hub(self, column: int) -> list["Region"]:
        """With one undecided hub open, and with it closed."""
        one, none = np.arange(len(self.undecided)) == column, np.zeros(len(self.undecided), dtype=bool)
        return [part for part in (self.decided(one, none), self.decided(none, one)) if part]

    def split_count(self, count: int) -> list["Region"]:
        """With at most so many more hubs, and with more."""
        return [
            part for part in (replace(self, most=count).narrowed(), replace(self, fewest=count + 1).narrowed()) if part
        ]

    def split_tie(self, row: int, column: int) -> list["Region"]:
        """With a row tied to a hub, and to any other."""
        tied, others = self.live.copy(), self.live.copy()
        tied[row], others[row, column] = np.arange(len(self.hubs)) == column, False
        return [part for part in (self.narrowed(tied), self.narrowed(others)) if part]

    def split_threshold(self, step: int, value: float) -> list["Region"]:
        """With a step's leg below and above a value. The legs at later steps are never shorter."""
        order = np.arange(len(self.low))
        high = np.where(order <= step, np.minimum(self.high, value), self.high)
        low = np.where(order >= step, np.maximum(self.low, value), self.low)
        return [replace(self, high=high), replace(self, low=low)]
