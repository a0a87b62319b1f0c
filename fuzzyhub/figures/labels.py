"""The names of things, the same in charts, tables and sentences. All are plain text."""

import re
import unicodedata
from calendar import month_name
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.model.engines import SUPPLY_TERMS
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.solution import Plan
from fuzzyhub.core.terms.service_floor import MinService
from fuzzyhub.core.whatif.variations import Parameter, Variant

LEVEL_TITLE = "Feasibility level (α)"
STRESS_COST = "Cost of transport and handling"
PARAMETER_TITLES: dict[Parameter, str] = {
    "hubs": "Number of hubs (p)",
    "chi": "Cost factor for collection (χ)",
    "beta": "Cost factor between hubs (β)",
    "delta": "Cost factor for delivery (δ)",
    "spread": "Spread of the flows",
    "k": "Largest collection costs counted (k)",
    "fairness": "Fairness (0 is median, 1 is center)",
    "capacity": "Capacity of a hub",
    "reserve": "Reserve kept free",
    "handling": "Handling cost for each unit",
    "service": "Service floor",
    "max_changes": "Most changes",
}
_LONGEST_NAME = 80
_SYMBOLS = {"hubs": "p", "chi": "χ", "beta": "β", "delta": "δ"}
_NAMES: WeakKeyDictionary[Sites, dict[str, str]] = WeakKeyDictionary()
LEG_TITLES = {"collection": "Collection", "transfer": "Between hubs", "delivery": "Delivery", "direct": "Direct"}


class Part(NamedTuple):
    """An item of the bill: its `title` in a table or a chart, and its words after "spends on"."""

    title: str
    words: str


_FROM_PLANTS = Part("From plants", "the legs from plants")
_PARTS = {
    "transfer": Part(LEG_TITLES["transfer"], "the legs between hubs"),
    "direct": Part(LEG_TITLES["direct"], "direct lanes"),
    "fixed": Part("Fixed cost", "fixed costs"),
}


def bill_part(item: str, has_plants: bool) -> Part:
    """An item that has no words of its own here goes by its name in the bill."""
    if item == "collection" and has_plants:
        return _FROM_PLANTS
    return _PARTS.get(item, Part(item.capitalize(), item))


def site_names(sites: Sites) -> dict[str, str]:
    """Each id's name, in the sites' order. A name that several sites share is followed by the id."""
    if sites not in _NAMES:
        uses, pairs = Counter(sites.names), zip(sites.ids, sites.names, strict=True)
        _NAMES[sites] = {id_: name if uses[name] == 1 else f"{name} ({id_})" for id_, name in pairs}
    return _NAMES[sites].copy()


def in_sentence(text: str) -> str:
    """A user's text, closed by a left-to-right mark if it could pull the next name or number to its left."""
    return text + "\u200e" if any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text) else text


def period_name(label: str) -> str:
    """November 2025, from 2025-11. Years before 1700 are of another calendar, whose months have other names."""
    found = re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", label)
    return f"{month_name[int(found[2])]} {found[1]}" if found and int(found[1]) >= 1700 else in_sentence(label)


def quoted(name: str) -> str:
    return f"“{in_sentence(shortened(name, _LONGEST_NAME))}”"


def unbroken(text: str) -> str:
    """The text with no line break possible inside α = 0.4 and the like."""
    return re.sub(r"([αβδχp]) = ", "\\1\u00a0=\u00a0", text)


def listed(words: Sequence[str], most: int = 12, joint: str = "and") -> str:
    """A, B and C, or the first `most` and a count of the others."""
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f" {joint} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def listed_sites(sites: Sites, ids: Iterable[str], most: int = 12, joint: str = "and") -> str:
    names = site_names(sites)
    return listed([in_sentence(names[id_]) for id_ in ids], most, joint)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def plan_source(decision: Decision) -> str:
    return "Chosen by hand" if decision.by_hand else "Recommended"


def level_label(alpha: float | None) -> str:
    """α = 0.4, or Crisp plan."""
    return "Crisp plan" if alpha is None else f"α = {round(alpha, 3):g}"


def today_label(direct: bool) -> str:
    return "Direct shipping" if direct else "Today's network"


def has_only_transport(problem: Problem) -> bool:
    further = any(problem.tariff.term(kind) for kind in SUPPLY_TERMS if kind is not MinService)
    return not (further or problem.tariff.handling.any() or problem.tariff.fixed_costs.any())


def limited_site(problem: Problem) -> str:
    """What the risk of overload counts."""
    return "hub or plant" if np.isfinite(problem.plants.limits).any() else "hub"


def bill_name(problem: Problem) -> str:
    """The bill is called the transport cost while it holds nothing else."""
    return "Transport cost" if has_only_transport(problem) else "Total cost"


def load_titles(problem: Problem) -> tuple[str, str, str]:
    """The names of a hub's load at the expected flows, at the planned flows, and at the worst."""
    history = problem.lanes.history
    planned = "Planned load" if problem.has_capacities else "Size to build"
    return "Expected load", planned, f"Load in the worst {history.unit}" if history else "Load with all flows high"


def case_value(parameter: Parameter, value: float) -> str:
    """A swept value as on an axis: 5, 0.3 or ±10%."""
    if parameter == "spread":
        return f"±{value * 100:.4g}%"
    if parameter in ("reserve", "service"):
        return f"{value * 100:.4g}%"
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def case_label(parameter: Parameter, value: float) -> str:
    """p = 5, or spread = ±10%."""
    return f"{_SYMBOLS.get(parameter, parameter)} = {case_value(parameter, value)}"


def hub_change(sites: Sites, base: Plan, other: Plan, most: int = 3) -> str:
    """Qom in place of Arak."""
    added = listed_sites(sites, (hub for hub in other.hubs if hub not in base.hubs), most)
    dropped = listed_sites(sites, (hub for hub in base.hubs if hub not in other.hubs), most)
    if added and dropped:
        return f"{added} in place of {dropped}"
    return f"{added} as well" if added else f"no hub at {dropped}" if dropped else "the same hubs"


def variant_site(sites: Sites, variant: Variant) -> str:
    return "" if variant.site is None else site_names(sites)[sites.ids[sites.index(variant.site)]]


def variant_label(sites: Sites, base: Plan, variant: Variant) -> str:
    """What an alternative changes, in a few words."""
    if variant.site is None:
        return hub_change(sites, base, variant.plan) if variant.plan else "Another set of hubs"
    name = variant_site(sites, variant)
    return {"lost": f"Lose {name}", "replaced": f"Replace {name}", "forced": f"Force in {name}"}[variant.kind]
