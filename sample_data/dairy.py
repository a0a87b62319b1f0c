"""The `dairy-ledger` sample: a year of an invented French dairy's deliveries, with its plants, products and sizes."""

import numpy as np
import pandas as pd

from sample_data.places import cities, km_among, largest_cities

CUSTOMER_COUNT = 70
TONNES_A_MONTH = 2400
# Capacity in tonnes a year, and the cost of a tonne of each product that it makes.
PLANTS = {
    "Laval": (17_000, {"Milk": 480, "Yoghurt": 790, "Cheese": 4150}),
    "Rodez": (9_000, {"Milk": 495, "Cheese": 4100}),
    "Nancy": (12_000, {"Milk": 490, "Yoghurt": 780}),
}
# Capacity in tonnes a year, and fixed cost a year.
DEPOTS = {
    "Rennes": (8_000, 260_000),
    "Paris": (13_000, 520_000),
    "Lyon": (12_000, 330_000),
    "Bordeaux": (6_000, 240_000),
}
CANDIDATES = (
    "Amiens, Reims, Orléans, Le Mans, Poitiers, Dijon, Colmar, Toulouse, Nîmes, Avignon, Clermont-Ferrand, Lille"
)
SIZES = [("Small", 3_000, 90_000), ("Medium", 6_000, 145_000), ("Large", 12_000, 235_000)]
SHARES = {"Milk": 0.55, "Yoghurt": 0.3, "Cheese": 0.15}
_DELIVERIES_A_MONTH = 5
_SEASON = 1 + 0.12 * np.cos((np.arange(12) - 6) * np.pi / 6)


def tables() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(11)
    customers = largest_cities("FR", CUSTOMER_COUNT, km_apart=45, left_out=())
    customers = customers[customers["lon"].between(-5, 8) & customers["lat"].between(42, 52)].assign(type="customer")
    plants = _named(list(PLANTS), "dairy", "plant").assign(capacity=[capacity for capacity, _ in PLANTS.values()])
    depots = _named(list(DEPOTS), "depot", "current depot")
    depots["capacity"], depots["fixed"] = zip(*DEPOTS.values(), strict=True)
    candidates = _named(CANDIDATES.split(", "), "site", "candidate")
    candidates["fixed"] = 10_000 * random.integers(2, 6, len(candidates))
    sites = pd.concat([plants, depots, candidates, customers]).astype({"capacity": "Int64", "fixed": "Int64"})
    headers = {"capacity": "capacity (t per year)", "fixed": "fixed cost per year"}
    makings = [(f"{plant} dairy", *made) for plant, (_, costs) in PLANTS.items() for made in costs.items()]
    return {
        "sites": sites[["id", "lat", "lon", "type", *headers]].rename(columns=headers),
        "flows": _deliveries(depots, customers, random),
        "products": pd.DataFrame(makings, columns=["plant", "product", "unit_cost"]),
        "sizes": pd.DataFrame(SIZES, columns=["size", *headers.values()]),
    }


def _deliveries(depots: pd.DataFrame, customers: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """One customer in six is served from its second nearest depot, as habit has it."""
    km = 1.25 * km_among(pd.concat([depots, customers]))[: len(depots), len(depots) :]
    depot_of = np.take_along_axis(km.argsort(axis=0), 1 * (random.random((1, len(customers))) < 1 / 6), axis=0)[0]
    size = customers["population"].to_numpy() ** 0.5
    month, customer, turn = np.indices((12, len(customers), _DELIVERIES_A_MONTH)).reshape(3, -1)
    usual = TONNES_A_MONTH / _DELIVERIES_A_MONTH * (size / size.sum())[customer] * _SEASON[month]
    tonnes = (usual * random.lognormal(-0.045, 0.3, len(usual))).round(2)
    charges = np.maximum(45, (28 + 0.33 * km[depot_of[customer], customer]) * tonnes**0.8)
    deliveries = {
        "date": [f"2025-{1 + one:02}-{2 + 6 * day:02}" for one, day in zip(month, turn, strict=True)],
        "from": depots["id"].to_numpy()[depot_of[customer]],
        "to": customers["id"].to_numpy()[customer],
        "product": random.choice(list(SHARES), len(tonnes), p=list(SHARES.values())),
        "weight (t)": tonnes,
        "freight cost (EUR)": (charges * random.lognormal(0, 0.08, len(tonnes))).round(2),
    }
    return pd.DataFrame(deliveries).sort_values("date", kind="stable")


def _named(places: list[str], suffix: str, role: str) -> pd.DataFrame:
    found = cities([(place, "FR") for place in places])
    return found.assign(id=found["id"] + f" {suffix}", type=role)
