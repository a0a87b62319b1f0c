"""A dataset as the sheets Flows, Costs, Distances and Sites, which read back unchanged."""

from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO

import numpy as np
import xlsxwriter

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import CORNER_NAMES
from fuzzyhub.core.data.sites import ONE_OFF_FIGURES, Sites
from fuzzyhub.io.reading.cells.opening import DISTANCES_SHEET

Row = Sequence[str | float]

_CORNER = "from \\ to"
_GUIDE = (
    "Replace the illustrative figures on the other sheets with your own, and upload this workbook.",
    "Flows: one row for each lane or shipment. Repeated lanes add up. low and high are optional.",
    "With a column of dates, the spread comes from your history. Without origins, the rows are demand.",
    "Distances: km from each row to each column. Half the table is enough. Delete the sheet to use straight lines.",
    "Costs: the cost of moving one unit. Delete the sheet to pay a rate for each km instead.",
    "Sites: only id is needed. Without lat and lon, a site is placed by its name, or by a column city or postcode.",
    "candidate says whether a site may be a hub, and current hub whether it is one today. Write yes or no.",
    "A hub's fixed cost, capacity and handling cost for each unit may be blank. A blank capacity is no limit.",
    'Fixed costs and capacities are for the period of the flows, unless their headers say "per year" or the like.',
    "Plants: add a column type, and write plant in their rows.",
)
_FIGURE_HEADERS = {"opening_costs": "fixed cost", "capacities": "capacity", "handling": "handling"}
_FIGURE_HEADERS |= ONE_OFF_FIGURES
# Larger tables are written as lists. A sheet has about a million rows.
_MOST_IN_A_MATRIX, _MOST_ROWS = 1000, 1_000_000


def write_inputs(workbook: xlsxwriter.Workbook, dataset: Dataset) -> None:
    """Add the sheets Flows, Costs, Distances and Sites. Costs that are the distances themselves need no sheet."""
    ids, lanes = dataset.sites.ids, dataset.lanes
    is_plain = not lanes.corners and dataset.plants is None and "flows" not in dataset.sites.per
    if is_plain and len(ids) <= _MOST_IN_A_MATRIX:
        _write_matrix(workbook, "Flows", ids, dataset.flows)
    else:
        _write_lanes(workbook, dataset)
    _write_costs(workbook, dataset)
    if dataset.distances:
        _write_table(workbook, DISTANCES_SHEET, ids, dataset.distances, "km")
    columns = _site_columns(dataset)
    _write_sheet(workbook, "Sites", list(columns), zip(*columns.values(), strict=True))


def template_workbook() -> bytes:
    """A small workbook to fill in."""
    places = {"Lyon": (4.85, 45.75), "Paris": (2.35, 48.85), "Lille": (3.06, 50.63), "Nantes": (-1.55, 47.22)}
    sites = Sites(
        tuple(places),
        coordinates=np.array(list(places.values())),
        geographic=True,
        opening_costs=np.array([240_000, 360_000, 180_000, np.nan]),
        capacities=np.array([6000, 7200, 3600, np.nan]),
        handling=np.array([1.2, 1.5, 1.1, np.nan]),
        candidates=np.array([True, True, True, False]),
        hubs_today=np.array([False, True, False, False]),
        per={"flows": "month", "opening_costs": "year", "capacities": "year"},
    )
    flows = np.array([[0, 120, 40, 60], [80, 0, 50, 70], [20, 30, 0, 0], [10, 40, 0, 0]], dtype=float)
    corners = {name: np.where(flows > 0, flows * share / 10, np.nan) for name, share in (("low", 8), ("high", 13))}
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        _write_sheet(workbook, "Read me", ["How to use this template"], ([line] for line in _GUIDE), width=110)
        km = (1.25 * sites.distances()).round()
        write_inputs(workbook, Dataset(sites, flows, (0.08 * km).round(), corners, distances=km))
    return file.getvalue()


def _write_matrix(workbook: xlsxwriter.Workbook, name: str, ids: Sequence[str], matrix: np.ndarray) -> None:
    _write_sheet(
        workbook, name, [_CORNER, *ids], ([site, *row] for site, row in zip(ids, matrix.tolist(), strict=True))
    )


def _write_lanes(workbook: xlsxwriter.Workbook, dataset: Dataset) -> None:
    lanes, count = dataset.lanes, len(dataset.sites)
    values = {_header("flow", dataset.sites, "flows"): lanes.flows}
    values |= {name: lanes.corners[name] for name in CORNER_NAMES if name in lanes.corners}
    ends = {"origin": lanes.origins, "destination": lanes.destinations}
    if dataset.plants is not None:
        del ends["origin"]
    elif list(dict.fromkeys(np.column_stack(list(ends.values())).ravel().tolist())) != list(range(count)):
        # Sites are read in the order in which they first appear, so the first site lists all the others.
        absent = np.setdiff1d(np.arange(1, count), lanes.destinations[lanes.origins == 0])
        ends = {"origin": np.append(lanes.origins, 0 * absent), "destination": np.append(lanes.destinations, absent)}
        order = np.lexsort((ends["destination"], ends["origin"]))
        ends = {name: sites[order] for name, sites in ends.items()}
        blanks = {name: np.full(len(absent), np.nan if name in CORNER_NAMES else 0) for name in values}
        values = {name: np.append(own, blanks[name])[order] for name, own in values.items()}
    _write_list(workbook, "Flows", dataset.sites.ids, ends, values)


def _write_costs(workbook: xlsxwriter.Workbook, dataset: Dataset) -> None:
    sites, costs = dataset.sites, dataset.unit_costs
    is_whole = costs.pairs is None or costs.rate is not None
    if is_whole and len(sites) <= _MOST_IN_A_MATRIX and (len(costs.values) or costs.rate != 1):
        _write_matrix(workbook, "Costs", sites.ids, dataset.costs)
    elif len(costs.values):
        _write_table(workbook, "Costs", sites.ids, costs, "unit cost")


def _write_table(workbook: xlsxwriter.Workbook, name: str, ids: Sequence[str], table: Costs, header: str) -> None:
    if table.pairs is None and len(ids) <= _MOST_IN_A_MATRIX:
        _write_matrix(workbook, name, ids, table.values.reshape(len(ids), len(ids)))
    else:
        ends = dict(zip(("origin", "destination"), table.listed_pairs(len(ids)), strict=True))
        _write_list(workbook, name, ids, ends, {header: table.values})


def _write_list(
    workbook: xlsxwriter.Workbook, name: str, ids: Sequence[str], ends: dict[str, Indices], values: dict[str, Vector]
) -> None:
    def rows() -> Iterator[Row]:
        labels = ([ids[site] for site in sites.tolist()] for sites in ends.values())
        return zip(*labels, *(own.tolist() for own in values.values()), strict=True)

    if (count := len(ends["destination"])) > _MOST_ROWS:
        _write_sheet(workbook, name, [f"The {count:,} rows do not fit on a sheet. The study file has them."], (), 80)
    else:
        _write_sheet(workbook, name, [*ends, *values], rows())


def _header(title: str, sites: Sites, figure: str) -> str:
    return f"{title} per {sites.per[figure]}" if figure in sites.per else title


def _site_columns(dataset: Dataset) -> dict[str, Row]:
    sites = dataset.sites
    columns: dict[str, Row] = {"id": sites.ids, "name": sites.names}
    # Blank x and y columns keep a dataset without coordinates from being placed by its names.
    points = np.full((len(sites), 2), np.nan) if sites.coordinates is None else sites.coordinates
    x, y = points.T.tolist()
    columns |= {"lat": y, "lon": x} if sites.geographic and sites.coordinates is not None else {"x": x, "y": y}
    if dataset.plants:
        columns["type"] = ["plant" if site in dataset.plants else "" for site in sites.ids]
    for header, marks in (("candidate", sites.candidates), ("current hub", sites.hubs_today)):
        if marks is not None:
            columns[header] = ["yes" if mark else "no" for mark in marks]
    for figure, title in _FIGURE_HEADERS.items():
        if (values := getattr(sites, figure)) is not None:
            title = "opening_cost" if figure == "opening_costs" and figure not in sites.per else title
            columns[_header(title, sites, figure)] = np.where(np.isinf(values), np.nan, values).tolist()
    return columns | {name: texts for name, texts in sites.columns.items() if name not in columns}


def _write_sheet(
    workbook: xlsxwriter.Workbook, name: str, header: list[str], rows: Iterable[Row], width: int = 16
) -> None:
    sheet = workbook.add_worksheet(name)
    sheet.set_column(0, len(header) - 1, width)
    sheet.freeze_panes(1, int(header[0] == _CORNER))
    heading = workbook.add_format({"bold": True, "bottom": 1})
    for column, title in enumerate(header):
        sheet.write_string(0, column, title, heading)
    for number, row in enumerate(rows, start=1):
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(number, column, cell)
            elif cell == cell:  # NaN stays blank.
                sheet.write_number(number, column, cell)
