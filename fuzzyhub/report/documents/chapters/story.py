"""The story that the deck and the web page tell after the decision: network, bill, hubs, risk and service."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fuzzyhub.core.networks.loads import hub_loads
from fuzzyhub.core.results.measures import differs, plan_routing
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE
from fuzzyhub.figures import network_charts
from fuzzyhub.figures.labels import (
    bill_name,
    counted,
    listed,
    listed_sites,
)
from fuzzyhub.figures.numbers import cost, cost_title, distance, money, percent, volume, volume_title
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.roles import plant_sites
from fuzzyhub.figures.scene import build_scene, today_scene
from fuzzyhub.figures.series import PLAN, bill_changes, bridge, cost_parts, reach_steps, travels
from fuzzyhub.report import columns as col
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.appendix import closing_chapters
from fuzzyhub.report.documents.chapters.baseline import baseline_chapter
from fuzzyhub.report.documents.chapters.business_case import business_case_chapter, ladder_chapter
from fuzzyhub.report.documents.chapters.chapter import Chapter, Chart, said, series_of
from fuzzyhub.report.documents.chapters.risk import risk_chapters
from fuzzyhub.report.documents.chapters.scenarios import scenario_chapters
from fuzzyhub.report.documents.chapters.supply import supply_chapter
from fuzzyhub.report.documents.chapters.whatifs import whatif_chapters
from fuzzyhub.report.ledger.baseline import saving_split
from fuzzyhub.report.network import lines, service_tables
from fuzzyhub.report.network import sentences as network_sentences
from fuzzyhub.report.network import tables as network_tables
from fuzzyhub.report.network.supply import sizes_summary
from fuzzyhub.report.table import Table

_MOST_HUB_BARS = 12


def story(briefings: Sequence[Briefing], *, with_maps: bool = True) -> list[Chapter]:
    """A chapter with nothing to say is left out."""
    lead = briefings[0]
    chapters = [
        baseline_chapter(lead),
        _network(lead) if with_maps else None,
        _bill(lead),
        business_case_chapter(lead),
        ladder_chapter(lead),
        _hubs(lead),
        _lines(lead),
        supply_chapter(lead),
        *risk_chapters(lead),
        _service(lead),
        *whatif_chapters(lead),
        *scenario_chapters(briefings, with_maps),
        *closing_chapters(briefings),
    ]
    return list(filter(None, chapters))


def _network(lead: Briefing) -> Chapter:
    solution, plan, change, sites = lead.solution, lead.plan, lead.change, lead.dataset.sites
    scene, before = build_scene(solution, plan, lead.today), today_scene(solution, lead.today)
    supply = network_sentences.supply_summary(solution, plan, lead.units)
    sizes = sizes_summary(solution, plan, lead.units)
    if before and change:
        moves = (("open", change.opened), ("close", change.closed), ("keep", change.kept))
        steps = [f"{verb} {listed_sites(sites, hubs, 5)}" for verb, hubs in moves if hubs]
        if len(title := "; ".join(steps)) > 130:
            title = listed([f"{verb} {counted(len(hubs), 'hub')}" for verb, hubs in moves if hubs])
        over = network_sentences.breaches_summary(solution, change.breaches, lead.units)
        moved = f"{counted(len(change.reassigned), 'site')} will work with another hub." if change.reassigned else None
        maps = {
            f"Today: {counted(len(before.hubs), 'hub')}": before,
            f"{PLAN}: {counted(len(plan.hubs), 'hub')}": scene,
        }
        return Chapter("The network", _capital(title), said(sizes, moved, over, supply), maps=maps)
    plants, lanes = plant_sites(solution.problem), solution.problem.lanes
    whom = counted(len(sites), "site") if plants is None else counted(len(lanes.receivers), "customer")
    title = f"{counted(len(plan.hubs), 'hub')} {'serves' if len(plan.hubs) == 1 else 'serve'} {whom}"
    if plants is not None and len(plants):
        title += f" from {counted(len(plants), 'plant')}"
    table = network_tables.hubs_table(solution, plan).only(col.HUB, col.THROUGHPUT, col.SHARE_OF_VOLUME)
    return Chapter(
        "The network",
        title,
        said(sizes, supply, lead.caveats.get("candidates")),
        table=table,
        maps={PLAN: scene},
        note=_basis(lead),
    )


def _bill(lead: Briefing) -> Chapter | None:
    solution, plan, units, today = lead.solution, lead.plan, lead.units, lead.today
    (before, after), steps = cost_parts(solution, plan, today), bridge(solution, plan, today)
    figure = partial(network_charts.bridge_chart, solution, plan, units, today)
    titles = ("", cost_title(bill_name(solution.problem), units))
    if before is None:
        if len(after) < 2:
            return None
        largest = max(after, key=after.__getitem__)
        share, whole = percent(after[largest] / plan.total_cost), cost(plan.total_cost, units)
        title = f"{share} of the bill of {whole} goes on {largest.words}"
        chart = Chart("bars", [part.title for part in after], {"Cost": list(after.values())}, titles, figure)
    else:
        saving, title = steps[0].change - plan.total_cost, "The bill stays as it is today"
        if differs(steps[0].change, plan.total_cost):
            changes = bill_changes(solution, plan, today)
            main = max(changes, key=lambda part: -changes[part] * saving)
            title = f"The bill {'falls' if saving > 0 else 'rises'} by {cost(abs(saving), units)}"
            title += f", most of all on {main.words}" if today.hubs else " against direct shipping"
        chart = Chart(
            "bridge",
            [step.label for step in steps],
            {"Floor": [step.floor for step in steps], "Amount": [abs(step.change) for step in steps]},
            titles,
            figure,
            labels=[money(step.change, units, signed=step not in (steps[0], steps[-1])) for step in steps],
            fills=[LIGHT.grey, *(LIGHT.green if step.change < 0 else LIGHT.red for step in steps[1:-1]), LIGHT.blue],
        )
    texts = said(
        network_sentences.cost_summary(solution, plan, units, today) if before else None,
        saving_split(lead.scenario, plan, units),
        *lead.caveats_on("direct", "spend", "left_out", "empty_trucks"),
    )
    return Chapter(
        "The bill", title, texts, chart, service_tables.costs_table(solution, plan, today), note=lead.units_note
    )


def _hubs(lead: Briefing) -> Chapter:
    solution, plan, units, problem = lead.solution, lead.plan, lead.units, lead.solution.problem
    loads, (expected, planned, worst) = network_tables.loads_table(solution, plan), col.loads(problem)
    sizes = [expected, planned, worst] if worst in loads else [planned]
    shown = loads.rows(slice(_MOST_HUB_BARS))
    drawn = shown.only(*sizes, col.CAPACITY)
    colours = {expected: "#8cc0dc", planned: LIGHT.blue, worst: LIGHT.orange, col.CAPACITY: LIGHT.grey}
    chart = Chart(
        "columns",
        shown[col.HUB].tolist(),
        series_of(drawn),
        ("", volume_title("Load", units)),
        partial(network_charts.loads_chart, solution, plan, units),
        [colours[column] for column in drawn.columns],
    )
    table = _hubs_and_loads(lead, loads.only(col.HUB, *sizes, col.CAPACITY, col.WORST_USE))
    texts, note = said(network_sentences.loads_summary(solution, plan, units)), _basis(lead)
    if worst in loads:
        note = f"{planned.heading} is the load at the flows that the plan provides for. {note}"
    return Chapter("The hubs", _hubs_title(lead, varies=worst in loads), texts, chart, table, note=note)


def _hubs_and_loads(lead: Briefing, loads: Table) -> Table:
    """Each hub's loads, with what it does."""
    hubs = network_tables.hubs_table(lead.solution, lead.plan, lead.today)
    rows = {name: row for row, name in enumerate(hubs[col.HUB])}
    hubs = hubs.rows(np.array([rows[name] for name in loads[col.HUB]]))
    largest = network_tables.largest_served(lead.solution, lead.plan)
    count = hubs.only(col.CUSTOMERS_SERVED, col.SITES_SERVED, col.SITES_COLLECTED).columns[0]
    served = col.SITES_SERVED if lead.solution.problem.rules.allocation == "single" else count
    cells = hubs.only(col.HUB, col.AGAINST_TODAY).cells | loads.cells | hubs.only(col.SUPPLIED_BY).cells
    return Table(cells | {served: hubs[count], col.LARGEST_SITES: [largest[hub] for hub in hubs[col.ID]]})


def _hubs_title(lead: Briefing, varies: bool) -> str:
    hubs, sites, history = np.array(lead.plan.hubs), lead.dataset.sites, lead.solution.problem.lanes.history
    loads = hub_loads(plan_routing(lead.solution, lead.plan), lead.plan.alpha)
    capacities = np.where(loads.capacities > 0, loads.capacities, np.inf)
    usual, peak = loads.expected / capacities, loads.worst / capacities
    if not usual.any():
        name, size = listed_sites(sites, [hubs[loads.planned.argmax()]]), volume(loads.planned.max(), lead.units)
        return f"The {'largest hub' if len(hubs) > 1 else 'hub'}, {name}, must handle {size}"
    if not varies or usual.max() > 1 + LOAD_TOLERANCE:
        name = listed_sites(sites, [hubs[usual.argmax()]])
        return f"{name} is the fullest hub, at {percent(usual.max())} of its capacity"
    when = f"in the worst {history.unit}" if history else "with all flows high"
    if not len(over := hubs[peak > 1 + LOAD_TOLERANCE]):
        return f"Every hub stays within its capacity, even {when}"
    which = listed_sites(sites, over) if len(over) == 1 else f"{len(over)} of the {len(hubs)}"
    return f"The hubs fit the expected flows, but {which} would overflow {when}"


def _lines(lead: Briefing) -> Chapter | None:
    solution, plan = lead.solution, lead.plan
    if (summary := lines.lines_summary(plan, lead.units)) is None:
        return None
    texts, table = said(lines.relays_summary(solution, plan)), lines.lines_table(solution, plan)
    return Chapter("The lines", summary.removesuffix("."), texts, table=table, note=lead.units_note, complete=True)


def _basis(lead: Briefing) -> str:
    collected = (
        " A load counts only what a hub collects." if lead.solution.problem.capacities.basis == "collected" else ""
    )
    return f"A unit counts at each hub that it passes.{collected} {lead.units_note}".strip()


def _service(lead: Briefing) -> Chapter | None:
    solution, plan, preferences = lead.solution, lead.plan, lead.scenario.preferences
    if not (known := travels(solution, plan, lead.today)):
        return None
    *_, ours = known.values()
    limit, geography = preferences.service_distance, solution.problem.geography
    share, limit = (0.9, ours.last_leg.covering(0.9)) if limit is None else (ours.last_leg.within(limit), limit)
    title = f"{percent(share)} of the volume is delivered within {distance(limit, geography)} of its hub"
    before = next(iter(known.values())).unit_distance
    if preferences.co2 and before and differs(before, ours.unit_distance):
        shift = ours.unit_distance / before - 1
        title += f", and CO₂ {'falls' if shift < 0 else 'rises'} by {percent(abs(shift))}"
    steps = np.unique(np.concatenate([reach_steps(travel.last_leg)[0] for travel in known.values()]))
    chart = Chart(
        "curves",
        steps.tolist(),
        {name: [travel.last_leg.within(step) for step in steps] for name, travel in known.items()},
        ("Last leg (km)" if geography.is_in_km else "Last leg", "Share of volume within"),
        partial(network_charts.reach_chart, solution, plan, preferences, lead.today),
        LIGHT.today_and_plan(len(known)),
        shares=True,
    )
    carbon = network_sentences.carbon_summary(solution, plan, preferences, lead.units, lead.today)
    texts = said(
        network_sentences.service_summary(solution, plan, preferences, lead.today),
        None if preferences.co2 is None else carbon,
    )
    table = service_tables.service_table(solution, plan, preferences, lead.units, lead.today)
    return Chapter("Service" if preferences.co2 is None else "Service and CO₂", title, texts, chart, table.for_page())


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
