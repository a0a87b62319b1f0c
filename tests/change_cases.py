"""Today's hubs and one-off costs for the seeded small cases, and what they add to an enumeration's sets of hubs."""

from dataclasses import replace

import numpy as np

from fuzzyhub import Dataset, StartingPoint


def with_start(seed, dataset, settings, size_of_a_bill):
    """Some one-off costs are far above a hub's fixed cost, and some sites leave theirs blank."""
    random, ids = np.random.default_rng([seed, 14]), dataset.sites.ids

    def column():
        return np.where(random.random(len(ids)) < 0.7, size_of_a_bill * random.uniform(0, 2, len(ids)), np.nan)

    sites = replace(dataset.sites, costs_to_open=column(), costs_to_close=column())
    dataset = Dataset(sites, dataset.lanes, dataset.unit_costs, plants=dataset.plants)
    today = random.choice(ids, random.integers(len(ids) + 1), replace=False).tolist()
    costs = (size_of_a_bill * random.choice([0, 0.3, 2], 2)).tolist()
    start = StartingPoint(today, *costs, bool(random.random() < 0.6), random.choice([1, 4]).item())
    years, rate = int(random.integers(1, 5)), random.choice([0, 0.08, 0.3]).item()
    return dataset, replace(settings, starting_point=start, horizon=years, discount=rate)


def today_of(dataset, settings):
    return {dataset.sites.ids.index(hub) for hub in settings.starting_point.hubs}


def one_off(dataset, settings, before, after):
    start, sites, total = settings.starting_point, dataset.sites, 0.0
    for site in set(before) ^ set(after):
        own, usual = (
            (sites.costs_to_open, start.cost_to_open)
            if site in after
            else (
                sites.costs_to_close,
                start.cost_to_close,
            )
        )
        total += own[site] if start.costs_from_sites and not np.isnan(own[site]) else usual
    return total


def with_one_off_costs(optima, dataset, settings):
    """The objective of each set of hubs that keeps the most for changes."""
    today, most = today_of(dataset, settings), settings.max_changes
    allowed = {hubs: value for hubs, value in optima.items() if most is None or len(today ^ set(hubs)) <= most}
    if settings.horizon is None:
        return allowed
    annuity = sum((1 + settings.discount) ** -year for year in range(1, settings.horizon + 1))
    periods = settings.starting_point.periods_per_year * annuity
    return {hubs: value + one_off(dataset, settings, today, hubs) / periods for hubs, value in allowed.items()}
