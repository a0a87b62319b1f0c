"""An instance in the units that the relaxation's kernels need."""

from functools import cached_property

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Matrix, Vector
from fuzzyhub.solve.auto.bounds.packs import LanePacks, RowPacks
from fuzzyhub.solve.auto.bounds.region import Region
from fuzzyhub.solve.auto.case.instance import FoundNetwork, Instance
from fuzzyhub.solve.auto.case.layers import rank_layers
from fuzzyhub.solve.kernels.paths import FAR, Singles
from fuzzyhub.solve.kernels.routes import add_open_road, shortest_onward

# Like `FAR`, for near legs, in objectives. The terms of the ranked part cancel on them, which costs precision.
LONGEST_LEG = 1e4
# With so many rows, a capacity holds many, and it hardly matters that each is tied.
_FEWEST_ROWS_TO_UNTIE = 1000
_WIDEST_RATIO = 1e6
_SMALLEST_SHARE = 1e-20
_DENSE_BINS = 96
_TAIL_BINS = 16


class Scaled:
    """Units in which the total flow and a good network's objective are 1, whatever the scale of the input.

    `by_lane` says that the relaxation may ignore the ties, and `by_whole_row` that a row's lanes count as one.
    Whatever is rounded here is rounded down.
    """

    def __init__(self, instance: Instance, good: FoundNetwork | None) -> None:
        arrays, sides = instance.arrays, instance.sides
        self.instance, self.objective = instance, (good.value or 1.0) if good else instance.ceiling / 4
        sent = np.maximum(arrays.sent, arrays.volumes)
        total = sent.sum() or 1.0
        self.unit_cost = self.objective / total
        acts_as_one = instance.lanes_stay or (len(arrays.flows) == instance.rows and not sides.paired)
        is_small_part = not instance.is_limited or instance.rows > _FEWEST_ROWS_TO_UNTIE
        self.by_lane = not sides.tied or (acts_as_one and instance.steps.is_plain and is_small_part)
        self.by_whole_row = self.by_lane and sides.tied and instance.lanes_stay
        # A row that sends nothing still needs multipliers, if a limit on its near leg binds it.
        self.mass = np.maximum((sent + arrays.received if sides.paired else sent) / total, 1e-3 / instance.rows)
        self.flows = np.where(arrays.flows < _SMALLEST_SHARE * total, 0.0, arrays.flows / total)
        self.loads, self.received = arrays.sent / total, arrays.received / total
        self.near_ratios, self.far_ratios = (
            self._per_unit(flows, _WIDEST_RATIO) for flows in (arrays.near_flows, arrays.far_flows)
        )
        self.direct = self._per_unit(arrays.direct / self.unit_cost, FAR) if len(arrays.direct) else arrays.direct
        self.opening_costs = np.minimum(arrays.opening_costs / self.objective, FAR)
        self.capacities = instance.least_loads.capacities / total
        self.volumes = arrays.volumes / total
        if len(arrays.direct):
            self.volumes = np.bincount(arrays.rows, self.flows * self.near_ratios, instance.rows).astype(np.float64)
        good_legs = instance.near_legs(good) / self.objective if good else np.zeros(instance.rows)
        self.good_legs = np.sort(np.minimum(good_legs, LONGEST_LEG))
        self.leg_scales = self.mass * max(min(self.good_legs.sum(), 10.0), 1e-3)
        self.layers = rank_layers(instance.weights, instance.zero_legs)
        self.guess = instance.thresholds(good) if good else instance.no_guess

    def root(self) -> Region | None:
        instance, steps = self.instance, len(self.layers.counts)
        live = np.zeros((0, instance.candidates), dtype=bool) if self.by_lane else self._possible_ties()
        box = np.zeros(steps), np.full(steps, self.legs.max() if steps else 0.0)
        whole = Region(
            instance, np.arange(instance.candidates), np.arange(0), instance.fewest, instance.most, live, *box
        )
        return whole.decided(instance.sides.required, np.zeros(instance.candidates, dtype=bool))

    def staying_costs(self, region: Region) -> Matrix:
        """[row, hub]: what a row pays beside its near leg if each lane passes that hub alone, or ends at a hub."""
        arrays, hubs, table = self.instance.arrays, region.hubs, self.instance.flows_by_end
        assert table is not None
        far, through = arrays.far[hubs].T, np.tile(arrays.through[hubs, hubs], (table.shape[2], 1))
        owners = region.open[arrays.own_ends[region.open] >= 0]
        far[arrays.own_ends[owners]], through[arrays.own_ends[owners]] = 0.0, arrays.through[hubs][:, owners].T
        most = FAR * self.unit_cost
        costs = np.einsum("re,eh->rh", np.hstack(list(table)), np.minimum(np.vstack([through, far]), most))
        return costs / self.objective

    def forget_tables(self) -> None:
        for name, member in vars(Scaled).items():
            if isinstance(member, cached_property):
                vars(self).pop(name, None)

    @cached_property
    def legs(self) -> Matrix:
        """[row, hub]: the near leg of all the row's flow."""
        return np.minimum(self.volumes[:, None] * np.minimum(self._near_legs, FAR), LONGEST_LEG)

    @cached_property
    def near(self) -> Singles:
        return self._singles(self.instance.arrays.near)

    @cached_property
    def through(self) -> Singles:
        return self._singles(self.instance.arrays.through)

    @cached_property
    def far(self) -> Singles:
        return self._singles(self.instance.arrays.far)

    @cached_property
    def row_packs(self) -> RowPacks:
        shares = self.flows / self.mass[self.instance.arrays.rows]
        return RowPacks(self.instance.arrays, shares, self.near_ratios, self.far_ratios, self.direct)

    @cached_property
    def lane_packs(self) -> LanePacks:
        return LanePacks(self.instance.arrays, self.flows, self.near_ratios, self.far_ratios, self.direct)

    @cached_property
    def open_road(self) -> tuple[Matrix, float]:
        """For the coarse bound: [row, hub], the least that the row pays beside its near leg, and a share of far legs.

        A transfer costs β for each unit of distance, so only the part of a leg's factor above β needs an open hub
        nearby. That share of the far legs is left out here. The rest may go by any candidate, open or not.
        """
        arrays, sides = self.instance.arrays, self.instance.sides
        beta = sides.problem.settings.beta
        near_share, far_share = (1 - beta / f if f > beta and not len(self.direct) else 0.0 for f in sides.factors)
        near, far, through = (legs.astype(np.float64) * (1 - 1e-6) for legs in (self.near, self.far, self.through))
        onward, costs = np.empty(far.shape), np.zeros(self.legs.shape)
        shortest_onward(through, (1 - far_share) * far, onward)
        is_free = not sides.tied or len(self.direct) > 0
        near = np.ascontiguousarray(near.T) * (1.0 - near_share if is_free else 0.0)
        by_lane = self.flows, self.near_ratios, np.minimum(self.far_ratios, 1.0), self.direct
        add_open_road(arrays, *by_lane, near, np.ascontiguousarray(onward.T), costs)
        return costs - self.legs * ((1 - near_share) * is_free), far_share

    @cached_property
    def edges(self) -> Vector:
        """Bins that are narrow where a good network has many legs, and then widen up to the longest leg of all."""
        if not self.layers.rest_totals.any():
            return np.zeros(1)
        longest, legs = self.legs.max() or 1.0, np.unique([0.0, *self.good_legs])
        dense = np.quantile(legs, np.linspace(0, 1, _DENSE_BINS + 1))
        return np.unique([*dense, *np.geomspace(legs[-1] or longest / 1e3, longest, _TAIL_BINS + 1)])

    @cached_property
    def bins(self) -> np.ndarray:
        return np.searchsorted(self.edges[1:-1], self.legs)

    @cached_property
    def _near_legs(self) -> Matrix:
        """[row, hub]. A leg so dear that all the row's lanes would rather go direct need be no dearer."""
        arrays = self.instance.arrays
        near = np.ascontiguousarray(arrays.near.T) / self.unit_cost
        if len(arrays.direct):
            enough = np.zeros(len(near))
            worth = self.direct / np.maximum(self.near_ratios, 1 / _WIDEST_RATIO)
            np.maximum.at(enough, arrays.rows, np.where(arrays.direct < np.inf, worth * (self.flows > 0), np.inf))
            near = np.minimum(near, enough[:, None])
        return near

    def _possible_ties(self) -> Mask:
        arrays = self.instance.arrays
        possible = (self._near_legs < np.inf) & self.instance.least_loads.possible_ties(arrays.own_rows)
        return possible & (np.inf > arrays.far.T) if arrays.paired and not len(arrays.direct) else possible

    def _per_unit(self, amounts: Vector, most: float) -> Vector:
        flows = self.instance.arrays.flows
        return np.minimum(np.divide(amounts, flows, out=np.ones(len(flows)), where=self.flows > 0), most)

    def _singles(self, costs: Matrix) -> Singles:
        return np.minimum(costs / self.unit_cost, FAR).astype(np.float32)
