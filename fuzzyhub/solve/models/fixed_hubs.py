"""The best ties for fixed hubs, where the compiled bound does not close: a mixed-integer programme."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.networks.network import DIRECT
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.routes import CaseArrays, HubLegs
from fuzzyhub.solve.models.fixed_ties import route_costs, route_loads
from fuzzyhub.solve.models.program import Program

# HiGHS's tolerances are absolute, so objectives are scaled to about this size, where they are negligible.
_OBJECTIVE_SIZE = 1e4
# Lowering what is far too dear keeps the bound valid, and the coefficients in a range that HiGHS takes.
_DEAREST = 1e4 * _OBJECTIVE_SIZE


class TieModel:
    """Each row takes one of its `live` slots. `size` is the objective of a good network."""

    def __init__(self, arrays: CaseArrays, legs: HubLegs, live: Mask, size: float) -> None:
        self._arrays, self._legs, self._live, self._unit = arrays, legs, live, size / _OBJECTIVE_SIZE
        self._program, self._columns = Program(), np.zeros(live.shape, np.int64)
        capacities = arrays.capacities[legs.hubs] if len(arrays.capacities) else np.full(len(legs.hubs), np.inf)
        total = arrays.sent.sum() or 1.0
        self._load_scales = 1 / np.maximum(np.minimum(capacities, total), 1e-9 * total)
        self._within_capacity = self._program.add_rows(len(capacities), upper=capacities * self._load_scales)

    def add_ties(self, ranked: Matrix, plain: Matrix, loads: Vector, weights: Vector) -> None:
        """Each step in λ adds or takes away the sum of the K largest ranked costs.

        A step up is the least K·t + Σ max(cost − t, 0). A step down lets the model choose the K that come off.
        """
        program, count, (rows, slots) = self._program, len(self._live), np.nonzero(self._live)
        legs, sizes = self._money(ranked[rows, slots]), np.diff(weights)
        self._columns[rows, slots] = ties = program.add_columns(
            weights[0] * legs + self._money(plain[rows, slots]), whole=True
        )
        program.add_entries(program.add_rows(count, 1.0, 1.0)[rows], ties)
        program.add_entries(self._within_capacity[slots], ties, loads[rows] * self._load_scales[slots])
        for step in np.flatnonzero(sizes > 0):
            over_threshold = program.add_rows(count, lower=0.0)
            program.add_entries(over_threshold, program.add_columns([sizes[step] * (count - 1 - step)], np.inf))
            program.add_entries(over_threshold, program.add_columns(np.full(count, sizes[step]), np.inf))
            program.add_entries(over_threshold[rows], ties, -legs)
        for step in np.flatnonzero(sizes < 0):
            taken_off, only_if_used = program.add_columns(sizes[step] * legs), program.add_rows(len(ties), upper=0.0)
            program.add_entries(only_if_used, [taken_off, ties], [[1.0], [-1.0]])
            program.add_entries(program.add_rows(1, upper=count - 1 - step), taken_off)

    def add_routes(self) -> None:
        """A share of each lane for each of its routes, which keep to the ties. Near legs stay with the ties."""
        arrays, legs, program, count = self._arrays, self._legs, self._program, len(self._legs.hubs)
        has_direct = len(arrays.direct) > 0
        pair_lanes, pair_slots = np.nonzero(self._live[arrays.rows])
        pairs, far = np.nonzero(
            self._live[arrays.ends[pair_lanes]] if arrays.paired else np.ones((len(pair_lanes), count))
        )
        lanes, near = pair_lanes[pairs], pair_slots[pairs]
        costed = arrays if has_direct else arrays._replace(near_flows=np.zeros(len(arrays.flows)))
        costs = route_costs(costed, legs, lanes, near, far)
        useful = costs < (arrays.direct[lanes] if has_direct else np.inf)
        if not arrays.paired and arrays.near_counts:
            # A second hub that is no cheaper than staying at the first only adds a load.
            useful &= (near == far) | ~(costs >= costs.reshape(-1, count)[pairs, near])
        pairs, lanes, near, far = pairs[useful], lanes[useful], near[useful], far[useful]
        shares = program.add_columns(self._money(costs[useful]))
        loaded, loads = route_loads(arrays, lanes, near, far)
        program.add_entries(self._within_capacity[loaded], shares, loads * self._load_scales[loaded])
        for sites, slots in [(arrays.rows, near), (arrays.ends, far)][: 1 + arrays.paired]:
            is_live, links = self._live[sites], np.zeros((len(sites), count), np.int64)
            links[is_live] = program.add_rows(int(is_live.sum()), -np.inf if has_direct else 0.0, 0.0)
            program.add_entries(links[is_live], self._columns[sites][is_live], -1.0)
            program.add_entries(links[lanes, slots], shares)
        if has_direct:
            carried, bypass = program.add_rows(len(arrays.flows), 1.0, 1.0), np.flatnonzero(arrays.direct < np.inf)
            direct = np.full(len(bypass), DIRECT)
            program.add_entries(carried[lanes], shares)
            program.add_entries(
                carried[bypass], program.add_columns(self._money(route_costs(arrays, legs, bypass, direct, direct)))
            )

    def add_transfers(self) -> None:
        """With both ends tied and no direct lanes, it is enough to follow each row's flow from hub to hub as a whole.

        All of it leaves from the row's hub, and each hub gets what its ends receive. That takes far fewer columns.
        """
        arrays, legs, program, live = self._arrays, self._legs, self._program, self._live
        sends = live & (arrays.sent > 0)[:, None]
        rows, near, far = np.nonzero(sends[:, :, None] & (legs.through < np.inf))
        shares = program.add_columns(self._money(arrays.sent[rows] * legs.through[near, far]))
        loads = arrays.far_counts * arrays.sent[rows] * (near != far) * self._load_scales[far]
        program.add_entries(self._within_capacity[far], shares, loads)
        leaving, arriving = (program.add_rows(live.size, 0.0, 0.0).reshape(live.shape) for _ in range(2))
        program.add_entries(leaving[rows, near], shares)
        program.add_entries(leaving[sends], self._columns[sends], -1.0)
        program.add_entries(arriving[rows, far], shares)
        lanes, slots = np.nonzero(live[arrays.ends] & (arrays.flows > 0)[:, None])
        parts = arrays.flows[lanes] / arrays.sent[arrays.rows[lanes]]
        program.add_entries(arriving[arrays.rows[lanes], slots], self._columns[arrays.ends[lanes], slots], -parts)

    def solve(self, cutoff: float, gap: float, stop: Stop) -> tuple[Indices | None, float]:
        """The best ties below the cutoff, if any, and a bound on the objective of all."""
        opening = self._arrays.opening_costs[self._legs.hubs].sum()
        answer = self._program.solve(stop, gap, (cutoff - opening) / self._unit)
        bound = cutoff if answer.bound >= (cutoff - opening) / self._unit else answer.bound * self._unit + opening
        if answer.values is None:
            return None, bound
        return np.where(self._live, answer.values[self._columns], -1.0).argmax(axis=1), bound

    def _money(self, costs: Vector) -> Vector:
        return np.minimum(costs / self._unit, _DEAREST)
