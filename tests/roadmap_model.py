"""A roadmap by a dynamic programme over every set of hubs, written from the method alone, and seeded cases."""

from dataclasses import replace
from math import inf

import numpy as np

from fuzzyhub import Outlook
from tests.change_cases import one_off, today_of, with_start


def with_outlook(seed, dataset, settings, alpha=None):
    """Each rule is in about half of the cases."""
    dataset, settings = with_start(seed, dataset, settings, dataset.flows.sum() * np.median(dataset.costs) / 6)
    random, today = np.random.default_rng([seed, 25]), settings.starting_point.hubs
    receivers = [dataset.sites.ids[site] for site in np.flatnonzero(dataset.flows.sum(axis=0))]
    staying = [site for site in today if site not in settings.closed][: random.integers(2)]
    new = [site for site in dataset.sites.ids if site not in (*today, *settings.open)][: random.integers(3)]
    outlook = Outlook(
        growth=[("*", random.choice([0, -0.1, 0.1])), (receivers[-1:], random.choice([0, -0.5, 0.8]))],
        alpha=alpha,
        max_changes=[None, None, 1, 2, 3][random.integers(5)],
        keep_until=dict.fromkeys(staying, int(random.integers(1, 4))),
        not_before=dict.fromkeys(new, int(random.integers(1, 4))),
        tail_years=random.choice([0, 3]),
        growth_doubt=0,
    )
    return dataset, replace(settings, horizon=2 + seed % 3), outlook


def grown(model, outlook, ids, year):
    """A lane grows once for each entry that names one of its ends."""

    def factor(lane):
        total = 1.0
        for sites, rate, _ in outlook.growth:
            if sites == ("*",) or any(isinstance(end, int) and ids[end] in sites for end in lane):
                total *= (1 + rate) ** (year - 1)
        return total

    lanes = {lane: (first * factor(lane), rest * factor(lane)) for lane, (first, rest) in model.lanes.items()}
    return replace(model, lanes=lanes)


def weight(settings, outlook, year):
    last = year + outlook.tail_years * (year == settings.horizon)
    return settings.starting_point.periods_per_year * sum((1 + settings.discount) ** -t for t in range(year, last + 1))


def least_present_cost(model, dataset, settings, outlook):
    ids, most = dataset.sites.ids, inf if outlook.max_changes is None else outlook.max_changes
    reached = {frozenset(today_of(dataset, settings)): 0.0}
    for year in range(1, settings.horizon + 1):
        kept = {ids.index(site) for site, last in outlook.keep_until.items() if year <= last}
        late = {ids.index(site) for site, first in outlook.not_before.items() if year < first}
        running = {frozenset(hubs): value for hubs, value in grown(model, outlook, ids, year).optima().items()}
        reached = {
            hubs: weight(settings, outlook, year) * value
            + min(
                (
                    total + one_off(dataset, settings, before, hubs) / (1 + settings.discount) ** (year - 1)
                    for before, total in reached.items()
                    if len(before ^ hubs) <= most
                ),
                default=inf,
            )
            for hubs, value in running.items()
            if kept <= hubs and not late & hubs
        }
    return min(reached.values(), default=inf)
