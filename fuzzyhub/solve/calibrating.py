"""The model against what was paid, and the one factor that makes them equal."""

from dataclasses import replace

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.reconciling import Reconciliation, reconciliation
from fuzzyhub.roads.needs import with_roads

_MOST_CALIBRATIONS = 30


def reconcile(dataset: Dataset, settings: Settings, today: Baseline | None = None) -> Reconciliation | None:
    """Set what `dataset` says was paid against the cost of `today` under `settings`. It needs no solve.

    The result is None unless the charges were read as a cost, and today has a cost in the model.
    """
    dataset = with_roads(dataset, settings, today.hubs if today else ())
    return reconciliation(build_problem(dataset, settings, today))


def calibrate(dataset: Dataset, settings: Settings, today: Baseline | None = None) -> Settings:
    """`settings` with the `calibration` at which the modelled cost of `today` is what `dataset` says was paid."""
    dataset = with_roads(dataset, settings, today.hubs if today else ())
    settings = replace(settings, calibration=1.0)
    # Beside a cost of handling, dearer legs can change today's routes, so one step may not be enough.
    for _ in range(_MOST_CALIBRATIONS):
        found = reconcile(dataset, settings, today)
        if found is None and (dataset.ledger is None or not dataset.ledger.priced.any()):
            cause = "Calibrating needs the charges of the shipments, read as a cost."
            raise InputError(Notice(cause, options=["flows", Option("columns", "HEADER", key="charge")]))
        if found is None or not found.modelled:
            cause = "Today costs nothing in the model, so no factor makes it what was paid. Name today's hubs."
            raise InputError(Notice(cause, options=["today"]))
        if abs(found.mismatch) < 1e-9:
            break
        settings = replace(settings, calibration=settings.calibration * found.paid / found.modelled)
    return settings
