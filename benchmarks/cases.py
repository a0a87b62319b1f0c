"""The data of the benchmarks: samples, public networks, and generated networks of several kinds."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyhub import Dataset, Settings, Sites, load_sample, read_dataset

SAMPLES = ("iran-dairy", "us-flights")
# The solver's constants were tuned on the public networks, the samples and "uniform", never on the other kinds.
HELD_OUT = ("clustered", "dominant", "sparse", "asymmetric")
GENERATED = ("uniform", *HELD_OUT)
BLOCK = 5


@dataclass(frozen=True)
class Case:
    """`data` is a sample, a folder of public data, or a kind and a size such as `sparse-60`."""

    data: str
    weights: str = "median"
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def is_public(self) -> bool:
        return self.data not in SAMPLES and self.data.partition("-")[0] not in GENERATED

    def load(self, folder: Path) -> tuple[Dataset, Settings]:
        if self.is_public:
            dataset = read_dataset(folder / self.data / "flows.csv", folder / self.data / "costs.csv")
        elif self.data in SAMPLES:
            dataset = load_sample(self.data).dataset
        else:
            kind, size = self.data.split("-")
            dataset = generate(kind, int(size))
        ranks = np.arange(len(dataset.sites))
        vectors = {"blocks": ranks // BLOCK % 2, "random": np.random.default_rng(0).random(len(ranks))}
        factors = {"beta": 0.25, "delta": 2 / 3} if self.data.startswith("ap") else {}
        weights = ",".join(map(str, vectors[self.weights])) if self.weights in vectors else self.weights
        return dataset, Settings(**{"hubs": 10, "weights": weights, **factors, **self.options})


def generate(kind: str, size: int, seed: int = 2026) -> Dataset:
    """Points in a square, straight-line costs and noisy gravity flows, with the one twist that `kind` names."""
    random = np.random.default_rng([seed, size])
    points, mass = 1000 * random.random((size, 2)), random.lognormal(0, 1, size)
    if kind == "clustered":
        points = points[random.integers(6, size=size)] + random.normal(0, 40, (size, 2))
    sites = Sites(tuple(f"Site {site}" for site in range(size)), coordinates=points)
    flows, costs = np.outer(mass, mass) * random.lognormal(0, 0.5, (size, size)), sites.distances()
    np.fill_diagonal(flows, 0)
    if kind == "dominant":
        flows[0] *= 4 * flows.sum() / flows[0].sum()
    if kind == "sparse":
        flows *= random.random((size, size)) < 0.08
    if kind == "asymmetric":
        costs *= random.uniform(0.6, 1.6, (size, size))
    return Dataset(sites, flows, costs)
