"""The cases of an experiment, which sweeps several settings at once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from itertools import product
from math import prod
from typing import Any, get_args

from fuzzyhub.core.base.errors import InputError, did_you_mean
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.choices.weights import rank_weights
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import scenario_data
from fuzzyhub.core.whatif.variations import Parameter, SweepCase, swept_changes

MOST_COMBINATIONS = 1000
_WAYS_TO_WEIGH = ("weights", "k", "fairness")


@dataclass(frozen=True)
class Combination:
    """One value for each setting that is varied, and what a solve made of them."""

    values: Mapping[str, Any]
    case: SweepCase


def combinations(grid: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    """The last setting varies fastest."""
    if not isinstance(grid, Mapping) or not grid:
        raise InputError('Give each setting with its values, as in {"hubs": [2, 3], "weights": ["median", "center"]}.')
    known = [*(field.name for field in fields(Settings) if field.name != "time_limit"), *get_args(Parameter)]
    lists = {}
    for name, values in grid.items():
        if name not in known:
            raise InputError(f'"{name}" is not a setting that can be varied.{did_you_mean(str(name), known)}')
        lists[name] = list(values) if isinstance(values, Iterable) and not isinstance(values, str | Mapping) else []
        if not lists[name]:
            raise InputError(f'Give "{name}" a list of one or more values, not {values!r}.')
    if len(ways := [name for name in _WAYS_TO_WEIGH if name in grid]) > 1:
        raise InputError(f"Vary only one of {' and '.join(ways)}: each sets the rank weights (λ).")
    if (count := prod(map(len, lists.values()))) > MOST_COMBINATIONS:
        raise InputError(f"These values make {count:,} cases, and the limit is {MOST_COMBINATIONS:,}.")
    return [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]


def settings_of_cases(dataset: Dataset, settings: Settings, cases: list[dict[str, Any]]) -> list[Settings | InputError]:
    """Each case's settings, or why its values clash."""
    varied = [_checked(dataset, settings, values) for values in cases]
    _refuse_useless_values(cases, varied)
    return varied


def _checked(dataset: Dataset, settings: Settings, values: Mapping[str, Any]) -> Settings | InputError:
    changes: dict[str, Any] = {}
    try:
        for name, value in values.items():
            changes |= swept_changes(settings, name, value)
        varied = replace(settings, **changes)
        rank_weights(varied.weights, len(scenario_data(dataset, varied).sites))
    except InputError as error:
        return error
    return varied


def _refuse_useless_values(cases: list[dict[str, Any]], varied: list[Settings | InputError]) -> None:
    """A value that is refused in every combination is a mistake, which should not cost a long run."""
    pairs = list(zip(cases, varied, strict=True))
    used = {(name, repr(value)) for values, own in pairs if isinstance(own, Settings) for name, value in values.items()}
    for values, own in pairs:
        if isinstance(own, InputError) and any((name, repr(value)) not in used for name, value in values.items()):
            raise own
