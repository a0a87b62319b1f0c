"""Keeping or dropping rows by the values in a column."""

import re
from collections.abc import Sequence

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.base.errors import did_you_mean
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.history.dates import TIME_OF_DAY, parse_date
from fuzzyhub.io.reading.names import counted, name_key, quoted
from fuzzyhub.io.reading.options import ANY
from fuzzyhub.io.reading.tables.columns import find_column, ranked, reference, unused
from fuzzyhub.io.reading.tables.roles import YES
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.vocabulary import Dating, dating, header_words

BLANK = "(blank)"
_CANCELLED = (
    r"^(?:(?:order|shipment|load|\w{1,2})[ _:-]+)?"
    r"(?:cancel+ed|cancel|canc|cxl|void(?:ed)?|rejected|deleted|storn\w+|annul\w+|cancel+a[dt][oa]|an+ul+a[dt][oa]|geannuleerd)\b"
)
_MOST_STATUSES = 50


def filtered(table: Table, body: Grid) -> Grid:
    """The rows that pass the table's filters."""
    for keeps, filters in ((True, table.own_options.where), (False, table.own_options.where_not)):
        for header, values in filters.items():
            column = _column(table, header)
            if values == ANY:
                continue
            kept = _having(table, body, column, values, keeps) == keeps
            shown = quoted([values] if isinstance(values, str) else map(str, values))
            if not kept.any():
                raise table.error(f'no row is left once "{header}" must {"" if keeps else "not "}be {shown}.')
            dropped = counted(int((~kept).sum()), "row")
            table.note(f'{dropped} left out, where "{header}" is {"not " if keeps else ""}{shown}.')
            body = body.only_rows(kept)
    return body


def warn_of_cancelled(table: Table, body: Grid) -> None:
    for column in unused(table):
        distinct = body.distinct(body.codes[:, column])[0]
        is_flag = re.match(_CANCELLED, " ".join(header_words(table.headers[column])))
        pattern = f"{_CANCELLED}|{YES}" if is_flag else _CANCELLED
        if len(distinct) > _MOST_STATUSES or not (hits := body.matching(distinct, pattern)).any():
            continue
        values = table.log.cancelled[column] = body.texts_of(distinct[hits])
        rows = counted(int(body.matching(body.codes[:, column], pattern).sum()), "row")
        table.warn(
            f'"{table.headers[column]}" is {quoted(values)} in {rows}, and these count unless left out.',
            table.option("where_not", ",".join(values), reference(table, column)),
        )


def _column(table: Table, header: str) -> int:
    """A year may be asked for where there are only dates."""
    if (column := find_column(table, header)) is not None:
        return column
    dated = [table.columns["date"]] if "date" in table.columns else ranked(table, dating)
    if dated and dating(header) == Dating.YEAR:
        return dated[0]
    named = list(filter(None, table.headers))
    raise table.error(f'there is no column "{header}" to filter by, only {quoted(named)}.{did_you_mean(header, named)}')


def _having(table: Table, body: Grid, column: int, values: str | Sequence[str], keeps: bool) -> Mask:
    """A value that the column never holds is probably misspelt."""
    distinct, positions = body.distinct(body.codes[:, column])
    texts = [text or BLANK for text in body.texts_of(distinct)]
    keys = np.array([name_key(text) for text in texts], dtype=object)
    if isinstance(values, str):
        values = [values] if name_key(values) in keys else values.split(",")
    found = np.zeros(len(texts), dtype=bool)
    for value in map(str, values):
        hits = keys == name_key(value)
        if not hits.any() and dating(table.headers[column]) and re.fullmatch(r"\d{4}", value.strip()):
            hits = _years(texts) == int(value)
        if not hits.any():
            hint = did_you_mean(value, texts[:1000])
            cause = f'"{table.headers[column]}" is never "{value}". It holds {quoted(texts)}.{hint}'
            if keeps:
                raise table.error(cause)
            table.warn(cause)
        found |= hits
    return found[positions]


def _years(texts: list[str]) -> np.ndarray:
    dates = [re.sub(TIME_OF_DAY, "", text) for text in texts]
    days = {text: parse_date(text) or parse_date(text, "month-first") for text in set(dates)}
    return np.array([day.year if (day := days[text]) else 0 for text in dates])
