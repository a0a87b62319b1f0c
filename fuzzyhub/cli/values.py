"""Turns the text of a flag into its value."""

import csv
import math
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import Any

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.rates import Rate
from fuzzyhub.core.choices.settings import Pair, alpha_grid, even_steps
from fuzzyhub.solve.whatif.sweeps import MOST_CASES

_LONGEST_LABEL = 200


def label(text: str) -> str:
    """A name, a title or a unit, which documents must be able to show."""
    if len(text) > _LONGEST_LABEL:
        raise ArgumentTypeError(f"it has {len(text):,} characters. Keep it to {_LONGEST_LABEL}")
    try:
        text.encode()
    except UnicodeEncodeError:
        raise ArgumentTypeError(f'"{text}" is not UTF-8 text. Check the encoding of your terminal or script') from None
    return text


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        raise ArgumentTypeError(f'"{text}" is not a number') from None
    if not math.isfinite(value):
        raise ArgumentTypeError(f'"{text}" is not a finite number')
    return value


def hub_count(text: str) -> float | str:
    return text if text == "auto" else number(text)


def numbers(text: str) -> tuple[float, ...]:
    return tuple(map(number, text.split(",")))


def pair(text: str) -> Pair:
    parts = text.split(",")
    if len(parts) != 2:
        raise ArgumentTypeError(f'"{text}" is not two numbers with a comma between them')
    return number(parts[0]), number(parts[1])


def spread(text: str) -> Pair:
    """BELOW,ABOVE, or one share for both."""
    return pair(text if "," in text else f"{text},{text}")


def levels(text: str) -> tuple[float, ...]:
    """FIRST:LAST:STEP, or levels between commas."""
    if ":" not in text:
        return numbers(text)
    if text.count(":") != 2:
        raise ArgumentTypeError(f'"{text}" is not FIRST:LAST:STEP')
    try:
        return alpha_grid(*map(number, text.split(":")))
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None


def value_range(text: str, default_step: float | None) -> tuple[float, ...]:
    """FIRST:LAST or FIRST:LAST:STEP, with both ends included."""
    if default_step is None and text.count(":") == 1:
        raise ArgumentTypeError(f'"{text}" needs a step: FIRST:LAST:STEP')
    first, last, step = (
        [*map(number, text.split(":")), default_step or 0][:3] if 1 <= text.count(":") <= 2 else (0, 0, 0)
    )
    if not (first <= last and step > 0 and (last - first) / step < MOST_CASES):
        raise ArgumentTypeError(f'"{text}" is not FIRST:LAST[:STEP], running upwards in at most {MOST_CASES} steps')
    return even_steps(first, last, step)


def sites(text: str) -> tuple[str, ...]:
    """Ids or names between commas. One that holds a comma goes in double quotes."""
    return tuple(
        site.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for site in row if site.strip()
    )


def site_and_text(text: str) -> tuple[str, str]:
    site, _, value = text.rpartition("=")
    if not site or not value:
        raise ArgumentTypeError(f'"{text}" is not SITE=VALUE')
    return site.strip(), value.strip()


def site_entry(parse: Callable[[str], Any], text: str) -> tuple[str, Any]:
    site, value = site_and_text(text)
    return site, parse(value)


def lane_flow(text: str) -> tuple[str, str, float]:
    """ORIGIN,DESTINATION=FLOW, or CUSTOMER=FLOW for pooled demand."""
    lane, flow = site_entry(number, text)
    if len(ends := sites(lane)) not in (1, 2):
        raise ArgumentTypeError(f'"{text}" is not ORIGIN,DESTINATION=FLOW')
    return ends[0] if len(ends) == 2 else "", ends[-1], flow


def rate(text: str) -> Rate:
    """COST for each unit and km, or a truck's COST,SIZE[,FILL]."""
    if len(parts := numbers(text)) > 3:
        raise ArgumentTypeError(f'"{text}" is not COST[,SIZE[,FILL]]')
    try:
        return Rate(*parts)
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None
