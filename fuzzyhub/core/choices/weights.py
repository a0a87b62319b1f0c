"""Rank weights λ: how much each collection cost counts, from the smallest to the largest."""

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import InputError, did_you_mean
from fuzzyhub.core.base.values import snapped

# Each preset with the arguments that follow its colon.
PRESETS = {
    "median": (),
    "center": (),
    "k-centrum": ("K",),
    "anti-k-centrum": ("K",),
    "trimmed": ("A", "B"),
    "centdian": ("G",),
    "linear": (),
}


def rank_weights(spec: str, site_count: int) -> Vector:
    """λ[1..n] for a preset such as `k-centrum:10`, or for n numbers in [0, 1] between commas."""
    name, _, arguments = spec.strip().lower().partition(":")
    name = name.strip()
    if name[:1].isalpha():
        return _preset(spec, name, arguments, site_count)
    weights = np.array([snapped(weight, 0, 1) for weight in _numbers(spec, spec)])
    if len(weights) != site_count:
        raise InputError(f"The rank weights (λ) list {len(weights)} numbers, but there are {site_count} sites.")
    for rank in np.flatnonzero(~((weights >= 0) & (weights <= 1))):
        raise InputError(f"Rank weight (λ) number {rank + 1} is {weights[rank]:g}. Each must be from 0 to 1.")
    return weights


def weights_notice(weights: Vector, hub_count: int) -> str | None:
    """A warning when λ weights only the p smallest collection costs, which are the hubs' own zeros."""
    if weights[hub_count:].any() or hub_count >= len(weights):
        return None
    return (
        f"The rank weights (λ) count only the {hub_count} smallest collection costs, which are the hubs' own "
        "zeros, so the way to the first hub is treated as free."
    )


def _preset(spec: str, name: str, arguments: str, count: int) -> Vector:
    if name not in PRESETS:
        raise InputError(
            f'The rank weights (λ) "{spec}" are unknown.{did_you_mean(name, PRESETS)} '
            f"Use {', '.join(map(_usage, PRESETS))}, or one number for each site."
        )
    values = _numbers(spec, arguments) if arguments.strip() else []
    if name == "centdian":
        values = [snapped(share, 0, 1) for share in values]
    if len(values) != len(PRESETS[name]):
        raise InputError(f'The rank weights (λ) "{spec}" must be written as {_usage(name)}.')
    rank = np.arange(1, count + 1)
    match name, values:
        case "median", _:
            return np.ones(count)
        case "center", _:
            return (rank == count).astype(float)
        case "linear", _:
            return rank / count
        case "centdian", [share] if 0 <= share <= 1:
            return np.where(rank == count, 1.0, share)
        case "k-centrum", [k] if k.is_integer() and 1 <= k <= count:
            return (rank > count - k).astype(float)
        case "anti-k-centrum", [k] if k.is_integer() and 1 <= k <= count:
            return (rank <= k).astype(float)
        case "trimmed", [a, b] if a.is_integer() and b.is_integer() and min(a, b) >= 0 and a + b <= count:
            return ((rank > a) & (rank <= count - b)).astype(float)
    rule = {
        "centdian": "G must be from 0 to 1",
        "trimmed": f"A and B must be whole numbers, at least 0, that add up to at most the {count} sites",
    }.get(name, f"K must be a whole number from 1 to {count}, the number of sites")
    raise InputError(f'In the rank weights (λ) "{spec}", {rule}.')


def _usage(name: str) -> str:
    return f"{name}:{','.join(PRESETS[name])}" if PRESETS[name] else name


def _numbers(spec: str, text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f'The rank weights (λ) "{spec}" need numbers between commas.') from None
