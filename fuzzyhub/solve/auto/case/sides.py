"""A problem turned so that the sites which the allocation ties are its rows. All its cases share this."""

from functools import cached_property

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector, positions_in
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.solve.kernels.routes import CaseArrays

_SAME_RATIO = 1e-13


class Sides:
    """Rows are origins, or destinations if `turned`. Where nothing is tied, they are the side with more sites.

    `order` lists the problem's lanes row by row. Hubs are given by their place among the `candidates`.
    """

    def __init__(self, problem: Problem) -> None:
        rules, lanes, tariff = problem.rules, problem.lanes, problem.tariff
        self.problem, self.candidates = problem, rules.candidates
        self.tied, self.paired = rules.allocation != "multiple", rules.allocation == "single"
        self.turned = not rules.ties_origins and (self.tied or len(lanes.senders) < len(lanes.receivers))
        self.required = rules.required[self.candidates]
        near_sites, far_sites = (
            (lanes.destinations, lanes.origins) if self.turned else (lanes.origins, lanes.destinations)
        )
        self.row_sites, self.end_sites = (
            (np.union1d(lanes.senders, lanes.receivers),) * 2
            if self.paired
            else (lanes.receivers, lanes.senders)
            if self.turned
            else (lanes.senders, lanes.receivers)
        )
        self.order = np.argsort(near_sites, kind="stable")
        self.rows = np.searchsorted(self.row_sites, near_sites[self.order])
        self.ends = np.searchsorted(self.end_sites, far_sites[self.order])
        self.starts = np.searchsorted(self.rows, np.arange(len(self.row_sites) + 1))
        senders, receivers = (self.end_sites, self.row_sites) if self.turned else (self.row_sites, self.end_sites)
        hubs = self.candidates[:, None]
        # A site that only sends, or only receives, has no leg of the other kind.
        first = np.where(np.isin(senders, lanes.senders), tariff.first_legs(senders, hubs), 0.0)
        last = np.where(np.isin(receivers, lanes.receivers), tariff.last_legs(hubs, receivers), 0.0)
        through = tariff.through_hubs(self.candidates)
        collected = problem.capacities.basis == "collected"
        if problem.dataset.plants == () and not collected:
            # Flow from nowhere can start at its last hub, so a second one could only spare that a collection.
            through[~np.eye(len(through), dtype=bool)] = np.inf
        self.near, self.through, self.far = map(
            _plain, (last, through.T, first) if self.turned else (first, through, last)
        )
        self.near_counts, self.far_counts = float(not (collected and self.turned)), float(not collected or self.turned)
        chi, delta = problem.settings.chi, problem.settings.delta
        self.factors = (delta, chi) if self.turned else (chi, delta)
        self.own_rows, self.own_ends = (_places(sites, self.candidates) for sites in (self.row_sites, self.end_sites))

    @property
    def has_direct_lanes(self) -> bool:
        return self.problem.tariff.has_direct_lanes

    @cached_property
    def has_transfers(self) -> bool:
        return int(np.isfinite(self.through).sum()) > len(self.through)

    @cached_property
    def apart(self) -> Matrix:
        """How far each candidate is from each other, or where no cost says so, how unlike their legs are."""
        costs = self.problem.geography.cost(self.candidates[:, None], self.candidates)
        if np.isfinite(costs).all():
            return costs
        legs = self.near[:, :: max(1, self.near.shape[1] // 200)]
        legs = np.where(np.isfinite(legs), legs, 2 * legs.max(where=np.isfinite(legs), initial=1.0))
        return np.array([np.abs(legs - own).sum(axis=1) for own in legs])

    def arrays(self, case: Case) -> CaseArrays:
        problem, rows, ends = case.problem, len(self.row_sites), len(self.end_sites)
        flows, first_flows = case.flows[self.order], case.first_flows[self.order]
        near_flows, far_flows = (flows, first_flows) if self.turned else (first_flows, flows)
        capacities = problem.capacities.usable[self.candidates]
        capacities[capacities >= flows.sum()] = np.inf
        direct = np.zeros(0)
        if self.has_direct_lanes:
            direct = np.where(np.isfinite(self._direct), first_flows * np.nan_to_num(self._direct, posinf=0.0), np.inf)
        return CaseArrays(
            self.starts,
            self.rows,
            self.ends,
            flows,
            near_flows,
            far_flows,
            direct,
            self.near,
            self.through,
            self.far,
            _sums(self.rows, near_flows, rows),
            _sums(self.rows, flows, rows),
            _sums(self.ends, far_flows, ends),
            *self._inbound,
            self.own_rows,
            self.own_ends,
            problem.tariff.fixed_costs[self.candidates],
            capacities if np.isfinite(capacities).any() else np.zeros(0),
            _common_ratio(far_flows, flows),
            self.tied,
            self.paired,
            self.near_counts,
            self.far_counts,
        )

    @cached_property
    def _direct(self) -> Vector:
        lanes = self.problem.lanes
        return self.problem.tariff.direct_legs(lanes.origins[self.order], lanes.destinations[self.order])

    @cached_property
    def _inbound(self) -> tuple[Indices, Indices]:
        """Where each tied end's lanes from other rows start, and those lanes."""
        lanes = np.flatnonzero((self.rows != self.ends) & self.paired)
        lanes = lanes[np.argsort(self.ends[lanes], kind="stable")]
        return np.searchsorted(self.ends[lanes], np.arange(len(self.end_sites) + 1)), lanes


def _plain(values: Matrix) -> Matrix:
    """Writable and contiguous, so that each kernel is compiled for one set of types only."""
    return np.array(values, dtype=np.float64, order="C")


def _places(ascending: Indices, sites: Indices) -> Indices:
    places, known = positions_in(ascending, sites)
    return np.where(known, places, -1)


def _sums(groups: Indices, values: Vector, count: int) -> Vector:
    return np.bincount(groups, values, count).astype(np.float64)


def _common_ratio(values: Vector, flows: Vector) -> float:
    if values is flows or not (values.any() or flows.any()):
        return 1.0
    ratio = float(values.sum() / flows.sum()) if flows.any() else 0.0
    return ratio if np.allclose(values, ratio * flows, rtol=_SAME_RATIO, atol=0) else 0.0
