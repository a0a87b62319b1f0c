"""The flags of `solve` and `sweep`. Those of settings and preferences follow from their declarations."""

import argparse
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, get_args

from fuzzyhub.cli import values
from fuzzyhub.cli.reading import add_reading_flags
from fuzzyhub.core.choices import kinds
from fuzzyhub.core.choices.declaring import GROUP_TITLES, REQUIRED, Setting, declared
from fuzzyhub.core.choices.rates import LEG_FACTORS
from fuzzyhub.core.choices.settings import Preferences, Settings
from fuzzyhub.core.whatif.variations import Parameter
from fuzzyhub.io.samples import sample_names

Parse = Callable[[str], Any]

_METAVARS = {"": "N", "money": "COST", "flow": "VOLUME", "distance": "KM"}


@dataclass(frozen=True)
class Range:
    """The values that a sweep gives to one parameter. Those of a service floor come with its `distance`."""

    parameter: Parameter | Literal["weights"]
    values: tuple[Any, ...]
    distance: float | None = None


def add_scenario_flags(parser: argparse.ArgumentParser, *, sweeping: bool) -> None:
    """A setting's flag keeps its value under the setting's name, which is None unless the flag is given."""
    parser.add_argument("study", nargs="?", metavar="STUDY", help="a saved study")
    parser.add_argument("--sample", metavar="NAME", help=", ".join(sample_names()))
    parser.add_argument("--scenario", metavar="NAME", help="the study's scenario to start from (default: the first)")
    add_reading_flags(parser)

    groups = {group: parser.add_argument_group(title.lower()) for group, title in GROUP_TITLES.items()}
    for one in (*declared(Settings).values(), *declared(Preferences).values()):
        if isinstance(one.kind, kinds.LegRates):
            _add_rate_flags(groups[one.group].add_argument)
        elif not isinstance(one.kind, kinds.Derived):
            add_setting_flag(groups[one.group].add_argument, one, sweeping=sweeping)
    if sweeping:
        groups["network"].add_argument(
            "--fairness",
            type=lambda text: Range("fairness", values.value_range(text, 0.1)),
            metavar="0:1:STEP",
            help="move λ from median (0) to center (1)",
        )
    _add_today_flags(parser.add_argument_group("today's network").add_argument)
    _add_output_flags(parser.add_argument_group("labels and output").add_argument)


def add_setting_flag(add: Callable[..., Any], setting: Setting, *, sweeping: bool = False) -> None:
    options = _options(setting.kind)
    if sweeping and setting.name in get_args(Parameter):
        options["type"] = partial(_range_or_value, setting.name, "", setting.sweep_step, options["type"])
    elif sweeping and setting.name == "min_service":
        options["type"] = _swept_service
    elif sweeping and isinstance(setting.kind, kinds.Weights):
        options["type"] = partial(_swept_weights, setting.sweep_step)
    add(f"--{setting.flag or setting.name.replace('_', '-')}", dest=setting.name, help=_help(setting), **options)


def given_ranges(args: argparse.Namespace) -> list[Range]:
    return [value for value in vars(args).values() if isinstance(value, Range)]


def _options(kind: kinds.Kind) -> dict[str, Any]:
    """How argparse reads a value of this kind."""
    match kind:
        case kinds.Switch():
            return {"action": argparse.BooleanOptionalAction}
        case kinds.Choice():
            return {"choices": list(kind.options)}
        case kinds.Number():
            return {"type": values.number, "metavar": _METAVARS.get(kind.unit, kind.unit.upper())}
        case kinds.Numbers():
            needed = ",".join(part for part in kind.parts if part not in kind.defaults)
            optional = "".join(f"[,{part}]" for part in kind.parts if part in kind.defaults)
            return {"type": values.numbers, "metavar": (needed + optional).upper()}
        case kinds.Repeated():
            return _options(kind.entry) | {"action": "append"}
        case kinds.BySite():
            entry = _options(kind.entry)
            parse = partial(values.site_entry, entry["type"])
            return {"action": "append", "type": parse, "metavar": f"SITE={entry['metavar']}"}
        case kinds.SiteList():
            return {"type": values.sites, "metavar": "A,B"}
        case kinds.Span():
            return {"type": values.pair, "metavar": "LOW,HIGH"}
        case kinds.Spread():
            return {"type": values.spread, "metavar": "BELOW[,ABOVE]"}
        case kinds.Place():
            return {"type": values.pair, "metavar": "LAT,LON"}
        case kinds.HubCount():
            return {"type": values.hub_count, "metavar": "P|auto"}
        case kinds.Weights():
            return {"type": str, "metavar": "PRESET"}
        case kinds.Card():
            return {"type": str, "metavar": "FILE"}
        case kinds.Levels():
            return {"type": values.levels, "metavar": "FIRST:LAST:STEP"}
        case kinds.LaneFlows():
            return {"action": "append", "type": values.lane_flow, "metavar": "A,B=FLOW"}
        case kinds.Scalings():
            parse = partial(values.site_entry, values.number)
            return {"action": "append", "type": parse, "metavar": "[COLUMN:]A,B=FACTOR"}
    raise NotImplementedError(f"no flag reads a {type(kind).__name__}")


def _help(setting: Setting) -> str:
    kind, default = setting.kind, setting.default
    sentences = [f"{setting.label}.", setting.help]
    if isinstance(kind, kinds.Spread) or (isinstance(kind, kinds.Number) and kind.unit == "share"):
        sentences.append("10% is written 0.1.")
    if _options(kind).get("action") == "append":
        sentences.append("May be repeated.")
    if default is True:
        sentences.append("On by default.")
    elif default and default is not REQUIRED:
        sentences.append(f"Default: {default:g}." if isinstance(default, float) else f"Default: {default}.")
    return " ".join(sentences).replace("%", "%%")


def _range_or_value(parameter: Any, prefix: str, step: float | None, single: Parse, text: str) -> Any:
    if text.startswith(prefix) and ":" in text.removeprefix(prefix):
        return Range(parameter, values.value_range(text.removeprefix(prefix), step))
    return single(text)


def _swept_service(text: str) -> Any:
    shares, _, distance = text.partition(",")
    if ":" not in shares:
        return values.numbers(text)
    return Range("service", values.value_range(shares, 0.05), values.number(distance))


def _swept_weights(step: float | None, text: str) -> Any:
    """Presets between commas, or a range of k-centrum. A comma before a digit belongs to one preset."""
    if len(presets := re.split(r",\s*(?=[A-Za-z])", text)) > 1:
        return Range("weights", tuple(presets))
    return _range_or_value("k", "k-centrum:", step, str, text)


def _add_rate_flags(add: Callable[..., Any]) -> None:
    for leg, factor in LEG_FACTORS.items():
        about = f"A cost for each unit and km, or a truck's cost for each km, size and fill. It sets --{factor}."
        add(f"--{leg}-rate", type=values.rate, metavar="COST[,SIZE[,FILL]]", help=about)


def _add_today_flags(add: Callable[..., Any]) -> None:
    add("--today", type=values.sites, metavar="A,B", help="today's hubs (default: direct shipping)")
    add("--today-first-hub", action="append", type=values.site_and_text, metavar="SITE=HUB", help="a site's hub today")
    add("--calibrate", action="store_true", help="scale the rates, so that today costs what the flows say was paid")
    add("--today-from-sites", action="store_true", help="take today's hubs from the sites file")


def _add_output_flags(add: Callable[..., Any]) -> None:
    add("--title", type=values.label, metavar="TEXT", help="the data's name in reports")
    add("--currency", type=values.label, metavar="TEXT", help="label for costs, such as $")
    add("--flow-unit", type=values.label, metavar="TEXT", help="label for flows, such as tonnes")
    add(
        "--period-label",
        type=values.label,
        metavar="TEXT",
        help="label for the flows' period, such as month or working-day",
    )
    add("--periods-per-year", type=values.number, metavar="N", help="if not the usual number, such as 252 working days")
    add("--save", metavar="STUDY", help="write the data, settings and results to a study file")
    add(
        "--name", type=values.label, metavar="NAME", help="the scenario's name in that file; a new name adds a scenario"
    )
    add("--json", action="store_true", help="print JSON alone")
