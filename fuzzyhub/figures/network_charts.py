"""Charts of one network beside today's: what a level buys, loads, the parts of the bill, and service."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from fuzzyhub.core.choices.settings import Preferences
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.loads import hub_loads
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import baseline_service, plan_routing, plan_service
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures import frame
from fuzzyhub.figures.labels import (
    bill_name,
    hub_change,
    limited_site,
    load_titles,
    plan_source,
    site_names,
    today_label,
)
from fuzzyhub.figures.numbers import cost, cost_title, distance, money, number, percent, risk_text, volume_title
from fuzzyhub.figures.palette import palette, translucent
from fuzzyhub.figures.series import PLAN, Offer, bridge, cost_parts, level_offers, reach_steps, travels
from fuzzyhub.figures.short_names import short_names

_MOST_HUBS, _MOST_SITES = 30, 15
_LABELLED = {"textposition": "outside", "cliponaxis": False, "constraintext": "none"}


def risk_chart(decision: Decision, units: Units, *, dark: bool = False) -> go.Figure:
    """Each level's bill at the expected flows against its overload risk. Diamonds mark where the hubs change."""
    colours, problem, offers = palette(dark), decision.solution.problem, level_offers(decision)
    if not offers or offers[0].plan.overload_risk is None:
        return frame.empty_chart("Give the hubs a capacity, and the flows a range, to see what a level buys.", colours)
    history, sites = problem.lanes.history, problem.dataset.sites
    risks = np.array([offer.plan.overload_risk or 0.0 for offer in offers])
    x, y = risks * (len(history.labels) if history else 1), np.array([offer.plan.total_cost for offer in offers])
    levels = sum(offer.plan.status != "chosen" for offer in offers)
    moved = [index for index in range(1, levels) if offers[index].plan.hubs != offers[index - 1].plan.hubs]
    hover = [
        f"{offer.label}\nBill: {cost(offer.plan.total_cost, units)}\nOverloaded in {risk_text(problem, risk)}"
        + (f"\nHubs: {hub_change(sites, offers[index - 1].plan, offer.plan)}" if index in moved else "")
        for index, (offer, risk) in enumerate(zip(offers, risks, strict=True))
    ]
    traces = [
        frame.line(x[:levels], y[:levels], colours.grey, width=1, dash="dot"),
        frame.points(x, y, hover, colours.blue, size=9),
    ]
    chosen = [index for index, offer in enumerate(offers) if offer.is_the_plan]
    for name, marked, colour, symbol, size in (
        ("The hubs change", moved, colours.purple, "diamond-open", 19),
        (plan_source(decision), chosen, colours.blue, "star", 18),
    ):
        if marked:
            texts = [hover[index] for index in marked]
            traces.append(frame.points(x[marked], y[marked], texts, colour, name, symbol=symbol, size=size))
    wide, tall = max(x.max(), 1 if history else 0.01), np.ptp(y) or 0.01 * y[0] or 1.0
    notes = []
    for index in labelled_offers(offers):
        side = {"xanchor": "right", "xshift": -12} if x[index] > 0.66 * wide else {"xanchor": "left", "xshift": 12}
        style = {"yanchor": "middle", "bgcolor": translucent(colours.paper, 0.85), **side}
        notes.append(frame.note(offers[index].label, x[index], y[index], colours.text, **style))
    across = frame.axis(risk_title(problem), colours, range=[-0.06 * wide, 1.08 * wide], nticks=7)
    across |= {"dtick": 1 + int(wide) // 8} if history else {"tickformat": ".1~%"}
    view = [y.min() - 0.15 * tall, y.max() + 0.2 * tall]
    up = frame.axis(cost_title(bill_name(problem), units), colours, range=view, nticks=6)
    return frame.chart(traces, colours, height=400, xaxis=across, yaxis=up, annotations=notes)


def risk_title(problem: Problem) -> str:
    if history := problem.lanes.history:
        return f"{history.unit.capitalize()}s with an overloaded {limited_site(problem)}, of {len(history.labels)}"
    return f"Risk of an overloaded {limited_site(problem)}"


def labelled_offers(offers: Sequence[Offer]) -> list[int]:
    """Those whose labels have room on the chart of bill against risk, the plan's first."""
    spots = np.array([(offer.plan.overload_risk or 0.0, offer.plan.total_cost) for offer in offers])
    spots /= np.maximum(np.ptp(spots, axis=0), 1e-300)
    labelled: list[int] = []
    for index in sorted(range(len(offers)), key=lambda index: not offers[index].is_the_plan):
        if not (np.abs(spots[labelled] - spots[index]) < (0.25, 0.09)).all(axis=1).any():
            labelled.append(index)
    return labelled


def loads_chart(solution: Solution, plan: Plan, units: Units, *, dark: bool = False) -> go.Figure:
    """Each hub's load as expected, as planned and at the worst, with a stroke at its capacity."""
    colours, problem = palette(dark), solution.problem
    loads, names = hub_loads(plan_routing(solution, plan), plan.alpha), site_names(problem.dataset.sites)
    order = np.argsort(-loads.expected, kind="stable")[:_MOST_HUBS]
    hubs, rows, capacities = [names[plan.hubs[slot]] for slot in order], np.arange(len(order)), loads.capacities[order]
    expected, planned, worst = load_titles(problem)
    kinds = [(planned, loads.planned, colours.blue)]
    if not np.allclose(loads.worst, loads.planned) or not np.allclose(loads.expected, loads.planned):
        kinds = [
            (expected, loads.expected, translucent(colours.blue, 0.45)),
            *kinds,
            (worst, loads.worst, colours.orange),
        ]
    traces = []
    for title, values, colour in kinds:
        hover = [
            f"{hub}\n{title}: {number(load)}" + (f" ({percent(load / most)} of capacity)" if 0 < most < np.inf else "")
            for hub, load, most in zip(hubs, values[order], capacities, strict=True)
        ]
        traces.append(frame.bars(values[order], rows, hover, colour, title, orientation="h"))
    # A capacity far beyond every load would shrink the bars to nothing.
    if len(shown := rows[capacities <= 4 * max(loads.worst.max(), loads.planned.max())]):
        x = [end for row in shown for end in (capacities[row], capacities[row], None)]
        y = [end for row in shown for end in (row - 0.46, row + 0.46, None)]
        traces.append(frame.line(x, y, colours.text, "Capacity", width=2.5))
    some = f", for the {len(order)} busiest of {len(plan.hubs):,} hubs" if len(order) < len(plan.hubs) else ""
    return frame.chart(
        traces,
        colours,
        height=120 + (14 + 9 * len(kinds)) * len(order),
        xaxis=frame.axis(volume_title("Load", units) + some, colours, rangemode="tozero", nticks=6),
        yaxis=frame.named_axis("", short_names(hubs, 24), colours, downwards=True),
        bargap=0.25,
    )


def cost_chart(
    solution: Solution, plan: Plan, units: Units, today: Baseline | None = None, *, dark: bool = False
) -> go.Figure:
    """The bill by leg, handling and fixed cost, for today and for the plan."""
    colours, (before, after) = palette(dark), cost_parts(solution, plan, today)
    sides = [(today_label(not (today and today.hubs)), before, colours.grey), (PLAN, after, colours.blue)]
    traces, most = [], max([*after.values(), *(before or {}).values()])
    for name, parts, colour in sides:
        if parts:
            hover = [f"{name}\n{part.title}: {cost(value, units)}" for part, value in parts.items()]
            texts = [frame.safe(money(value, units)) for value in parts.values()]
            style = {"orientation": "h", "text": texts, **_LABELLED}
            traces.append(
                frame.bars([*parts.values()], [*range(len(parts))], hover, colour, name if before else "", **style)
            )
    return frame.chart(
        traces,
        colours,
        height=110 + (14 + 16 * len(traces)) * len(after),
        xaxis=frame.axis(cost_title("Cost", units), colours, range=[0, 1.3 * most or 1], nticks=5),
        yaxis=frame.named_axis("", [part.title for part in after], colours, downwards=True),
        uniformtext={"minsize": 11, "mode": "show"},
    )


def bridge_chart(
    solution: Solution, plan: Plan, units: Units, today: Baseline | None = None, *, dark: bool = False
) -> go.Figure:
    """From today's bill to the plan's, a step for each part. With no today, the parts of the plan's."""
    colours, steps = palette(dark), bridge(solution, plan, today)
    if not steps:
        return cost_chart(solution, plan, units, today, dark=dark)
    fills = [colours.grey, *(colours.green if step.change < 0 else colours.red for step in steps[1:-1]), colours.blue]
    texts = [money(step.change, units, signed=0 < index < len(steps) - 1) for index, step in enumerate(steps)]
    hover = [f"{step.label}: {text}" for step, text in zip(steps, texts, strict=True)]
    style: frame.Spec = {"base": [step.floor for step in steps], "text": list(map(frame.safe, texts)), **_LABELLED}
    bars = frame.bars(
        [abs(step.change) for step in steps], [*range(len(steps))], hover, fills, orientation="h", **style
    )
    most = max(step.floor + abs(step.change) for step in steps)
    return frame.chart(
        [bars],
        colours,
        height=80 + 34 * len(steps),
        xaxis=frame.axis(
            cost_title(bill_name(solution.problem), units), colours, range=[0, 1.25 * most or 1], nticks=5
        ),
        yaxis=frame.named_axis("", [step.label for step in steps], colours, downwards=True),
        uniformtext={"minsize": 11, "mode": "show"},
    )


def reach_chart(
    solution: Solution,
    plan: Plan,
    preferences: Preferences,
    today: Baseline | None = None,
    *,
    door_to_door: bool = False,
    dark: bool = False,
) -> go.Figure:
    """The share of the volume whose last leg, or whole journey, is within each distance."""
    colours, geography, traces = palette(dark), solution.problem.geography, []
    if not (known := travels(solution, plan, today)):
        return frame.empty_chart("Distances need the sites' coordinates, or a table of them.", colours)
    for (name, travel), colour in zip(known.items(), colours.today_and_plan(len(known)), strict=True):
        x, y = reach_steps(travel.door_to_door if door_to_door else travel.last_leg)
        hover = [f"{name}: {percent(share)} within {distance(far, geography)}" for far, share in zip(x, y, strict=True)]
        curve = {"mode": "lines", "line": {"color": colour, "width": 2.5, "shape": "hv"}}
        traces.append(frame.points(x, y, hover, colour, name if len(known) > 1 else "") | curve)
    limit = None if door_to_door else preferences.service_distance
    title = ("Door to door" if door_to_door else "Last leg") + (" (km)" if geography.is_in_km else "")
    return frame.chart(
        traces,
        colours,
        height=300,
        xaxis=frame.axis(title, colours, rangemode="tozero", nticks=7),
        yaxis=frame.axis("Share of volume within", colours, range=[0, 1.03], tickformat=".0%", dtick=0.25),
        shapes=[] if limit is None else [frame.upright(limit, colours.orange, "dash")],
    )


def cost_to_serve_chart(
    solution: Solution, plan: Plan, units: Units, today: Baseline | None = None, *, dark: bool = False
) -> go.Figure:
    """The sites that cost most to serve for each unit that they receive, without the fixed costs."""
    colours, problem = palette(dark), solution.problem
    names = list(site_names(problem.dataset.sites).values())
    received = problem.lanes.received(problem.flows.expected, len(names))
    services = {
        today_label(not (today and today.hubs)): baseline_service(solution, today),
        PLAN: plan_service(solution, plan),
    }
    rates = {name: one.site_costs / np.where(received > 0, received, np.inf) for name, one in services.items() if one}
    *_, ours = rates.values()
    order = np.argsort(-ours, kind="stable")[: min(_MOST_SITES, np.count_nonzero(received))]
    traces = []
    for (name, rate), colour in zip(rates.items(), colours.today_and_plan(len(rates)), strict=True):
        hover = [f"{names[site]}\n{name}: {money(rate[site], units)} for each unit" for site in order]
        shown = name if len(rates) > 1 else ""
        traces.append(frame.bars(rate[order], np.arange(len(order)), hover, colour, shown, orientation="h"))
    currency = f" ({units.currency})" if units.currency else ""
    title = f"Cost for each unit{currency}, at the {len(order)} dearest sites"
    return frame.chart(
        traces,
        colours,
        height=100 + (12 + 7 * len(rates)) * len(order),
        xaxis=frame.axis(title, colours, nticks=6),
        yaxis=frame.named_axis("", short_names([names[site] for site in order], 24), colours, downwards=True),
    )
