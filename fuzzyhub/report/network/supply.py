"""What the plants make for which hub, how full they are, and the hubs' sizes, in tables and sentences."""

import numpy as np

from fuzzyhub.core.networks.loads import plant_loads
from fuzzyhub.core.results.measures import plan_routing
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import in_sentence, listed, listed_sites, period_name, site_names
from fuzzyhub.figures.numbers import percent, volume
from fuzzyhub.report import columns as col
from fuzzyhub.report.table import Row, Table


def supply_table(solution: Solution, plan: Plan) -> Table:
    """What each plant sends of each product to each hub. It is empty unless plants supply the demand."""
    names, rows = site_names(solution.problem.dataset.sites), []
    for one in plan.supply:
        product: Row = {col.PRODUCT: one.product} if one.product else {}
        rows.append({col.PLANT: names[one.plant], **product, col.HUB: names[one.hub], col.VOLUME: one.volume})
    return Table.of_rows(rows)


def products_made(plan: Plan, plant: str) -> str:
    """Each of a plant's products with its share of all that is made of it."""
    parts = []
    for product in dict.fromkeys(one.product for one in plan.supply if one.plant == plant and one.product):
        made = [one for one in plan.supply if one.product == product]
        share = sum(one.volume for one in made if one.plant == plant) / sum(one.volume for one in made)
        parts.append(f"{in_sentence(product)} {percent(share)}")
    return listed(parts, 6)


def plants_coping(solution: Solution, plan: Plan) -> str | None:
    """The fullest plant against its capacity, as expected and at the worst."""
    problem, routing = solution.problem, plan_routing(solution, plan)
    limits, history = problem.plants.limits, problem.lanes.history
    if not (limited := np.isfinite(limits) & (limits > 0)).any():
        return None
    extremes = history.flows if history else problem.flows.corners[-1:]
    uses = plant_loads(routing, np.vstack([problem.flows.expected, extremes])) / np.where(limited, limits, np.inf)

    def name(place: np.intp) -> str:
        plant, product = problem.plants.limited(int(place))
        site = listed_sites(problem.dataset.sites, [problem.plants.ids[plant]])
        return f"{site}, for {in_sentence(product)}," if product else site

    text = f"{name(uses[0].argmax())} is the fullest plant, at {percent(uses[0].max())} of its capacity."
    period, place = np.unravel_index(uses[1:].argmax(), uses[1:].shape)
    if (peak := uses[1:].max()) <= max(uses[0].max(), 1.0) * (1 + 1e-9):
        return text
    when = f"in {period_name(history.labels[period])}" if history else "with all flows high"
    return f"{text} On the same shares, {name(place)} would reach {percent(peak)} {when}."


def sizes_summary(solution: Solution, plan: Plan, units: Units) -> str | None:
    """The size that each hub is built in, or adds, for one of the flows' periods."""
    problem, sites = solution.problem, solution.problem.dataset.sites
    hubs_by_size: dict[tuple[bool, str], list[str]] = {}
    if not problem.settings.hub_sizes:
        return None
    for hub, capacity in sorted(plan.sizes.items(), key=lambda size: -size[1]):
        name, size = listed_sites(sites, [hub]), volume(capacity / problem.settings.capacity_periods, units)
        is_new = bool(np.isnan(problem.capacities.own[sites.index(hub)]))
        hubs_by_size.setdefault((is_new, size), []).append(name)
    parts = [
        f"Build {listed(names, 6)} for {size}." if is_new else f"Extend {listed(names, 6)} by {size}."
        for (is_new, size), names in hubs_by_size.items()
    ]
    return " ".join(parts) if parts else "No hub needs more than its own capacity."
