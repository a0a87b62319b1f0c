"""The `carrier` sample: an invented pallet carrier's two years among 40 real cities."""

import numpy as np
import pandas as pd

from sample_data.places import cities, km_among

CITIES = {
    "DE": "Berlin, Hamburg, Munich, Cologne, Frankfurt, Stuttgart, Leipzig, Hannover, Nuremberg, Dortmund, Bremen",
    "FR": "Paris, Lyon, Marseille, Lille, Strasbourg, Nantes, Bordeaux, Toulouse",
    "NL": "Amsterdam, Rotterdam",
    "BE": "Brussels, Antwerp",
    "CH": "Zürich",
    "IT": "Milan, Turin, Bologna, Verona",
    "AT": "Vienna, Linz",
    "CZ": "Prague, Brno",
    "PL": "Warsaw, Kraków, Poznań, Wrocław, Gdańsk, Łódź",
    "SK": "Bratislava",
    "HU": "Budapest",
}
EAST = ("CZ", "PL", "SK", "HU")
# Today's hubs, each with the pallets that it can handle in a year and its cost for a year.
HUBS_TODAY = {"Paris": (96_000, 720_000), "Cologne": (144_000, 780_000), "Munich": (168_000, 900_000)}
MONTHS = pd.period_range("2024-01", periods=24, freq="M")
SEASON = (0.86, 0.9, 1.0, 0.98, 1.0, 0.98, 0.93, 0.8, 1.05, 1.15, 1.3, 1.05)
GROWTH_IN_THE_EAST = 0.2
PALLETS_A_MONTH = 18_000
LANES_OF_A_DEPOT = 12


def tables() -> dict[str, pd.DataFrame]:
    """Each depot ships to some others, drawn by a gravity model. A month is a Poisson draw around season × growth."""
    random = np.random.default_rng(2024)
    sites = cities([(name, country) for country, names in CITIES.items() for name in names.split(", ")])
    size = sites.pop("population").to_numpy(dtype=float) ** 0.5
    pull = np.outer(size, size) / (km_among(sites) + 200)
    np.fill_diagonal(pull, 0)
    origins = np.repeat(np.arange(len(sites)), LANES_OF_A_DEPOT)
    drawn = [np.sort(random.choice(len(sites), LANES_OF_A_DEPOT, replace=False, p=row / row.sum())) for row in pull]
    destinations = np.concatenate(drawn)

    is_east = sites["country"].isin(EAST).to_numpy()
    years = np.arange(len(MONTHS))[:, None] / 12
    growth = (1 + GROWTH_IN_THE_EAST * (is_east[origins] | is_east[destinations])) ** years
    mood = random.lognormal(0, 0.07, (len(MONTHS), len(sites)))[:, origins]
    means = pull[origins, destinations] ** 0.8 * np.resize(SEASON, len(MONTHS))[:, None] * growth * mood
    pallets = random.poisson(means * PALLETS_A_MONTH * len(MONTHS) / means.sum())

    names = sites["id"].to_numpy()
    month, lane = np.nonzero(pallets)
    flows = {"month": MONTHS[month], "origin": names[origins[lane]], "destination": names[destinations[lane]]}
    today = pd.DataFrame(HUBS_TODAY, index=["capacity per year", "fixed cost per year"], dtype="Int64").T
    sites["current hub"] = np.where(sites["id"].isin(HUBS_TODAY), "yes", "")
    return {"sites": sites.join(today, on="id"), "flows": pd.DataFrame(flows | {"pallets": pallets[month, lane]})}
