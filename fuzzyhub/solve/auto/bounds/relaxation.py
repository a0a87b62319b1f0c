"""What the Lagrangian relaxations of a region share: the hubs' side, the steps, and the bound that they certify."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.auto.bounds.region import Region
from fuzzyhub.solve.auto.case.scaling import Scaled
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.opening import Opening, StepSizes
from fuzzyhub.solve.kernels.ranks import RisePrices

CELLS_BETWEEN_STOP_CHECKS = 100_000_000
_CELLS_PER_BLOCK = 2_000_000
# Far above what float64 sums of this length can lose, relative to the sizes of their terms.
_DOUBLE_ROUNDING = 1e-11
# Closed hubs are treated as this much open, so that their multipliers fall again when they are not needed.
_LEAK_PER_GAP = 2.4


@dataclass(frozen=True, eq=False)
class Multipliers:
    """Where an ascent ended, for a part of its region to start from. Each array has its hubs along the second axis."""

    kind: str
    hubs: Indices
    by_hub: tuple[np.ndarray, ...]
    ranks: tuple[RisePrices, Vector, Vector] | None

    @property
    def prices(self) -> Vector:
        return self.by_hub[1][0]

    @property
    def nbytes(self) -> int:
        """With an allowance for the node that holds them."""
        return sum(array.nbytes for array in self.by_hub) + (2 * self.ranks[0].seen.nbytes if self.ranks else 0) + 8000


@dataclass(frozen=True, eq=False)
class Certificate:
    """A valid bound, and at least how much it rises with each tie, and with each hub open or closed."""

    bound: float
    tie_penalties: Matrix
    open_penalties: Vector
    close_penalties: Vector


class Relaxation(ABC):
    """`kind` names the layout of the multipliers. Only a relaxation of the same kind resumes from another's."""

    kind: str
    step_sizes: StepSizes
    ranks: tuple[RisePrices, Vector, Vector] | None = None
    resumed = False

    def __init__(self, scaled: Scaled, region: Region, stop: Stop) -> None:
        self.scaled, self.region, self.stop, self._done = scaled, region, stop, 0
        free, hubs = len(region.undecided), region.hubs
        self.opening = Opening(
            costs=scaled.opening_costs[region.undecided],
            opened=np.full(free, max(region.fewest, 1) / max(free, 1)),
            fewest=region.fewest,
            most=region.most,
            is_limited=scaled.instance.is_limited,
            capacities=scaled.capacities[hubs],
            prices=np.zeros(len(hubs)),
            loads=np.zeros(len(hubs)),
            outlook=np.zeros((3, free)),
        )

    @property
    @abstractmethod
    def cells(self) -> int:
        """The work of one step, in units of one multiplier's update."""

    @abstractmethod
    def served(self) -> Vector:
        """The share of the flow that each undecided hub would take."""

    @abstractmethod
    def certify(self) -> Certificate | None:
        """The bound at the present multipliers, or None if the stop came first."""

    @abstractmethod
    def _by_hub(self) -> tuple[np.ndarray, ...]:
        """The arrays that a part of the region starts from."""

    @abstractmethod
    def _step(self, step_sizes: StepSizes, count: int) -> None: ...

    def narrow(self, region: Region) -> None:
        """Go on with a part of the region that has the same hubs."""
        self.region, self.opening = region, self.opening._replace(fewest=region.fewest, most=region.most)

    def multipliers(self) -> Multipliers:
        return Multipliers(self.kind, self.region.hubs, self._all_by_hub(), self.ranks)

    def ascend(self, step: float, count: int, gap: float) -> None:
        """Take `count` steps, each a little shorter than the one before."""
        batch, end = max(1, CELLS_BETWEEN_STOP_CHECKS // self.cells), self._done + count
        while self._done < end and not self.stop():
            turns = min(batch, end - self._done)
            steps = {
                name: step * getattr(self.step_sizes, name) for name in ("second", "first", "rise", "slope", "price")
            }
            self._step(self.step_sizes._replace(**steps, leak=min(_LEAK_PER_GAP * gap, self.step_sizes.leak)), turns)
            self._done += turns
            step *= self.step_sizes.decay**turns

    def _certificate(self, paid: float, magnitude: float, earnings: Vector, tie_penalties: Matrix) -> Certificate:
        """From what the rows or lanes pay, the size of its terms, and what each undecided hub earns from them."""
        region, opening, free = self.region, self.opening, len(self.region.undecided)
        rents = opening.prices * np.where(opening.prices > 0, opening.capacities, 0.0)
        earnings = earnings + rents[:free] - opening.costs
        ranked = np.sort(earnings)[::-1]
        count = min(max(int((ranked > 0).sum()), region.fewest), region.most)
        open_costs = self.scaled.opening_costs[region.open].sum()
        magnitude += np.abs(ranked[: count + 1]).sum() + open_costs + rents.sum()
        bound = paid + open_costs - rents[free:].sum() - ranked[:count].sum() - _DOUBLE_ROUNDING * magnitude
        last_in = min(ranked[count - 1] if count else np.inf, 0.0 if count < region.most else np.inf)
        first_out = max(ranked[count] if count < free else -np.inf, 0.0 if count > region.fewest else -np.inf)
        return Certificate(
            float(bound), tie_penalties, np.maximum(last_in - earnings, 0), np.maximum(earnings - first_out, 0)
        )

    def _all_by_hub(self) -> tuple[np.ndarray, ...]:
        return self.opening.opened[None], self.opening.prices[None], self.opening.loads[None], *self._by_hub()

    def _resume(self, start: Multipliers | None) -> None:
        """The first touch of a large array is slow, so it is done in blocks that heed the stop."""
        place, mine = np.zeros(self.scaled.instance.candidates, np.int64), self._all_by_hub()
        self.resumed = start is not None and start.kind == self.kind
        theirs = start.by_hub[: len(mine) if self.resumed else 3] if start else ()
        place[start.hubs if start else []] = np.arange(len(start.hubs) if start else 0)
        columns = place[self.region.hubs]
        for index, array in enumerate(mine):
            block = max(1, _CELLS_PER_BLOCK * len(array) // max(array.size, 1))
            for first in range(0, len(array) if array.size else 0, block):
                if first and self.stop():
                    return
                part = slice(first, first + block)
                if index < len(theirs):
                    theirs[index][part].take(columns[: array.shape[1]], axis=1, out=array[part], mode="clip")
                elif block < len(array):
                    array[part] = 0
