"""The flags that name and explain input files, and `fuzzyhub check`."""

import argparse
import json
from dataclasses import replace
from typing import Any

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.rate_card import RateCard
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.studies.study import Units
from fuzzyhub.io.reading import ReadOptions, read_rate_card
from fuzzyhub.io.reading.options import CHOICES, NONE, TABLES

_TABLE_FLAGS = {
    "sheet": ("NAME", "the sheet of a workbook"),
    "column": ("MEANING=HEADER", "which column holds what, such as origin=Plant, flow=D or flow=D+E"),
    "layout": ("", "a list, a labelled matrix, one whose columns repeat its rows, or one without labels"),
    "rows_are": ("", "what the rows of a matrix are (default: origins)"),
    "decimal": ("", "the decimal mark"),
    "encoding": ("NAME", "the code page of a text file, such as cp1254"),
    "totals": ("", "what to do with a row or column named like a total that does not add up"),
    "where": ("COLUMN=A,B", "keep the rows with these values; COLUMN!=A,B drops them"),
    "role": ("", "what the sites of a table are (default: as its name says)"),
}
_CHOICE_FLAGS = {
    "fill_costs": "how to fill blank costs",
    "costs_are": "whether a cost is for one unit, or the total of its row",
    "charges_are": "whether the flows' charges are your cost, to set the model against, or your revenue",
    "repeated_charges": "how to count a charge that the rows of one invoice repeat",
    "repeated_flows": "how to count a weight or quantity that the lines of one order repeat",
    "negatives": "leave negative flows out, take them off their lanes, or read them alone as the goods sent",
    "trust": "what counts where coordinates or a postcode lie far from the rest of the address",
    "no_route": "what to do with costs that look like a code for no route (default: blank)",
    "namesakes": "whether an id that comes with two names or places is two sites",
    "coordinates": "what the coordinates in the sites table are",
    "period": "the length of a period of history (default: suits the dates)",
    "percentiles_of": "take a history's corners from the periods' totals (default), or from each lane alone",
    "partial_periods": "what to do with a first or last period that the dates cover in part (default: keep)",
    "date_order": "how to read a date such as 01/02/2024",
}
_OF_A_HISTORY = ("period", "percentiles", "percentiles_of", "partial_periods", "last_periods")
# With these settings a table of costs may have gaps, and the problem checks that no route needs them.
_RULE_OUT_ROUTES = ("closed", "max_leg_distance", "max_delivery_distance")
_FROM_SITES = {
    "capacity": "capacities_from_sites",
    "handling": "handling_from_sites",
    "opening_cost": "opening_costs_from_sites",
    "today": "today_from_sites",
    "unit_cost": "plants_from_sites",
    "cost_to_open": "one_off_costs_from_sites",
    "cost_to_close": "one_off_costs_from_sites",
}
_SITES_SHOWN = 10
_PLACE_HELP = 'place a site at "City, Country" or "LAT,LON"'


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("input files")
    group.add_argument("--flows", metavar="FILE", help="flows, or a workbook with flows, costs and sites")
    group.add_argument("--costs", metavar="FILE", help="unit costs (default: a rate times the distances)")
    group.add_argument("--distances", metavar="FILE", help="km between sites (default: from coordinates)")
    group.add_argument(
        "--sites", action="append", metavar="FILE", help="places, roles and figures of sites; may be repeated"
    )
    group.add_argument("--products", metavar="FILE", help="which plant makes which product, and at what unit cost")
    group.add_argument("--rate", type=float, help="cost of a unit for each km, where no table gives it")
    group.add_argument("--candidates", action="store_true", help="let listed sites without flows be hubs")
    group.add_argument("--place", action="append", metavar="SITE=WHERE", help=_PLACE_HELP)
    _add_format_flags(parser, "For another table than the flows, put its name before a value: --sheet costs:Km.")


def dataset_from_flags(args: argparse.Namespace) -> tuple[Dataset, Units]:
    """The data, and the units that its headers name."""
    from fuzzyhub.io.reading.joining.assemble import Reading

    if not args.flows:
        raise InputError("Name the flow table with --flows FILE.")
    options = _options(args, "flows").changed("rate", args.rate).changed("candidates", args.candidates)
    options = replace(
        options,
        only_candidates=bool(getattr(args, "only_candidates", False)),
        site_figures=tuple(figure for figure, flag in _FROM_SITES.items() if getattr(args, flag, False)),
    )
    is_cost = any(getattr(args, flag, None) for flag in ("calibrate", "fit_tariff"))
    if is_cost and options.charges_are is None:
        options = options.changed("charges_are", "cost")
    options = options.changed("shipments", bool(getattr(args, "rate_card", None)))
    if options.fill_costs is None and any(getattr(args, name, None) for name in _RULE_OUT_ROUTES):
        options = options.changed("fill_costs", "none")
    options = _with_places(options, args)
    reading = Reading(args.flows, args.costs, args.sites, options, args.distances, args.products)
    return reading.dataset(), reading.units


def add_site_flags(parser: argparse.ArgumentParser) -> None:
    """For a command that reads sites and no flows."""
    parser.add_argument("--sites", action="append", required=True, metavar="FILE", help="may be repeated")
    parser.add_argument("--place", action="append", metavar="SITE=WHERE", help=_PLACE_HELP)
    _add_format_flags(parser, None)


def sites_from_flags(args: argparse.Namespace) -> tuple[Sites, list[Notice]]:
    from fuzzyhub.io.reading.sites_alone import read_places

    return read_places(args.sites, _with_places(_options(args, "sites"), args))


def rate_card_from_flags(args: argparse.Namespace, units: Units) -> RateCard:
    return read_rate_card(args.rate_card, units.flow, _options(args, "flows"))


def add_check_command(subparsers: "argparse._SubParsersAction[Any]") -> None:
    summary = "show how one file is read, without solving"
    parser = subparsers.add_parser("check", help=summary, description=summary.capitalize() + ".")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--as", dest="table", choices=TABLES, required=True, help="what the file holds")
    parser.add_argument("--json", action="store_true", help="print JSON alone")
    _add_format_flags(parser, None)
    parser.set_defaults(run=_check)


def _add_format_flags(parser: argparse.ArgumentParser, description: str | None) -> None:
    group = parser.add_argument_group("how a table is written (detected unless given)", description)
    for name, (metavar, meaning) in _TABLE_FLAGS.items():
        group.add_argument(_flag(name), action="append", metavar=metavar or "|".join(CHOICES[name]), help=meaning)
    group = parser.add_argument_group("what the tables mean")
    group.add_argument("--factory", action="append", metavar="SITE", help="a demand list's origin; several are pooled")
    group.add_argument("--no-origin", action="store_true", help="the demand comes from nowhere: only delivery counts")
    group.add_argument(
        "--ledger", action=argparse.BooleanOptionalAction, help="the flows are deliveries from today's hubs"
    )
    group.add_argument("--units-per-cost", type=float, metavar="N", help="the flows' units that one cost is for")
    group.add_argument("--country", metavar="CC", help="where postcodes and names lie, if the file does not say")
    group.add_argument(
        "--history",
        nargs="?",
        const="type1",
        choices=CHOICES["history"],
        help="build each flow's spread from its dates or periods",
    )
    group.add_argument(
        "--percentiles",
        metavar="LOW,HIGH",
        help="a history's corners, or LOW,INNER_LOW,INNER_HIGH,HIGH (default: 10,25,75,90)",
    )
    group.add_argument("--last-periods", type=int, metavar="N", help="use only the last N periods of a history")
    for name, meaning in _CHOICE_FLAGS.items():
        group.add_argument(_flag(name), choices=CHOICES[name], help=meaning)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _options(args: argparse.Namespace, default_table: str) -> ReadOptions:
    names = ("factory", "no_origin", "ledger", "country", "units_per_cost", "history", "last_periods", *_CHOICE_FLAGS)
    options = ReadOptions(**{name: getattr(args, name) for name in names})
    if args.percentiles:
        options = options.changed("percentiles", _percentiles(args.percentiles, args.history))
    if not args.history and (given := [_flag(name) for name in _OF_A_HISTORY if getattr(args, name)]):
        raise InputError(f"Only a history has {' and '.join(given)}. Add --history.")
    for name, (metavar, _) in _TABLE_FLAGS.items():
        for text in getattr(args, name) or ():
            table, _, value = text.partition(":")
            if table.partition("/")[0] not in (*TABLES, "rate_card", "products") or not value:
                table, value = "sites" if name == "role" else default_table, text
            if name == "column":
                meaning, header = _pair("--column", value, metavar)
                options = options.changed("columns", header, table, meaning)
                if meaning == "charge" and header != NONE and options.charges_are is None:
                    options = options.changed("charges_are", "cost")
            elif name == "where":
                options = _with_filter(options, table, *_pair("--where", value, metavar))
            else:
                options = options.changed(name, value, table)
    return options


def _with_places(options: ReadOptions, args: argparse.Namespace) -> ReadOptions:
    for text in args.place or ():
        site, place = _pair("--place", text, "SITE=WHERE")
        options = options.changed("places", place, key=site)
    return options


def _with_filter(options: ReadOptions, table: str, column: str, values: str) -> ReadOptions:
    option, column = ("where_not", column[:-1].strip()) if column.endswith("!") else ("where", column)
    earlier = getattr(options.of(table), option).get(column)
    return options.changed(option, f"{earlier},{values}" if earlier else values, table, column)


def _pair(flag: str, text: str, form: str) -> tuple[str, str]:
    # A site's name may hold "=", and so may a header.
    key, _, value = text.rpartition("=") if flag == "--place" else text.partition("=")
    if not key or not value:
        raise InputError(f'{flag} takes {form}, not "{text}".')
    return key.strip(), value.strip()


def _percentiles(text: str, history: str | None) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, text.split(",")))
    except ValueError as error:
        raise InputError(f'--percentiles takes numbers such as 10,90, not "{text}".') from error
    if len(numbers) == 2 and history != "type2":
        return (numbers[0], 50, 50, numbers[1])
    return numbers


def _check(args: argparse.Namespace) -> int:
    from fuzzyhub.io.reading.check import check_table

    summary = check_table(args.file, args.table, _options(args, args.table))
    if args.json:
        print(json.dumps(summary, indent=2))
        return 0
    sites = summary["sites"]
    print(f"{len(sites):,} sites: {', '.join(sites[:_SITES_SHOWN])}{', …' * (len(sites) > _SITES_SHOWN)}")
    if "total" in summary:
        print(f"The {args.table} add up to {summary['total']:,.12g}.")
    for notice in summary["notices"]:
        print(f"Notice: {notice}")
    return 0
