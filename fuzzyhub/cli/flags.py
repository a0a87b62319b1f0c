"""The flags of `solve` and `sweep`."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, get_args

from fuzzyhub.cli import values
from fuzzyhub.cli.reading import add_reading_flags
from fuzzyhub.core.choices.settings import Allocation, CapacityBasis, Engine, FlowType, TNorm
from fuzzyhub.core.whatif.variations import Parameter
from fuzzyhub.io.samples import sample_names

Parse = Callable[[str], Any]

RATE_SYMBOLS = {"collection": "chi", "transfer": "beta", "delivery": "delta", "direct": "direct"}
_SWITCH = argparse.BooleanOptionalAction


@dataclass(frozen=True)
class Range:
    """The values that a sweep gives to one parameter."""

    parameter: Parameter
    values: tuple[float, ...]


def add_scenario_flags(parser: argparse.ArgumentParser, *, sweeping: bool) -> None:
    """Flags are named after the fields of `Settings` and `Preferences`, and are None unless given."""

    def or_range(parameter: Parameter, single: Parse, step: float | None, prefix: str = "") -> Any:
        def parse(text: str) -> Any:
            ranged = sweeping and text.startswith(prefix) and ":" in text.removeprefix(prefix)
            return Range(parameter, values.value_range(text.removeprefix(prefix), step)) if ranged else single(text)

        return parse

    parser.add_argument("study", nargs="?", metavar="STUDY", help="a saved study")
    parser.add_argument("--sample", metavar="NAME", help=", ".join(sample_names()))
    parser.add_argument("--scenario", metavar="NAME", help="the study's scenario to start from (default: the first)")
    add_reading_flags(parser)

    add = parser.add_argument_group("the network").add_argument
    add("--hubs", type=or_range("hubs", values.hub_count, 1), metavar="P|auto", help="number of hubs (p)")
    add("--allocation", choices=get_args(Allocation), help="which end of a lane keeps to one hub (default: origin)")
    add("--chi", type=or_range("chi", values.number, 0.1), help="cost factor for collection (χ; default 1)")
    add("--beta", type=or_range("beta", values.number, 0.1), help="cost factor between hubs (β; default 0.3)")
    add("--delta", type=or_range("delta", values.number, 0.1), help="cost factor for delivery (δ; default 0.5)")
    add("--direct", type=values.number, metavar="FACTOR", help="let lanes bypass the hubs at this cost factor (γ)")
    add("--road-factor", type=values.number, metavar="FACTOR", help="multiplies distances from coordinates (default 1)")
    add("--costs-are-distances", action=_SWITCH, help="take the cost table as km, as any rate for each km does")
    add(
        "--weights",
        type=or_range("k", str, 1, "k-centrum:"),
        help="rank weights (λ): median (default), k-centrum:10, …",
    )
    add("--keep-local-flow", action=_SWITCH, help="count flow that stays at its own site (default: yes)")
    if sweeping:
        add(
            "--fairness",
            type=lambda text: Range("fairness", values.value_range(text, 0.1)),
            metavar="0:1:STEP",
            help="move λ from median (0) to center (1)",
        )
    _add_rate_flags(parser)
    _add_flow_flags(parser, or_range("spread", values.spread, 0.05))
    _add_decision_flags(parser)
    _add_rule_flags(parser)
    steps: dict[Parameter, float | None] = {"handling": None, "capacity": None, "reserve": 0.05}
    _add_hub_flags(parser, *(or_range(parameter, values.number, step) for parameter, step in steps.items()))
    _add_edit_flags(parser)
    _add_run_flags(parser)


def _add_rate_flags(parser: argparse.ArgumentParser) -> None:
    about = "A cost for each unit and km, or a truck's cost for each km, size and fill. The cost factors follow."
    add = parser.add_argument_group("rates", about).add_argument
    for leg, symbol in RATE_SYMBOLS.items():
        add(f"--{leg}-rate", type=values.rate, metavar="COST[,SIZE[,FILL]]", help=f"in place of --{symbol}")


def _add_edit_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("futures and corrections", "Each may be repeated.")
    add = partial(group.add_argument, action="append")
    add("--scale", type=values.site_amount, metavar="A,B=FACTOR", help='also "*=1.1", or COLUMN:PL,CZ=1.3')
    add("--lane-flow", dest="lane_flows", type=values.lane_flow, metavar="A,B=FLOW", help="correct one lane")
    add("--add-site", dest="added_sites", type=values.site_place, metavar="NAME=LAT,LON", help="a further candidate")


def _add_flow_flags(parser: argparse.ArgumentParser, spread: Parse) -> None:
    add = parser.add_argument_group("how sure the flows are", "A spread is a share of the likely flow.").add_argument
    add("--spread", type=spread, metavar="BELOW[,ABOVE]", help="0.1 is ±10%%")
    add("--inner-spread", type=values.spread, metavar="BELOW[,ABOVE]", help="makes the flows interval type-2")
    add("--secondary", type=values.pair, metavar="A,B", help="makes them general type-2")
    add("--top-spread", type=values.spread, metavar="BELOW[,ABOVE]", help="makes type I flows trapezoids")
    add(
        "--site-spread",
        dest="site_spreads",
        action="append",
        type=values.site_spread,
        metavar="SITE=BELOW[,ABOVE]",
        help="for the flows to and from one site",
    )
    add("--flow-type", choices=get_args(FlowType), help="treat the flows as simpler than the data allows")
    add("--alphas", type=values.levels, metavar="FIRST:LAST:STEP", help="levels (α; default 0.1:0.5:0.05)")
    add("--cover", action=_SWITCH, help="allow α up to 1, to plan above the expected flow")


def _add_decision_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the decision").add_argument
    add("--goal", type=values.pair, metavar="LOW,HIGH", help="fully met up to LOW, not at all beyond HIGH")
    add("--lenient-goal", type=values.pair, metavar="LOW,HIGH", help="the second goal, for type II flows")
    add("--t-norm", choices=get_args(TNorm), help="how α and satisfaction combine (default: product)")
    add("--optimism", type=values.number, help="weight of the upper end of a type II decision (default 0.5)")
    add("--today", type=values.sites, metavar="A,B", help="today's hubs (default: direct shipping)")
    add(
        "--today-first-hub",
        action="append",
        type=values.site_and_text,
        metavar="SITE=HUB",
        help="a site's hub today",
    )
    add("--today-from-sites", action="store_true", help="take today's hubs from the sites file")
    add("--cost-to-open", type=values.number, metavar="COST", help="paid once for each new hub; gives a payback time")
    add("--cost-to-close", type=values.number, metavar="COST", help="paid once for each hub that closes")
    add("--service-distance", type=values.number, metavar="KM", help="show the share of volume delivered within this")
    add("--co2", type=values.number, metavar="KG", help="show the emissions, at this many kg for each unit and km")


def _add_rule_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("rules").add_argument
    add("--open", type=values.sites, metavar="A,B", help="sites that must be hubs")
    add("--closed", type=values.sites, metavar="C,D", help="sites that may not be hubs")
    add("--only-candidates", action=_SWITCH, help="only sites with yes in the column candidate may be hubs")
    add("--extra-candidates", type=values.sites, metavar="A,B", help="sites that may be hubs besides those")
    add("--max-leg-cost", type=values.number, metavar="COST", help="limit on the unit cost to the first hub")
    add("--max-leg-distance", type=values.number, metavar="KM", help="limit on the distance to the first hub")
    add("--max-delivery-cost", type=values.number, metavar="COST", help="limit on the unit cost of the last leg")
    add("--max-delivery-distance", type=values.number, metavar="KM", help="limit on the distance of the last leg")


def _add_hub_flags(parser: argparse.ArgumentParser, handling: Parse, capacity: Parse, reserve: Parse) -> None:
    add = parser.add_argument_group("what a hub costs and holds").add_argument

    def add_for_one_site(flag: str, field: str, amount: str) -> None:
        add(flag, dest=field, action="append", type=values.site_amount, metavar=f"SITE={amount}", help="for one site")

    add("--opening-cost", type=values.number, metavar="COST", help="the fixed cost of any hub, for the flows' period")
    add("--opening-costs-from-sites", action=_SWITCH, help="use the sites file's opening_cost column")
    add_for_one_site("--site-opening-cost", "site_opening_costs", "COST")
    add("--opening-cost-periods", type=values.number, metavar="N", help="12 for yearly costs and monthly flows")
    add("--handling", type=handling, metavar="COST", help="for each unit at each hub")
    add("--handling-from-sites", action=_SWITCH, help="use the sites file's handling column")
    add_for_one_site("--site-handling", "site_handling", "COST")
    add("--capacity", type=capacity, metavar="VOLUME", help="of any hub, for the flows' period")
    add("--capacities-from-sites", action=_SWITCH, help="use the sites file's capacity column; a blank is no limit")
    add_for_one_site("--site-capacity", "site_capacities", "VOLUME")
    add("--capacity-periods", type=values.number, metavar="N", help="12 for yearly capacities and monthly flows")
    add("--capacity-basis", choices=get_args(CapacityBasis), help="what counts as a hub's load (default: throughput)")
    add("--reserve", type=reserve, metavar="SHARE", help="the share of each capacity to keep free, such as 0.15")


def _add_run_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("solving and output").add_argument
    add("--engine", choices=get_args(Engine), help="auto (default) is the fast one; the others are for checking")
    add("--fuzzy-ordering", action=_SWITCH, help="apply the paper's rule 17 as printed (paper engine)")
    add("--gap", type=values.number, help="relative gap that counts as proven (default 1e-4)")
    add("--time-limit", type=values.number, metavar="SECONDS", help="for the whole run (default 120)")
    add("--title", metavar="TEXT", help="the data's name in reports")
    add("--currency", metavar="TEXT", help="label for costs, such as $")
    add("--flow-unit", metavar="TEXT", help="label for flows, such as tonnes")
    add("--period-label", metavar="TEXT", help="label for the flows' period, such as day")
    add("--save", metavar="STUDY", help="write the data, settings and results to a study file")
    add("--name", metavar="NAME", help="the scenario's name in that file; a new name adds a scenario")
    add("--json", action="store_true", help="print JSON alone")


def given_ranges(args: argparse.Namespace) -> list[Range]:
    return [value for value in vars(args).values() if isinstance(value, Range)]
