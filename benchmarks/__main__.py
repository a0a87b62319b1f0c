"""Prints the tables of docs/performance.md, in Markdown. Run it on a machine that is doing nothing else."""

import argparse
from math import inf
from pathlib import Path

from benchmarks import earlier, general, history, product, roadmaps, roads, solver, supply, trucks, workbench
from benchmarks.cases import DATA

TABLES = {
    table.__name__: table
    for table in (
        *(solver.engines, solver.held_out, solver.growth, solver.first_second, solver.stopping),
        *(general.references, general.allocations, general.set_one, general.p_median, general.distribution),
        *(general.levels, general.capacities, general.warehouses, general.beside_highs),
        trucks.whole_trucks,
        roadmaps.roadmaps,
        supply.supply,
        supply.two_stage,
        *(earlier.against_release_one, solver.compiling, product.waits, history.histories, workbench.clicks),
        *(roads.road_errors, roads.road_waits),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=TABLES, default=TABLES, help="the tables to measure")
    parser.add_argument("--cap", type=float, default=20, help="seconds for a run without a target (default 20)")
    parser.add_argument("--data", type=Path, default=DATA, help="the folder of public networks")
    parser.add_argument("--limit", type=float, default=inf, help="the most seconds for a run that has a target")
    parser.add_argument("--cases", default="", metavar="REGEX", help="only the named cases that match")
    parser.add_argument("--earlier", type=Path, help="a checkout of release 1.0.0 (default: taken from git)")
    args = parser.parse_args()
    if not args.data.is_dir():
        print(f"There is no folder {args.data}, so the rows on public networks are left out.")
    bench = solver.Bench(args.data.resolve(), args.cap, args.limit, args.cases, args.earlier)
    for name in args.only:
        print(f"\n## {name}\n")
        for position, row in enumerate(TABLES[name](bench)):
            print(f"| {' | '.join(row)} |", flush=True)
            if position == 0:
                print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
