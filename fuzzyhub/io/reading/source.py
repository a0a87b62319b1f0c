"""A file on disk or in memory, and the limits on its size."""

from dataclasses import dataclass, field
from typing import Any

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.sites import MAX_SITES

MAX_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 400 * 2**20
MAX_ROWS = 2_000_000
MAX_CELLS = 50_000_000
MAX_SHEET_CELLS = 10_000_000
# Titles, headers and footnotes do not count against the limit on rows.
SPARE_ROWS = 100


@dataclass(frozen=True, eq=False)
class Source:
    """A file's name and bytes. It keeps its parsed cells, so reading it again with other options is quick.

    A DataFrame has no bytes, and comes parsed.
    """

    name: str
    data: bytes = field(repr=False)
    parsed: dict[object, Any] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        if len(self.data) > MAX_BYTES:
            cause = (
                f"it is larger than the limit of {MAX_BYTES // 2**20} MB. "
                "Add up the shipments by lane, or leave out columns that are not needed."
            )
            raise InputError(Notice(cause, self.name))


def head_of(source: Source) -> Source:
    """The first two megabytes of a text file, in whole lines."""
    end = source.data.rfind(b"\n", 0, 2**21) + 1
    # In UTF-16 the line end has a second byte.
    return Source(source.name, source.data[: end + (end % 2 and source.data[end] == 0)])


class TooManySites(InputError):
    """A table names more sites than the limit."""

    def __init__(self, place: str, count: int) -> None:
        cause = (
            f"there are at least {count:,} different sites, and the limit is {MAX_SITES:,}. "
            "Group nearby sites, or check that the right columns are read."
        )
        super().__init__(Notice(cause, place))


def check_extent(place: str, rows: int, columns: int, most_cells: int, spare_rows: int = SPARE_ROWS) -> None:
    if rows > MAX_ROWS + spare_rows:
        cause = f"it has more than the limit of {MAX_ROWS:,} rows. Add up the shipments by lane."
        raise InputError(Notice(cause, place))
    if rows * columns > most_cells:
        cause = (
            f"it spans {rows:,} × {columns:,} cells, more than the limit of {most_cells:,}. "
            "Delete stray cells and columns that are not needed."
        )
        raise InputError(Notice(cause, place))
