"""One table of sites: ids, names, roles, places, and figures as a hub."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading.cells.degrees import degrees, split_point
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.names import counted, name_key, quoted, shortened
from fuzzyhub.io.reading.tables import roles, vocabulary
from fuzzyhub.io.reading.tables.columns import (
    headed,
    note_unused,
    unused,
    warn_of_summed_coordinates,
    with_blank_ids_filled,
)
from fuzzyhub.io.reading.tables.filters import filtered, without_excluded
from fuzzyhub.io.reading.tables.margins import (
    check_no_extra_cells,
    check_not_cut_short,
    drop_footnotes,
    report_rounded_ids,
)
from fuzzyhub.io.reading.tables.roles import NO_ROLE, Role
from fuzzyhub.io.reading.tables.site_columns import AXES, find_site_columns, header_row, is_needed
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.values import read_numbers

_NUMBERS = ("lat", "lon", "x", "y", "cost_to_open", "cost_to_close", "opening_cost", "capacity", "handling")
_NO_LIMIT = r"^(?:unlimited|no limit|none|inf|infinite|infinity|∞)$"


@dataclass(frozen=True, eq=False)
class SiteList:
    """The rows of a sites table. Numbers are read only for the rows that are used.

    `role` is that of the whole table, where its name or its header gives one. A list `in_passing` is gathered
    from the columns of the flows.
    """

    table: Table
    body: Grid
    ids: list[str]
    names: list[str]
    role: Role = NO_ROLE
    in_passing: bool = False

    @property
    def geographic(self) -> bool:
        return "lat" in self.table.columns

    @property
    def is_plane(self) -> bool:
        return not self.geographic and "x" in self.table.columns

    @cached_property
    def roles(self) -> list[Role]:
        """Each row's role: that of its type or else of the table, and then what its yes or no says."""
        columns = self.table.columns
        of_type = {text: roles.role_of_type(text) or self.role for text in set(self.texts("type"))}
        own = [of_type[text] for text in self.texts("type")]
        if "today" in columns:
            answers = zip(own, self._are_hubs_today(own), strict=True)
            own = [role & ~Role.CANDIDATE | Role.TODAY if yes else role & ~Role.TODAY for role, yes in answers]
        if "candidate" in columns:
            answers = zip(own, self._says_yes("candidate"), strict=True)
            own = [role | Role.CANDIDATE if yes else role & ~Role.CANDIDATE for role, yes in answers]
        return own

    def having(self, role: Role) -> Mask:
        fitting = [own for own in set(self.roles) if own & role]
        return np.array([own in fitting for own in self.roles], dtype=bool)

    def texts(self, meaning: str) -> list[str]:
        """A column's cells, all blank where the table has no such column."""
        column = self.table.columns.get(meaning)
        return [""] * len(self.ids) if column is None else self.body.texts_of(self.body.codes[:, column])

    def other_texts(self) -> dict[str, list[str]]:
        """The columns that have no meaning here, by their headers."""
        headed = (column for column in unused(self.table) if self.table.headers[column])
        return {self.table.headers[column]: self.body.texts_of(self.body.codes[:, column]) for column in headed}

    @cached_property
    def place_names(self) -> list[str]:
        """What to look up for each site: its city where a column gives one."""
        return [city or name for city, name in zip(self.texts("city"), self.names, strict=True)]

    def points(self, rows: Indices) -> Matrix:
        """(longitude, latitude) or (x, y), with NaN for a site that has none."""
        if not self.geographic and not self.is_plane:
            return np.full((len(rows), 2), np.nan)
        body = self.body.only_rows(rows)
        columns = [self.table.columns[axis] for axis in AXES[self.is_plane]]
        codes = body.codes[:, columns]
        codes[body.matching(codes, vocabulary.UNKNOWN)] = 0
        self.table.report(body, np.count_nonzero(codes, axis=1) == 1, "one of the two coordinates is blank.")
        if self.is_plane:
            return read_numbers(self.table, body, codes, columns, signed=True)
        points = as_degrees(body.texts_of(codes[:, 0]), body.texts_of(codes[:, 1]))
        self.table.report(
            body,
            (codes != 0) & ~np.isfinite(points),
            lambda row, axis: (
                f'"{shortened(body.text(row, columns[axis]))}" is not a '
                f"{('longitude', 'latitude')[axis]}. Write degrees, such as 35.69."
            ),
            columns,
        )
        return points

    @cached_property
    def rough_points(self) -> Matrix:
        """The same for every row, with NaN in place of a fault."""
        return as_degrees(*map(self.texts, AXES[self.is_plane]))

    def figures(self, meaning: str, rows: Indices) -> Vector | None:
        """Opening costs, capacities or handling costs. One that nobody asked for is no reason to refuse the table."""
        column = self.table.columns.get(meaning)
        body = self.body.only_rows(rows)
        if column is None or not body.codes[:, column].any():
            return None
        is_stated = vocabulary.site_fit(self.table.headers[column], "opening_cost") > vocabulary.Fit.VAGUE
        if is_stated and not any(self.roles):
            self.table.report(
                body,
                body.codes[:, column] == 0,
                "the opening cost is blank. Give one, even if it is 0, "
                'or mark the possible hubs with yes in a column "candidate".',
                [column],
            )
        codes = body.codes[:, [column]]
        codes[body.matching(codes, vocabulary.UNKNOWN)] = 0
        if meaning == "capacity":
            codes[body.matching(codes, _NO_LIMIT)] = 0
        if is_stated or is_needed(self.table, meaning):
            return read_numbers(self.table, body, codes, [column])[:, 0]
        trial = self.table.on_trial()
        try:
            values = read_numbers(trial, body, codes, [column])[:, 0]
            trial.raise_faults()
        except InputError as error:
            fault = error.faults[0]
            self.table.warn(f'the column "{self.table.headers[column]}" was not read. {fault.text}', *fault.options)
            return None
        self.table.notices.extend(trial.notices)
        return values

    def _are_hubs_today(self, types: list[Role]) -> Mask:
        """The column holds yes or no, or a status. An existing store is no hub."""
        is_present = np.array([roles.says_present(text) for text in self.texts("today")])
        if not is_present.any():
            return self._says_yes("today")
        return is_present & np.array([not role or Role.CANDIDATE in role for role in types])

    def _says_yes(self, meaning: str) -> Mask:
        body, column = self.body, self.table.columns[meaning]
        yes = body.matching(body.codes[:, column], roles.YES)
        unclear = ~yes & ~body.matching(body.codes[:, column], roles.NO)
        if meaning == "candidate" and self.table.options.only_candidates:
            self.table.report(
                body, unclear, lambda row: f'"{shortened(body.text(row, column))}" is not yes or no.', [column]
            )
        elif unclear.any():
            row = int(np.argmax(unclear))
            self.table.warn(f'"{shortened(body.text(row, column))}" in row {body.row_numbers[row]} was read as no.')
        return yes


def as_degrees(longitudes: list[str], latitudes: list[str]) -> Matrix:
    """Two columns of cells as points. They may be one column that holds both."""
    pairs = (
        split_point(lon) if lon == lat and all(split_point(lon)) else (lon, lat)
        for lon, lat in zip(longitudes, latitudes, strict=True)
    )
    return np.array([(degrees(lon, "ew"), degrees(lat, "ns")) for lon, lat in pairs]).reshape(-1, 2)


def read_site_list(table: Table) -> SiteList:
    header = header_row(table)
    draft = headed(table, header, 0 if header is None else header + 1)
    body = table.grid.only_rows(np.s_[draft.first_row :])
    if not len(body):
        raise table.error("there are no sites under the header.")
    find_site_columns(draft, body)
    table = draft.settled()
    note_unused(table)
    warn_of_summed_coordinates(table)
    body = without_excluded(table, filtered(table, body))
    report_rounded_ids(table, body, [table.columns["id"]])
    body = _site_rows(table, body, header)
    ids = body.texts_of(body.codes[:, table.columns["id"]])
    names = body.texts_of(body.codes[:, table.columns.get("name", table.columns["id"])])
    return SiteList(table, body, ids, [name or id_ for name, id_ in zip(names, ids, strict=True)], _role_of(table))


def _role_of(table: Table) -> Role:
    if table.own_options.role:
        return roles.ROLE_CHOICES[table.own_options.role]
    labels = table.title, table.headers[table.columns["id"]]
    role = roles.single_role(labels[0]) or roles.single_role(labels[1])
    is_stated = {"today", "candidate", "type"} & set(table.columns) or any(map(roles.says_possible, labels))
    if role == Role.CANDIDATE and not is_stated:
        table.note("these sites were taken to be possible hubs, not today's.", table.option("role", "today"))
    return role


def _site_rows(table: Table, body: Grid, header: int | None) -> Grid:
    """One row for each site. A repeat is dropped, unless it says something else."""
    id_column = table.columns["id"]
    numeric = [column for meaning, column in table.columns.items() if meaning in _NUMBERS]
    # A site may lack its numbers, so only a last row that is no name can be a note.
    if body.codes[:, numeric].any() and body.matching(body.codes[-1], r"^[*#†`]|: |\S+ \S+ \S+ \S").any():
        body = drop_footnotes(table, body, numeric)
    needed = [column for meaning, column in table.columns.items() if meaning in _NUMBERS[:5]]
    check_not_cut_short(table, body, max(needed, default=id_column))
    check_no_extra_cells(table, body, header)
    others = _other_rows(table, body, header, numeric)
    if others.all():
        raise table.error("there are no sites under the header.")
    body = with_blank_ids_filled(table, body.only_rows(~others), [(id_column, table.columns.get("name", id_column))])
    body = _with_namesakes_apart(table, body)
    details = body.codes[:, [column for column in table.columns.values() if column != id_column]]
    first_row: dict[str, int] = {}
    keys = map(name_key, body.texts_of(body.codes[:, id_column]))
    firsts = np.array([first_row.setdefault(key, row) for row, key in enumerate(keys)])
    is_blank = body.codes[:, id_column] == 0
    table.report(body, is_blank, "the site's id is blank. Fill it in.")
    table.report(
        body,
        (details != details[firsts]).any(axis=1) & ~is_blank,
        lambda row: (
            f'"{body.text(row, id_column)}" is listed twice, with other details in row '
            f"{body.row_numbers[firsts[row]]}. Keep one, or give each an id of its own."
        ),
    )
    if left_out := len(others) - len(first_row):
        table.note(f"{counted(left_out, 'row')} left out, as repeats, totals or headers.")
    return body.only_rows(firsts == np.arange(len(body)))


def _with_namesakes_apart(table: Table, body: Grid) -> Grid:
    """Repeated ids get what the flows would call them: "Warehouse 1" and "Store 1", or "Portland, Maine"."""
    column = table.columns["id"]
    ids = body.texts_of(body.codes[:, column])
    rows_of = defaultdict(list)
    for row, id_ in enumerate(ids):
        rows_of[name_key(id_)].append(row)
    is_name = not vocabulary.is_id(table.headers[column])
    parts = [
        part for part in ("city", "state", "country", "type") if part in table.columns and (is_name or part == "type")
    ]
    renamed = []
    for rows in (rows for key, rows in rows_of.items() if key and len(rows) > 1):
        for part in parts:
            texts = body.texts_of(body.codes[rows, table.columns[part]])
            if all(texts) and len(set(map(name_key, texts))) == len(rows):
                for row, text in zip(rows, texts, strict=True):
                    ids[row] = f"{text.title()} {ids[row]}" if part == "type" else f"{ids[row]}, {text}"
                renamed += rows
                break
    if not renamed:
        return body
    table.warn(f"sites that share an id were told apart: {quoted(ids[row] for row in renamed)}.")
    apart = body.with_column(ids, np.arange(len(ids)))
    codes = apart.codes[:, :-1].copy()
    codes[:, column] = apart.codes[:, -1]
    return replace(apart, codes=codes, column_numbers=body.column_numbers)


def _other_rows(table: Table, body: Grid, header: int | None, numeric: list[int]) -> Mask:
    """Totals, repeated headers, and rows of units or remarks."""
    ids = body.codes[:, table.columns["id"]]
    has_number = is_number(body, body.codes[:, numeric]).sum(axis=1) > 0
    is_nameless = body.codes[:, table.columns.get("name", table.columns["id"])] == 0
    is_total = body.matching(ids, vocabulary.TOTAL) & (is_nameless | (~has_number & has_number.any()))
    is_header = ids == (-1 if header is None else table.grid.codes[header, table.columns["id"]])
    is_total |= (ids == 0) & body.matching(body.codes[:, table.columns.get("name", 0)], vocabulary.TOTAL)
    return is_total | (~has_number & ((is_header & has_number.any()) | ((ids == 0) & is_nameless)))
