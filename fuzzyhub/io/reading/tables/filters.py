"""Keeping or dropping rows by the values in a column."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.base.errors import did_you_mean
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.history.dates import TIME_OF_DAY, parse_date
from fuzzyhub.io.reading.names import counted, name_key, quoted
from fuzzyhub.io.reading.options import ANY
from fuzzyhub.io.reading.tables.columns import find_column, ranked, reference, unused
from fuzzyhub.io.reading.tables.roles import NO, YES
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.vocabulary import Dating, dating, header_words

BLANK = "(blank)"
_CANCELLED = (
    r"^(?:(?:order|shipment|load|\w{1,2})[ _:-]+)?"
    r"(?:cancel+ed|cancel|canc|cxl|void(?:ed)?|rejected|deleted|storn\w+|annul\w+|cancel+a[dt][oa]|an+ul+a[dt][oa]|geannuleerd)\b"
)
_MOST_STATUSES = 50
_MOST_KINDS = 30
_EXCLUDE = r"^(?:exclude|ignore|omit|ausschlie(?:ß|ss)en|exclure|excluir|escludi|uitsluiten)$"
# Under "VAT", this would say something else.
_EXCLUDED = r"^(?:excluded|ignored|out of scope|ausgeschlossen|exclue?|excluid[oa]|esclus[oa]|uitgesloten)$"
_INACTIVE = r"^(?:inactive|disabled|inaktiv|inacti(?:f|v[oa])|inattiv[oa]|inactief)$"
_ABOUT_A_STATUS = {"status", "state", "statut", "estado", "stato", "flag", "is", "in", "y", "n", "model", "row", "from"}
_INCLUDES = {"include", "included", "scope", "use", "einschliessen", "inclure", "incluir", "includi"}
_IS_ACTIVE = {"active", "enabled", "aktiv", "actif", "activo", "attivo", "actief"}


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


def open_categories(table: Table, body: Grid) -> Iterator[tuple[int, list[str]]]:
    """The unused columns with few values, and those values, unless a filter has settled which rows count."""
    settled = {find_column(table, header) for header in table.own_options.where}
    for column in (column for column in unused(table) if column not in settled):
        if len(distinct := body.distinct(body.codes[:, column])[0]) <= _MOST_KINDS:
            yield column, list(filter(None, body.texts_of(distinct)))


def without_excluded(table: Table, body: Grid) -> Grid:
    """Rows that the planner has marked Exclude are left out. Inactive ones may still have carried goods."""
    for column, texts in list(open_categories(table, body)):
        header, name = table.headers[column], reference(table, column)
        excluded, inactive = ([t for t in texts if re.match(own, t, re.IGNORECASE)] for own in _off_patterns(header))
        if inactive and table.kind == "flows" and not ranked(table, dating) and name not in table.own_options.where_not:
            choices = {text: f"only {text}" for text in texts if text not in inactive} | {ANY: "all"}
            raise table.question(f'"{header}" is {quoted(inactive)} in some rows. Which count?', "where", choices, name)
        if inactive:
            cause = f'"{header}" is {quoted(inactive)} in some rows, and these count unless left out.'
            table.warn(cause, table.option("where_not", ",".join(inactive), name))
        if not excluded or not (dropped := _having(table, body, column, excluded, False)).any():
            continue
        keep_all = table.option("where", ANY, name)
        if dropped.all():
            raise table.error(f'no row is left, since "{header}" is {quoted(excluded)} in all.', keep_all)
        table.warn(f'{counted(int(dropped.sum()), "row")} left out, where "{header}" is {quoted(excluded)}.', keep_all)
        body = body.only_rows(~dropped)
    return body


def _off_patterns(header: str) -> tuple[str, str]:
    """What marks a row as excluded under a header, and what as inactive."""
    words = set(header_words(header)) - _ABOUT_A_STATUS
    if not words:
        return f"{_EXCLUDE}|{_EXCLUDED}", _INACTIVE
    excluded, inactive = [_EXCLUDE], [_INACTIVE]
    if words <= _INCLUDES:
        excluded += [NO, _EXCLUDED]
    elif words <= _IS_ACTIVE:
        inactive.append(NO)
    elif all(re.match(f"{_EXCLUDE}|{_EXCLUDED}", word) for word in words):
        excluded.append(YES)
    return "|".join(excluded), "|".join(inactive)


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
