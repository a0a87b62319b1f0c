"""The tables of products and of sizes, and the plants' unit costs in the tables of sites."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.data.periods import periods_covered
from fuzzyhub.core.data.products import ListedSize, Making, Products
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.joining.roster import Roster
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.names import match_sites, name_key, quoted, suggestion
from fuzzyhub.io.reading.supply import finding
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import headed, note_unused, pick_first, ranked
from fuzzyhub.io.reading.tables.table import Draft, Table
from fuzzyhub.io.reading.tables.units import flow_unit_in, multiple_in, period_in
from fuzzyhub.io.reading.tables.values import read_numbers

_ONCE = {"one", "once", "open", "build", "building", "investment", "capex"}
_OF_MAKING = {"unit", "production", "manufacturing", "variable"}


@dataclass(frozen=True, eq=False)
class ProductList:
    """The rows of a table of products, with each plant as it is written there."""

    table: Table
    body: Grid
    makings: list[Making]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple({name_key(one.product): one.product for one in reversed(self.makings)}.values())[::-1]

    def joined(self, flows: LaneTable, roster: Roster, sites: Sites) -> tuple[Products, Sites]:
        """With the demand and the plants. The sites then say for which period the capacities are."""
        table, plants = self.table, [roster.ids.index(plant) for plant in roster.plants or ()]
        if not plants:
            raise table.error("products need demand that any of some plants may supply.", table.option("factory"))
        written = list(dict.fromkeys(one.plant for one in self.makings))
        labels = [[own[plant] for plant in plants] for own in (roster.ids, roster.names, roster.listed_ids())]
        places = dict(zip(written, match_sites([written], labels).tolist(), strict=True))
        table.report(
            self.body,
            np.array([places[one.plant] < 0 for one in self.makings]),
            lambda row: (
                f'"{self.makings[row].plant}" is not one of the plants ({quoted(labels[0])}).'
                f"{suggestion(self.makings[row].plant, labels[0])}"
            ),
            [table.columns["plant"]],
        )
        table.raise_faults()
        own_period, names = period_in(table.header_of("capacity")), {name_key(name): name for name in self.names}
        if own_period and sites.capacities is None:
            sites = replace(sites, per={**sites.per, "capacities": own_period})
        covered = periods_covered(own_period, sites.per.get("capacities") or sites.per.get("flows", "")) or 1.0
        makings = tuple(
            Making(labels[0][places[plant]], names[name_key(product)], cost, most and most / covered)
            for plant, product, cost, most in self.makings
        )
        customers = tuple(roster.ids[site] for site in flows.destinations)
        demand = np.column_stack(list(flows.by_product.values()))
        return Products(tuple(flows.by_product), customers, demand, makings), sites


def read_products(table: Table) -> ProductList:
    table, body = _headed(table, "products")
    _find(table, "capacity", finding.names_a_capacity)
    _find(table, "unit_cost", finding.names_a_cost)
    _find(table, "plant", finding.names_a_plant)
    _find(table, "product", finding.names_a_product)
    if not {"plant", "product"} <= table.columns.keys():
        raise table.error("a table of products needs the columns plant, product and unit_cost.")
    table = table.settled()
    note_unused(table)
    plants, products = (body.texts_of(body.codes[:, table.columns[meaning]]) for meaning in ("plant", "product"))
    costs, capacities = _numbers(table, body, "unit_cost"), _numbers(table, body, "capacity")
    for meaning in ("plant", "product", "unit_cost"):
        if (column := table.columns.get(meaning)) is not None:
            table.report(body, body.codes[:, column] == 0, f"the {meaning.replace('_', ' ')} is blank.", [column])
    table.raise_faults()
    rows = zip(plants, products, np.nan_to_num(costs).tolist(), capacities.tolist(), strict=True)
    return ProductList(table, body, [Making(*row[:3], None if np.isnan(row[3]) else row[3]) for row in rows])


def read_sizes(table: Table) -> tuple[ListedSize, ...]:
    table, body = _headed(table, "sizes")
    _find(table, "capacity", finding.names_a_capacity)
    _find(table, "one_off", lambda header: finding.names_a_cost(header) and _is_paid_once(header))
    _find(table, "cost", finding.names_a_cost)
    table = table.settled()
    capacities, costs, one_offs = (_numbers(table, body, meaning) for meaning in ("capacity", "cost", "one_off"))
    table.report(body, ~(capacities > 0), "a size needs a capacity above zero.", [table.columns["capacity"]])
    table.raise_faults()
    periods = period_in(table.header_of("capacity")), period_in(table.header_of("cost"))
    rows = np.nan_to_num([capacities, costs, one_offs]).T.tolist()
    return tuple(ListedSize(capacity, cost, one_off, *periods) for capacity, cost, one_off in rows)


def with_unit_costs(roster: Roster, sites: Sites) -> Sites:
    """A plant's cost for each unit is that of making it, unless its header says that it is for handling."""
    costs, is_plant = np.full(len(sites), np.nan), np.isin(sites.ids, roster.plants or ())
    for listing in roster.listings:
        table, rows = listing.listed.table, is_plant[listing.sites]
        columns = [column for column, header in enumerate(table.headers) if _is_unit_cost(header)]
        if columns and rows.any() and not listing.listed.in_passing:
            # A fault in a column that nobody asked for is no reason to refuse the table.
            reader = table if "unit_cost" in table.options.site_figures else table.on_trial()
            body = listing.listed.body.only_rows(listing.rows[rows])
            values = read_numbers(reader, body, body.codes[:, columns[:1]], columns[:1])[:, 0]
            table.raise_faults()
            costs[listing.sites[rows]] = np.nan if reader.faults else values
            if table.columns.get("opening_cost") == columns[0] and sites.opening_costs is not None:
                # For want of another, it was taken for the fixed cost too.
                fixed = sites.opening_costs.copy()
                fixed[listing.sites[rows]] = np.nan
                sites = replace(sites, opening_costs=None if np.isnan(fixed).all() else fixed)
    return sites if np.isnan(costs).all() else replace(sites, unit_costs=costs)


def _is_unit_cost(header: str) -> bool:
    words = set(vocabulary.header_words(header))
    is_for_a_unit = bool(words & _OF_MAKING or flow_unit_in(f"{header} {header}s")) and not period_in(header)
    return finding.names_a_cost(header) and is_for_a_unit and words.isdisjoint({"handling", "fixed", "km"})


def _is_paid_once(header: str) -> bool:
    return not period_in(header) and not _ONCE.isdisjoint(vocabulary.header_words(header))


def _headed(table: Table, kind: finding.SupplyKind) -> tuple[Draft, Grid]:
    header = finding.header_row(table.grid, kind) or 0
    draft = headed(table, header, header + 1)
    if len(table.grid) <= header + 1:
        raise table.error(f"there are no {kind} under the header.")
    return draft, table.grid.only_rows(np.s_[header + 1 :])


def _find(table: Draft, meaning: str, suits: Callable[[str], bool]) -> None:
    pick_first(table, meaning, ranked(table, suits))


def _numbers(table: Table, body: Grid, meaning: str) -> Vector:
    if (column := table.columns.get(meaning)) is None:
        return np.full(len(body), np.nan)
    return read_numbers(table, body, body.codes[:, [column]], [column])[:, 0] * multiple_in(table.headers[column])
