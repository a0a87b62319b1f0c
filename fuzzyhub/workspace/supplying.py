"""The settings that follow from what the files say of plants and of hub sizes."""

from dataclasses import replace

import numpy as np

from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.choices.supply import HubSize
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.periods import periods_covered

# Such a solve is soon this near to its bound, and then spends all its time on the rest.
_GAP = 0.005


def has_plant_figures(dataset: Dataset) -> bool:
    sites = dataset.sites
    columns = [values for values in (sites.capacities, sites.unit_costs, sites.opening_costs) if values is not None]
    return any(not np.isnan(values[dataset.plant_sites]).all() for values in columns)


def with_supply(settings: Settings, dataset: Dataset) -> Settings:
    """With the plants' figures and the listed sizes in use, each for the period that its header names."""
    sites = dataset.sites
    if has_plant_figures(dataset):
        stated = {"capacity_periods": "capacities", "opening_cost_periods": "opening_costs"}
        periods = {name: sites.periods_covered(column) for name, column in stated.items() if column in sites.per}
        settings = replace(settings, plants_from_sites=True, **periods)  # type: ignore[arg-type]
    if dataset.sizes and dataset.plants is not None:

        def converted(figure: float, own_period: str, periods: float) -> float:
            return figure * periods / (periods_covered(own_period, sites.per.get("flows", "")) or periods)

        sizes = tuple(
            HubSize(
                converted(size.capacity, size.capacity_per, settings.capacity_periods),
                converted(size.cost, size.cost_per, settings.opening_cost_periods),
                size.one_off,
            )
            for size in dataset.sizes
        )
        settings = replace(settings, hub_sizes=sizes, capacity=None, hubs="auto" if sizes[0].cost else settings.hubs)
    is_supplied = settings.plants_from_sites or settings.hub_sizes or dataset.products
    return replace(settings, gap=_GAP) if is_supplied else settings
