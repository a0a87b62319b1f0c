"""What "Use this data" would make of some files: a new study, or the present one with a part renewed."""

from dataclasses import dataclass, replace
from typing import Literal

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.rate_card import RateCard
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.studies.study import Study, Units
from fuzzyhub.io.reading.joining.rereading import Rereading
from fuzzyhub.io.reading.tables.units import flow_unit_in
from fuzzyhub.workspace import merging
from fuzzyhub.workspace.changes import changes
from fuzzyhub.workspace.first_guess import first_scenario
from fuzzyhub.workspace.new_figures import is_update, updated_study
from fuzzyhub.workspace.pricing import with_pricing

# Replace the flows, add them to the history, replace the list of sites, or start a new study.
Way = Literal["replace", "extend", "sites", "new"]


@dataclass(frozen=True, eq=False)
class Proposal:
    """The `study` that would be opened, and what it `changes`. There is none if that way has `faults`."""

    way: Way
    ways: tuple[Way, ...]
    study: Study | None = None
    changes: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()


def ways_for(present: Study | None, dataset: Dataset, units: Units) -> tuple[Way, ...]:
    """The ways in which some flows can be used, the likeliest first."""
    if present is None or not is_update(present.dataset, merging.under_known_ids(present.dataset, dataset)):
        return ("new",)
    # Trucks, handling and capacities are all given in the old unit.
    if units.flow and flow_unit_in(present.units.flow) not in ("", units.flow):
        return ("new",)
    old, new = present.dataset.lanes.history, dataset.lanes.history
    has_ledger = present.dataset.ledger is not None or dataset.ledger is not None  # Two ledgers cannot be joined.
    if has_ledger or not (old and new and old.unit == new.unit) or set(old.labels) <= set(new.labels):
        return ("replace", "new")
    return ("replace", "extend", "new")


def proposal(
    present: Study | None, reading: Rereading, dataset: Dataset, way: Way, ways: tuple[Way, ...], card: RateCard | None
) -> Proposal:
    if way == "new" or present is None:
        return Proposal(
            "new", ways, with_pricing(Study(dataset, (first_scenario(dataset),), reading.units), None, card)
        )
    try:
        units = replace(reading.units, period="") if way == "sites" else reading.units
        study = updated_study(present, _renewed(present.dataset, reading, dataset, way), units)
        study = with_pricing(study, present.dataset, card)
    except InputError as error:
        return Proposal(way, ways, faults=error.faults)
    return Proposal(way, ways, study, tuple(changes(present, study)))


def _renewed(old: Dataset, reading: Rereading, new: Dataset, way: Way) -> Dataset:
    has_own_costs = bool({"costs", "distances"} & set(reading.tables)) or reading.options.rate not in (
        None,
        old.unit_costs.rate,
    )
    renewed = old
    if way != "sites":
        new = merging.under_known_ids(old, new)
        renewed = merging.with_newer_flows(old, new, reading.borrowed, has_own_costs=has_own_costs)
    if way == "extend":
        renewed = merging.with_longer_history(old, renewed, reading.tables["flows"])
    if any(table.kind == "sites" for table in reading.tables.values()):
        renewed = merging.with_newer_sites(renewed, new, reading.borrowed, has_own_costs=has_own_costs)
    return merging.with_ledger_renewed(renewed)
