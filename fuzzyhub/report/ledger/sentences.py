"""The baseline in words."""

from fuzzyhub.core.choices.rate_card import RateCard
from fuzzyhub.core.data.ledger import Formula
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.results.reassigning import Reassigning
from fuzzyhub.core.results.reconciling import TRUSTED_MISMATCH, Reconciliation, share_beyond_the_ledger
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import counted, in_sentence, quoted
from fuzzyhub.figures.numbers import cost, money, number, percent, volume

# Totals closer than this are called equal.
_SAME = 0.0005


def match_title(found: Reconciliation) -> str:
    if abs(found.mismatch) < _SAME:
        return f"The model matches what was paid in total, and a typical shipment to {_error(found)}"
    if abs(found.mismatch) <= TRUSTED_MISMATCH:
        return f"The model matches what was paid to {percent(abs(found.mismatch))}"
    return f"The model is {percent(abs(found.mismatch))} {_side(found)} what was paid"


def match_summary(found: Reconciliation, units: Units) -> str:
    what = "deliveries" if found.ledger.of_deliveries else "shipments"
    paid = f"You paid {cost(found.paid, units)} for {len(found.ledger):,} {what} in all"
    if found.ledger.periods != 1:
        paid = f"Over {len(found.ledger):,} {what}, you paid {cost(found.paid, units)}"
    return f"{paid}, and the model costs them at {money(found.modelled, units)}."


def how_it_was_matched(found: Reconciliation) -> str:
    """A total that was made to match proves nothing, so the error of single rows stands beside it."""
    explains = f"explains {percent(found.explained)} of the variation in the charges"
    if found.tariff:
        unseen = counted(int(found.held_out.sum()), "shipment")
        return (
            f"The tariff is scaled to that total. On {unseen} that were held out of the fit, it is typically off by "
            f"{_error(found)}, and {explains}."
        )
    scaled = f"The rates were multiplied by {found.factor:.4g} to calibrate them. " if found.factor != 1 else ""
    return f"{scaled}For a single shipment the model is typically off by {_error(found)}, and it {explains}."


def tariff_in_words(problem: Problem, found: Reconciliation | None, units: Units) -> str | None:
    if found and found.tariff:
        return _formula(found.tariff, units, "km" if problem.geography.is_in_km else "unit of distance")
    return _card(problem.settings.rate_card, units) if problem.settings.rate_card else None


def _formula(formula: Formula, units: Units, length: str) -> str:
    unit = in_sentence(units.flow) or "units"
    least = f", and at least {money(formula.minimum, units)}" if formula.minimum else ""
    price = f"({money(formula.a, units)} + {money(formula.b, units)} per {length})"
    doubled = f"Twice the size costs {percent(2**formula.e - 1)} more."
    return f"A delivery costs {price} × its {unit} to the power {formula.e:.2f}{least}. {doubled}"


def _card(card: RateCard, units: Units) -> str:
    prices, longest = [band.price for band in card.bands], card.distances[-1]
    reach = f" It offers nothing beyond {number(longest)} km." if longest < float("inf") else ""
    name = f" {quoted(card.name)}" if card.name else ""
    return (
        f"Deliveries are priced by the rate card{name}, with {counted(len(card.bands), 'band')} from "
        f"{money(min(prices), units)} to {money(max(prices), units)} a shipment.{reach}"
    )


def transfers_summary(problem: Problem, units: Units) -> str | None:
    ledger = problem.dataset.ledger
    if ledger is None or not (ledger.transfer_volume or ledger.transfer_cost):
        return None
    paid = f", which cost {cost(ledger.transfer_cost, units)}," if ledger.transfer_cost else ""
    return (
        f"Transfers of {volume(ledger.transfer_volume, units)} to other hubs or to plants{paid} are no demand, and are "
        "left out of both sides."
    )


def reassigning_summary(found: Reassigning, units: Units) -> str:
    if found.saving < 1e-9 * found.today_cost:
        return "Re-assigning customers among today's hubs would save nothing."
    yearly = ""
    if units.periods_per_year not in (None, 1):
        yearly = f", or {money(found.saving * (units.periods_per_year or 1), units)} per year"
    at_least = "" if found.plan.status == "optimal" else "at least "
    return (
        f"With no building, re-assigning customers among today's hubs would save {at_least}"
        f"{cost(found.saving, units)} ({percent(found.saving / found.today_cost)} of the bill){yearly}."
    )


def reassigning_method(found: Reassigning) -> str:
    limited = found.solution.problem.has_capacities
    room = " A hub may take its capacity, or today's load if that is more." if limited else ""
    return f"{percent(found.moved_share)} of the volume would come from another hub.{room}"


def saving_split(found: Reassigning, saving: float, units: Units) -> str:
    """`saving` is the plan's, against the same today."""
    rest, first = saving - found.saving, f"Re-assigning customers among today's hubs saves {cost(found.saving, units)}"
    if abs(rest) < 1e-6 * found.today_cost:
        return f"{first}, which is the whole saving. It needs no building."
    if rest < 0:
        return f"{first}, with no building. The plan costs {money(-rest, units)} more than that."
    return f"{first}, with no building. Rebuilding saves a further {money(rest, units)}."


def doubts(found: Reconciliation, routing: Routing, units: Units) -> str | None:
    """What belongs beside every saving of this network."""
    texts = []
    if abs(found.mismatch) > TRUSTED_MISMATCH:
        texts.append(
            f"The model costs today at {cost(found.modelled, units)}, {percent(abs(found.mismatch))} {_side(found)} "
            f"the {money(found.paid, units)} that was paid. Check the rates, or calibrate, before you trust the saving."
        )
    if found.tariff and found.explains_little:
        texts.append(
            f"The fitted tariff explains little: {percent(found.explained)} of the variation in the charges, with a "
            f"typical error of {_error(found)}. The saving rests on it."
        )
    if found.tariff and (beyond := share_beyond_the_ledger(routing))[1]:
        texts.append(beyond_the_ledger(*beyond, routing.problem))
    return " ".join(texts) or None


def beyond_the_ledger(longest: float, share: float, problem: Problem) -> str:
    far = f"{number(longest)} km" if problem.geography.is_in_km else number(longest)
    if not share:
        return f"No delivery of the plan goes farther than the ledger's longest, {far}."
    return (
        f"{percent(share)} of the plan's volume goes farther than the ledger ever did ({far}), so its price is a guess."
    )


def _error(found: Reconciliation) -> str:
    return percent(round(found.usual_error, 4))


def _side(found: Reconciliation) -> str:
    return "above" if found.mismatch > 0 else "below"
