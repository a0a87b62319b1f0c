"""The sites table: ids, names, coordinates and opening costs."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fuzzyhub.core.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.io.reading.cells.degrees import degrees, is_point, split_point
from fuzzyhub.io.reading.cells.grid import Codes, Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.names import counted, name_key, shortened
from fuzzyhub.io.reading.options import NONE
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import (
    MEANINGS,
    TOP_ROWS,
    has_chosen_headers,
    note_unused,
    pick,
    ranked,
    reference,
    set_headers,
    unused,
    which_column,
)
from fuzzyhub.io.reading.tables.margins import check_no_extra_cells, check_not_cut_short, drop_footnotes
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.values import read_numbers

_AXES = (("lon", "lat"), ("x", "y"))


@dataclass(frozen=True)
class SiteList:
    """The rows of a sites table. Numbers are read only for the rows that are used."""

    table: Table
    body: Grid
    ids: list[str]
    names: list[str]
    regions: list[int]
    city: int | None = None

    @property
    def geographic(self) -> bool:
        return "lat" in self.table.columns

    @property
    def is_plane(self) -> bool:
        return not self.geographic and "x" in self.table.columns

    def regions_of(self, row: int) -> list[str]:
        """A site's state and country, where columns give them."""
        return [text for column in self.regions if (text := self.body.text(row, column))]

    def place_name(self, row: int) -> str:
        """What to look up for a site: its city where a column gives one."""
        return (self.city is not None and self.body.text(row, self.city)) or self.names[row]

    def points(self, rows: Indices) -> Matrix:
        """(longitude, latitude) or (x, y), with NaN for a site that has none."""
        if not self.geographic and not self.is_plane:
            return np.full((len(rows), 2), np.nan)
        body = self.body.only_rows(rows)
        columns = [self.table.columns[axis] for axis in _AXES[self.is_plane]]
        codes = body.codes[:, columns]
        codes[body.matching(codes, vocabulary.UNKNOWN)] = 0
        self.table.report(
            np.count_nonzero(codes, axis=1) == 1, lambda row: f"{body.at(row)}: one of the two coordinates is blank."
        )
        if self.is_plane:
            return read_numbers(self.table, body, codes, columns, signed=True)
        cells = [body.texts_of(pair) for pair in codes]
        pairs = [split_point(lon) if columns[0] == columns[1] else (lon, lat) for lon, lat in cells]
        points = np.array([(degrees(lon, "ew"), degrees(lat, "ns")) for lon, lat in pairs]).reshape(-1, 2)
        self.table.report(
            (codes != 0) & ~np.isfinite(points),
            lambda row, axis: (
                f'{body.at(row, columns[axis])}: "{shortened(body.text(row, columns[axis]))}" is not a '
                f"{('longitude', 'latitude')[axis]}. Write degrees, such as 35.69."
            ),
        )
        return points

    def opening_costs(self, rows: Indices) -> Vector | None:
        column = self.table.columns.get("opening_cost")
        body = self.body.only_rows(rows)
        if column is None or not body.codes[:, column].any():
            return None
        self.table.report(
            body.codes[:, column] == 0,
            lambda row: f"{body.at(row, column)}: the opening cost is blank. Give one for every site, even if it is 0.",
        )
        return np.nan_to_num(read_numbers(self.table, body, body.codes[:, [column]], [column])[:, 0])


def read_site_list(table: Table) -> SiteList:
    header = _header(table)
    set_headers(table, header)
    body = table.grid.only_rows(np.s_[0 if header is None else header + 1 :])
    if not len(body):
        raise table.error("there are no sites under the header.")
    _find_columns(table, body)
    regions = [column for column in unused(table) if vocabulary.is_region(table.headers[column])]
    city = next(iter(ranked(table, vocabulary.is_city)), None)
    note_unused(table, regions if city is None else [*regions, city])
    body = _site_rows(table, body, header)
    ids = body.texts_of(body.codes[:, table.columns["id"]])
    names = body.texts_of(body.codes[:, table.columns.get("name", table.columns["id"])])
    return SiteList(table, body, ids, [name or id_ for name, id_ in zip(names, ids, strict=True)], regions, city)


def _header(table: Table) -> int | None:
    grid = table.grid
    has_numbers = is_number(grid, grid.codes[:TOP_ROWS]).sum(axis=1) > 0

    def score(row: int) -> int:
        cells = grid.row(row)
        meanings = sum(any(vocabulary.site_rank(cell, name) for cell in cells) for name in MEANINGS["sites"])
        return (
            0
            if has_numbers[row]
            else 10 * has_chosen_headers(table, row) + 2 * meanings + (bool(meanings) and all(cells))
        )

    best = max(range(len(has_numbers)), key=score)
    if score(best):
        return best
    first_with_numbers = int(np.argmax(has_numbers))
    return first_with_numbers - 1 if first_with_numbers else None


def _find_columns(table: Table, body: Grid) -> None:
    def rank(meaning: str) -> partial[int]:
        return partial(vocabulary.site_rank, meaning=meaning)

    for meaning in ("lat", "lon", "x", "y", "opening_cost"):
        pick(table, meaning, rank(meaning))
    sample = body.codes[: 10 * TOP_ROWS]
    if not {"lat", "lon", "x", "y"} & {*table.columns, *table.own_options.columns}:
        _find_points(table, body, sample)
    filled = np.count_nonzero(sample, axis=0)
    numeric = 2 * is_number(body, sample).sum(axis=0) > filled
    distinctive = [
        column for column in unused(table) if 2 * np.count_nonzero(np.unique(sample[:, column])) > filled[column]
    ]
    sure = [column for column in ranked(table, rank("id")) if rank("id")(table.headers[column]) > 1]
    pick(table, "id", rank("id"), sure or distinctive)
    pick(table, "name", rank("name"))
    words = [column for column in unused(table) if column in distinctive and not numeric[column]]
    if "id" not in table.columns:
        if "name" not in table.columns and len(words) != 1:
            if not unused(table):
                raise table.error("there is no column of site ids. Add one, headed id.")
            raise which_column(table, "id", unused(table))
        table.columns["id"] = table.columns["name"] if "name" in table.columns else words[0]
    elif (
        "name" not in {*table.columns, *table.own_options.columns} and numeric[table.columns["id"]] and len(words) == 1
    ):
        table.columns["name"] = words[0]
    _complete_axes(table, body, [column for column in unused(table) if numeric[column]])


def _find_points(table: Table, body: Grid, sample: Codes) -> None:
    """One column may hold both coordinates, as maps and GIS programs write them."""
    for column in unused(table):
        cells = sample[sample[:, column] != 0, column]
        if len(cells) and all(map(is_point, body.texts_of(cells))):
            table.columns.update(lat=column, lon=column)
            table.note(f'the latitude and the longitude were both taken from "{reference(table, column)}".')
            return


def _complete_axes(table: Table, body: Grid, numeric: list[int]) -> None:
    """Ask for half a pair of coordinates, and about two columns of fractions under unknown headers."""
    fractions = [column for column in numeric if body.matching(body.codes[:TOP_ROWS, column], r"[.,]\d").any()]
    chosen = table.own_options.columns
    if not {"lat", "lon", "x", "y"} & {*table.columns, *chosen} and len(fractions) > 1:
        raise which_column(table, "lat", fractions, {NONE: "there is no latitude"})
    for pair in _AXES:
        missing = [axis for axis in pair if axis not in table.columns]
        if len(missing) == 1:
            if any(chosen.get(axis) == NONE for axis in pair):
                table.columns = {name: column for name, column in table.columns.items() if name not in pair}
            elif numeric:
                raise which_column(table, missing[0], numeric)
            else:
                raise table.error(f'there is no column "{missing[0]}". Coordinates need both {" and ".join(pair)}.')


def _site_rows(table: Table, body: Grid, header: int | None) -> Grid:
    """One row for each site. A repeat is dropped, unless it says something else."""
    id_column = table.columns["id"]
    numeric = [column for meaning, column in table.columns.items() if meaning not in ("id", "name")]
    # A site may lack its numbers, so only a last row that is no name can be a note.
    if body.codes[:, numeric].any() and body.matching(body.codes[-1], r"^[*#†`]|: |\S+ \S+ \S+ \S").any():
        body = drop_footnotes(table, body, numeric)
    check_not_cut_short(table, body, max(numeric, default=id_column))
    check_no_extra_cells(table, body, header)
    others = _other_rows(table, body, header, numeric)
    if others.all():
        raise table.error("there are no sites under the header.")
    body = body.only_rows(~others)
    details = body.codes[:, [column for meaning, column in table.columns.items() if meaning != "id"]]
    first_row: dict[str, int] = {}
    keys = map(name_key, body.texts_of(body.codes[:, id_column]))
    firsts = np.array([first_row.setdefault(key, row) for row, key in enumerate(keys)])
    is_blank = body.codes[:, id_column] == 0
    table.report(is_blank, lambda row: f"{body.at(row)}: the site's id is blank. Fill it in.")
    table.report(
        (details != details[firsts]).any(axis=1) & ~is_blank,
        lambda row: (
            f'{body.at(row)}: "{body.text(row, id_column)}" is listed twice, with other details in row '
            f"{body.row_numbers[firsts[row]]}. Keep one."
        ),
    )
    if left_out := len(others) - len(first_row):
        table.note(f"{counted(left_out, 'row')} left out, as repeats, totals or headers.")
    return body.only_rows(firsts == np.arange(len(body)))


def _other_rows(table: Table, body: Grid, header: int | None, numeric: list[int]) -> Mask:
    """Totals, repeated headers, and rows of units or remarks."""
    ids = body.codes[:, table.columns["id"]]
    has_number = is_number(body, body.codes[:, numeric]).sum(axis=1) > 0
    is_nameless = body.codes[:, table.columns.get("name", table.columns["id"])] == 0
    is_total = body.matching(ids, vocabulary.TOTAL) & (is_nameless | (~has_number & has_number.any()))
    is_header = ids == (-1 if header is None else table.grid.codes[header, table.columns["id"]])
    return is_total | (~has_number & ((is_header & has_number.any()) | ((ids == 0) & is_nameless)))
