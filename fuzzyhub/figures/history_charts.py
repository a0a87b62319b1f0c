"""Charts of a history, of its replay on a network, and of how firm the hubs are."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from fuzzyhub.core.data.lanes import History
from fuzzyhub.core.results.solution import Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.whatif.firmness import Firmness
from fuzzyhub.core.whatif.replay import Replay
from fuzzyhub.figures import frame
from fuzzyhub.figures.frame import Spec
from fuzzyhub.figures.labels import shortened, site_names, today_label
from fuzzyhub.figures.numbers import cost_title, money, number, percent
from fuzzyhub.figures.palette import AREA_COLOURS, Palette, palette
from fuzzyhub.figures.short_names import short_names

_MOST_TICKS = 5
# Steps that come round to the same months each year.
_TICK_STEPS = (1, 2, 3, 6, 12)
_MOST_MARKED = 60
_MOST_LINES = 7
_MOST_BARS = 20


def history_chart(history: History, units: Units, *, dark: bool = False) -> go.Figure:
    """Each period's total volume, and their average."""
    colours, totals = palette(dark), history.flows.sum(axis=1)
    hover = [
        f"{label}: {number(total)} {units.flow}".rstrip() + f" ({percent(total / totals.mean() - 1, signed=True)})"
        for label, total in zip(history.labels, totals, strict=True)
    ]
    average = _level(len(totals), totals.mean(), colours.orange, f"Average, {number(totals.mean())}")
    return frame.chart(
        [frame.bars(np.arange(len(totals)), totals, hover, colours.blue), average],
        colours,
        height=260,
        xaxis=_period_axis(history.labels, colours),
        yaxis=frame.axis(f"{units.flow.capitalize() or 'Volume'} per {history.unit}", colours, rangemode="tozero"),
        showlegend=True,
    )


def replay_chart(replay: Replay, units: Units, *, dark: bool = False) -> go.Figure:
    """The plan's bill and today's in each real period, with a ring where one of the plan's hubs is overloaded."""
    colours, traces = palette(dark), []
    series = [(today_label(replay.direct), replay.today, colours.grey), ("The plan", replay.plan, colours.blue)]
    for name, bills, colour in series:
        if bills is not None:
            hover = [f"{when}\n{name}: {money(bill, units)}" for when, bill in zip(replay.periods, bills, strict=True)]
            traces += _marked_line(bills, hover, colour, name)
    if len(overloaded := np.flatnonzero(replay.overloaded.any(axis=1))):
        names = np.array(replay.hub_names)
        hover = [f"{replay.periods[one]}\nOverloaded: {', '.join(names[replay.overloaded[one]])}" for one in overloaded]
        ring = {"symbol": "circle-open", "size": 14, "line": {"width": 2}}
        traces.append(
            frame.points(overloaded, replay.plan[overloaded], hover, colours.red, "A hub is overloaded", **ring)
        )
    up = frame.axis(cost_title("Bill", units), colours, rangemode="tozero")
    return frame.chart(traces, colours, xaxis=_period_axis(replay.periods, colours), yaxis=up, showlegend=True)


def replay_loads_chart(replay: Replay, units: Units, *, dark: bool = False) -> go.Figure:
    """The fullest hubs' loads in each real period: as a share of the capacity, where there are capacities."""
    colours, limited = palette(dark), np.isfinite(replay.capacities) & (replay.capacities > 0)
    heights = replay.loads / np.where(limited, replay.capacities, np.inf) if limited.any() else replay.loads
    hubs = [hub for hub in np.argsort(-heights.max(axis=0), kind="stable") if limited[hub] or not limited.any()]
    traces, legend = [], short_names(replay.hub_names, 24)
    for hub, colour in zip(hubs[:_MOST_LINES], cycle(AREA_COLOURS)):
        name, of = replay.hub_names[hub], f" of {number(replay.capacities[hub])}" if limited[hub] else ""
        loads = zip(replay.periods, replay.loads[:, hub], strict=True)
        hover = [f"{when}\n{name}: {number(load)}{of} {units.flow}".rstrip() for when, load in loads]
        traces += _marked_line(heights[:, hub], hover, colour, legend[hub])
    title = "Load against capacity" if limited.any() else f"Load ({units.flow})" if units.flow else "Load"
    if len(hubs) > _MOST_LINES:
        title += f", {_MOST_LINES} fullest hubs"
    up = frame.axis(title, colours, rangemode="tozero")
    if limited.any():
        traces.append(_level(len(heights), 1.0, colours.red, "Capacity"))
        up |= {"tickformat": ".0%"}
    return frame.chart(traces, colours, xaxis=_period_axis(replay.periods, colours), yaxis=up, showlegend=True)


def firmness_chart(firmness: Firmness, solution: Solution, *, dark: bool = False) -> go.Figure:
    """How often each site is a hub, the most often first, with the plan's hubs told from the others."""
    colours, names = palette(dark), site_names(solution.problem.dataset.sites)
    shares = list(firmness.hub_share.items())[:_MOST_BARS]
    traces = []
    for name, colour, in_plan in (("In the plan", colours.blue, True), ("Not in the plan", colours.grey, False)):
        rows = {row: entry for row, entry in enumerate(shares) if (entry[0] in firmness.hubs) == in_plan}
        widths = [share for _, share in rows.values()]
        hover = [f"{names[site]} is a hub in {percent(share)} of the solves" for site, share in rows.values()]
        style = {"orientation": "h", "textposition": "outside", "cliponaxis": False, "constraintext": "none"}
        if rows:
            texts = [frame.safe(percent(share)) for share in widths]
            traces.append(frame.bars(widths, list(rows), hover, colour, name, text=texts, **style))
    cut = (
        f" (the first {len(shares)} of {len(firmness.hub_share)} sites)"
        if len(firmness.hub_share) > len(shares)
        else ""
    )
    across = frame.axis(f"How often it is a hub{cut}", colours, range=[0, 1.15], tickvals=[0, 0.5, 1], tickformat=".0%")
    return frame.chart(
        traces,
        colours,
        height=120 + 26 * len(shares),
        xaxis=across,
        yaxis=frame.named_axis("", short_names([names[site] for site, _ in shares], 28), colours, downwards=True),
        barmode="overlay",
        showlegend=True,
    )


def _period_axis(labels: Sequence[str], colours: Palette) -> Spec:
    least = -(-len(labels) // _MOST_TICKS)
    ticks = list(range(0, len(labels), next((step for step in _TICK_STEPS if step >= least), least)))
    texts = [frame.safe(shortened(labels[tick], 14)) for tick in ticks]
    ends = [-0.7, len(labels) - 0.3]
    return frame.axis("", colours, tickvals=ticks, ticktext=texts, tickangle=0, range=ends, showgrid=False)


def _marked_line(heights: np.ndarray, hover: Sequence[str], colour: str, name: str) -> list[Spec]:
    places, size = np.arange(len(heights)), 6 if len(heights) <= _MOST_MARKED else 2
    return [frame.line(places, heights, colour, name, width=2), frame.points(places, heights, hover, colour, size=size)]


def _level(count: int, height: float, colour: str, name: str) -> Spec:
    return frame.line([-0.7, count - 0.3], [height, height], colour, name, width=1.5, dash="dash")
