"""The values in a table's columns: one decimal mark and one unit for all, and a fault for each misfit."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from fuzzyhub.core.base.arrays import LARGEST_VALUE, Indices, Mask, Matrix, Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading.cells.grid import Codes, Grid, matches
from fuzzyhub.io.reading.cells.numbers import DASH, Spellings, spellings_of, values_of
from fuzzyhub.io.reading.cells.sheet_xml import NOT_CALCULATED
from fuzzyhub.io.reading.names import quoted, shortened
from fuzzyhub.io.reading.tables.quantities import common_unit, factor, unit_in, unit_of_cell
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.vocabulary import UNKNOWN

_SAME_UNITS = {"eur": "€", "usd": "$", "gbp": "£", "miles": "mi", "tonne": "t", "tonnes": "t"} | {
    f"{unit}s": unit for unit in ("kg", "lb", "ton", "unit", "pallet")
}


def read_numbers(table: Table, grid: Grid, codes: Codes, columns: Sequence[int], signed: bool = False) -> Matrix:
    """The values of some columns' cells, with NaN for a blank. Cells that are not usable become faults."""
    distinct, positions = grid.distinct(codes)
    spellings = spellings_of(grid, distinct)

    def cell(row: int, column: int) -> str:
        return f'"{shortened(grid.text(row, columns[column]))}"'

    mark = table.own_options.decimal or _decimal_mark(table, grid, distinct, positions, spellings)
    with_comma = ~spellings.exact & (mark == "comma")
    valid = np.where(with_comma, spellings.with_comma, spellings.with_point)
    values = values_of(spellings.digits, valid, with_comma)
    texts = grid.texts.take(distinct)
    wrong = ~valid & (distinct != 0)
    no_route = " If it means no route, leave the cell blank." if table.kind == "costs" else ""
    if wrong.any():
        # A cost that is marked as unknown is asked about like a blank one. A flow marked so would become zero.
        wrong &= ~matches(texts, f"{DASH}|{UNKNOWN}" if table.kind == "costs" else DASH)
        other_mark = spellings.with_point | spellings.with_comma
        causes = np.select(
            [
                matches(texts, r"^[-+]?nan$"),
                matches(texts, r"^[-+]?(inf|infinity|∞)$"),
                other_mark,
                matches(texts, NOT_CALCULATED),
            ],
            [1, 2, 3, 4],
        )
        cause_texts = (
            "is not a number. Correct it, or leave the cell blank.",
            "is not a number (NaN). Correct it, or leave the cell blank.",
            f"is infinity. Give a finite number.{no_route}",
            f"does not fit the decimal {mark} of the other numbers. Write them all one way.",
            "stands for a formula that has no result yet. Open the workbook in a spreadsheet, and save it again.",
        )
        table.report(
            grid, wrong[positions], lambda r, c: f"{cell(r, c)} {cause_texts[causes[positions[r, c]]]}", columns
        )
    too_large = np.abs(values) > LARGEST_VALUE
    table.report(
        grid, too_large[positions], lambda r, c: f"{cell(r, c)} is infinite or too large to use.{no_route}", columns
    )
    if not signed:
        advice = no_route.strip() or "It must be zero or more."
        table.report(grid, (values < 0)[positions], lambda r, c: f"{cell(r, c)} is negative. {advice}", columns)
    values = values * _unit_factors(table, spellings.units, valid, columns)
    return np.where(too_large, np.nan, values)[positions]


def numbers_or_none(table: Table, grid: Grid, column: int) -> Vector | None:
    """The values of a column that nobody asked for, and that is no reason to refuse the table."""
    trial = table.on_trial()
    codes = grid.codes[:, [column]]
    try:
        values = read_numbers(trial, grid, codes * ~grid.matching(codes, UNKNOWN), [column], signed=True)[:, 0]
    except InputError:
        return None
    return None if trial.faults else values


def _decimal_mark(table: Table, grid: Grid, distinct: Codes, positions: Codes, spellings: Spellings) -> str:
    """The mark that the table's own numbers prove. Only 1.234 and 1,234 can be read both ways."""
    cells: Indices = np.bincount(positions.ravel(), minlength=len(distinct)) * ~spellings.exact
    points = cells[spellings.with_point & ~spellings.with_comma].sum()
    commas = cells[spellings.with_comma & ~spellings.with_point].sum()
    if points or commas:
        return "point" if points >= commas else "comma"
    either = spellings.with_point & ~spellings.exact
    doubtful = either & matches(spellings.digits, "[.,]")
    if not doubtful.any():
        return "point"
    row = int(np.argmax(doubtful[positions].any(axis=1)))
    example = spellings.digits[int(positions[row][doubtful[positions[row]]][0])].as_py()
    meanings = {"point": example.replace(",", ""), "comma": example.replace(".", "").replace(",", ".")}
    if grid.separator == "," and _suits_decimal_point(spellings.digits.filter(either)):
        if "," in example:
            cause = f'"{example}" was read as {meanings["point"]}, not with a decimal comma.'
            table.note(cause, table.option("decimal", "comma"))
        return "point"
    raise table.question(
        f'"{example}" in row {grid.row_numbers[row]} can be read in two ways. Which is the decimal mark?',
        "decimal",
        {mark: f"decimal {mark}: it is {float(value):.7g}" for mark, value in meanings.items()},
    )


def _suits_decimal_point(digits: pa.Array) -> bool:
    """Comma-separated files have decimal points, unless the numbers themselves hint otherwise."""

    def has(pattern: str) -> bool:
        return bool(matches(digits, pattern).any())

    if has(","):
        return not has(r"^-?\d{4,}$")
    # A program that writes 1.200 for a fraction would not write 850 without its decimals.
    return not (has(r"\.\d\d0$") and has(r"^-?[1-9]\d{0,2}$") and not has(r"^-?\d{4,}$"))


def plain_unit(unit: str) -> str:
    return _SAME_UNITS.get(unit, unit)


def _unit_factors(table: Table, written: pa.Array, valid: Mask, columns: Sequence[int]) -> Vector | float:
    """What turns flows such as "12 kg" and "2 t" into one unit. Any other mix is a fault."""
    texts = [text for text in written.filter(valid).unique().to_pylist() if text]
    units = {text: unit for text in texts if (unit := unit_of_cell(text))}
    if table.kind == "flows" and texts and len(units) == len(texts):
        target = common_unit(list(units.values()), unit_in(table.headers[columns[0]]) if table.headers else None)
        if target:
            factors = {text: factor(unit, target) or 1.0 for text, unit in units.items()}
            if set(factors.values()) != {1}:
                table.warn(f"the numbers in {quoted(texts)} were all converted to {target.name}.")
            return np.array([factors.get(text, 1.0) for text in written.to_pylist()])
    if len(found := sorted(set(map(plain_unit, texts)))) > 1:
        table.add_fault(f"the numbers mix the units {quoted(found)}. Convert them to one.")
    return 1.0
