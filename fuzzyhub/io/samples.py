"""The samples that ship with FuzzyHub."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from fuzzyhub.core.base.errors import InputError, did_you_mean
from fuzzyhub.core.choices.settings import Preferences, Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.io.reading import ReadOptions, read_dataset
from fuzzyhub.io.study.archive import SUFFIX, load_study
from fuzzyhub.resources import SAMPLE_FOLDER

_NAMES = ("carrier-trucks", "carrier", "dairy-ledger", "manufacturer", "iran-dairy", "us-flights", "six-sites")


def sample_names() -> tuple[str, ...]:
    """The names that `load_sample` takes. The first is the one to show a new user."""
    return _NAMES


def load_sample(name: str) -> Study:
    """A study of one unsolved scenario, with the sample's own settings, goal, units and today's hubs.

    `name` is "carrier-trucks", "carrier", "dairy-ledger", "manufacturer", "iran-dairy", "us-flights" or "six-sites".
    """
    if name not in _NAMES:
        raise InputError(f'There is no sample named "{name}".{did_you_mean(name, _NAMES)} Use {", ".join(_NAMES)}.')
    about = _about(name)
    folder = SAMPLE_FOLDER / about.get("files", name)
    costs = folder / "costs.csv" if (folder / "costs.csv").exists() else None
    sites = [path for name in ("sites", "products", "sizes") if (path := folder / f"{name}.csv").exists()]
    dataset = read_dataset(folder / "flows.csv", costs, sites, ReadOptions(**about.get("reading", {})))
    preferences, today = Preferences(**about["preferences"]), Baseline(about.get("today", ()))
    scenario = Scenario(settings=Settings(**about["settings"]), preferences=preferences, today=today)
    if preferences.rates:
        scenario = scenario.with_rates(dataset, preferences.rates)
    return Study(dataset.labelled(name=about["name"], source=about["source"]), (scenario,), Units(**about["units"]))


def sample_label(name: str) -> tuple[str, str]:
    """Its title and its source, without reading its files."""
    return _about(name)["name"], _about(name)["source"]


def is_sample(dataset: Dataset) -> bool:
    return any(dataset.source == _about(name)["source"] for name in _NAMES)


def solved_sample_path(name: str) -> Path:
    return SAMPLE_FOLDER / name / f"solved{SUFFIX}"


def ready_sample(name: str) -> Study:
    """The sample with its result if that ships too, so that it can be shown before the solver is compiled."""
    return load_study(path) if name in _NAMES and (path := solved_sample_path(name)).exists() else load_sample(name)


@cache
def _about(name: str) -> dict[str, Any]:
    return tomllib.loads((SAMPLE_FOLDER / name / "sample.toml").read_text(encoding="utf-8"))
