"""`--save`, which adds to a study file and loses nothing that is in it."""

import os
import sys
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from fuzzyhub.cli.running import check_folder
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.studies.converting import with_units
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.io.atomic import locked, write_atomically
from fuzzyhub.io.study.archive import load_study, save_study
from fuzzyhub.roads.needs import study_with_roads


def check_save(path: str | None, study: Study, new_name: str | None = None) -> None:
    """Refuse before the work what could not be saved after it. `new_name` is that of a scenario to be added."""
    check_folder(path)
    if path and (stored := _stored(Path(path))) and new_name and _would_lose_scenarios(stored, study, new_name):
        raise InputError(
            f'{path} holds a study of other data, so the scenario "{new_name}" cannot be added to it. '
            "Save to another file."
        )


def save(path: str | None, study: Study, scenario: Scenario | None = None, **changes: Any) -> None:
    """Put a command's work into the file: one scenario, and `changes` to the study's other fields.

    The file is read again under a lock, since another command may have saved to it meanwhile.
    """
    if not path:
        return
    file = Path(path)
    with locked(Path(os.path.realpath(file))):
        stored = _stored(file)
        if stored and stored.dataset.fingerprint == study.dataset.fingerprint:
            study = _joined(stored, study)
        elif stored and _would_lose_scenarios(stored, study, scenario.name if scenario else ""):
            _keep_a_copy(file)
        study = replace(study, **changes)
        save_study(study.with_scenario(scenario) if scenario else study, file)


def _stored(file: Path) -> Study | None:
    if not file.exists() or (file.is_file() and not file.stat().st_size):
        return None
    if not file.is_file():
        raise InputError(f"{file} is not a plain file, so a study cannot be saved to it.")
    try:
        return load_study(file)
    except InputError as error:
        raise InputError(
            f"{file} exists, and does not open as a study, so --save leaves it alone. Save to another file."
        ) from error


def _would_lose_scenarios(stored: Study, study: Study, replaced: str) -> bool:
    is_other_data = stored.dataset.fingerprint != study.dataset.fingerprint
    return is_other_data and any(one.name != replaced for one in stored.scenarios)


def _joined(stored: Study, study: Study) -> Study:
    """The stored scenarios and look, and any scenario that they lack, with the labels that this command has."""
    labels = {name: label for name, label in vars(study.units).items() if label}
    if "period" in labels:
        labels["per_year"] = study.units.per_year
    stored = with_units(stored, replace(stored.units, **labels), as_label=True)
    names = {one.name for one in stored.scenarios}
    others = [one for one in study.scenarios if one.name not in names]
    return study_with_roads(replace(stored, dataset=study.dataset, scenarios=(*stored.scenarios, *others)))


def _keep_a_copy(file: Path) -> None:
    copies = (file.with_name(f"{file.stem}.{number}{file.suffix}") for number in count(1))
    copy = next(one for one in copies if not one.exists())
    write_atomically(copy, file.read_bytes(), private=True)
    print(f"Notice: {file} held scenarios for other data. They are now in {copy}.", file=sys.stderr)
