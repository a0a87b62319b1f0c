"""The tariff that best explains what a ledger paid."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.ledger import Fit, Formula, Ledger
from fuzzyhub.core.data.roads import site_roads

_FEWEST_ROWS = 20
# More rows than this no longer move four parameters.
_MOST_ROWS, _ROWS_FOR_STARTS = 50_000, 3000
# The minimum charge starts at each of these percentiles of the charges, since it has no slope until it binds.
_FIRST_MINIMUMS = (1, 10, 35)
# A row counts less and less once its charge is further off than this share.
_USUAL_ERROR = 0.15
_SAME_DISTANCE = 0.05


def with_fits(dataset: Dataset) -> Dataset:
    """The data with a fit for each kind of distance that it has. The fits that it has already stay."""
    ledger, plain = dataset.ledger, dataset.geography
    if ledger is None or not ledger.priced.any():
        return dataset
    geographies = [plain, replace(plain, costs_are_distances=True)]
    with suppress(InputError):  # The roads are not measured yet.
        geographies.append(replace(plain, roads=site_roads(dataset.roads, dataset.sites)))
    fits = dict(ledger.fits)
    for geography in geographies:
        if geography.source and geography.source not in fits:
            fits[geography.source] = fit_tariff(ledger, ledger.distances(geography))
    return dataset if fits == ledger.fits else dataset.labelled(ledger=replace(ledger, fits=fits))


def fit_tariff(ledger: Ledger, km: Vector) -> Fit:
    """Fit to the priced shipments that are not held out. `km` has the distance of every shipment."""
    usable = ledger.priced & (ledger.quantities > 0)
    if (count := int(usable.sum())) < _FEWEST_ROWS:
        return Fit(fault=f"it takes {_FEWEST_ROWS} rows with a quantity and a positive charge, and there are {count}.")
    if not ledger.has_origins:
        return Fit(fault="the rows do not say where they were sent from.")
    if unknown := int(np.isnan(km[ledger.priced]).sum()):
        return Fit(fault=f"the distance is not known in {unknown:,} of the rows.")
    shortest, longest = np.percentile(km[usable], [0.1, 99.9])
    if longest - shortest <= _SAME_DISTANCE * longest:
        return Fit(fault=f"all the rows are at one distance, {longest:,.0f} km, so they cannot price another.")
    rows = np.flatnonzero(usable & ~ledger.held_out)
    rows = np.random.default_rng(0).permutation(rows)[:_MOST_ROWS]
    formula = _robust_formula(km[rows], ledger.quantities[rows], ledger.charges[rows])
    return Fit(formula, float(km[ledger.priced].mean()))


def _robust_formula(km: Vector, quantities: Vector, charges: Vector) -> Formula:
    """Least squares on the logarithms, since errors grow with the charge, with a loss that lets slips go."""
    from scipy.optimize import OptimizeResult, least_squares

    # In units of the typical row, every parameter is near 1.
    unit_km, unit_quantity, unit_charge = max(km.mean(), 1e-9), np.median(quantities), np.median(charges)
    km, quantities, charges = km / unit_km, quantities / unit_quantity, charges / unit_charge

    def solved(start: Vector, rows: slice) -> OptimizeResult:
        def errors(values: Vector) -> Vector:
            return np.log(Formula(*values).price(km[rows], quantities[rows]) / charges[rows] + 1e-12)

        bounds = [0, 0, 0, 0], [np.inf, np.inf, 1, np.inf]
        return least_squares(errors, start, bounds=bounds, loss="cauchy", f_scale=_USUAL_ERROR, max_nfev=60)

    starts = (np.array([0.5, 0.5, 0.7, minimum]) for minimum in np.percentile(charges, _FIRST_MINIMUMS))
    best = min((solved(start, np.s_[:_ROWS_FOR_STARTS]) for start in starts), key=lambda result: result.cost)
    a, b, e, minimum = solved(best.x, np.s_[:]).x.tolist()
    if not np.ptp(quantities):
        e = 1.0  # One size shows no economy of size.
    if ((a + b * km) * quantities**e >= minimum).all():
        minimum = 0.0  # No row shows one.
    scale = float(unit_charge / unit_quantity**e)
    return Formula(a * scale, float(b * scale / unit_km), e, float(minimum * unit_charge))
