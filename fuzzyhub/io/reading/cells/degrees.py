"""Latitudes and longitudes as people write them."""

import math
import re

from fuzzyhub.io.reading.names import name_key

_NUMBER = r"\d+(?:\.\d*)?"
_DEGREES = re.compile(
    rf"([nsew]?) ?([-+]?)((?:{_NUMBER}|\.\d+)(?:e[-+]?\d+)?) ?"
    rf"""(?:[°: ] ?(?:({_NUMBER}) ?['′:]? ?(?:({_NUMBER}) ?(?:"|''|′′)?)?)?)? ?([nsew]?)"""
)
_MARKS = str.maketrans(",٫−º˚”″", '..-°°""')
_LAT_LON = re.compile(r"\(?([-+]?\d{1,3}\.\d+) ?[,;] ?([-+]?\d{1,3}\.\d+)\)?")
_WELL_KNOWN_TEXT = re.compile(r"point ?\((\S+) (\S+)\)", re.IGNORECASE)


def degrees(text: str, hemispheres: str) -> float:
    """Decimal degrees from 35.69, 35,69, 35.69° N or 35°41′24″N, or else NaN. No coordinate has a thousands mark.

    `hemispheres` are the letters that suit the axis. O is not among them: it is east in German and west in Spanish.
    """
    found = _DEGREES.fullmatch(name_key(text.translate(_MARKS)).lstrip("'"))
    if not found:
        return math.nan
    before, sign, whole, minutes, seconds, after = found.groups(default="0")
    if not set(before + after) <= set(hemispheres) or max(float(minutes), float(seconds)) > 60:
        return math.nan
    value = float(whole) + float(minutes) / 60 + float(seconds) / 3600
    return -value if sign == "-" or {before, after} & {"s", "w"} else value


def split_point(text: str) -> tuple[str, str]:
    """The longitude and the latitude in "45.75, 4.85" or "POINT (4.85 45.75)"."""
    if found := _LAT_LON.fullmatch(text):
        return found[2], found[1]
    found = _WELL_KNOWN_TEXT.fullmatch(text)
    return (found[1], found[2]) if found else ("", "")


def is_point(text: str) -> bool:
    return all(split_point(text))
