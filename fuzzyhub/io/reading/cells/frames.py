"""A pandas DataFrame as a source: the cells that it would have as a sheet, with its labels."""

from dataclasses import replace
from decimal import Decimal
from math import isnan
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.types import is_integer_dtype

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.io.reading.cells.grid import Grid, GridBuilder
from fuzzyhub.io.reading.cells.workbook import cell_text
from fuzzyhub.io.reading.source import MAX_CELLS, Source, check_extent


def frame_source(given: object, table: str) -> Source:
    """Messages call it by `attrs["name"]`, which also does the work of a file's name, or else by its `table`."""
    if not isinstance(given, pd.DataFrame | pd.Series):
        raise InputError(Notice(f"give a path or a DataFrame, not a value of type {type(given).__name__}.", table))
    name = str(given.attrs.get("name") or table)
    frame = given.to_frame(table if given.name is None else given.name) if isinstance(given, pd.Series) else given
    source = Source(name, b"")
    source.parsed["frame"] = replace(_grid(frame, name), title=name)
    return source


def _grid(frame: pd.DataFrame, place: str) -> Grid:
    check_extent(place, *frame.shape, MAX_CELLS)
    if frame.empty:
        raise InputError(Notice("it is empty.", place))
    labels = _index_labels(frame)
    columns: list[pd.Series | pd.Index] = [*labels, *(column for _, column in frame.items())]
    builder = GridBuilder(place, MAX_CELLS)
    if labels or not _is_default(frame.columns):
        builder.add([[*(_text(level.name) for level in labels), *_headers(frame.columns)]])
    by_column = pa.concat_arrays([_texts(column) for column in columns])
    by_row = by_column.take(np.arange(len(by_column)).reshape(len(columns), len(frame)).T.ravel())
    builder.add(pa.FixedSizeListArray.from_arrays(by_row, len(columns)))
    return builder.build()


def _index_labels(frame: pd.DataFrame) -> list[pd.Index]:
    """The levels of the index that say something. Row numbers, as a filter leaves them, do not."""
    numbered_sites = not _is_default(frame.columns) and all(str(label).isdigit() for label in frame.columns)

    def is_telling(level: pd.Index) -> bool:
        if level.name is None:
            return numbered_sites or not is_integer_dtype(level)
        return level.name not in frame.columns

    return list(filter(is_telling, map(frame.index.get_level_values, range(frame.index.nlevels))))


def _is_default(labels: pd.Index) -> bool:
    return labels.name is None and labels.equals(pd.RangeIndex(len(labels)))


def _headers(labels: pd.Index) -> list[str]:
    """A level that is the same in every column, as `pivot_table` adds, is left out."""
    levels = [labels.get_level_values(level) for level in range(labels.nlevels)]
    telling = [level for level in levels if level.nunique() > 1] or levels
    return [" ".join(map(_text, parts)).strip() for parts in zip(*telling, strict=True)]


def _texts(cells: pd.Series | pd.Index) -> pa.Array:
    try:
        positions, distinct = pd.factorize(cells, use_na_sentinel=False)
    except TypeError:  # A cell holds a list or the like.
        positions, distinct = pd.factorize(cells.astype(str), use_na_sentinel=False)
    return pa.array([_text(cell) for cell in distinct.tolist()], pa.string()).take(positions)


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return "" if isnan(cell) else cell_text(float(cell))
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, pd.Timestamp):
        return str(cell.tz_localize(None).floor("s"))
    return cell_text(float(cell) if isinstance(cell, Decimal | np.floating) else cell)
