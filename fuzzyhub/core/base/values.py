"""One spelling for each value that a planner gives, so that equal choices compare, cache and store alike."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from fuzzyhub.core.base.errors import InputError

Pair = tuple[float, float]

# Far more than the rounding of a few sums and products, and far less than anything that is typed.
_ROUNDING = 1e-12


def site_list(sites: str | Sequence[str]) -> tuple[str, ...]:
    """Site ids without repeats. A lone string is one id, not a sequence of letters."""
    return (sites,) if isinstance(sites, str) else tuple(dict.fromkeys(map(str, sites)))


def finite_number(value: object, label: str) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"The {label} must be a finite number, not {value!r}.")
    return float(value)


def number_pair(value: Any, label: str) -> Pair:
    """One number stands for both."""
    values = (value, value) if isinstance(value, Real | str) else tuple(value)
    if len(values) != 2:
        raise InputError(f"The {label} needs two numbers, not {len(values)}.")
    return finite_number(values[0], label), finite_number(values[1], label)


def is_about(value: float, other: float) -> bool:
    """Whether two numbers differ by rounding at most."""
    return math.isclose(value, other, rel_tol=_ROUNDING, abs_tol=_ROUNDING)


def snapped(value: float, low: float = -math.inf, high: float = math.inf) -> float:
    """The limit, if the value passes it by rounding alone, as 0.1 * 3 passes 0.3. Any other value stays."""
    nearest = float(min(max(value, low), high))
    return nearest if is_about(value, nearest) else value
