"""Hubs' loads against their capacities, the risk of overload, and flows that plainly cannot fit."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.fuzzy.draws import draw_flows
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.routing import LOAD_TOLERANCE, Routing

_RISK_DRAWS = 1000


@dataclass(frozen=True, eq=False)
class HubLoads:
    """An entry for each hub. `planned` is the size to build. `worst` is the worst period, or all flows high."""

    expected: Vector
    planned: Vector
    worst: Vector
    capacities: Vector


def hub_loads(routing: Routing, alpha: float | None) -> HubLoads:
    problem = routing.problem
    extremes = problem.lanes.history.flows if problem.lanes.history else problem.flows.corners[-1:]
    expected, planned = routing.loads(problem.flows.expected), routing.loads(problem.case(alpha).flows)
    worst = routing.loads_of_each(extremes).max(axis=0)
    return HubLoads(expected, planned, worst, problem.rules.capacities[routing.hubs])


def overload_risk(routing: Routing) -> float | None:
    """The share of the real periods, else of draws with lanes together, in which a hub is above its full capacity."""
    problem = routing.problem
    if problem.flows.kind == "crisp" or not problem.rules.has_capacities:
        return None
    if problem.lanes.history:
        loads = routing.loads_of_each(problem.lanes.history.flows)
    else:
        # A draw is linear in the corners, so the corners' loads give the draws' loads.
        corners = routing.loads_of_each(problem.flows.corners)
        loads = draw_flows(problem.flows, corners, np.random.default_rng(0), (_RISK_DRAWS, 1))
    return float((loads > problem.rules.capacities[routing.hubs] * (1 + LOAD_TOLERANCE)).any(axis=1).mean())


def flows_named(case: Case) -> str:
    return "the likely flows" if case.alpha is None else f"the flows planned at α = {case.alpha:g}"


def least_site_loads(case: Case) -> Vector:
    """What each site is sure to put on the one hub that it is tied to."""
    problem, count = case.problem, len(case.problem.dataset.sites)
    rules, lanes = problem.rules, problem.lanes
    if problem.tariff.direct is not None:
        return np.zeros(count)
    loads = lanes.sent(case.flows, count) * rules.ties_origins
    if rules.ties_destinations and rules.basis == "throughput":
        counted = rules.ties_origins & (lanes.origins == lanes.destinations)
        loads += lanes.received(case.flows * ~counted, count)
    return loads


def shortfall(case: Case) -> str | None:
    """Why no network can hold this case's flows, where adding up shows it: the numbers, and what it would take."""
    problem, rules = case.problem, case.problem.rules
    if not rules.has_capacities or problem.tariff.direct is not None:
        return None
    usable, kept = rules.usable_capacities, np.flatnonzero(rules.required)
    spare = np.sort(usable[np.setdiff1d(rules.candidates, kept)])[::-1]
    after_reserve = f" after the reserve of {rules.reserve:.0%}" if rules.reserve else ""
    total, held = case.flows.sum(), usable[kept].sum() + np.cumsum([0, *spare])
    if total > (most := held[rules.most - len(kept)]) * (1 + LOAD_TOLERANCE):
        enough = np.flatnonzero(held >= total)
        more_hubs = f", or at least {len(kept) + enough[0]} hubs" if len(enough) else ""
        return (
            f"{flows_named(case).capitalize()} add up to {_amount(total)}, but {rules.most} "
            f"{'hub holds' if rules.most == 1 else 'hubs hold'} at most {_amount(most)}{after_reserve}. It takes at "
            f"least {_amount(total / (1 - rules.reserve) / rules.most)} of capacity at the average hub{more_hubs}."
        )
    loads, largest = least_site_loads(case), usable[rules.candidates].max()
    if loads.max() > largest * (1 + LOAD_TOLERANCE):
        return (
            f"With {flows_named(case)}, {problem.dataset.sites.names[loads.argmax()]} alone puts "
            f"{_amount(loads.max())} on its one hub, and the largest holds {_amount(largest)}{after_reserve}. It takes "
            f"a capacity of at least {_amount(loads.max() / (1 - rules.reserve))}, or an allocation that splits it."
        )
    return None


def no_fit(case: Case, proven: bool, nearest: Routing | None) -> str:
    """Why a search ended with no network. `nearest` obeys every rule but the capacities."""
    rules = case.problem.rules
    count = f" of {rules.most} {'hub' if rules.most == 1 else 'hubs'}" if rules.fewest == rules.most else ""
    within = "the capacities" if nearest else "the limits on its legs"
    if proven:
        finding = f"No network{count} exists that carries {flows_named(case)} within {within}."
    else:
        finding = f"No network{count} was found in the time allowed that carries {flows_named(case)} within {within}."
    if nearest is None:
        return f"{finding} Allow more hubs, or longer legs."
    loads, usable = nearest.loads(case.flows), rules.usable_capacities[nearest.hubs]
    worst = int((loads / np.maximum(usable, 1e-300)).argmax())
    name = case.problem.dataset.sites.names[nearest.hubs[worst]]
    raised = f"Capacities {np.ceil(100 * (loads[worst] / usable[worst] - 1)):,.0f}% higher" if usable[worst] else "More"
    return (
        f"{finding} The nearest found puts {_amount(loads[worst])} on {name}, which holds {_amount(usable[worst])}"
        f"{' after the reserve' if rules.reserve else ''}. {raised} would do, and so may "
        f"{'a smaller reserve or ' if rules.reserve else ''}more hubs."
    )


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
