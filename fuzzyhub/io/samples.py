"""The samples that ship with FuzzyHub."""

import tomllib

from fuzzyhub.core.errors import InputError, did_you_mean
from fuzzyhub.core.settings import Preferences, Settings
from fuzzyhub.core.study import Scenario, Study, Units
from fuzzyhub.io.reading import ReadOptions, read_dataset
from fuzzyhub.resources import SAMPLE_FOLDER

_NAMES = ("iran-dairy", "us-flights", "six-sites")


def sample_names() -> tuple[str, ...]:
    """The names that `load_sample` takes. The first is the one to show a new user."""
    return _NAMES


def load_sample(name: str) -> Study:
    """A study of one unsolved scenario, with the sample's own settings, goal and units."""
    if name not in _NAMES:
        raise InputError(f'There is no sample named "{name}".{did_you_mean(name, _NAMES)} Use {", ".join(_NAMES)}.')
    folder = SAMPLE_FOLDER / name
    about = tomllib.loads((folder / "sample.toml").read_text(encoding="utf-8"))
    costs = None if "rate" in about else folder / "costs.csv"
    dataset = read_dataset(folder / "flows.csv", costs, folder / "sites.csv", ReadOptions(rate=about.get("rate")))
    scenario = Scenario(settings=Settings(**about["settings"]), preferences=Preferences(**about["preferences"]))
    return Study(dataset.labelled(name=about["name"], source=about["source"]), (scenario,), Units(**about["units"]))
