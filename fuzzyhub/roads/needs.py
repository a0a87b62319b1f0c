"""Which distances a question needs. A large case has only those to and from its possible hubs measured."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.roads import require_degrees
from fuzzyhub.core.data.sites import site_mask
from fuzzyhub.core.model.problem import hub_candidates, scenario_data
from fuzzyhub.core.studies.study import Study
from fuzzyhub.fitting.tariffs import with_fits
from fuzzyhub.roads.measuring import measured

# Up to so many sites, or origins, each of them is measured. One takes about a hundredth of a second.
ALL_UP_TO = 400


def with_roads(dataset: Dataset, settings: Settings, other_hubs: Sequence[str] = ()) -> Dataset:
    """The dataset with all the distances by road that these settings need. Those that it has already stay."""
    if not settings.roads:
        return dataset
    require_degrees(dataset.sites)
    data = scenario_data(dataset, settings)
    wanted = np.ones(len(data.sites), dtype=bool)
    if len(data.sites) > ALL_UP_TO:
        wanted = _possible_hubs_and_origins(data, settings) | site_mask(data.sites, other_hubs, "Hubs")
    # Newer data with other sites has no results to keep, and may have thousands of new places.
    is_for_these_sites = data.roads and (data.roads.places_of(dataset.unedited.sites) >= 0).all()
    roads = measured(data.sites, np.flatnonzero(wanted), data.roads if is_for_these_sites else None)
    return dataset if roads is data.roads else with_fits(dataset.unedited.labelled(roads=roads))


def study_with_roads(study: Study) -> Study:
    """The same for every scenario and result of a study."""
    dataset = study.dataset
    for scenario in study.scenarios:
        solved = [one.problem.settings for one in (scenario.solution, scenario.reassigned) if one]
        for settings in (*solved, scenario.settings):
            with suppress(InputError):  # Settings that do not fit the data are reported where they are solved.
                dataset = with_roads(dataset, settings, scenario.today.hubs)
    return study if dataset is study.dataset else replace(study, dataset=dataset)


def _possible_hubs_and_origins(data: Dataset, settings: Settings) -> Mask:
    wanted = site_mask(data.sites, settings.added_sites, "Added sites")
    wanted[hub_candidates(data, settings)] = wanted[data.plant_sites] = True
    if data.sites.hubs_today is not None:
        wanted |= data.sites.hubs_today
    if data.plants is None and len(data.lanes.senders) <= ALL_UP_TO:
        wanted[data.lanes.senders] = True
    return wanted
