"""Every benchmark case by a short name: `load("ap50-single-5")` gives its data, settings and published optimum.

`python -m benchmarks.cases` lists the names.
"""

import csv
import math
import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.networks import distribution, generate, hub_network, p_median, warehouses
from fuzzyhub import Dataset, Settings, load_sample

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
SAMPLES = ("iran-dairy", "us-flights", "carrier")
# The solver's constants were tuned on the public networks, the samples and "uniform", never on the other kinds.
HELD_OUT = ("clustered", "dominant", "sparse", "asymmetric")
GENERATED = ("uniform", "plants", *HELD_OUT)
BLOCK = 5
TEN_LEVELS = {"cover": True, "alphas": tuple(np.arange(1, 11) / 10)}
_FACTORS = {"ap": (0.25, 2 / 3), "seti": (0.2, 1.0), "pmed": (0.3, 1.0), "cap": (0.3, 1.0), "plants": (1.0, 3.0)}


@dataclass(frozen=True)
class Case:
    """`data` is a sample, public data (`ap50`, `ap50/sites_LT.csv`, `pmed7`, `cap41`, `capa-8000`), or a kind and its
    sizes (`sparse-60`, or `plants-2-900-100` for plants, customers and candidates).

    `optimum` is the objective of the last level, or else of the crisp plan. It is infinite where no network exists,
    and only a ceiling unless it `is_proven`. `headroom` sets each capacity that far above the average hub's load.
    """

    data: str
    weights: str = "median"
    options: dict[str, Any] = field(default_factory=dict)
    optimum: float | None = None
    is_proven: bool = True
    headroom: float | None = None

    @property
    def is_public(self) -> bool:
        return self.data not in SAMPLES and self.data.partition("-")[0] not in GENERATED

    def load(self, folder: Path = DATA) -> tuple[Dataset, Settings]:
        if self.data == "carrier":
            study = load_sample(self.data)
            return study.dataset, replace(study.scenario().settings, **self.options)
        dataset = self._dataset(folder)
        ranks = np.arange(len(dataset.sites))
        vectors = {"blocks": ranks // BLOCK % 2, "random": np.random.default_rng(0).random(len(ranks))}
        weights = ",".join(map(str, vectors[self.weights])) if self.weights in vectors else self.weights
        beta, delta = next((pair for start, pair in _FACTORS.items() if self.data.startswith(start)), (0.3, 0.5))
        settings = Settings(**{"hubs": 10, "weights": weights, "beta": beta, "delta": delta, **self.options})
        if self.headroom is not None:
            settings = replace(settings, capacity=(1 + self.headroom) * dataset.lanes.flows.sum() / int(settings.hubs))
        return dataset, settings

    def _dataset(self, folder: Path) -> Dataset:
        kind, *sizes = self.data.split("-")
        if self.data in SAMPLES:
            return load_sample(self.data).dataset
        if kind == "plants":
            return distribution(*map(int, sizes))
        if kind in GENERATED:
            return generate(kind, int(sizes[0]))
        if kind.startswith("pmed"):
            return p_median(folder / "orlib" / f"{kind}.txt")
        if kind.startswith("cap"):
            return warehouses(folder / "orlib" / f"{kind}.txt", "".join(sizes))
        network, _, sites_file = self.data.partition("/")
        return hub_network(folder / network, sites_file or "sites.csv")


def load(name: str, folder: Path = DATA) -> tuple[Dataset, Settings, float | None]:
    case = catalogue(folder)[name]
    return *case.load(folder), case.optimum


@cache
def catalogue(folder: Path = DATA) -> dict[str, Case]:
    """Without the folder of public data, only the samples and the generated cases."""
    public = (_hub_optima, _unpublished, _orlib, _reference_optima, _reference_networks) if folder.is_dir() else ()
    return dict(_own()) | {name: case for table in public for name, case in table(folder)}


def _own() -> Iterator[tuple[str, Case]]:
    for rule in ("origin", "destination"):
        options = {"hubs": 8, "allocation": rule}
        yield f"plants300-{rule}", Case("plants-2-300", options=options)
        yield f"plants900-{rule}", Case("plants-2-900-100", options=options | {"only_candidates": True})
    large = Case("plants-5-10000-200", options={"hubs": 15, "allocation": "destination", "only_candidates": True})
    yield "plants10000", large
    yield "plants10000-cap", replace(large, headroom=0.2)
    yield "uniform500", Case("uniform-500")
    yield "carrier", Case("carrier", options=TEN_LEVELS)
    # The factory sends most of the flow, so it has no capacity to speak of.
    capacities = {"capacity": 300, "site_capacities": {"Amol": 3000}}
    yield "iran-dairy-cap", Case("iran-dairy", "k-centrum:10", {"spread": 0.1, **TEN_LEVELS, **capacities})


def _hub_optima(folder: Path) -> Iterator[tuple[str, Case]]:
    """Such as `ap50-single-5`, `ap50-LT` with capacities, `ap100-LT-free` without, and `seti250`."""
    for row in _rows(folder / "published" / "hub_optima.csv"):
        network, sites_file, rule = row["network"], row["sites_file"], row["allocation"]
        name, options = f"{network}-{rule}-{row['hubs']}", {"hubs": _value(row["hubs"]), "allocation": rule}
        if sites_file:
            is_capacitated, letters = row["capacities"] == "yes", re.sub("[^A-Z]", "", sites_file)
            name = f"{network}-{letters}{'' if is_capacitated else '-free'}" if letters else network
            options |= {"opening_costs_from_sites": True, "capacities_from_sites": is_capacitated}
            options |= {"capacity_basis": "collected"}
        data = f"{network}/{sites_file}".rstrip("/")
        yield name, Case(data, options=options, optimum=float(row["objective"]), is_proven=row["status"] == "optimal")


def _unpublished(_folder: Path) -> Iterator[tuple[str, Case]]:
    for network in ("ap100", "ap200"):
        for hubs in (5, 10, 15, 20):
            yield f"{network}-multiple-{hubs}", Case(network, options={"hubs": hubs, "allocation": "multiple"})


def _orlib(folder: Path) -> Iterator[tuple[str, Case]]:
    """Every file, whether or not the table lists its optimum."""
    optima = {
        f"{Path(row['file']).stem}-{row['capacity']}".rstrip("-"): float(row["objective"])
        for row in _rows(folder / "published" / "orlib_optima.csv")
    }
    for path in sorted((folder / "orlib").glob("*[0-9].txt"), key=lambda path: (len(path.stem), path.stem)):
        if path.stem.startswith("pmed"):
            hubs = int(path.read_text().split(maxsplit=3)[2])
            yield path.stem, Case(path.stem, options={"hubs": hubs}, optimum=optima.get(path.stem))
        else:
            yield path.stem, _warehouse_case(path.stem, optima.get(path.stem))
    yield from ((name, _warehouse_case(name, optimum)) for name, optimum in optima.items() if "-" in name)


def _warehouse_case(name: str, optimum: float | None) -> Case:
    from_sites = dict.fromkeys(("only_candidates", "opening_costs_from_sites", "capacities_from_sites"), True)
    return Case(name, options={"hubs": "auto", "allocation": "multiple", **from_sites}, optimum=optimum)


def _reference_optima(folder: Path) -> Iterator[tuple[str, Case]]:
    """Such as `cab25-5-k-centrum:5`."""
    for row in _rows(folder / "reference_optima.csv"):
        options = {"hubs": int(row["p"]), "beta": float(row["beta"]), "delta": float(row["delta"])}
        name = f"{row['dataset']}-{row['p']}-{row['weights']}"
        yield name, Case(row["dataset"], row["weights"], options, float(row["objective"]))


def _reference_networks(folder: Path) -> Iterator[tuple[str, Case]]:
    """`ref1` and onwards, in the table's order. Its settings are written as flags."""
    for number, row in enumerate(_rows(folder / "reference_networks.csv"), 1):
        flags = (shlex.split(flag) for flag in row["flags"].split("--")[1:])
        options = {name.replace("-", "_"): _value(rest[0]) if rest else True for name, *rest in flags}
        if row["alpha"]:
            options["alphas"] = (float(row["alpha"]),)
        optimum = math.inf if row["objective"] == "infeasible" else float(row["objective"])
        yield f"ref{number}", Case("ap10", str(options.pop("weights", "median")), options, optimum)


def _value(text: str) -> Any:
    if text[0].isalpha():
        return text
    return tuple(map(float, text.split(","))) if "," in text else float(text)


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


if __name__ == "__main__":
    print(*catalogue())
