"""Ledgers made from a known tariff, as files. Nothing here uses the package's own pricing."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fuzzyhub.io.reading import Source

TARIFF = {"a": 28.0, "b": 0.42, "e": 0.7, "minimum": 45.0}


def true_price(km, quantity):
    return np.maximum(TARIFF["minimum"], (TARIFF["a"] + TARIFF["b"] * km) * quantity ** TARIFF["e"])


@dataclass
class Made:
    """`km[depot, customer]`, and the `rows` with each one's depot and customer by position."""

    rows: pd.DataFrame
    places: pd.DataFrame
    km: np.ndarray
    depots: np.ndarray
    customers: np.ndarray

    @property
    def flows(self):
        return as_file(self.rows, "ledger.csv")

    @property
    def sites(self):
        return as_file(self.places, "sites.csv")

    def bills(self, price=true_price):
        """[depot, customer]: all the customer's shipments, each priced from that depot."""
        sizes, count = self.rows["Tonnes"].to_numpy(), self.km.shape[1]
        return np.array([np.bincount(self.customers, price(km[self.customers], sizes), count) for km in self.km])


def as_file(frame, name):
    return Source(name, frame.to_csv(index=False).encode())


def made_ledger(seed=0, shipments=3000, customers=40, depots=8, today=3, noise=0.1, slips=0.01, credits=0.005):
    """On a plane. Most shipments come from the nearest of today's depots, which are the first."""
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 800, (depots + customers, 2))
    km = np.hypot(*(points[:depots, None] - points[depots:]).T).T
    to = np.concatenate([np.arange(customers), rng.integers(customers, size=shipments - customers)])
    sent_by = np.where(rng.random(shipments) < 0.85, km[:today].argmin(axis=0)[to], rng.integers(today, size=shipments))
    sizes = (rng.lognormal(0, 0.6, customers)[to] * rng.lognormal(0, 0.8, shipments)).round(3) + 0.01
    charges = true_price(km[sent_by, to], sizes) * (1 + noise * rng.standard_normal(shipments))
    charges *= np.where(rng.random(shipments) < slips, 5, 1) * np.where(rng.random(shipments) < credits, -1, 1)
    ids = np.array([*(f"D{number}" for number in range(depots)), *(f"C{number}" for number in range(customers))])
    rows = {"From": ids[sent_by], "To": ids[depots + to], "Tonnes": sizes.round(3), "Freight cost": charges.round(2)}
    kinds = ["current depot"] * today + ["candidate"] * (depots - today) + ["customer"] * customers
    places = pd.DataFrame({"id": ids, "type": kinds, "x": points[:, 0], "y": points[:, 1]})
    return Made(pd.DataFrame(rows), places, km, sent_by, to)
