"""What a caller hands in, as a source: a path or a DataFrame."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Union

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.io.reading.archives import unpacked
from fuzzyhub.io.reading.names import quoted
from fuzzyhub.io.reading.source import MAX_BYTES, Source

if TYPE_CHECKING:
    from pandas import DataFrame, Series

SourceLike = Union[Source, str, PathLike[str], "DataFrame", "Series"]


def load(source: SourceLike, table: str = "table") -> Source:
    if isinstance(source, Source):
        return _only_table(source)
    if not isinstance(source, str | PathLike):
        from fuzzyhub.io.reading.cells.frames import frame_source  # Only a DataFrame should wait for pandas.

        return frame_source(source, table)
    path = Path(source)
    try:
        with path.open("rb") as file:
            return _only_table(Source(path.name, file.read(MAX_BYTES + 1)))
    except OSError as error:
        raise InputError(Notice(f"it cannot be opened: {error.strerror}.", str(path))) from error


def _only_table(source: Source) -> Source:
    table, *others = tables = unpacked(source)
    if others:
        names = quoted(own.name for own in tables)
        raise InputError(Notice(f"it is a ZIP archive of {names}. Unpack it, and give each table.", source.name))
    return table
