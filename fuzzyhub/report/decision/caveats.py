"""The ways in which a result could mislead, each said briefly and only where it applies."""

from collections.abc import Sequence
from typing import Literal

from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.roads import FALLBACK
from fuzzyhub.core.data.sites import name_list
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import bill_range, comparison, differs, plan_routing, reconciled
from fuzzyhub.core.results.reconciling import TRUSTED_MISMATCH
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.terms.delivery_tariff import DeliveryTariff
from fuzzyhub.core.whatif.summaries import cheaper_count
from fuzzyhub.core.whatif.variations import Sweep
from fuzzyhub.figures.labels import bill_name, counted, level_label
from fuzzyhub.figures.numbers import cost, money_range, number, percent
from fuzzyhub.report.decision.level_sentences import better_level_note, missing_levels
from fuzzyhub.report.decision.sentences import lacking_costs, proof_status
from fuzzyhub.report.ledger.sentences import doubts
from fuzzyhub.report.network.lines import empty_trucks

Topic = Literal[
    "weights", "unplanned", "risk", "goal", "direct", "local_flow", "proof",
    "hub_count", "candidates", "left_out", "better_level", "missing_levels", "spend", "empty_trucks",
]  # fmt: skip


def caveats(
    decision: Decision,
    units: Units,
    today: Baseline | None = None,
    plain: Solution | None = None,
    sweeps: Sequence[Sweep] = (),
) -> dict[Topic, str]:
    """The caveats that apply to `decision.plan`, by topic, so that each can stand beside the figure it concerns.

    `plain` is the same problem solved with `median` weights, if that has been run.
    """
    solution, plan = decision.solution, decision.plan
    found: dict[Topic, str | None] = {
        "weights": _weights(solution, plan, units, plain),
        "unplanned": _unplanned(plan),
        "risk": _risk(solution, plan, units),
        "goal": _goal(decision),
        "direct": _direct(solution, plan, today),
        "left_out": left_out(solution) if comparison(solution, plan, today) else None,
        "empty_trucks": empty_trucks(solution, plan, decision.preferences, units),
        "spend": _spend(solution, plan, units, today),
        "better_level": better_level_note(decision, units),
        "missing_levels": missing_levels(solution),
        "hub_count": _hub_count(solution, plan, units, sweeps),
        "candidates": _candidates(solution),
        "local_flow": _local_flow(solution),
        "proof": None if solution.status in ("optimal", "shortlist") else proof_status(solution),
    }
    return {topic: text for topic, text in found.items() if text}


def left_out(solution: Solution) -> str | None:
    """What the bill lacks or merely assumes. It belongs beside every saving."""
    problem, settings = solution.problem, solution.problem.settings
    lacking = lacking_costs(problem)
    texts = [f"The bill leaves out {lacking}."] if lacking else []
    has_defaults = (settings.chi, settings.beta, settings.delta) == (Settings.chi, Settings.beta, Settings.delta)
    if problem.tariff.term(DeliveryTariff):
        if has_defaults and problem.dataset.plants != ():
            texts.append("Before delivery, the legs' cost factors are the defaults, not your own rates.")
    elif has_defaults:
        texts.append("The legs' cost factors are the defaults, not your own rates.")
    times = "" if settings.road_factor == 1 else f" times {settings.road_factor:g}"
    if problem.geography.source == "straight" and problem.dataset.unit_costs.rate is not None:
        texts.append(f"Distances are straight lines{times}, not road routes.")
    elif problem.geography.source == "straight" and problem.dataset.sites.geographic:
        texts.append(f"Costs are from your table, but limits, service and CO₂ use straight lines{times}.")
    elif problem.geography.source == "roads" and (roads := problem.geography.roads):
        use = "Distances" if problem.dataset.unit_costs.rate is not None else "Limits, service and CO₂"
        texts.append(f"{use} follow main roads and ferries (© OpenStreetMap contributors).")
        if len(roads.cut_off):
            texts.append(f"None leads to {name_list(roads.sites, roads.cut_off)}, so {FALLBACK} stands in.")
    elif problem.geography.source == "table":
        texts.append("Distances are from your table.")
    return " ".join(texts) or None


def _spend(solution: Solution, plan: Plan, units: Units, today: Baseline | None) -> str | None:
    if found := reconciled(solution, today):
        return doubts(found, plan_routing(solution, plan), units)
    change, spend = comparison(solution, plan, today), solution.problem.dataset.spend
    if not (change and spend):
        return None
    off = change.today_transport_cost / spend - 1
    advice = " Check the rates before you trust the saving." if abs(off) > TRUSTED_MISMATCH else ""
    return (
        f"The data shows a freight spend of {cost(spend, units)}. The model costs today's transport at "
        f"{cost(change.today_transport_cost, units)} ({percent(off, signed=True)}).{advice}"
    )


def _hub_count(solution: Solution, plan: Plan, units: Units, sweeps: Sequence[Sweep]) -> str | None:
    if (other := cheaper_count(solution, plan, sweeps)) is None:
        return None
    saved = plan.total_cost - other.total_cost
    but = "" if solution.problem.tariff.fixed_costs.any() else ", though hubs have no fixed cost here"
    return (
        f"This plan is for {counted(len(plan.hubs), 'hub')}, as asked. With {len(other.hubs)}, the bill would be "
        f"{cost(saved, units)} ({percent(saved / plan.total_cost)}) lower{but}."
    )


def _candidates(solution: Solution) -> str | None:
    rules = solution.problem.rules
    if not rules.is_shortlisted:
        return None
    return (
        f"The hubs were chosen among a shortlist of {len(rules.candidates):,} of the {rules.allowed.sum():,} sites, so "
        "a better network may use others. Mark your own candidates to get a proof."
    )


def _weights(solution: Solution, plan: Plan, units: Units, plain: Solution | None) -> str | None:
    if solution.problem.objective_is_money:
        return None
    bill = bill_name(solution.problem).lower()
    return (
        f"The rank weights (λ) discount some collection costs, so the objective ({number(plan.objective)}) "
        f"{'and the goal are' if solution.levels else 'is'} not money. The bill is the {bill}, "
        f"{cost(plan.total_cost, units)}. {price_of_weights(plan, units, plain)}"
    )


def price_of_weights(plan: Plan, units: Units, plain: Solution | None) -> str:
    if plain is None:
        return "Such weights allow long first legs; solve with median weights to see what they add to the bill."
    least = min(other.total_cost for other in (plain.crisp, *plain.levels))
    if plan.total_cost < least or not differs(plan.total_cost, least):
        return "These weights add nothing to the bill of the best plan found with median weights."
    share = f" ({percent(plan.total_cost / least - 1)})" if least else ""
    return f"These weights add {cost(plan.total_cost - least, units)}{share} to the bill of the median plan."


def _unplanned(plan: Plan) -> str | None:
    if plan.alpha is None or plan.alpha == 0.5:
        return None
    if plan.alpha > 0.5:
        return f"The level {level_label(plan.alpha)} plans for more than the expected flow, which raises its objective."
    if not plan.unplanned_share:
        return None
    return (
        f"The level {level_label(plan.alpha)} leaves {percent(plan.unplanned_share)} of the expected volume "
        "unplanned. That alone lowers its objective, and is not a saving."
    )


def _risk(solution: Solution, plan: Plan, units: Units) -> str | None:
    if not solution.levels or solution.problem.lanes.history:
        return None
    return (
        "The fuzzy cost understates the risk, because only collection varies in it. From all flows low to all "
        f"flows high, the bill runs from {money_range(*bill_range(solution, plan), units)}."
    )


def _goal(decision: Decision) -> str | None:
    if decision.goal is None or decision.preferences.goal or decision.by_hand:
        return None
    return "The goal is a placeholder that spans the fuzzy costs, so the level that it picks says little. Set your own."


def _direct(solution: Solution, plan: Plan, today: Baseline | None) -> str | None:
    change, settings = comparison(solution, plan, today), solution.problem.settings
    if change is None or (break_even := change.break_even) is None:
        return None
    factors = {"delivery": settings.delta, "collection": settings.chi}
    if settings.direct is not None:
        factors = {"direct lanes": settings.direct}
    leg = max(factors, key=factors.__getitem__)
    rate = "the unit costs" if factors[leg] == 1 else f"the rate for {leg}"
    return (
        f"The {'saving against' if break_even < 1 else 'difference from'} direct shipping is largely assumed by the "
        f"legs' rates. Direct shipping is costed at {rate}, and breaks even at {percent(break_even)} of that."
    )


def _local_flow(solution: Solution) -> str | None:
    if not (share := solution.problem.lanes.local_share(solution.problem.flows.expected)):
        return None
    return (
        f"{percent(share)} of the volume stays at its own site, and makes a round trip to a hub in this model. "
        "If it needs no hub, leave local flow out in the settings."
    )
