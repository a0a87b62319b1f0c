"""Time and memory to read a million shipments, and to place 20,000 postcodes. Run `python -m benchmarks.reading`."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow.parquet

from fuzzyhub.core.data.sites import MAX_SITES
from fuzzyhub.io.reading.places.postcodes import EXTRACT

SITES = 200
# Runs in a fresh process, so that the imports count and the memory of making the file does not.
_READ = """
import json, resource, sys, time
start = time.perf_counter()
from fuzzyhub.io.reading import ReadOptions, read_dataset
dataset = read_dataset(sys.argv[1], sites=sys.argv[2] or None, options=ReadOptions(history=sys.argv[3] or None))
seconds = time.perf_counter() - start
lanes = dataset.lanes
total = (lanes.history.flows if lanes.history else lanes.flows).sum()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
from fuzzyhub.io.reading.places import postcodes
print(json.dumps([seconds, peak / 2**20, total, postcodes._load.cache_info().currsize > 0]))
"""


class Timing(NamedTuple):
    seconds: float
    peak_megabytes: float
    file_megabytes: float
    loaded_postcodes: bool


def time_reading(rows: int = 1_000_000, quoted: bool = False, history: bool = False) -> Timing:
    """Read shipments with an id, a date, two ends, a carrier and a weight.

    `quoted` puts every cell in quotation marks, and writes the weights as 1.234,56.
    """
    with tempfile.TemporaryDirectory() as folder:
        flows, sites = Path(folder, "shipments.csv"), Path(folder, "sites.csv")
        total = write_shipments(flows, rows, quoted)
        sites.write_text("id,x,y\n" + "".join(f"Site {site},{site % 17},{site // 17}\n" for site in range(SITES)))
        return _timed(flows, sites, "type2" if history else "", total)


def time_postcodes(count: int = MAX_SITES) -> Timing:
    """Read lanes between American ZIP codes as a spreadsheet saves them: no leading zeros, and no country."""
    listed = pyarrow.parquet.read_table(EXTRACT, filters=[("country", "==", "US")])["code"].to_pylist()
    codes = [int(code) for code in np.random.default_rng(0).choice(listed, count, replace=False)]
    with tempfile.TemporaryDirectory() as folder:
        flows = Path(folder, "orders.csv")
        flows.write_text("From ZIP,To ZIP,Pallets\n" + "".join(f"{codes[0]},{code},1\n" for code in codes[1:]))
        return _timed(flows, "", "", count - 1)


def time_towns() -> Timing:
    """Read lanes whose sites are placed by name, which must not load the postcodes."""
    with tempfile.TemporaryDirectory() as folder:
        flows = Path(folder, "lanes.csv")
        flows.write_text("From,To,Pallets\nLyon,Paris,1\nParis,Lille,2\n")
        return _timed(flows, "", "", 3)


def _timed(flows: Path, sites: Path | str, history: str, total: float) -> Timing:
    command = [sys.executable, "-c", _READ, str(flows), str(sites), history]
    seconds, peak, total_read, loaded = json.loads(subprocess.check_output(command))
    if not np.isclose(total_read, total, rtol=1e-9):
        raise AssertionError(f"The flows add up to {total}, but {total_read} was read.")
    return Timing(seconds, peak, flows.stat().st_size / 2**20, loaded)


def write_shipments(path: Path, rows: int, quoted: bool) -> float:
    random = np.random.default_rng(0)
    ends, weights = random.integers(SITES, size=(rows, 2)), random.integers(1, 1_000_000, rows) / 100
    days = np.datetime64("2024-01-01") + random.integers(366, size=rows)
    european = str.maketrans(",.", ".,")
    with path.open("w") as file:
        file.write("Shipment ID,Ship date,From,To,Carrier,Weight (kg)\n")
        for number, (day, (origin, destination), weight) in enumerate(zip(days, ends, weights, strict=True)):
            amount = f"{weight:,.2f}".translate(european) if quoted else str(weight)
            cells = (f"S{number:08}", str(day), f"Site {origin}", f"Site {destination}", "Road", amount)
            file.write('"' + '","'.join(cells) + '"\n' if quoted else ",".join(cells) + "\n")
    return float(weights.sum())


def main() -> None:
    cases: dict[str, Callable[[], Timing]] = {
        "a million shipments (target: 5 s, 1 GB)": time_reading,
        "the same, quoted, with decimal commas": partial(time_reading, quoted=True),
        "the same, by month": partial(time_reading, history=True),
        "20,000 postcodes (target: 3 s)": time_postcodes,
        "towns by name (target: postcodes not loaded)": time_towns,
    }
    for name, run in cases.items():
        timing = run()
        print(
            f"{name}: {timing.seconds:.1f} s, {timing.peak_megabytes:.0f} MB, from {timing.file_megabytes:.1f} MB, "
            f"postcodes {'loaded' if timing.loaded_postcodes else 'not loaded'}"
        )


if __name__ == "__main__":
    main()
