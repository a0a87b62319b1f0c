"""What the two edges of a matrix stand for: the same sites or others, and origins or destinations."""

import re
from dataclasses import replace

import numpy as np

from fuzzyhub.io.reading.history.dates import is_period_name
from fuzzyhub.io.reading.lanes.matrix_block import Block
from fuzzyhub.io.reading.lanes.top import Frame
from fuzzyhub.io.reading.names import name_key, quoted, shortened
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.table import Table

_DIRECTION = re.compile(r"(from|to)[ :_]+(?=\S)", re.IGNORECASE)
_SAYS_TRANSPOSED = re.compile(
    r"\b(rows?|down)\W+(\w+\W+){0,2}destination|\b(columns?|across)\W+(\w+\W+){0,2}origin|"
    r"destinations?\W+(\w+ ){0,3}(rows?|down)\b|origins?\W+(\w+ ){0,3}(columns?|across)\b",
    re.IGNORECASE,
)


def without_directions(labels: list[str]) -> list[str]:
    """Labels such as "From Lyon" and "From Paris", as the sites that they name."""
    directed = [bool(_DIRECTION.match(label)) for label in labels]
    if 2 * sum(directed) <= max(len(labels), 2):
        return labels
    return [_DIRECTION.sub("", label, 1) if is_so else label for label, is_so in zip(labels, directed, strict=True)]


def with_parties(table: Table, frame: Frame, block: Block) -> Block:
    """Under a corner such as "Warehouse / Store", row 1 and column 1 are two sites."""
    corner = "" if frame.header is None or frame.label is None else table.grid.text(frame.header, frame.label)
    parties = [party for word in vocabulary.header_words(corner) if (party := vocabulary.party_in(word))]
    shared = {label for label in block.labels[0] if label.isdecimal()} & set(block.labels[1])
    are_listed = shared <= table.beside.known_sites - table.beside.shared_ids
    if (
        len(parties) != 2
        or len(set(vocabulary.ends_named(corner))) < 2
        or are_listed
        or table.options.namesakes == "merge"
    ):
        return block
    down, across = (
        [f"{party} {label}" if label.isdecimal() else label for label in labels]
        for party, labels in zip(parties, block.labels, strict=True)
    )
    table.warn(f'"{down[0]}" and "{across[0]}" were read as two sites.', table.option("namesakes", "merge"))
    return replace(block, labels=(down, across))


def with_matching_edges(table: Table, block: Block) -> Block:
    """An empty diagonal suggests that the columns are the rows' sites again, misspelt or under short names."""
    down, across = block.labels
    layout = table.own_options.layout
    if layout is None and (odd := _differently_named(block)):
        raise table.question(
            f"the columns {quoted(across[site] for site in odd)} stand where the rows "
            f"{quoted(down[site] for site in odd)} do, and meet them in empty cells. What are they?",
            "layout",
            {"square": "the same sites, named as in the rows", "matrix": "other sites"},
        )
    if layout != "square":
        return block
    if len(down) != len(across):
        raise table.error(f"the matrix is not square: it has {len(down)} rows and {len(across)} columns.")
    table.note("the columns were taken to be the same sites as the rows, in the same order.")
    return replace(block, labels=(down, down))


def _differently_named(block: Block) -> list[int]:
    """The positions at which the labels of a square matrix differ, if nothing else speaks for different sites."""
    down, across = ([name_key(label) for label in labels] for labels in block.labels)
    if len(down) != len(across) or len(down) < 3:
        return []
    odd = [site for site in range(len(down)) if down[site] != across[site]]
    are_reordered = {down[site] for site in odd} & {across[site] for site in odd}
    return [] if are_reordered or (np.diag(block.values)[odd] > 0).any() else odd


def note_rectangle(table: Table, down: list[str], across: list[str]) -> None:
    row_keys, column_keys = ({name_key(label) for label in labels} for labels in (down, across))
    if not row_keys & column_keys and table.own_options.layout is None and all(map(is_period_name, across)):
        raise table.error(
            f"the columns {quoted(across)} look like periods, not sites. Give a row for each origin, "
            "destination and period, or set the layout if they are sites.",
            table.option("layout", "matrix"),
        )
    for edge, labels, others in (("row", down, column_keys), ("column", across, row_keys)):
        if alone := [label for label in labels if name_key(label) not in others]:
            table.note(f"sites that have only a {edge} in the matrix: {quoted(alone)}.")


def rows_are_destinations(table: Table, frame: Frame) -> bool:
    if table.own_options.rows_are:
        return table.own_options.rows_are == "destinations"
    if hint := _hint_of_destination_rows(table, frame):
        choices = {"origins": "each row is an origin", "destinations": "each row is a destination"}
        text = f'"{shortened(hint)}" suggests that the rows are destinations. What are they?'
        raise table.question(text, "rows_are", choices)
    return False


def _hint_of_destination_rows(table: Table, frame: Frame) -> str | None:
    if frame.header is None or frame.label is None:
        return None
    grid = table.grid
    titles = [text for row in range(frame.header) for text in grid.row(row)]
    titles += grid.texts_of(grid.codes[-3:, 0])
    corner = grid.row(frame.header)[: frame.first_column]
    # pandas names the columns in the corner, and the rows on a line of their own below it.
    if frame.first_row > frame.header + 1 and not grid.codes[frame.first_row - 1, frame.first_column :].any():
        corner = grid.row(frame.first_row - 1)[: frame.first_column]
    *sides, labels = (grid.texts_of(grid.codes[frame.first_row :, column]) for column in range(frame.label + 1))
    beside = [text for side in sides for text in set(side)]
    above = grid.row(frame.header - 1)[frame.first_column :] if frame.header else []
    of_rows = corner + (beside if len(beside) <= 2 else [])
    hints = [text for text in of_rows if vocabulary.ends_named(text)[:1] == ["destination"]]
    hints += [text for text in above if len(text) > 2 and vocabulary.names_an_end(text, "origin")]
    hints += [text for text in titles if _SAYS_TRANSPOSED.search(text[:300])]
    if without_directions(labels) != labels:
        hints += [label for label in labels if label.lower().startswith("to") and _DIRECTION.match(label)]
    return hints[0] if hints else None
