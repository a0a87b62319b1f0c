"""What each engine can solve. It refuses everything else, so that it never proves a simpler model than was asked."""

from collections.abc import Iterator
from dataclasses import dataclass

from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.settings import Engine
from fuzzyhub.core.data.lanes import Lanes
from fuzzyhub.core.model.rules import Rules
from fuzzyhub.core.model.tariff import Tariff
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.core.terms.fixed_costs import FixedCosts
from fuzzyhub.core.terms.hub_sizes import HubSizes
from fuzzyhub.core.terms.limits import FirstLegLimit
from fuzzyhub.core.terms.most_changes import MostChanges
from fuzzyhub.core.terms.one_off_costs import OneOffCosts
from fuzzyhub.core.terms.plants import Plants
from fuzzyhub.core.terms.service_floor import MinService
from fuzzyhub.core.terms.stock import Stock
from fuzzyhub.core.terms.term import Term
from fuzzyhub.core.terms.transport import Transport
from fuzzyhub.core.terms.whole_trucks import WholeTrucks

# `solve/changes` turns these into plain problems before any engine sees them.
_SOLVED_FOR_ALL = OneOffCosts, MostChanges
SUPPLY_TERMS: tuple[type[Term], ...] = Plants, HubSizes, MinService, Stock


@dataclass(frozen=True)
class Abilities:
    """An engine solves the `terms` that it lists, and any linear term if it `reads_the_tariff`.

    Beyond a model as large as that of `slow_beyond` sites with every lane, it cannot be expected to finish. Beyond
    `refused_beyond` such sites, the model does not fit in memory.
    """

    terms: tuple[type[Term], ...]
    reads_the_tariff: bool
    slow_beyond: int | None = None
    refused_beyond: int | None = None

    def solves(self, term: Term) -> bool:
        return type(term) in (*self.terms, *_SOLVED_FOR_ALL) or (self.reads_the_tariff and term.is_linear)


ENGINES: dict[Engine, Abilities] = {
    "auto": Abilities((Capacities, WholeTrucks, *SUPPLY_TERMS), reads_the_tariff=True),
    "highs": Abilities((Capacities,), reads_the_tariff=True, slow_beyond=30, refused_beyond=110),
    "paper": Abilities(
        (Transport, FixedCosts, FirstLegLimit), reads_the_tariff=False, slow_beyond=10, refused_beyond=60
    ),
}


def engine_faults(tariff: Tariff, rules: Rules, lanes: Lanes) -> Iterator[str]:
    settings = tariff.given.settings
    engine, abilities = settings.engine, ENGINES[settings.engine]
    unsolved = [term for term in tariff.terms if not abilities.solves(term)]
    extras = [term.name for term in unsolved]
    if engine == "paper":
        beyond_the_paper = {
            f'the allocation "{rules.allocation}"': rules.allocation != "origin",
            "a free number of hubs": settings.hub_count is None,
            "direct lanes": tariff.has_direct_lanes,
        }
        extras = [name for name, is_used in beyond_the_paper.items() if is_used] + extras
    if extras:
        able = [name for name, other in ENGINES.items() if name != "paper" and all(map(other.solves, unsolved))]
        model = "only the paper's model" if engine == "paper" else "a model"
        advice = f"Use {' or '.join(able)}." if able else "No engine has it."
        yield f"The {engine} engine has {model}, without {' or '.join(extras)}. {advice}"
    yield from _supply_faults(tariff)
    if abilities.refused_beyond and (size := _size(tariff, rules, lanes)) > abilities.refused_beyond:
        yield (
            f"The {engine} engine's model does not fit in memory beyond {abilities.refused_beyond} sites with every "
            f"lane, and this one is as large as {size} such sites. Use the auto engine."
        )


def _supply_faults(tariff: Tariff) -> Iterator[str]:
    if not (names := " and ".join(term.name for term in tariff.terms if isinstance(term, SUPPLY_TERMS))):
        return
    if tariff.given.dataset.plants is None:
        cause = (
            f"No engine has {names} for lanes with their own origins. It needs demand from plants, or with no origin."
        )
        yield Notice(cause, options=["factory", "no_origin"])
    if tariff.has_direct_lanes:
        yield f"No engine has {names} together with direct lanes. Leave out one of the two."


def engine_notices(tariff: Tariff, rules: Rules, lanes: Lanes) -> Iterator[str]:
    engine = tariff.given.settings.engine
    if (limit := ENGINES[engine].slow_beyond) and (size := _size(tariff, rules, lanes)) > limit:
        yield (
            f"The {engine} engine is unlikely to finish beyond {limit} sites with every lane, and this model is as "
            f"large as {size} such sites. It will stop at the time limit. The auto engine finds the same optimum."
        )


def _size(tariff: Tariff, rules: Rules, lanes: Lanes) -> int:
    """The number of sites, each a candidate and with every lane, whose model would be as large."""
    if tariff.given.settings.engine == "paper":
        return len(tariff.given.dataset.sites)  # It ranks every site, whatever its lanes.
    hubs = len(rules.candidates)
    return round(max(len(lanes.receivers) * hubs**2, len(lanes) * hubs) ** (1 / 3))
