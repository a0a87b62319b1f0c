"""Numbers as people write them: decimal commas, thousands marks, currency signs and Eastern digits."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fuzzyhub.core.base.arrays import Mask, Vector
from fuzzyhub.io.reading.cells.grid import Codes, Grid, matches
from fuzzyhub.io.reading.names import EASTERN_DIGITS

# Accounting formats show a zero as a dash.
DASH = r"^\p{Sc}?\s*[-–—−]+\s*\p{Sc}?$"
_UNIT = (
    r"(?:[a-z]{0,3}\p{Sc}|usd|eur|gbp|chf|jpy|cny|rmb|inr|irr|try|aud|cad|sek|nok|dkk|pln|czk|brl|mxn|aed|"
    r"tl|kr\.?|fr\.?|zł|kč|rs\.?|ریال|تومان|元|km|mi|miles|kgs?|lbs?|t|tons?|tonnes?|m3|cbm|pcs|"
    r"units?|pallets?|تن|کیلوگرم)"
)
_DRESSED = (
    rf"(?i)^'?(?P<open>[-(+]?)\s*(?P<before>{_UNIT}?)\s*(?P<sign>[-(]?)"
    rf"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?(?:e[-+]?\d+)?)\s*(?P<after>{_UNIT}?)\s*(?P<close>[-)]?)$"
)
_PLAIN_CHARACTERS = {"−": "-", "’": "'", "٬": "'", "،": ",", "٫": ".", **dict.fromkeys("\u00a0\u2009\u202f", " ")}
# Persian typists write the decimal mark as a slash, and Swiss and German prices end in ".-" or ",-".
_PERSIAN_SLASH = "^([۰-۹]+)/([۰-۹]{1,2})$"
_NO_CENTS = r"(\d)[.,][-–]+(\D*)$"
_GROUPED = r"\d+|[1-9]\d{0,2}(?: \d{3})+|[1-9]\d{0,2}(?:'\d{3})+"
_EXPONENT = r"(?:e[-+]?\d+)?$"
_WITH_POINT = rf"^-?(?:(?:{_GROUPED}|[1-9]\d{{0,2}}(?:,\d{{2,3}})*,\d{{3}})(?:\.\d*)?|\.\d+){_EXPONENT}"
_WITH_COMMA = rf"^-?(?:(?:{_GROUPED}|[1-9]\d{{0,2}}(?:\.\d{{3}})+)(?:,\d*)?|,\d+){_EXPONENT}"


@dataclass(frozen=True)
class Spellings:
    """Distinct texts without their signs and units, and the decimal marks under which each is a number."""

    digits: pa.Array
    units: pa.Array
    with_point: Mask
    with_comma: Mask
    exact: Mask


def is_number(grid: Grid, codes: Codes) -> Mask:
    """Which cells are numbers under either decimal mark."""
    distinct, positions = grid.distinct(codes)
    spellings = spellings_of(grid, distinct)
    return (spellings.with_point | spellings.with_comma)[positions]


def with_ascii_digits(texts: pa.Array) -> pa.Array:
    if matches(texts, "[٠-٩۰-۹]").any():
        for eastern, digit in EASTERN_DIGITS.items():
            texts = pc.replace_substring(texts, eastern, digit)
    return texts


def spellings_of(grid: Grid, distinct: Codes) -> Spellings:
    digits, exact = grid.texts.take(distinct), grid.exact[distinct]
    units = pa.repeat("", len(digits))
    dressed = ~matches(digits, r"^-?[\d.,]*$")
    if dressed.any():
        exact = exact | matches(digits, f"٫|{_PERSIAN_SLASH}")
        bare, unit = _undressed(digits.filter(dressed))
        digits, units = pc.replace_with_mask(digits, dressed, bare), pc.replace_with_mask(units, dressed, unit)
    return Spellings(digits, units, matches(digits, _WITH_POINT), matches(digits, _WITH_COMMA), exact)


def _undressed(texts: pa.Array) -> tuple[pa.Array, pa.Array]:
    texts = pc.replace_substring_regex(pc.utf8_normalize(texts, "NFKC"), _PERSIAN_SLASH, r"\1.\2")
    texts = pc.replace_substring_regex(with_ascii_digits(texts), _NO_CENTS, r"\1\2")
    for character, plain in _PLAIN_CHARACTERS.items():
        texts = pc.replace_substring(texts, character, plain)
    opening, before, sign, digits, after, closing = (
        part.fill_null("") for part in pc.extract_regex(texts, _DRESSED).flatten()
    )
    negative = matches(pc.binary_join_element_wise(opening, sign, closing, ""), "[-()]")
    signed = pc.if_else(negative, pc.binary_join_element_wise("-", digits, ""), digits)
    return signed, pc.utf8_lower(pc.binary_join_element_wise(before, after, ""))


def values_of(digits: pa.Array, valid: Mask, with_comma: Mask) -> Vector:
    values = np.full(len(digits), np.nan)
    for chosen, thousands, decimal in ((valid & with_comma, ".", ","), (valid & ~with_comma, ",", ".")):
        texts = digits.filter(chosen)
        for mark, plain in ((thousands, ""), (" ", ""), ("'", ""), (decimal, ".")):
            texts = pc.replace_substring(texts, mark, plain)
        values[chosen] = texts.cast(pa.float64()).to_numpy()
    return values + 0.0  # No negative zero.
