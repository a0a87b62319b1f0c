"""What each of several files holds, going by their names and their first rows."""

from collections.abc import Sequence
from pathlib import PurePath

import pyarrow.compute as pc

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading.cells.opening import holds_only_sites, kind_named, open_grid
from fuzzyhub.io.reading.history.dates import is_period_name
from fuzzyhub.io.reading.lanes.top import Top
from fuzzyhub.io.reading.ledger.rate_card import is_card
from fuzzyhub.io.reading.options import TableOptions
from fuzzyhub.io.reading.source import Source
from fuzzyhub.io.reading.supply.finding import holds_only
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import ENDS
from fuzzyhub.io.reading.tables.roles import Role, single_role
from fuzzyhub.io.reading.tables.vocabulary import Fit

CARD = "rate card"
# What a file may be, from the surest flows to the surest sites.
_GUESSES = ("flows", "matrix", "demand", "costs", "distances", "sites", CARD)
_LABEL_COLUMNS = 2


def sort_files(sources: Sequence[Source], present: Source | None = None) -> list[str]:
    """The kind of each file. One is the flows if any can be, and newer flows replace those that are `present`."""
    guesses = [_guess(source) for source in sources]
    kinds = [{"matrix": "costs", "demand": "sites"}.get(guess, guess) for guess in guesses]
    best = min(range(len(sources)), key=lambda index: _GUESSES.index(guesses[index]), default=0)
    if sources and guesses[best] in ("matrix", "demand") and (present is None or _is_newer(sources[best], present)):
        kinds[best] = "flows"
    return kinds


def heading(source: Source, options: TableOptions | None = None) -> list[str]:
    """The first full row of a file's main table, which is usually its header."""
    try:
        grid = open_grid(source, "flows", options or TableOptions())
    except InputError:
        return []
    return grid.row(Top(grid).first_full_row())


def are_alike(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two headings are those of the same export."""
    return 5 * len(set(first) & set(second)) >= 4 * max(len(set(first)), len(set(second)), 1)


def is_dated(headers: Sequence[str]) -> bool:
    """Whether a history suggests itself. A table with its own low and high has its spread already."""
    has_periods = any(map(vocabulary.dating, headers)) or sum(map(is_period_name, headers)) > 1
    return has_periods and not any(map(vocabulary.corner_of, headers))


def _is_newer(source: Source, present: Source) -> bool:
    """Customers with their demand replace the flows, unless they are another table about the same customers."""
    if _guess(source) != "demand":
        return False
    return are_alike(heading(source), heading(present)) or not _shares_sites(source, present)


def _shares_sites(source: Source, present: Source) -> bool:
    try:
        grid, flows = (open_grid(own, "flows", TableOptions()) for own in (source, present))
    except InputError:
        return True
    for cells in grid.codes[Top(grid).first_full_row() + 1 :, :_LABEL_COLUMNS].T:
        labels = grid.texts.take(grid.distinct(cells[cells != 0])[0])
        if 2 * len(labels) > len(cells) and 10 * len(flows.texts.filter(pc.is_in(flows.texts, labels))) > len(labels):
            return True
    return False


def _guess(source: Source) -> str:
    stem, headers = PurePath(source.name).stem, heading(source)
    if is_card(headers):
        return CARD
    if holds_only(source):
        return "sites"
    guess = _guess_among_tables(source, stem, headers)
    labels = [stem, *(headers[:1] if guess == "matrix" else headers)]
    names_money = any(vocabulary.cost_kind(header) != "distance" and vocabulary.spend_fit(header) for header in headers)
    is_in_km = guess in ("costs", "matrix") and any(map(vocabulary.names_a_distance, labels)) and not names_money
    return "distances" if is_in_km else guess


def _guess_among_tables(source: Source, stem: str, headers: list[str]) -> str:
    try:
        if holds_only_sites(source):
            return "sites"
    except InputError:  # Reading it reports the damage.
        return kind_named(stem) or "flows"

    def has(value: str) -> bool:
        return any(vocabulary.value_fit(header, value) > Fit.VAGUE for header in headers)

    has_ends = all(any(vocabulary.end_header(header, end) for header in headers) for end in ENDS)
    named, role = kind_named(stem), single_role(stem)
    if has_ends and has("flow"):
        return "flows"
    if named in ("flows", "costs") and not role & ~Role.CUSTOMER:
        return named
    if has_ends or any(map(vocabulary.names_a_lane, headers[1:] or headers)):
        return "costs" if has("cost") and not has("flow") else "flows"
    if named == "sites" or role & ~Role.CUSTOMER:
        return "sites"
    if has("flow") and not any(vocabulary.site_fit(header, "capacity") for header in headers):
        return "demand"
    if not headers:
        return "flows"
    return "sites" if any(map(vocabulary.part_of, headers[1:] or headers)) else "matrix"
