"""A plain location problem that resembles a case. Its good hubs are where the search starts."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.auto.case.instance import Instance
from fuzzyhub.solve.kernels.interchange import interchange


class Sketch:
    """Each client pays costs[hub, client] at its cheapest hub. Capacities and ranks play no part."""

    def __init__(self, instance: Instance, costs: Matrix) -> None:
        self._instance, allowed = instance, costs < np.inf
        self._ceilings = costs.max(axis=0, where=allowed, initial=0.0)
        self._ceilings += (self._ceilings.sum() + instance.arrays.opening_costs.sum() or 1.0) * ~allowed.all(axis=0)
        self._costs = np.ascontiguousarray(np.where(allowed, costs, self._ceilings))

    def value(self, hubs: Indices) -> float:
        return float(self._costs[hubs].min(axis=0).sum() + self._instance.arrays.opening_costs[hubs].sum())

    def gains(self, hubs: Indices, spare: Indices) -> Vector:
        """What each spare hub would save beside the others."""
        least = self._costs[hubs].min(axis=0)
        savings = np.array([np.maximum(least - self._costs[hub], 0.0).sum() for hub in spare])
        return savings - self._instance.arrays.opening_costs[spare]

    def improved(self, hubs: Indices, movable: Indices, fewest: int, most: int) -> Indices:
        is_hub = np.zeros(len(self._costs), dtype=bool)
        is_hub[hubs] = True
        interchange(self._costs, self._ceilings, self._instance.arrays.opening_costs, movable, fewest, most, is_hub)
        return np.flatnonzero(is_hub)


def sketches(instance: Instance) -> list[Sketch]:
    """One in which transfers are free, and where the ends are few, one in which there are none."""
    arrays = instance.arrays
    near, far = _weighted(arrays.near, arrays.volumes), _weighted(arrays.far, arrays.received)
    near += arrays.through.diagonal()[:, None] * arrays.sent
    found = []
    if instance.flows_by_end is not None:
        staying = near.copy()
        for end, far_flows in enumerate(instance.flows_by_end[1].T):
            staying += _weighted(arrays.far[:, end, None], far_flows)
        found.append(Sketch(instance, staying))
    if not instance.lanes_stay:
        found.append(Sketch(instance, near + far if arrays.paired else np.hstack([near, far])))
    return found


def _weighted(legs: Matrix, flows: Vector) -> Matrix:
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(legs * flows, nan=0.0, posinf=np.inf)
