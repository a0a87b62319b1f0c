"""The OR-Library's files for hub location, as the tables that they hold.

After the number of sites come either their coordinates and the flows (the AP data), or the flows and the distances
(the CAB data). Rows may run over several lines.
"""

import re
from dataclasses import replace

from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.io.reading.cells.grid import EXACT, Grid, GridBuilder
from fuzzyhub.io.reading.names import quoted
from fuzzyhub.io.reading.source import MAX_CELLS, Source

_COUNT = re.compile(rb"\s*([1-9]\d{0,3})[ \t\r]*\n")
_ONLY_NUMBERS = re.compile(rb"[-+.\deE\s\x1a]*")
# The number of hubs and three cost factors.
_PARAMETERS = 4


def hub_tables(source: Source) -> dict[str, Grid]:
    """The flows, with the sites or the costs. Empty for any other file."""
    if "hub tables" not in source.parsed:
        head = _COUNT.match(source.data)
        if not head or not _ONLY_NUMBERS.fullmatch(source.data):
            return {}
        source.parsed["hub tables"] = _tables(source.name, int(head[1]), source.data[head.end() :].decode())
    return source.parsed["hub tables"]


def _tables(name: str, count: int, text: str) -> dict[str, Grid]:
    lines = [cells for line in text.replace("\x1a", "").splitlines() if (cells := line.split())]
    numbers, square = [EXACT + cell for cells in lines for cell in cells], count * count
    ids = [str(site + 1) for site in range(count)]

    def grid(part: str, header: list[str], start: int) -> Grid:
        width, builder = len(header) - 1, GridBuilder(f"{name} ({part})", MAX_CELLS)
        builder.add(
            [header, *([id_, *numbers[start + row * width : start + (row + 1) * width]] for row, id_ in enumerate(ids))]
        )
        return builder.build()

    has_points = count > 2 and all(len(cells) == 2 for cells in lines[:count])
    used = 2 * count + square if has_points else 2 * square
    if count < 3 or not used <= len(numbers) <= used + _PARAMETERS + 2 * count:
        return {}
    options, cause = [], "this was read as the OR-Library's hub format."
    if rest := [number.removeprefix(EXACT) for number in numbers[used:]]:
        cause += f" The numbers after the tables were not used, so give them as settings: {quoted(rest)}."
    if has_points:
        cause += " Published costs of the AP data take a thousandth of the distance."
        options.append(Option("rate", "0.001"))
    notice = Notice(cause, f"{name} (flows)", "warning", options)
    flows = replace(grid("flows", ["from \\ to", *ids], 2 * count * has_points), notices=(notice,))
    if has_points:
        return {"flows": flows, "sites": grid("sites", ["id", "x", "y"], 0)}
    return {"flows": flows, "costs": grid("costs", ["from \\ to", *ids], square)}
