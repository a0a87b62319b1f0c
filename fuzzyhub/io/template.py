"""A dataset as the sheets Flows, Costs and Sites, which read back unchanged."""

from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO

import numpy as np
import xlsxwriter

from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.lanes import CORNER_NAMES
from fuzzyhub.core.sites import Sites

Row = Sequence[str | float]

_CORNER = "from \\ to"
_GUIDE = (
    "Replace the illustrative figures on the other sheets with your own, and upload this workbook as the flows.",
    "Flows: one row for each lane or shipment. Repeated lanes add up. low and high are optional.",
    "Costs: the cost of moving one unit, or the distance, from each row to each column. Half the table is enough.",
    "Delete the Costs sheet to use straight-line distances.",
    "Sites: name, lat and lon are optional, and so is a column opening_cost.",
    "Delete the Sites sheet to have city names and airport codes placed for you.",
)


def write_inputs(workbook: xlsxwriter.Workbook, dataset: Dataset) -> None:
    """Add the sheets Flows, Costs and Sites to a workbook. Flows with corners are a list, and others a matrix."""
    ids = dataset.sites.ids
    corners = [name for name in CORNER_NAMES if name in dataset.corners]
    matrices = {"Flows": dataset.flows, "Costs": dataset.costs}
    if corners:
        _write_sheet(workbook, "Flows", ["origin", "destination", "flow", *corners], _lanes(dataset, corners))
        del matrices["Flows"]
    for name, matrix in matrices.items():
        rows = ([site, *row] for site, row in zip(ids, matrix.tolist(), strict=True))
        _write_sheet(workbook, name, [_CORNER, *ids], rows)
    columns = _site_columns(dataset.sites)
    _write_sheet(workbook, "Sites", list(columns), zip(*columns.values(), strict=True))


def template_workbook() -> bytes:
    """A small workbook to fill in."""
    places = {"Lyon": (4.85, 45.75), "Paris": (2.35, 48.85), "Lille": (3.06, 50.63), "Nantes": (-1.55, 47.22)}
    sites = Sites(tuple(places), coordinates=np.array(list(places.values())), geographic=True)
    flows = np.array([[0, 120, 40, 60], [80, 0, 50, 70], [20, 30, 0, 0], [10, 40, 0, 0]], dtype=float)
    corners = {name: np.where(flows > 0, flows * share / 10, np.nan) for name, share in (("low", 8), ("high", 13))}
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        _write_sheet(workbook, "Read me", ["How to use this template"], ([line] for line in _GUIDE), width=110)
        write_inputs(workbook, Dataset(sites, flows, sites.distances().round(), corners))
    return file.getvalue()


def _lanes(dataset: Dataset, corners: list[str]) -> Iterator[Row]:
    ids = dataset.sites.ids
    values = np.stack([dataset.flows, *(dataset.corners[name] for name in corners)], axis=-1)
    listed = (dataset.flows > 0) | ~np.isnan(values[..., 1:]).all(axis=-1)
    # Sites are read in the order in which they first appear. Where the lanes alone would lose a site or
    # its place, the first site lists every destination, with or without a flow.
    if list(dict.fromkeys(np.argwhere(listed).ravel().tolist())) != list(range(len(ids))):
        listed[0, 1:] = True
    for (origin, destination), row in zip(np.argwhere(listed), values[listed].tolist(), strict=True):
        yield [ids[origin], ids[destination], *row]


def _site_columns(sites: Sites) -> dict[str, Row]:
    columns: dict[str, Row] = {"id": sites.ids, "name": sites.names}
    # Blank x and y columns keep a dataset without coordinates from being placed by its names.
    points = np.full((len(sites), 2), np.nan) if sites.coordinates is None else sites.coordinates
    x, y = points.T.tolist()
    columns |= {"lat": y, "lon": x} if sites.geographic and sites.coordinates is not None else {"x": x, "y": y}
    if sites.opening_costs is not None:
        columns["opening_cost"] = sites.opening_costs.tolist()
    return columns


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
