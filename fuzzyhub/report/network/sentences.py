"""What one network carries and whom it serves, beside today's: loads, plants, costs, service and carbon."""

from collections.abc import Sequence

import numpy as np

from fuzzyhub.core.choices.settings import Preferences
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.loads import hub_loads
from fuzzyhub.core.networks.served import supplied_volumes
from fuzzyhub.core.results.measures import baseline_service, differs, plan_routing, plan_service
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.terms.service_floor import MinService
from fuzzyhub.core.terms.term import Breach
from fuzzyhub.figures.labels import counted, in_sentence, listed, listed_sites, period_name, today_label
from fuzzyhub.figures.numbers import carbon, cost, distance, money, number, per_period, percent, volume
from fuzzyhub.figures.roles import plant_sites
from fuzzyhub.figures.series import bill_changes, cost_parts
from fuzzyhub.report.network.supply import plants_coping


def loads_summary(solution: Solution, plan: Plan, units: Units) -> str:
    """The fullest hub against its capacity or, without capacities, the sizes to build."""
    problem, sites = solution.problem, solution.problem.dataset.sites
    loads, history = hub_loads(plan_routing(solution, plan), plan.alpha), problem.lanes.history
    worst = f"in its worst {history.unit}" if history else "with all flows high"
    varies = bool((loads.worst > loads.expected * (1 + 1e-9)).any())

    def name(slot: np.intp) -> str:
        return listed_sites(sites, [plan.hubs[slot]])

    if not (limited := np.isfinite(loads.capacities) & (loads.capacities > 0)).any():
        large, small = loads.planned.argmax(), loads.planned.argmin()
        text = f"Build {name(large)} for {volume(loads.planned[large], units)}"
        text += f"; it would take {number(loads.worst[large])} {worst}." if varies else "."
        if loads.planned[large] < loads.expected[large] * (1 - 1e-9) and plan.alpha is not None:
            text += f" That size is below the expected {number(loads.expected[large])}, since the level plans for less."
        if large != small:
            text += f" The smallest hub, {name(small)}, needs {number(loads.planned[small])}."
        return text
    usual, peak = (load / np.where(limited, loads.capacities, np.inf) for load in (loads.expected, loads.worst))
    fullest, over = usual.argmax(), np.flatnonzero(peak > 1 + 1e-9)
    text = f"{name(fullest)} is the fullest hub, at {percent(usual[fullest])} of its capacity on the expected flows."
    if not varies:
        return text
    if not len(over):
        return f"{text} Every hub copes {worst}: the most is {percent(peak.max())}, at {name(peak.argmax())}."
    others = ""
    if len(over) > 1:
        others = f", and {counted(len(over) - 1, 'other hub')} {'is' if len(over) == 2 else 'are'} over too"
    when = f"its worst {history.unit}" if history else "the worst, with all flows high"
    if history:
        by_period = plan_routing(solution, plan).loads(history.flows)[:, peak.argmax()]
        when += f" ({period_name(history.labels[by_period.argmax()])})"
    return f"{text} {name(peak.argmax())} reaches {percent(peak.max())} {'in' if history else 'at'} {when}{others}."


def supply_summary(solution: Solution, plan: Plan, units: Units) -> str | None:
    """What each plant supplies, and any that would have to make more than its capacity in the file."""
    problem, sites = solution.problem, solution.problem.dataset.sites
    if (plants := plant_sites(problem)) is None or len(plants) == 0:
        return None
    volumes = supplied_volumes(plan_routing(solution, plan))
    plants, total = plants[np.argsort(-volumes[plants], kind="stable")], volumes.sum() or 1
    names = {plant: listed_sites(sites, [sites.ids[plant]]) for plant in plants[:6].tolist()}
    shares = [f"{percent(volumes[plant] / total)} from {name}" for plant, name in names.items()]
    rest = ["the rest from other plants"] if len(plants) > len(names) else []
    text = (
        f"The supply comes {listed([*shares, *rest])}." if len(plants) > 1 else f"{names[plants[0]]} supplies it all."
    )
    if coping := plants_coping(solution, plan):
        text += f" {coping}"
    if sites.capacities is not None and not problem.settings.plants_from_sites:
        capacities = sites.capacities / problem.settings.capacity_periods
        for plant in [plant for plant in plants.tolist() if volumes[plant] > capacities[plant]][:3]:
            text += (
                f" {listed_sites(sites, [sites.ids[plant]])} would supply {volume(volumes[plant], units)}, above its "
                f"capacity of {number(capacities[plant])}, which the model does not enforce."
            )
    return text


def breaches_summary(
    solution: Solution, breaches: Sequence[Breach], units: Units, subject: str = "Today"
) -> str | None:
    """The worst breach of each kind, and how many there are."""
    parts = []
    for kind in dict.fromkeys(breach.kind for breach in breaches):
        worst, *others = (breach for breach in breaches if breach.kind == kind)
        text = _breach(solution.problem, worst, units)
        if others:
            more = counted(len(others), "more hub" if kind == "capacity" else "more site")
            is_one = len(others) == 1
            verb = ("does" if is_one else "do") if kind == "crossing" else ("is over" if is_one else "are over")
            text += f" ({more} {verb} too)"
        parts.append(text)
    return f"{subject}, {', and '.join(dict.fromkeys(parts))}." if parts else None


def _breach(problem: Problem, breach: Breach, units: Units) -> str:
    if breach.kind == "changes":
        return f"it takes {counted(round(breach.value), 'change')} against a most of {number(breach.limit)}"
    if breach.kind == "service" and (floor := problem.tariff.term(MinService)):
        return f"{percent(1 - breach.value)} is delivered {floor.in_words}, against a floor of {percent(floor.share)}"
    name = listed_sites(problem.dataset.sites, [breach.site])
    leg = "first leg" if breach.kind in ("leg_cost", "leg_distance") else "delivery"
    match breach.kind:
        case "capacity":
            return f"{name} takes {volume(breach.value, units)} against a capacity of {number(breach.limit)}"
        case "plant":
            product = breach.product and f" of {in_sentence(breach.product)}"
            return f"{name} makes {volume(breach.value, units)}{product} against a capacity of {number(breach.limit)}"
        case "crossing":
            return f"{name} reaches its hub by ferry or rail shuttle"
        case "leg_distance" | "delivery_distance":
            far, limit = distance(breach.value, problem.geography), distance(breach.limit, problem.geography)
            text = (
                f"{name} is {far} from its hub" if problem.rules.allocation == "single" else f"{name}'s {leg} is {far}"
            )
            return f"{text} against a limit of {limit}"
        case "leg_cost" | "delivery_cost":
            return f"{name}'s {leg} has a unit cost of {number(breach.value)} against a limit of {number(breach.limit)}"
    return f"{name} breaks the rule on {breach.kind.replace('_', ' ')}"


def cost_summary(solution: Solution, plan: Plan, units: Units, today: Baseline | None = None) -> str:
    """Which parts of the bill fall and rise against today or, with no today, which is the largest."""
    before, after = cost_parts(solution, plan, today)
    if before is None:
        shares = sorted(after.items(), key=lambda part: -part[1])
        parts = [f"{part.title.lower()} {percent(value / (plan.total_cost or 1))}" for part, value in shares]
        return f"The bill of {cost(plan.total_cost, units)} is made up of: {listed(parts)}."
    changes = bill_changes(solution, plan, today)
    ordered = sorted(changes.items(), key=lambda part: -abs(part[1]))
    saves, adds = (
        listed([f"{money(abs(change), units)} on {part.words}" for part, change in ordered if change * sign > 0])
        for sign in (-1, 1)
    )
    said = ", and ".join(filter(None, [saves and f"saves {saves}", adds and f"spends a further {adds}"]))
    each = f"Each {units.period}, the" if units.period else "The"
    return f"{each} plan {said}." if said else "Every part of the bill stays as it is today."


def service_summary(
    solution: Solution, plan: Plan, preferences: Preferences, today: Baseline | None = None
) -> str | None:
    """How much is delivered how near, and the average and the longest last leg."""
    if (travel := plan_service(solution, plan).travel) is None:
        return None
    mean, longest = (
        distance(far, solution.problem.geography) for far in (travel.last_leg.mean, travel.last_leg.longest)
    )
    reach = reach_summary(solution, plan, preferences, today)
    return f"{reach} The last leg averages {mean}, and the longest is {longest}."


def reach_summary(solution: Solution, plan: Plan, preferences: Preferences, today: Baseline | None) -> str | None:
    """The share of the volume within the service distance, or else the distance that covers nine tenths of it."""
    geography, travel = solution.problem.geography, plan_service(solution, plan).travel
    if travel is None:
        return None
    before = baseline_service(solution, today) if today and today.hubs else None
    old, new = before.travel.last_leg if before and before.travel else None, travel.last_leg
    if (limit := preferences.service_distance) is None:
        text = f"90% of the volume is delivered within {distance(new.covering(0.9), geography)} of its hub"
        text += f", against {distance(old.covering(0.9), geography)} today" if old else ""
    else:
        text = f"{percent(new.within(limit))} of the volume is delivered within {distance(limit, geography)} of its hub"
        text += f", against {percent(old.within(limit))} today" if old else ""
    return f"{text}."


def carbon_summary(
    solution: Solution, plan: Plan, preferences: Preferences, units: Units, today: Baseline | None = None
) -> str | None:
    """The emissions against today's, or the distance carried if no factor is given."""
    travel, before = plan_service(solution, plan).travel, baseline_service(solution, today)
    if travel is None:
        return None
    new, old, factor = (
        travel.unit_distance,
        before.travel.unit_distance if before and before.travel else 0,
        preferences.co2,
    )
    against, other = "", today_label(not (today and today.hubs)).lower()
    if old:
        change = f"{percent(abs(new / old - 1))} {'less' if new < old else 'more'} than"
        against = f", {change if differs(new, old) else 'the same as'} {other}"
    if factor is None:
        unit = "unit-km" if solution.problem.geography.is_in_km else "units × distance"
        return f"The plan carries {number(new)} {unit}{per_period(units)}{against}. Give a CO₂ factor to see emissions."
    return (
        f"The plan emits {carbon(factor * new)} of CO₂{per_period(units)}{against}. That is at {factor:g} kg for each "
        "unit and km, on every kind of leg alike."
    )
