"""Every kind of term, and those of them that some settings ask for."""

from fuzzyhub.core.terms.calibration import Calibration
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.core.terms.card_tariff import CardTariff
from fuzzyhub.core.terms.crossings import CrossingFares, NoLocalCrossings
from fuzzyhub.core.terms.fitted_tariff import FittedTariff
from fuzzyhub.core.terms.fixed_costs import FixedCosts
from fuzzyhub.core.terms.handling import Handling
from fuzzyhub.core.terms.hub_sizes import HubSizes
from fuzzyhub.core.terms.limits import DeliveryLimit, FirstLegLimit
from fuzzyhub.core.terms.most_changes import MostChanges
from fuzzyhub.core.terms.one_off_costs import OneOffCosts
from fuzzyhub.core.terms.plants import Plants
from fuzzyhub.core.terms.service_floor import MinService
from fuzzyhub.core.terms.stock import Stock
from fuzzyhub.core.terms.term import Inputs, Term
from fuzzyhub.core.terms.transport import Transport
from fuzzyhub.core.terms.whole_trucks import WholeTrucks

# Unit costs pass through the terms in this order.
TERMS: list[type[Term]] = [
    Transport,
    CrossingFares,
    FittedTariff,
    CardTariff,
    Calibration,
    Handling,
    FixedCosts,
    FirstLegLimit,
    DeliveryLimit,
    NoLocalCrossings,
    Capacities,
    WholeTrucks,
    Plants,
    HubSizes,
    MinService,
    Stock,
    OneOffCosts,
    MostChanges,
]


def terms_for(given: Inputs) -> tuple[Term, ...]:
    return tuple(term for kind in TERMS if (term := kind.of(given)) is not None)
