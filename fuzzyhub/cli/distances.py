"""`fuzzyhub distances`, which writes a table of km by road."""

import argparse
import csv
import io
from collections.abc import Callable
from typing import Any

from fuzzyhub.cli.reading import add_site_flags, sites_from_flags
from fuzzyhub.cli.running import announce, check_output, show_progress
from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.atomic import write_atomically
from fuzzyhub.roads.table import road_distances


def add_distances_command(command: Callable[..., Any]) -> None:
    parser = command("distances", "write the km by road between sites", _distances)
    parser.add_argument("--output", required=True, metavar="FILE.csv", help="a matrix, with the sites' ids as labels")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--roads", action="store_true", help="use the built-in road network (the default)")
    source.add_argument("--router", metavar="URL", help="ask your own OSRM server, at http://HOST:PORT")
    add_site_flags(parser)


def _distances(args: argparse.Namespace) -> int:
    if not args.output.casefold().endswith(".csv"):
        raise InputError(f"The table is written as CSV, so {args.output} must end in .csv.")
    check_output(args.output, args)
    sites, notices = sites_from_flags(args)
    table = road_distances(
        sites, router=args.router, on_progress=lambda done, steps: show_progress(f"{done / steps:.0%} measured")
    )
    announce(*notices, *table.notices)
    write_atomically(args.output, _as_csv(sites.ids, table.km))
    source = "your router" if args.router else "roads © OpenStreetMap contributors (ODbL)"
    print(f"Wrote {args.output}: km between {len(sites):,} sites, from {source}")
    return 0


def _as_csv(ids: tuple[str, ...], km: Matrix) -> bytes:
    from fuzzyhub.report.cells import guarded_text  # It brings in pandas.

    labels, text = [guarded_text(site) for site in ids], io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["km", *labels])
    writer.writerows([label, *row.round(3).tolist()] for label, row in zip(labels, km, strict=True))
    return text.getvalue().encode()
