"""Flows that are deliveries from today's hubs: how to tell, and the demand that they add up to."""

from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Matrix
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.names import counted, name_key, quoted
from fuzzyhub.io.reading.tables.roles import Role, role_named
from fuzzyhub.io.reading.tables.table import Table

_NEARLY_ALL = 0.9


def propose_ledger(table: Table, lanes: LaneTable) -> None:
    """As plain flows, deliveries would keep coming from the depots even when those close."""
    if "origin" not in table.columns or table.options.ledger is not None:
        return
    is_hub, total = _named_in(lanes, table.beside.hubs_today), lanes.values.sum()
    is_sender = np.bincount(lanes.origins, minlength=len(lanes.ids)) > 0
    if lanes.values[is_sender[lanes.destinations]].sum() > total / 2:
        return
    advice = "As plain flows, they stay the sources of all supply, even if they close. Read the file as a ledger"
    senders = [lanes.ids[site] for site in np.flatnonzero(is_sender)]
    if lanes.values[is_hub[lanes.origins]].sum() >= _NEARLY_ALL * total:
        table.warn(f"the origins are today's hubs. {advice} of deliveries.", table.option("ledger"))
    elif role_named(table.header_of("origin")) == Role.CANDIDATE or set(map(role_named, senders)) == {Role.CANDIDATE}:
        table.note(f"the origins may be today's hubs. {advice} of deliveries if they are.", table.option("ledger"))


def as_demand(table: Table, lanes: LaneTable) -> LaneTable:
    """Each customer's deliveries added up, with a pooled supply, and without the transfers."""
    ledger = lanes.ledger
    if ledger is None or "origin" not in table.columns:
        raise table.error(
            "a ledger needs a row for each delivery, with the hub that sent it, its customer and its quantity.",
            table.option("ledger"),
        )
    is_own = _named_in(lanes, table.beside.hubs_today | table.beside.plants)
    is_own[ledger.origins] = is_own[: len(table.options.factories or ())] = True
    # A row from a hub to itself is a delivery in its own town.
    is_transfer = is_own[ledger.destinations] & (ledger.origins != ledger.destinations)
    if not ledger.quantities[~is_transfer].any():
        raise table.error(
            "every row goes to a hub or a plant, so these are not deliveries to customers.", table.option("ledger")
        )
    transfers = ledger.only(is_transfer)
    volume = float(transfers.quantities.sum()) / ledger.periods
    ledger = replace(
        ledger.only(~is_transfer), of_deliveries=True, transfer_volume=volume, transfer_cost=transfers.paid
    )
    table.note(f"the rows are deliveries from today's hubs: {quoted(lanes.ids[hub] for hub in ledger.hubs)}.")
    if is_transfer.any():
        ends = quoted(lanes.ids[site] for site in np.unique(transfers.destinations))
        share = transfers.quantities.sum() / (transfers.quantities.sum() + ledger.quantities.sum())
        table.warn(
            f"{counted(len(transfers), 'row')}, with {share:.1%} of the volume, go to hubs or plants ({ends}). "
            "These are transfers and not demand, so they were left out."
        )
    deliveries = lanes.only(~is_own[lanes.destinations] | (lanes.origins == lanes.destinations))
    return replace(_by_customer(deliveries), ledger=ledger)


def _named_in(lanes: LaneTable, names: frozenset[str]) -> Mask:
    return np.array([not names.isdisjoint(map(name_key, labels)) for labels in zip(*lanes.labels, strict=True)])


def _by_customer(lanes: LaneTable) -> LaneTable:
    customers, of_lanes = np.unique(lanes.destinations, return_inverse=True)

    def summed(values: Matrix) -> Matrix:
        return np.bincount(of_lanes, values, len(customers)).astype(float)

    corners = {}
    for name, values in lanes.corners.items():
        sums = summed(np.where(np.isnan(values), lanes.values, values))
        corners[name] = np.where(summed(1.0 - np.isnan(values)) > 0, sums, np.nan)
    history = lanes.history and replace(lanes.history, flows=np.array([summed(row) for row in lanes.history.flows]))
    origins = np.full(len(customers), POOL)
    lanes = replace(lanes, by_product={name: summed(values) for name, values in lanes.by_product.items()})
    return replace(
        lanes, origins=origins, destinations=customers, values=summed(lanes.values), corners=corners, history=history
    )
