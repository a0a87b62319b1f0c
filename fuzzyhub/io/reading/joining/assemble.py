"""Flows, costs and sites, joined into a dataset."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import PurePath

import numpy as np

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import Lanes
from fuzzyhub.core.data.products import ListedSize
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.studies.study import Units
from fuzzyhub.fitting.tariffs import with_fits
from fuzzyhub.io.reading.cells.opening import (
    DISTANCES_SHEET,
    has_other_costs,
    has_sheet_for,
    other_sheets,
    sheet_of_distances,
    site_sheets,
)
from fuzzyhub.io.reading.joining.costs import unit_costs
from fuzzyhub.io.reading.joining.describing import capacity_unit, given_points, hub_facts, text_columns
from fuzzyhub.io.reading.joining.distances import in_km, length_of, read_distances, says_distances, says_money
from fuzzyhub.io.reading.joining.matching import positions_of_costs, with_labels
from fuzzyhub.io.reading.joining.rates import for_one_unit
from fuzzyhub.io.reading.joining.roster import Roster, draw_up, names_of, shared_ids
from fuzzyhub.io.reading.joining.tables import flow_units, open_table, read_flows
from fuzzyhub.io.reading.lanes.layout import read_lanes
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.loading import SourceLike, load
from fuzzyhub.io.reading.names import name_key, quoted
from fuzzyhub.io.reading.options import NONE, Question, ReadOptions
from fuzzyhub.io.reading.places.locating import match_places, placing_notice, require_certainty
from fuzzyhub.io.reading.places.placing import Match
from fuzzyhub.io.reading.source import Source
from fuzzyhub.io.reading.supply.finding import SupplyKind, holds_only, supply_sheet
from fuzzyhub.io.reading.supply.lists import ProductList, read_products, read_sizes, with_unit_costs
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import MEANINGS, ranked, reference
from fuzzyhub.io.reading.tables.quantities import KM
from fuzzyhub.io.reading.tables.roles import Role
from fuzzyhub.io.reading.tables.site_list import SiteList, read_site_list
from fuzzyhub.io.reading.tables.table import Beside, Table, warnings_first
from fuzzyhub.io.reading.tables.units import currency_in, period_in


class Reading:
    """One attempt to read a dataset. Its tables and matches can be shown even when it fails.

    `tables` has the flows, costs, distances and sites. Several tables of sites are "sites/Plants" and so on.
    `warnings` are the notices that can change the answer.
    """

    def __init__(
        self,
        flows: SourceLike,
        costs: SourceLike | None,
        sites: SourceLike | Sequence[SourceLike] | None,
        options: ReadOptions | None,
        distances: SourceLike | None = None,
        products: SourceLike | None = None,
    ) -> None:
        site_files = list(sites) if isinstance(sites, Sequence) and not isinstance(sites, str) else [sites]
        given = [("flows", flows), ("costs", costs), ("distances", distances), ("products", products)]
        given += [("sites", source) for source in site_files]
        self.given = [(kind, source) for kind, source in given if source is not None]
        self.options = options or ReadOptions()
        self.sources: dict[str, Source] = {}
        self.tables: dict[str, Table] = {}
        self.matches: list[Match] = []
        self.extra_sites = 0
        self.units = Units()
        self._site_files: list[Source] = []
        self._products: ProductList | None = None
        self._notices: list[Notice] = []
        self._errors: list[InputError] = []

    @property
    def takes_a_rate(self) -> bool:
        """Whether a cost for each km would be used."""
        return self._needs_places or "costs" not in self.tables or self._may_be_distances

    @property
    def _needs_places(self) -> bool:
        return not {"costs", "distances"} & set(self.sources) or self.options.fill_costs == "coordinates"

    @property
    def _may_be_distances(self) -> bool:
        """Of the table of costs."""
        return "distances" not in self.sources and not says_money(self.tables["costs"])

    @property
    def notices(self) -> list[Notice]:
        """What was noted so far."""
        return warnings_first([*(notice for table in self._in_order() for notice in table.notices), *self._notices])

    @property
    def warnings(self) -> list[Notice]:
        return [notice for notice in self.notices if notice.weight == "warning"]

    def dataset(self) -> Dataset:
        flows, between, lists = self._read_tables()
        whole = lists[0] if len(lists) == 1 else None
        flows = with_labels(self.tables["flows"], flows, {"sites": whole, **between})
        roster = draw_up(self.tables["flows"], flows, lists)
        self.extra_sites = roster.left_out
        self.units = self._units(flows)
        matched = {}
        for key, lanes in between.items():
            table, labels = self.tables[key], (roster.ids, roster.names, roster.listed_ids())
            lanes = with_labels(table, lanes, {"flows": flows, "sites": whole})
            matched[key] = table, lanes, positions_of_costs(table, lanes, flows, labels)
        sites, products, sizes = with_unit_costs(roster, self._sites(roster)), None, self._sizes()
        if self._products:
            products, sites = self._products.joined(flows, roster, sites)
        elif roster.plants and (found := self._supply_table("products")):
            cause = f'the sheet "{found[1]}" says what the plants make. It counts once the demand is read by product.'
            self._notices.append(Notice(cause, found[0].name, "warning", [Option("products", found[0].name)]))
        may_be_partial = roster.plants is not None or sites.candidates is not None
        distances = read_distances(*matched["distances"], sites, may_be_partial) if "distances" in matched else None
        if "costs" in matched:
            costs, distances = self._from_cost_table(unit_costs(*matched["costs"], sites, may_be_partial), distances)
        else:
            costs = self._costs_from_distances(sites)
        self._note_unused()
        dataset = Dataset(
            sites,
            Lanes(flows.origins, flows.destinations, flows.values, flows.corners, flows.history),
            costs,
            name=_data_name(self.sources["flows"].name),
            source=", ".join(dict.fromkeys(source.name for source in self.sources.values())),
            notices=self.notices,
            plants=roster.plants,
            spend=flows.spend,
            distances=distances,
            ledger=flows.ledger,
            products=products,
            sizes=sizes,
        )
        return with_fits(dataset)

    @contextmanager
    def _collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._errors.append(error)
        finally:
            self.tables = {key: table.log.furthest or table for key, table in self.tables.items()}

    def _raise_collected(self) -> None:
        """All the faults together. A question waits until there are none."""
        faults = [fault for error in self._errors if not isinstance(error, Question) for fault in error.faults]
        if faults:  # A negative row may be a slip, to be corrected with the others.
            faults += [e.question for e in self._errors if isinstance(e, Question) and e.option == "negatives"]
        raise_faults(dict.fromkeys([*faults, *self._offers_to_skip(faults)]))
        if self._errors:
            raise self._errors[0]

    def _offers_to_skip(self, faults: list[Notice]) -> Iterator[Notice]:
        """A sheet that was found by its name alone may not be meant at all."""
        for key, table in self.tables.items():
            is_found = self.sources[key] is self.sources["flows"] or "/" in key
            is_optional = is_found and table.grid.place != self.sources[key].name and key != "flows"
            if is_optional and any(fault.place.startswith(table.grid.place) for fault in faults):
                cause = "if this sheet is not needed, leave it out."
                yield Notice(cause, table.grid.place, options=[Option("sheet", NONE, key)])

    def _read_tables(self) -> tuple[LaneTable, dict[str, LaneTable], list[SiteList]]:
        """The flows, the costs and distances that there are, and the sites."""
        self._load_files()
        flows, between = None, dict[str, LaneTable]()
        lists = self._read_site_lists()
        with self._collecting():
            self._products = self._read_products()
        with self._collecting():
            flows = read_flows(self._open("flows", _said_by(lists, self._products)))
        for key in ("costs", "distances"):
            with self._collecting():
                if key in self.sources:
                    between[key] = self._read_between(key, flows)
        self._errors += [InputError(*listed.table.sorted_faults()) for listed in lists if listed.table.faults]
        self._raise_collected()
        assert flows is not None
        return flows, between, lists

    def _read_between(self, key: str, flows: LaneTable | None) -> LaneTable:
        """Costs or distances that stand beside the flows are for the same rows, and for the same measure."""
        beside, known_sites = self.tables.get("flows"), frozenset(map(name_key, flows.ids if flows else ()))
        table = self._open(key, Beside(known_sites, beside.beside.shared_ids if beside else frozenset()))
        if beside and beside.grid.place == table.grid.place:
            own, theirs = table.own_options, beside.own_options
            columns = {name: column for name, column in theirs.columns.items() if name in MEANINGS["costs"]}
            if "flow" in beside.columns or "flow" in theirs.columns:
                columns["quantity"] = theirs.columns.get("flow") or reference(beside, beside.columns["flow"])
            own = replace(own, where={**theirs.where, **own.where}, where_not={**theirs.where_not, **own.where_not})
            own = replace(own, columns=columns | dict(own.columns))
            table = table.after_step(options=self.options.changed(key, own))
        costs = read_lanes(table)
        return for_one_unit(costs, flows.table) if flows and key == "costs" else costs

    def _load_files(self) -> None:
        for kind, given in self.given:
            with self._collecting():
                if kind == "sites":
                    number = len(self._site_files) + 1
                    source = load(given, f"sites {number}" if number > 1 else kind)
                    if supply := holds_only(source):
                        self.sources.setdefault(supply, source)
                    else:
                        self._site_files.append(source)
                else:
                    self.sources[kind] = load(given, kind)
        self._raise_collected()
        book = self.sources["flows"]
        if "costs" not in self.sources and has_sheet_for(book, "costs", self.options.costs):
            self.sources["costs"] = book
        sheet = self.options.distances.sheet
        is_our_own = sheet is None and sheet_of_distances(book, []) == DISTANCES_SHEET
        if "distances" not in self.sources and (is_our_own or sheet not in (None, NONE)):
            self.sources["distances"] = book
            if self.sources.get("costs") is book and not has_other_costs(book, self.options.costs):
                del self.sources["costs"]

    def _read_site_lists(self) -> list[SiteList]:
        """Each file of sites, sheet by sheet, and the sheets that stand beside the flows."""
        found: dict[str, tuple[Source, str | None]] = {}
        with self._collecting():
            for source, sheet in site_sheets(self._site_files, self.sources["flows"], self.options):
                title = sheet or PurePath(source.name).stem
                found[f"{source.name} {title}" if title in found else title] = source, sheet
        lists = []
        for title, (source, sheet) in found.items():
            key = "sites" if len(found) == 1 else f"sites/{title}"
            self.sources[key] = source
            with self._collecting():
                lists.append(read_site_list(self._open(key, Beside(), sheet)))
        return lists

    def _supply_table(self, kind: SupplyKind) -> tuple[Source, str | None] | None:
        """The file that was given for it, or else a sheet of another workbook."""
        if given := self.sources.get(kind):
            return given, self.options.of(kind).sheet or supply_sheet(given, kind)
        sheets = ((book, supply_sheet(book, kind)) for book in (*self._site_files, self.sources["flows"]))
        return next((found for found in sheets if found[1]), None)

    def _read_products(self) -> ProductList | None:
        if not (self.options.by_product or "products" in self.sources) or not (found := self._supply_table("products")):
            return None
        self.sources["products"] = found[0]
        return read_products(self._open("products", Beside(), found[1]))

    def _sizes(self) -> tuple[ListedSize, ...]:
        """They count only once they are in the settings, so a fault in them is no reason to refuse the rest."""
        if not (found := self._supply_table("sizes")):
            return ()
        self.sources["sizes"], table = found[0], open_table(found[0], "sizes", self.options, sheet=found[1])
        try:
            sizes = read_sizes(table)
        except InputError as error:
            self._notices.append(Notice(f"The sizes of a hub were not read. {error.text}", weight="warning"))
            return ()
        finally:
            self.tables["sizes"] = table.log.furthest or table
        table.note(f"it lists {len(sizes)} sizes in which a hub can be built.", Option("hub_size", "CAPACITY,COST"))
        return sizes

    def _open(self, key: str, beside: Beside, sheet: str | None = None) -> Table:
        self.tables[key] = open_table(self.sources[key], key, self.options, beside, sheet)
        return self.tables[key]

    def _units(self, flows: LaneTable) -> Units:
        headers = [header for table in self.tables.values() for header in table.headers]
        currencies = set(map(currency_in, headers)) - {""}
        unit, period = flow_units(self.tables["flows"], flows)
        return Units(currency=currencies.pop() if len(currencies) == 1 else "", flow=unit, period=period)

    def _sites(self, roster: Roster) -> Sites:
        """The sites with all that is known of them, and with coordinates if every one of them can be placed."""
        points, geographic = given_points(roster)
        facts, columns = hub_facts(roster, self.tables["flows"]), text_columns(roster)
        if self.units.periods_per_year:
            facts["per"]["flows"] = self.units.period
        sites = Sites(tuple(roster.ids), tuple(roster.names), **facts)
        blank = np.isnan(points).any(axis=1)
        if geographic:
            points = self._placed(sites, columns, points)
        elif blank.any() and (self._needs_places or not blank.all()):
            table = roster.listings[0].listed.table
            raise table.error(f"there are no x and y for {quoted(np.array(sites.ids)[blank])}. Add them.")
        sites = replace(sites, columns={name: tuple(texts) for name, texts in columns.items()})
        return sites if np.isnan(points).any() else replace(sites, coordinates=points, geographic=geographic)

    def _placed(self, sites: Sites, columns: dict[str, list[str]], points: Matrix) -> Matrix:
        """The points with the blank ones looked up. The countries that are found go into `columns`."""
        placing = match_places(sites, columns, points, self.options, self._needs_places)
        matches = placing.matches
        self.matches = list(matches.values())
        if self._needs_places:
            require_certainty(self.matches, len(sites))
        unknown = [match.site for match in self.matches if match.place is None]
        if unknown:
            self._notices.append(Notice(f"There are no coordinates for {quoted(unknown)}, so the map is a schematic."))
        else:
            self._notices += placing.notices
            if named := [match for match in self.matches if match.place and match.place.kind != "postcode"]:
                self._notices.append(placing_notice(named))
        points, countries = points.copy(), columns.get("country") or [""] * len(sites)
        for site, match in matches.items():
            if match.place:
                points[site] = match.place.lon, match.place.lat
                countries[site] = countries[site] or match.place.country
        if any(countries):
            columns["country"] = countries
        return points

    def _from_cost_table(self, listed: Costs, distances: Costs | None) -> tuple[Costs, Costs | None]:
        """A table that is used with a rate for each km holds distances, and so does one that says so."""
        table, rate = self.tables["costs"], self.options.rate
        if not self._may_be_distances:
            return listed, distances
        if rate is not None and self.options.fill_costs != "coordinates":
            table.warn(f"with a rate for each km, it was read as distances. A unit costs {rate:g} for each.")
            return Costs(rate=rate), in_km(table, listed)
        if not says_distances(table):
            return listed, None
        table.note("it says that it holds distances, so limits, service and CO₂ use it too.")
        if (unit := length_of(table)) != KM and listed.rate is None:
            # A unit costs what the table says, and a rate for each km is not charged for each mile.
            return Costs(rate=1 / unit.size), in_km(table, listed)
        return listed, in_km(table, listed)

    def _costs_from_distances(self, sites: Sites) -> Costs:
        rate = self.options.rate or 1.0
        distance = "the kilometres between the sites" if sites.geographic else "straight-line distances"
        if "distances" in self.tables:
            distance = "the table's distances"
        cause = f"There is no table of costs, so they are {distance} times a rate of {rate:g}."
        self._notices.append(Notice(cause, options=["rate"]))
        flows = self.tables["flows"]
        charge = [flows.columns["charge"]] if "charge" in flows.columns and not self.options.counts_charges else []
        if offered := ranked(flows, partial(vocabulary.value_fit, value="cost")) or charge:
            flows.note(f'to use "{flows.headers[offered[0]]}" as the costs, give this table as the costs too.')
        return Costs(rate=rate)

    def _in_order(self) -> list[Table]:
        return [self.tables[key] for key in self.sources if key in self.tables]

    def _note_unused(self) -> None:
        grids = [table.grid for table in self.tables.values()]
        for source in dict.fromkeys(self.sources.values()):
            if unread := other_sheets(source, grids):
                self._notices.append(Notice(f"sheets not read: {quoted(unread)}.", source.name))
        book = self.sources["flows"]
        is_open = "distances" not in self.sources and self.options.distances.sheet is None
        if is_open and (sheet := sheet_of_distances(book, grids)):
            cause = f'the sheet "{sheet}" can give the distances for limits, service and CO₂.'
            self._notices.append(Notice(cause, book.name, "warning", [Option("sheet", sheet, "distances")]))
        if self.options.rate is not None and not self.takes_a_rate:
            self._notices.append(Notice("The rate was not used, because the costs come from a table."))


def _said_by(lists: Sequence[SiteList], products: ProductList | None) -> Beside:
    shared = shared_ids(lists)
    return Beside(
        known_sites=frozenset(name_key(id_) for listed in lists for id_ in listed.ids),
        shared_ids=shared,
        products=products.names if products else (),
        has_plants=any(listed.having(Role.PLANT).any() for listed in lists),
        hubs_today=names_of(lists, Role.TODAY) - shared,
        plants=names_of(lists, Role.PLANT) - shared,
        flow_unit=capacity_unit(lists),
        needs_period=any(
            period_in(own.table.header_of(name)) for own in lists for name in ("opening_cost", "capacity")
        ),
    )


def _data_name(file_name: str) -> str:
    """The name heads the reports, where a bare "flows" would say nothing."""
    stem = PurePath(file_name).stem
    return Dataset.name if stem.casefold() == "flows" else stem
