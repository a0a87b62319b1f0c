"""Prints the tables of docs/performance.md, in Markdown. Run it on a machine that is doing nothing else."""

import argparse
from pathlib import Path

from benchmarks import product, solver

TABLES = {
    table.__name__: table
    for table in (
        *(solver.targets, solver.engines, solver.held_out, solver.growth, solver.first_second, solver.stopping),
        product.waits,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=TABLES, default=TABLES, help="the tables to measure")
    parser.add_argument("--cap", type=float, default=20, help="seconds for a run without a target (default 20)")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="the folder of public networks")
    args = parser.parse_args()
    if not args.data.is_dir():
        print(f"There is no folder {args.data}, so the rows on public networks are left out.")
    for name in args.only:
        print(f"\n## {name}\n")
        for position, row in enumerate(TABLES[name](solver.Bench(args.data, args.cap))):
            print(f"| {' | '.join(row)} |", flush=True)
            if position == 0:
                print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
