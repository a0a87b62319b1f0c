"""Charts of sweeps, alternatives and the stress test. A sweep may be partly filled, or have failed cases."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from fuzzyhub.core.results.measures import bill_range, relative_change, worst_collection
from fuzzyhub.core.results.solution import Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.whatif.stress import Stress
from fuzzyhub.core.whatif.summaries import SolvedCase, ranked_variants, solved_cases
from fuzzyhub.core.whatif.variations import Alternatives, Sweep, VariantKind, loss_of
from fuzzyhub.figures import frame
from fuzzyhub.figures.frame import Spec
from fuzzyhub.figures.labels import (
    PARAMETER_TITLES,
    STRESS_COST,
    bill_name,
    case_label,
    case_value,
    shortened,
    site_names,
    today_label,
    variant_label,
)
from fuzzyhub.figures.numbers import cost, cost_title, money_range, percent
from fuzzyhub.figures.palette import palette, translucent
from fuzzyhub.figures.short_names import short_names

_NO_CASES = "No case has a network yet."
_MOST_ROWS = 40
_BINS = 40
_SAME_PLACE = 0.07


def sweep_chart(sweep: Sweep, units: Units, *, dark: bool = False) -> go.Figure:
    """Cost against the swept value: a curve, or stacked bars for the number of hubs with handling or fixed costs."""
    colours, cases = palette(dark), solved_cases(sweep)
    if not cases:
        return frame.empty_chart(_NO_CASES, colours)
    x, transport = [case.value for case in cases], [case.plan.transport_cost for case in cases]
    parts = {
        "Handling": ([case.plan.handling_cost for case in cases], colours.green),
        "Fixed cost": ([case.plan.opening_cost for case in cases], colours.orange),
        "Production": ([case.plan.production_cost for case in cases], colours.grey),
        "Stock": ([case.plan.stock_cost for case in cases], colours.purple),
    }
    parts = {name: part for name, part in parts.items() if any(part[0])}
    stacked, totals = parts and sweep.parameter == "hubs", [case.plan.total_cost for case in cases]
    hover = [_case_text(sweep, case, units) for case in cases]
    notes = [
        frame.note("no network", case.value, 0, colours.red, yref="paper", textangle=-90)
        | {"hovertext": frame.safe(shortened(case.error, 120))}
        for case in sweep.cases
        if case.error
    ]
    if stacked:
        traces = [
            frame.bars(x, transport, hover, colours.blue, "Transport cost"),
            *(frame.bars(x, costs, hover, colour, name) for name, (costs, colour) in parts.items()),
        ]
        notes.append(frame.note("least", x[totals.index(min(totals))], min(totals), colours.text, yshift=6))
    else:
        traces = [frame.line(x, totals, colours.blue), frame.points(x, totals, hover, colours.blue)]
    if sweep.parameter == "spread":
        low, high = zip(*(bill_range(case.solution, case.plan) for case in cases), strict=True)
        traces.insert(0, frame.band(x, low, high, translucent(colours.blue, 0.18), "All flows low to all flows high"))
    if unproven := [index for index, case in enumerate(cases) if case.plan.status != "optimal"]:
        places, heights, texts = (np.take(values, unproven).tolist() for values in (x, totals, hover))
        traces.append(frame.points(places, heights, texts, colours.red, "Not proven", symbol="circle-open", size=14))
    values = [case.value for case in sweep.cases]
    margin = 0.6 * min(np.diff(np.unique(values)), default=1)
    across = frame.axis(PARAMETER_TITLES[sweep.parameter], colours, range=[min(values) - margin, max(values) + margin])
    ticks = values[:: 1 + len(values) // 16]
    across |= {"tickvals": ticks, "ticktext": [case_value(sweep.parameter, tick) for tick in ticks], "showgrid": False}
    # What service costs is a few per cent, which a scale from zero would hide.
    scale = "normal" if sweep.parameter == "service" else "tozero"
    up = frame.axis(cost_title(bill_name(cases[0].problem), units), colours, rangemode=scale)
    return frame.chart(traces, colours, xaxis=across, yaxis=up, annotations=notes, barmode="stack")


def sweep_hubs_chart(sweep: Sweep, *, dark: bool = False) -> go.Figure:
    """Which sites are hubs in which case, with the most often chosen first."""
    colours, cases = palette(dark), solved_cases(sweep)
    if not cases:
        return frame.empty_chart(_NO_CASES, colours)
    names = site_names(cases[0].problem.dataset.sites)
    uses = Counter(hub for case in cases for hub in case.plan.hubs)
    rows = {hub: row for row, (hub, _) in enumerate(uses.most_common(_MOST_ROWS))}
    columns = {case.value: column for column, case in enumerate(sweep.cases)}
    cells = [(case.value, hub) for case in cases for hub in case.plan.hubs if hub in rows]
    hover = [f"{names[hub]} is a hub at {case_label(sweep.parameter, value)}" for value, hub in cells]
    x, y = [columns[value] for value, _ in cells], [rows[hub] for _, hub in cells]
    values = [case_value(sweep.parameter, case.value) for case in sweep.cases]
    title = f"The {len(rows)} most chosen of {len(uses)} hubs" if len(uses) > len(rows) else ""
    return frame.chart(
        [frame.points(x, y, hover, colours.blue, "The site is a hub", symbol="square", size=12)],
        colours,
        height=max(200, 110 + 20 * len(rows)),
        xaxis=frame.named_axis(PARAMETER_TITLES[sweep.parameter], values, colours),
        yaxis=frame.named_axis(title, short_names([names[hub] for hub in rows], 28), colours, downwards=True)
        | {"showgrid": True},
    )


def fairness_chart(sweep: Sweep, units: Units, *, dark: bool = False) -> go.Figure:
    """The price of fairness: transport cost against the worst collection cost, for a sweep of `fairness` or `k`."""
    colours, cases = palette(dark), solved_cases(sweep)
    if not cases:
        return frame.empty_chart(_NO_CASES, colours)
    x = [worst_collection(case.problem, case.plan) for case in cases]
    y = [case.plan.transport_cost for case in cases]
    hover = [
        f"{_case_text(sweep, case, units)}\nWorst collection: {cost(worst, units)}"
        for case, worst in zip(cases, x, strict=True)
    ]
    labels = _shared_labels([case_value(sweep.parameter, case.value) for case in cases], x, y)
    marks = frame.points(x, y, hover, colours.blue, PARAMETER_TITLES[sweep.parameter], size=10)
    # Labels take turns to the right and to the left, so that those of neighbours do not meet.
    sides = ["middle right" if turn % 2 else "middle left" for turn in np.cumsum(list(map(bool, labels)))]
    marks |= {"mode": "markers+text", "text": labels, "textposition": sides, "cliponaxis": False}
    return frame.chart(
        [frame.line(x, y, colours.grey, width=1, dash="dot"), marks],
        colours,
        xaxis=frame.axis(cost_title("Worst collection cost of any site", units), colours, range=_padded(x)),
        yaxis=frame.axis(cost_title("Transport cost", units), colours, range=_padded(y)),
    )


def alternatives_chart(
    solution: Solution,
    alternatives: Alternatives,
    units: Units,
    kind: VariantKind | None = None,
    *,
    most: int = _MOST_ROWS,
    dark: bool = False,
) -> go.Figure:
    """How much dearer each alternative is, or each of one `kind`. A rank-weighted objective has its own bars."""
    colours, problem, base = palette(dark), solution.problem, alternatives.base
    wanted = [variant for variant in ranked_variants(alternatives) if kind in (None, variant.kind)]
    variants = wanted[:most]
    if not variants:
        return frame.empty_chart("There are no such alternatives.", colours)
    labels = [variant_label(problem.dataset.sites, base, variant) for variant in variants]
    plans = {row: variant.plan for row, variant in enumerate(variants) if variant.plan}
    hover = [f"{labels[row]}\nCost: {cost(plan.total_cost, units)}" for row, plan in plans.items()]
    measures = [("total_cost", bill_name(problem), colours.blue)]
    if not problem.objective_is_money:
        measures.append(("objective", "Objective (rank-weighted)", colours.orange))
    traces, ends = [], [0.0]
    for measure, name, colour in measures:
        changes = [relative_change(getattr(plan, measure), getattr(base, measure)) for plan in plans.values()]
        if kind == "lost" and measure == "total_cost":
            name = "Transport and handling"
            changes = [loss.running_share or 0.0 for variant in variants if (loss := loss_of(base, variant))]
        texts = ["" if np.isnan(change) else frame.safe(percent(change, signed=True)) for change in changes]
        style = {"orientation": "h", "text": texts, "textposition": "outside", "cliponaxis": False}
        key = name if len(measures) > 1 else ""
        traces.append(frame.bars(changes, list(plans), hover, colour, key, constraintext="none", **style))
        ends += [change for change in changes if not np.isnan(change)]
    notes = [
        frame.note("no network", 0, row, colours.muted, xanchor="left", yanchor="middle")
        for row in range(len(variants))
        if row not in plans
    ]
    title = (
        "Change in transport and handling"
        if kind == "lost"
        else "Change in the bill against the plan"
        if len(measures) == 1
        else "Change against the plan"
    )
    title += f" (the first {most} of {len(wanted)})" if len(wanted) > most else ""
    room = 0.18 * (max(ends) - min(ends)) or 0.01
    view = [min(ends) - (room if min(ends) < 0 else 0), max(ends) + room]
    across = frame.axis(title, colours, range=view, tickformat=".3~%", nticks=6)
    return frame.chart(
        traces,
        colours,
        height=100 + (10 + 14 * len(measures)) * len(variants),
        xaxis=across | {"zeroline": True, "zerolinecolor": colours.grey},
        yaxis=frame.named_axis("", short_names(labels, 44), colours, downwards=True),
        annotations=notes,
        uniformtext={"minsize": 11, "mode": "show"},
    )


def stress_chart(stress: Stress, units: Units, *, dark: bool = False) -> go.Figure:
    """The transport cost over the draws, for the plan and for today's network or direct shipping."""
    colours = palette(dark)
    traces, compared = [_histogram(stress.plan_costs, "The plan", colours.blue, units)], stress.plan_costs
    if len(stress.today_costs):
        compared = stress.today_costs
        traces.insert(0, _histogram(compared, today_label(not stress.today.hubs), colours.grey, units))
    cheaper, dearer = sorted((stress.plan_costs, compared), key=np.mean)
    view = _padded([min(cheaper.min(), dearer.min()), max(cheaper.max(), dearer.max())], 0.04)
    across = frame.axis(cost_title(STRESS_COST, units), colours, range=view, showgrid=False, nticks=7)
    up = frame.axis("Share of draws", colours, tickformat=".3~%", rangemode="tozero")
    notes = []
    # Far apart, each is a mere spike, whose width cannot be read from the axis.
    if dearer.min() - cheaper.max() > 0.7 * (view[1] - view[0]):
        notes = [
            frame.note(money_range(costs.min(), costs.max(), units), x, y, colours.text, yref="paper", xanchor=side)
            for costs, x, y, side in ((cheaper, cheaper.max(), 0.6, "left"), (dearer, dearer.min(), 0.3, "right"))
        ]
    return frame.chart(traces, colours, xaxis=across, yaxis=up, annotations=notes, barmode="overlay")


def _histogram(costs: np.ndarray, name: str, colour: str, units: Units) -> Spec:
    pad = 1e-6 * costs.max() or 0.5
    counts, edges = np.histogram(costs, _BINS, (costs.min() - pad, costs.max() + pad))
    middles, shares = (edges[1:] + edges[:-1]) / 2, counts / len(costs)
    hover = [f"{name}: {percent(share)} near {cost(x, units)}" for x, share in zip(middles, shares, strict=True)]
    # The outline keeps a narrow spread visible on a wide axis.
    marker = {"color": translucent(colour, 0.65), "line": {"color": colour, "width": 0.6}}
    return frame.bars(middles, shares, hover, colour, name, width=edges[1] - edges[0], marker=marker)


def _case_text(sweep: Sweep, case: SolvedCase, units: Units) -> str:
    lines = [case_label(sweep.parameter, case.value), f"Transport: {cost(case.plan.transport_cost, units)}"]
    parts = {"Handling": case.plan.handling_cost, "Fixed": case.plan.opening_cost}
    parts |= {"Production": case.plan.production_cost, "Stock": case.plan.stock_cost}
    if any(parts.values()):
        lines += [
            f"{name}: {cost(part, units)}" for name, part in (parts | {"Total": case.plan.total_cost}).items() if part
        ]
    if case.plan.status != "optimal":
        lines.append(f"Not proven: the gap is {percent(case.plan.gap)}")
    return "\n".join(lines)


def _shared_labels(labels: Sequence[str], x: Sequence[float], y: Sequence[float]) -> list[str]:
    """A run of points that nearly coincide gets one label, from its first value to its last."""
    places = np.column_stack([np.divide(values, np.ptp(_padded(values))) for values in (x, y)])
    shared, first = [""] * len(labels), 0
    for index, label in enumerate(labels):
        if np.abs(places[index] - places[first]).max() > _SAME_PLACE:
            first = index
        shared[first] = label if index == first else f"{labels[first]} to {label}"
    return shared


def _padded(values: Sequence[float], share: float = 0.15) -> list[float]:
    margin = share * (max(values) - min(values)) or 0.05 * max(values) or 1.0
    return [min(values) - margin, max(values) + margin]
