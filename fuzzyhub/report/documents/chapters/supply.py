"""The chapter on who makes what for which hub."""

from functools import partial

from fuzzyhub.core.terms.plants import Plants
from fuzzyhub.figures.labels import counted, site_names
from fuzzyhub.figures.supply_chart import supply_chart
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.chapter import Chapter, Chart, said
from fuzzyhub.report.network import supply


def supply_chapter(lead: Briefing) -> Chapter | None:
    """The web page draws a flow diagram. A slide has no such chart, and shows each plant's volume."""
    solution, plan = lead.solution, lead.plan
    if solution.problem.tariff.term(Plants) is None:
        return None
    names, plants = site_names(solution.problem.dataset.sites), list(dict.fromkeys(one.plant for one in plan.supply))
    volumes = [sum(one.volume for one in plan.supply if one.plant == plant) for plant in plants]
    title = f"{counted(len(plants), 'plant')} {'supplies' if len(plants) == 1 else 'supply'} the hubs"
    if products := {one.product for one in plan.supply if one.product}:
        title += f" with {counted(len(products), 'product')}"
    figure = partial(supply_chart, solution, plan, lead.units)
    chart = Chart(
        "bars", [names[plant] for plant in plants], {"Volume supplied": volumes}, ("", "Volume supplied"), figure
    )
    makes = [f"{names[plant]} makes: {made}." for plant in plants[:4] if (made := supply.products_made(plan, plant))]
    return Chapter("Supply", title, said(supply.plants_coping(solution, plan), *makes), chart=chart)
