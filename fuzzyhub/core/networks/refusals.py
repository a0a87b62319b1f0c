"""Why a case has no network: what adding up shows before a search, and what a search that found none may say."""

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.data.sites import SITES_NAMED
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE
from fuzzyhub.core.terms.most_changes import MostChanges
from fuzzyhub.core.terms.site_states import CLOSED

_MOST_PRODUCTS_IN_ALL_GROUPS = 12


def flows_named(case: Case) -> str:
    return "the likely flows" if case.alpha is None else f"the flows planned at α = {case.alpha:g}"


def least_site_loads(case: Case) -> Vector:
    """What each site is sure to put on the one hub that it is tied to."""
    problem, count = case.problem, len(case.problem.dataset.sites)
    rules, lanes = problem.rules, problem.lanes
    if problem.tariff.has_direct_lanes:
        return np.zeros(count)
    loads = lanes.sent(case.flows, count) * rules.ties_origins
    if rules.ties_destinations and problem.capacities.basis == "throughput":
        counted = rules.ties_origins & (lanes.origins == lanes.destinations)
        loads += lanes.received(case.flows * ~counted, count)
    return loads


def shortfall(case: Case) -> NoNetworkError | None:
    """Why no network can hold this case's flows, where adding up shows it: the numbers, and what it would take."""
    problem, rules, reserve = case.problem, case.problem.rules, case.problem.capacities.reserve
    if not problem.has_capacities or problem.tariff.has_direct_lanes:
        return None
    usable, kept = problem.capacities.usable, np.flatnonzero(rules.required)
    spare = np.sort(usable[rules.allowed & ~rules.required])[::-1]
    count = int(rules.allowed.sum()) if rules.is_shortlisted and not problem.settings.hub_count else rules.most
    after_reserve = f" after the reserve of {reserve:.0%}" if reserve else ""
    total, held = case.flows.sum(), usable[kept].sum() + np.cumsum([0, *spare])
    if total > (most := held[count - len(kept)]) * (1 + LOAD_TOLERANCE):
        enough = np.flatnonzero(held >= total)
        more_hubs = f", or at least {len(kept) + enough[0]} hubs" if len(enough) else ""
        return NoNetworkError(
            f"{flows_named(case).capitalize()} add up to {_amount(total)}, but {count} "
            f"{'hub holds' if count == 1 else 'hubs hold'} at most {_amount(most)}{after_reserve}. It takes at "
            f"least {_amount(total / (1 - reserve) / count)} of capacity at the average hub{more_hubs}.",
            proven=True,
        )
    loads, largest = least_site_loads(case), usable[rules.allowed].max()
    if loads.max() > largest * (1 + LOAD_TOLERANCE):
        return NoNetworkError(
            f"With {flows_named(case)}, {problem.dataset.sites.names[loads.argmax()]} alone puts "
            f"{_amount(loads.max())} on its one hub, and the largest holds {_amount(largest)}{after_reserve}. It takes "
            f"a capacity of at least {_amount(loads.max() / (1 - reserve))}, or an allocation that splits it.",
            proven=True,
        )
    return None


def plant_shortfall(case: Case) -> NoNetworkError | None:
    """The fewest products of which the plants cannot make enough, if there are such."""
    problem, plants, count = case.problem, case.problem.plants, len(case.problem.plants.products)
    wanted = case.flows @ plants.mix[problem.lanes.destinations]
    if count <= _MOST_PRODUCTS_IN_ALL_GROUPS:
        groups = (np.arange(1, 2**count)[:, None] >> np.arange(count) & 1).astype(bool)
    else:
        groups = np.vstack([np.eye(count, dtype=bool), np.ones(count, dtype=bool)])
    makeable = np.where(
        np.isfinite(plants.premiums), np.minimum((1 - plants.reserve) * plants.product_capacities, wanted), 0
    )
    made = np.minimum(groups @ makeable.T, (1 - plants.reserve) * plants.capacities)
    if not len(short := np.flatnonzero(groups @ wanted > made.sum(axis=1) * (1 + LOAD_TOLERANCE))):
        return None
    group = short[groups[short].sum(axis=1).argmin()]
    names, need, most = problem.dataset.sites.names, groups[group] @ wanted, made[group].sum()
    products = " and ".join(np.array(plants.products)[groups[group]]) if count > 1 else ""
    makers = np.flatnonzero(np.isfinite(plants.premiums[:, groups[group]]).any(axis=1))[:SITES_NAMED]
    listed = ", ".join(f"{names[plants.sites[plant]]} {_amount(made[group, plant])}" for plant in makers)
    after_reserve = f" after the reserve of {plants.reserve:.0%}" if plants.reserve else ""
    return NoNetworkError(
        f"{flows_named(case).capitalize()} need {_amount(need)}{products and f' of {products}'}, "
        "but the plants can make "
        f"at most {_amount(most)}{after_reserve} ({listed}). It takes {_amount((need - most) / (1 - plants.reserve))} "
        "more capacity.",
        proven=True,
    )


def no_fit(case: Case, is_exhausted: bool, nearest: Routing | None) -> NoNetworkError:
    """A search that `is_exhausted` ended by itself. `nearest` obeys every rule but the capacities."""
    rules = case.problem.rules
    count = f" of {rules.most} {'hub' if rules.most == 1 else 'hubs'}" if rules.fewest == rules.most else ""
    task = f"that carries {flows_named(case)} within {'the capacities' if nearest else 'the limits on its legs'}"
    if not is_exhausted:
        finding = f"No network{count} was found in the time allowed {task}."
    elif rules.is_shortlisted:
        finding = f"No network{count} was found among the {len(rules.candidates):,} shortlisted sites {task}."
    else:
        finding = f"No network{count} exists {task}."
    advice = _what_would_fit(case, nearest) if nearest else "Allow more hubs, or longer legs."
    return NoNetworkError(f"{finding} {advice}", proven=is_exhausted and not rules.is_shortlisted)


def too_few_changes(case: Case, proven: bool, reason: str = "") -> NoNetworkError:
    """Why no network keeps the most for changes. `reason` is an engine's, for those with about as many hubs."""
    problem = case.problem
    if (limit := problem.tariff.term(MostChanges)) is None:
        return no_fit(case, proven, None)
    rules, is_today = problem.rules, limit.changes[:, CLOSED]
    within = f"at most {limit.most} {'change' if limit.most == 1 else 'changes'}" if limit.most else "no change"
    unasked = int((is_today & rules.allowed | rules.required).sum())
    forced = int((is_today & ~rules.allowed).sum() + (~is_today & rules.required).sum())
    if (least := forced + max(rules.fewest - unasked, unasked - rules.most, 0)) > limit.most:
        cause = f"The rules on the hubs and their number take at least {least} against today's {is_today.sum()} hubs."
        return NoNetworkError(f"No network exists with {within}. {cause} Allow more changes.", proven=True)
    finding = "exists" if proven else "was found in the time allowed"
    text = f"No network with {within} {finding} that carries {flows_named(case)} within the rules. Allow more changes."
    return NoNetworkError(f"{text} {reason}".strip(), proven=proven)


def _what_would_fit(case: Case, nearest: Routing) -> str:
    capacities = nearest.capacities
    loads, usable = nearest.loads(case.flows), capacities.usable[nearest.hubs]
    worst = int((loads / np.maximum(usable, 1e-300)).argmax())
    name = case.problem.dataset.sites.names[nearest.hubs[worst]]
    raised = f"Capacities {np.ceil(100 * (loads[worst] / usable[worst] - 1)):,.0f}% higher" if usable[worst] else "More"
    return (
        f"The nearest found puts {_amount(loads[worst])} on {name}, which holds {_amount(usable[worst])}"
        f"{' after the reserve' if capacities.reserve else ''}. {raised} would do, and so may "
        f"{'a smaller reserve or ' if capacities.reserve else ''}more hubs."
    )


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
