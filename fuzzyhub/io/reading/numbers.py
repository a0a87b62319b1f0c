"""Numbers as people write them: decimal commas, thousands marks, currency signs and Eastern digits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fuzzyhub.core.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.dataset import LARGEST_VALUE
from fuzzyhub.io.reading.grid import Codes, Grid, matches
from fuzzyhub.io.reading.names import EASTERN_DIGITS, quoted, shortened
from fuzzyhub.io.reading.table import Table

# Accounting formats show a zero as a dash.
DASH = r"^\p{Sc}?\s*[-–—−]+\s*\p{Sc}?$"
_UNIT = (
    r"(?:[a-z]{0,3}\p{Sc}|usd|eur|gbp|chf|jpy|cny|rmb|inr|irr|try|aud|cad|sek|nok|dkk|pln|czk|brl|mxn|aed|"
    r"tl|kr\.?|zł|kč|rs\.?|ریال|تومان|元|km|mi|miles|kg|lbs?|t|tons?|tonnes?|pcs|units|pallets)"
)
_DRESSED = (
    rf"(?i)^'?(?P<open>[-(+]?)\s*(?P<before>{_UNIT}?)\s*(?P<sign>[-(]?)"
    rf"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?(?:e[-+]?\d+)?)\s*(?P<after>{_UNIT}?)\s*(?P<close>[-)]?)$"
)
_PLAIN_CHARACTERS = {"−": "-", "’": "'", "٬": "'", "٫": ".", **dict.fromkeys("\u00a0\u2009\u202f", " ")}
_GROUPED = r"\d+|[1-9]\d{0,2}(?: \d{3})+|[1-9]\d{0,2}(?:'\d{3})+"
_EXPONENT = r"(?:e[-+]?\d+)?$"
_WITH_POINT = rf"^-?(?:(?:{_GROUPED}|[1-9]\d{{0,2}}(?:,\d{{2,3}})*,\d{{3}})(?:\.\d*)?|\.\d+){_EXPONENT}"
_WITH_COMMA = rf"^-?(?:(?:{_GROUPED}|[1-9]\d{{0,2}}(?:\.\d{{3}})+)(?:,\d*)?|,\d+){_EXPONENT}"


@dataclass(frozen=True)
class _Spellings:
    """Distinct texts without their signs and units, and the decimal marks under which each is a number."""

    digits: pa.Array
    units: pa.Array
    with_point: Mask
    with_comma: Mask
    exact: Mask


def is_number(grid: Grid, codes: Codes) -> Mask:
    """Which cells are numbers under either decimal mark."""
    distinct, positions = grid.distinct(codes)
    spellings = _spellings(grid, distinct)
    return (spellings.with_point | spellings.with_comma)[positions]


def read_numbers(table: Table, grid: Grid, codes: Codes, columns: Sequence[int], signed: bool = False) -> Matrix:
    """The values of some columns' cells, with NaN for a blank. Cells that are not usable become faults."""
    distinct, positions = grid.distinct(codes)
    spellings = _spellings(grid, distinct)

    def cell(row: int, column: int) -> str:
        return f'{grid.at(row, columns[column])}: "{shortened(grid.text(row, columns[column]))}"'

    mark = table.own_options.decimal or _decimal_mark(table, grid, distinct, positions, spellings)
    with_comma = ~spellings.exact & (mark == "comma")
    valid = np.where(with_comma, spellings.with_comma, spellings.with_point)
    values = _values(spellings.digits, valid, with_comma)
    texts = grid.texts.take(distinct)
    wrong = ~valid & (distinct != 0)
    if wrong.any():
        wrong &= ~matches(texts, DASH)
        other_mark = spellings.with_point | spellings.with_comma
        causes = np.select(
            [matches(texts, r"^[-+]?nan$"), matches(texts, r"^[-+]?(inf|infinity|∞)$"), other_mark], [1, 2, 3]
        )
        cause_texts = (
            "is not a number. Correct it, or leave the cell blank.",
            "is not a number (NaN). Correct it, or leave the cell blank.",
            "is infinity. Give a finite number.",
            f"does not fit the decimal {mark} of the other numbers. Write them all one way.",
        )
        table.report(wrong[positions], lambda r, c: f"{cell(r, c)} {cause_texts[causes[positions[r, c]]]}")
    too_large = np.abs(values) > LARGEST_VALUE
    table.report(too_large[positions], lambda r, c: f"{cell(r, c)} is infinite or too large to use.")
    if not signed:
        table.report((values < 0)[positions], lambda r, c: f"{cell(r, c)} is negative. It must be zero or more.")
    _check_units(table, spellings.units.filter(valid))
    return np.where(too_large, np.nan, values)[positions]


def with_ascii_digits(texts: pa.Array) -> pa.Array:
    if matches(texts, "[٠-٩۰-۹]").any():
        for eastern, digit in EASTERN_DIGITS.items():
            texts = pc.replace_substring(texts, eastern, digit)
    return texts


def _spellings(grid: Grid, distinct: Codes) -> _Spellings:
    digits, exact = grid.texts.take(distinct), grid.exact[distinct]
    units = pa.repeat("", len(digits))
    dressed = ~matches(digits, r"^-?[\d.,]*$")
    if dressed.any():
        exact = exact | matches(digits, "٫")
        bare, unit = _undressed(digits.filter(dressed))
        digits, units = pc.replace_with_mask(digits, dressed, bare), pc.replace_with_mask(units, dressed, unit)
    return _Spellings(digits, units, matches(digits, _WITH_POINT), matches(digits, _WITH_COMMA), exact)


def _undressed(texts: pa.Array) -> tuple[pa.Array, pa.Array]:
    texts = with_ascii_digits(pc.utf8_normalize(texts, "NFKC"))
    for character, plain in _PLAIN_CHARACTERS.items():
        texts = pc.replace_substring(texts, character, plain)
    opening, before, sign, digits, after, closing = (
        part.fill_null("") for part in pc.extract_regex(texts, _DRESSED).flatten()
    )
    negative = matches(pc.binary_join_element_wise(opening, sign, closing, ""), "[-()]")
    signed = pc.if_else(negative, pc.binary_join_element_wise("-", digits, ""), digits)
    return signed, pc.utf8_lower(pc.binary_join_element_wise(before, after, ""))


def _values(digits: pa.Array, valid: Mask, with_comma: Mask) -> Vector:
    values = np.full(len(digits), np.nan)
    for chosen, thousands, decimal in ((valid & with_comma, ".", ","), (valid & ~with_comma, ",", ".")):
        texts = digits.filter(chosen)
        for mark, plain in ((thousands, ""), (" ", ""), ("'", ""), (decimal, ".")):
            texts = pc.replace_substring(texts, mark, plain)
        values[chosen] = texts.cast(pa.float64()).to_numpy()
    return values + 0.0  # No negative zero.


def _decimal_mark(table: Table, grid: Grid, distinct: Codes, positions: Codes, spellings: _Spellings) -> str:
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
            other = table.flag("decimal", "comma")
            table.note(f'"{example}" was read as {meanings["point"]}, not with a decimal comma ({other}).')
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


def _check_units(table: Table, units: pa.Array) -> None:
    found = sorted(unit for unit in units.unique().to_pylist() if unit)
    if len(found) > 1:
        table.faults.append(f"{table.grid.place}: the numbers mix the units {quoted(found)}. Convert them to one.")
