"""The relaxation of a region in which each row chooses one hub for all its lanes."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.solve.auto.bounds import step_sizes as paces
from fuzzyhub.solve.auto.bounds.layout import (
    coarse_choices,
    lone_choices,
    no_paths,
    row_choices,
    row_paths,
    set_far_legs,
)
from fuzzyhub.solve.auto.bounds.rank_prices import count_prices, rank_constant, rise_prices
from fuzzyhub.solve.auto.bounds.region import Region
from fuzzyhub.solve.auto.bounds.relaxation import CELLS_BETWEEN_STOP_CHECKS, Certificate, Multipliers, Relaxation
from fuzzyhub.solve.auto.case.scaling import Scaled
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.ascent import all_row_costs, ascend, certify_units, price_transfers
from fuzzyhub.solve.kernels.opening import StepSizes
from fuzzyhub.solve.kernels.simd import WIDTH


class TieRelaxation(Relaxation):
    """Its kind is "paths" with multipliers on the lanes, "alone" if fixed hubs need none, or "coarse" if none fit."""

    def __init__(self, scaled: Scaled, region: Region, start: Multipliers | None, stop: Stop, kind: str) -> None:
        super().__init__(scaled, region, stop)
        self.kind = kind
        if kind == "coarse":
            self.choices = coarse_choices(scaled, region)
            self.opening = self.opening._replace(is_limited=False, capacities=np.full(len(region.hubs), np.inf))
        else:
            self.choices = (row_choices if kind == "paths" else lone_choices)(scaled, region)
        self._paths = row_paths(scaled, region) if kind == "paths" else no_paths(len(self.choices.mass))
        step_sizes = paces.BLENDING_ROWS if self.choices.paired or not len(scaled.guess) else paces.PICKING_ROWS
        self.step_sizes = step_sizes._replace(slope=step_sizes.slope / scaled.instance.rows)
        rises, slopes, seen = start.ranks if start and start.ranks else (None, None, None)
        self.rises, self.counts = rise_prices(scaled, region, rises), count_prices(scaled, region, slopes, seen)
        self._resume(start)
        self.choices.usage[self.choices.fixed == np.inf] = 0.0

    @property
    def ranks(self) -> tuple:  # type: ignore[override]
        return self.rises, self.counts.slopes, self.counts.seen

    @property
    def cells(self) -> int:
        choices = self.choices.fixed.size * (20 + len(self.rises.sizes))
        return self._paths.shares.size * len(self.region.hubs) + choices + 400 * len(self.choices.mass)

    def served(self) -> Vector:
        rows = self.scaled.instance.rows
        return self.choices.mass[:rows] @ self.choices.usage[:rows, : len(self.region.undecided)]

    def likeliest_ties(self) -> Indices:
        """Each row's column."""
        live = self.region.live
        return np.where(live, self.choices.usage[: len(live)], -1.0).argmax(axis=1)

    def narrow(self, region: Region) -> None:
        super().narrow(region)
        rows = len(region.live)
        self.choices.fixed[:rows][~region.live], self.choices.usage[:rows][~region.live] = np.inf, 0.0
        if self.choices.paired:
            set_far_legs(self.scaled, region, self._paths.far)
        if len(self.counts.slopes):
            self.counts = count_prices(self.scaled, region, self.counts.slopes, self.counts.seen)

    def certify(self) -> Certificate | None:
        choices, paths, free = self.choices, self._paths, len(self.region.undecided)
        (rows, hubs), (blocks, moving, _) = choices.fixed.shape, paths.targets.shape
        paid, costs = np.zeros((blocks, moving, WIDTH)), np.empty((rows, hubs))
        price_transfers(choices, paths, self.opening)
        batch = max(1, 10 * CELLS_BETWEEN_STOP_CHECKS * rows // (self.cells * hubs))
        for row in range(0, rows, batch):
            if self.stop():
                return None
            certify_units(choices, paths, self.opening, row, min(row + batch, rows), paid.reshape(-1, WIDTH))
        earnings = choices.mass @ choices.multipliers
        if choices.paired:
            choices.credits[0] = 0.0
            np.add.at(choices.credits[0], paths.ends.ravel(), paid.transpose(0, 2, 1).reshape(-1, hubs))
        elif moving:
            earnings += paid[0].sum(axis=1)
        all_row_costs(choices, self.opening, self.rises, self.counts, costs)
        least, (constant, magnitude) = costs.min(axis=1), rank_constant(self.rises, self.counts)
        magnitude += np.abs(least).sum() + np.abs(paid).sum() / max(free, 1)
        penalties = (costs - least[:, None])[: len(self.region.live)]
        return self._certificate(least.sum() + constant, magnitude, earnings, penalties)

    def _by_hub(self) -> tuple[np.ndarray, ...]:
        choices, paths = self.choices, self._paths
        return choices.multipliers, choices.usage, choices.unit, choices.credits[0], paths.multipliers, paths.usage

    def _step(self, step_sizes: StepSizes, count: int) -> None:
        ascend(self.choices, self._paths, self.opening, self.rises, self.counts, step_sizes, self._done, count)
