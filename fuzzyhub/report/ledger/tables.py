"""Paid against modelled: by origin, by distance, by size and row by row. And who would move in re-assigning."""

from itertools import pairwise

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.results.reassigning import Reassigning
from fuzzyhub.core.results.reconciling import Reconciliation
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import site_names
from fuzzyhub.figures.numbers import number
from fuzzyhub.report import columns as col
from fuzzyhub.report.table import Column, Table

_BANDS = 5


def by_origin(found: Reconciliation, sites: Sites) -> Table:
    """The largest first. It has no rows where the file names no origin."""
    if not found.ledger.has_origins:
        return Table({})
    origins, groups = np.unique(found.ledger.origins, return_inverse=True)
    return _compared(found, col.ORIGIN, _names(sites)[origins].tolist(), groups).largest_first(col.PAID)


def by_distance(found: Reconciliation, is_in_km: bool) -> Table:
    """It has no rows where a distance is not known."""
    if np.isnan(found.km).any():
        return Table({})
    return _compared(found, col.distance_band(is_in_km), *_bands(found.km))


def by_size(found: Reconciliation, units: Units) -> Table:
    return _compared(found, col.size_band(units.flow), *_bands(found.ledger.quantities))


def worst_rows(found: Reconciliation, sites: Sites, count: int = 10) -> Table:
    rows, ledger, names = found.worst_rows(count), found.ledger, _names(sites)
    cells = {
        col.FILE_ROW: [str(row) for row in ledger.rows[rows]],
        col.ORIGIN: names[ledger.origins[rows]] if ledger.has_origins else [None] * len(rows),
        col.DESTINATION: names[ledger.destinations[rows]],
        col.QUANTITY: ledger.quantities[rows],
        col.LENGTH: found.km[rows],
        col.CHARGE: ledger.charges[rows],
        col.MODELLED_CHARGE: found.row_costs[rows],
    }
    return Table(cells)


def reassigned_hubs(found: Reassigning) -> Table:
    problem, hubs = found.solution.problem, found.today.hubs
    before, after = (bill(routing, problem.flows.expected) for routing in (found.today, found.routing))
    capacities = found.today.capacities.full[hubs]
    return Table(
        {
            col.HUB: _names(problem.dataset.sites)[hubs],
            col.LOAD_TODAY: before.traffic.throughput,
            col.LOAD_REASSIGNED: after.traffic.throughput,
            col.CAPACITY: np.where(np.isfinite(capacities), capacities, np.nan),
        }
    )


def moves_table(found: Reassigning) -> Table:
    """Each customer's volume from a hub that would no longer send it, the largest first."""
    names, (customers, old, new, volumes) = _names(found.solution.problem.dataset.sites), found.moves
    cells = {col.SITE: names[customers], col.HUB_TODAY: names[old], col.HUB_REASSIGNED: names[new], col.VOLUME: volumes}
    return Table(cells).largest_first(col.VOLUME)


def _compared(found: Reconciliation, title: Column, labels: list[str], groups: Indices) -> Table:
    counts, paid, modelled = found.totals_by(groups)
    used = counts > 0
    return Table(
        {
            title: [label for label, is_used in zip(labels, used, strict=False) if is_used],
            col.SHIPMENTS: counts[used],
            col.PAID: paid[used],
            col.MODELLED: modelled[used],
            col.MISMATCH: modelled[used] / paid[used] - 1,
        }
    )


def _bands(values: Vector) -> tuple[list[str], Indices]:
    """Bands with round limits and about as many rows each, and the band of each value."""
    limits = sorted({float(f"{limit:.2g}") for limit in np.quantile(values, np.arange(1, _BANDS) / _BANDS)})
    between = [f"{number(low)} to {number(high)}" for low, high in pairwise(limits)]
    return [f"Up to {number(limits[0])}", *between, f"Over {number(limits[-1])}"], np.searchsorted(limits, values)


def _names(sites: Sites) -> np.ndarray:
    return np.array(list(site_names(sites).values()), dtype=object)
