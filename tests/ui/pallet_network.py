"""An illustrative pallet network: 45 depots in England and Wales, and four weeks of what they trunk each night."""

import numpy as np
import pandas as pd

DEPOTS = 45
# Latitude and longitude, south and north, of the band in which the depots lie.
_SOUTH, _NORTH = np.array([(51.1, -2.9), (51.3, 0.6)]), np.array([(53.9, -2.7), (53.8, -0.6)])


def pallet_files(folder):
    """The consignments and the depots, of which the most central is today's one hub. Nothing moves at weekends."""
    random = np.random.default_rng(0)
    north, east = random.random((2, DEPOTS, 1))
    places = (1 - north) * ((1 - east) * _SOUTH[0] + east * _SOUTH[1]) + north * (
        (1 - east) * _NORTH[0] + east * _NORTH[1]
    )
    names, sizes = [f"Depot {number + 1}" for number in range(DEPOTS)], random.lognormal(0, 0.4, DEPOTS)
    is_hub = np.arange(DEPOTS) == np.hypot(*(places - places.mean(axis=0)).T).argmin()
    depots = {"Depot": names, "Latitude": places[:, 0].round(3), "Longitude": places[:, 1].round(3)}
    pd.DataFrame(depots | {"Current hub": np.where(is_hub, "yes", "no")}).to_csv(folder / "depots.csv", index=False)
    usual, rows = 1.8 * np.outer(sizes, sizes) * ~np.eye(DEPOTS, dtype=bool), []
    for night in pd.bdate_range("2026-03-02", periods=20):
        pallets = random.poisson(usual * random.uniform(0.85, 1.15))
        rows += [(f"{night:%Y-%m-%d}", names[a], names[b], pallets[a, b]) for a, b in np.argwhere(pallets)]
    pd.DataFrame(rows, columns=["Date", "From", "To", "Pallets"]).to_csv(folder / "consignments.csv", index=False)
    return folder / "consignments.csv", folder / "depots.csv"
