"""One spelling for each value that a planner gives, so that equal choices compare, cache and store alike."""

import math
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any, get_args

from fuzzyhub.core.base.errors import InputError

Pair = tuple[float, float]


def site_list(sites: str | Sequence[str]) -> tuple[str, ...]:
    """Site ids without repeats. A lone string is one id, not a sequence of letters."""
    return (sites,) if isinstance(sites, str) else tuple(dict.fromkeys(map(str, sites)))


def finite_number(value: object, label: str) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"The {label} must be a finite number, not {value!r}.")
    return float(value)


def number_pair(value: Any, label: str) -> Pair | None:
    """One number stands for both."""
    if value is None:
        return None
    values = (value, value) if isinstance(value, Real | str) else tuple(value)
    if len(values) != 2:
        raise InputError(f"The {label} needs two numbers, not {len(values)}.")
    return finite_number(values[0], label), finite_number(values[1], label)


def choice_faults(label: str, value: str, choices: object) -> Iterator[str]:
    if value not in get_args(choices):
        yield f'The {label} "{value}" is unknown. Use {", ".join(get_args(choices))}.'
