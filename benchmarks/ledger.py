"""A million deliveries read, fitted and priced, and how true a fit is. Run `python -m benchmarks.ledger`."""

import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import fuzzyhub as fh
from benchmarks.measure import in_new_process
from fuzzyhub.core.model.problem import build_problem
from tests.ledgers import Made, made_ledger

OPTIONS = fh.ReadOptions(ledger=True, no_origin=True, only_candidates=True)
SETTINGS = fh.Settings(hubs=6, only_candidates=True, fit_tariff=True, gap=1e-6)


def read_fit_and_price(flows: Path, sites: Path) -> tuple[float, float, int]:
    """The seconds, the peak megabytes, and the number of unit costs. The time includes importing the readers."""
    start = time.perf_counter()
    dataset = fh.read_dataset(flows, sites=sites, options=OPTIONS.changed("history", "type1"))
    problem = build_problem(dataset, SETTINGS)
    prices = problem.tariff.last_legs(problem.rules.candidates[:, None], problem.lanes.receivers)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return seconds, peak / 2**20, int(np.isfinite(prices).sum())


def write_large_ledger(flows: Path, sites: Path) -> None:
    made = made_ledger(0, shipments=1_000_000, customers=10_000, depots=200, today=12)
    made.rows.insert(0, "Date", np.datetime64("2025-01-01") + np.arange(len(made.rows)) * 365 // len(made.rows))
    made.rows.insert(0, "Delivery no", 80_000_000 + made.rows.index)
    made.rows.to_csv(flows, index=False)
    made.places.to_csv(sites, index=False)


def errors(made: Made) -> tuple[float, float]:
    """How far the modelled total is from what was paid, and the chosen network's true cost above the true optimum."""
    dataset = fh.read_dataset(made.flows, sites=made.sites, options=OPTIONS)
    found, bills = fh.reconcile(dataset, SETTINGS), made.bills()
    assert found is not None
    chosen = [int(hub[1:]) for hub in fh.solve_network(dataset, SETTINGS).crisp.hubs]
    return abs(found.mismatch), bills[chosen].min(axis=0).sum() / true_optimum(bills) - 1


def true_optimum(bills: np.ndarray) -> float:
    """The same choice with the true bills as a table of costs, for one unit to each customer."""
    depots, customers = bills.shape
    count = depots + customers
    sites = fh.Sites(tuple(map(str, range(count))), candidates=np.arange(count) < depots)
    starts, ends = np.indices(bills.shape).reshape(2, -1)
    costs = fh.Costs.of_pairs(count, starts, depots + ends, bills.ravel())
    dataset = fh.Dataset(sites, 1.0 * (np.arange(count) >= depots), costs, plants=())
    return fh.solve_network(
        dataset, fh.Settings(hubs=SETTINGS.hubs, only_candidates=True, delta=1, gap=1e-6)
    ).crisp.bound


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "ledger.csv"), Path(folder, "sites.csv")
        in_new_process(write_large_ledger, *files)
        seconds, megabytes, prices = in_new_process(read_fit_and_price, *files)
    print(f"a million deliveries, {prices:,} unit costs (target: 20 s, 1.5 GB): {seconds:.1f} s, {megabytes:.0f} MB")
    total, network = np.max([errors(made_ledger(seed, 10_000, 300, 40, 6)) for seed in range(20)], axis=0)
    print(f"the worst of 20 noisy ledgers: total off by {total:.3%} (target: 1%), network by {network:.3%} (0.5%)")


if __name__ == "__main__":
    main()
