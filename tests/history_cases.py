"""Small cases with a history, for the tests of this folder."""

import numpy as np

from fuzzyhub import Dataset, Lanes, Sites
from fuzzyhub.core.data.history_flows import history_flows
from fuzzyhub.core.data.lanes import History

SITES = Sites(
    tuple("ABCDEF"),
    coordinates=[(0, 0), (8, 3), (2, 9), (50, 4), (57, 0), (60, 11)],
    columns={"Country": ("DE", "DE", "DE", "PL", "PL", "CZ")},
)
COSTS = SITES.distances()


def months(count):
    return tuple(f"{2024 + month // 12}-{month % 12 + 1:02}" for month in range(count))


def random_periods(seed=0, count=6):
    """[period, origin, destination]: each site has its ups and downs, and many lanes are idle."""
    random = np.random.default_rng(seed)
    moods = random.uniform(0.2, 1.8, (count, 6))
    return random.poisson(3 * moods[:, :, None] * moods[:, None, :]) * (random.random((count, 6, 6)) < 0.7) * 1.0


def history_dataset(periods):
    origins, destinations = np.nonzero(periods.any(axis=0))
    history = History(months(len(periods)), "month", periods[:, origins, destinations])
    found = history_flows(history.flows, origins, destinations, (10, 90))
    corners = dict(zip(("low", "high"), found.feet, strict=True))
    return Dataset(SITES, Lanes(origins, destinations, found.likely, corners, history), COSTS)


PERIODS = random_periods()
DATA = history_dataset(PERIODS)
