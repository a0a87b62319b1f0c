"""What the tables say about each site, gathered. Where two say something, the first counts."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Matrix, Vector
from fuzzyhub.core.data.periods import periods_covered
from fuzzyhub.io.reading.joining.coordinates import checked_points
from fuzzyhub.io.reading.joining.roster import Roster
from fuzzyhub.io.reading.tables.quantities import basis_in, factor, unit_in
from fuzzyhub.io.reading.tables.roles import Role
from fuzzyhub.io.reading.tables.site_list import SiteList
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.units import flow_unit_in, multiple_in, period_in
from fuzzyhub.io.reading.tables.vocabulary import PLACE_PARTS

# The fields of `Sites`, and the columns that fill them.
FIGURES = {"opening_costs": "opening_cost", "capacities": "capacity", "handling": "handling"}
FIGURES |= {"costs_to_open": "cost_to_open", "costs_to_close": "cost_to_close"}
_MOST_COLUMNS = 30
_AREAS = ("m²", "sq ft")


def hub_facts(roster: Roster, flows: Table) -> dict[str, Any]:
    """The fields of `Sites` that describe a site as a hub."""
    facts: dict[str, Any] = {"per": {}, "candidates": _candidates(roster)}
    if (today := roster.having(Role.TODAY)).any():
        facts["hubs_today"] = today
    for name, meaning in FIGURES.items():
        facts[name], period = _figures(roster, meaning, flows)
        if period:
            facts["per"][name] = period
    for listing in roster.listings:
        listing.listed.table.raise_faults()
    return facts


def capacity_unit(lists: Sequence[SiteList]) -> str:
    """The unit that the capacities' headers name, if they agree on one."""
    tables = [listed.table for listed in lists if "capacity" in listed.table.columns]
    units = {flow_unit_in(table.headers[table.columns["capacity"]]) for table in tables} - {""}
    return units.pop() if len(units) == 1 else ""


def text_columns(roster: Roster) -> dict[str, list[str]]:
    """The parts of each site's address under their own names, then the other columns under their headers."""
    columns: dict[str, list[str]] = {}
    for listing in roster.listings:
        listed = listing.listed
        own = {part: listed.texts(part) for part in (*PLACE_PARTS, "type") if part in listed.table.columns}
        for name, texts in (listed.other_texts() | own).items():
            if name in own or name in columns or len(columns) < _MOST_COLUMNS:
                merged = columns.setdefault(name, [""] * len(roster.ids))
                for site, row in zip(listing.sites.tolist(), listing.rows.tolist(), strict=True):
                    merged[site] = merged[site] or texts[row]
    return {name: texts for name, texts in columns.items() if any(texts)}


def given_points(roster: Roster) -> tuple[Matrix, bool]:
    """The coordinates that the tables give, with NaN for the rest, and whether they are degrees."""
    points, geographic = np.full((len(roster.ids), 2), np.nan), None
    for listing in roster.listings:
        listed, is_open = listing.listed, np.isnan(points[listing.sites, 0])
        if not (listed.geographic or listed.is_plane) or not is_open.any():
            continue
        own, in_degrees = checked_points(listed, listing.rows[is_open])
        if geographic not in (None, in_degrees):
            if np.isnan(own).all() or listed.in_passing:
                continue
            if not np.isnan(points).all():
                raise listed.table.error("some sites have latitude and longitude, and others x and y. Use one kind.")
        points[listing.sites[is_open]], geographic = own, in_degrees
    return points, geographic is not False


def _candidates(roster: Roster) -> Mask | None:
    """A hub of today may stay, unless a column says otherwise. Alone, today's hubs rule out no other site."""
    candidates, has_column = roster.having(Role.CANDIDATE), False
    stays = roster.having(Role.TODAY)
    for listing in roster.listings:
        if "candidate" in listing.listed.table.columns:
            stays[listing.sites], has_column = False, True
    return candidates | stays if has_column or candidates.any() else None


def _figures(roster: Roster, meaning: str, flows: Table) -> tuple[Vector | None, str]:
    """One figure for all the sites, and the period that its header names. The plants' come last."""
    values, period = np.full(len(roster.ids), np.nan), None
    for listing in sorted(roster.listings, key=lambda listing: listing.listed.role == Role.PLANT):
        table = listing.listed.table
        if (own := listing.listed.figures(meaning, listing.rows)) is None:
            continue
        header = table.headers[table.columns[meaning]]
        own = own * _scale(table, meaning, flows)
        own_period = "" if meaning == "handling" else period_in(header)
        period = own_period if period is None else period
        if covered := periods_covered(own_period, period):
            own = own / covered
        elif own_period != period:
            taken = f"per {period}" if period else "for the period of the flows"
            table.warn(f'"{header}" was taken to be {taken}, like that of the other sites.')
        values[listing.sites] = np.where(np.isnan(values[listing.sites]), own, values[listing.sites])
    return (None, "") if np.isnan(values).all() else (values, period or "")


def _scale(table: Table, meaning: str, flows: Table) -> float:
    """What turns a column in thousands, or in tonnes, into the units of the rest. What cannot be turned is named."""
    header, flow_header = table.header_of(meaning), flows.header_of("flow")
    unit, flow_unit = flow_unit_in(header), flow_unit_in(flow_header)
    scale = multiple_in(header) / (multiple_in(flow_header) if meaning == "capacity" else 1)
    own = unit_in(header) if meaning == "capacity" else basis_in(header) if meaning == "handling" else None
    if own and flows.unit and (exact := factor(own, flows.unit)):
        scale *= exact if meaning == "capacity" else 1 / exact
    elif meaning == "handling" and period_in(header) and not unit:
        table.warn(f'"{header}" was read as the cost for each unit handled. Add a cost per period to the fixed cost.')
    elif unit in _AREAS or (unit and flow_unit and unit != flow_unit and meaning != "opening_cost"):
        table.warn(f'"{header}" names {unit}, which the flows are not in. It was read as it stands, so convert it.')
    if scale != 1:
        table.warn(f'"{header}" was multiplied by {scale:,.7g}, going by the units in the headers.')
    return scale
