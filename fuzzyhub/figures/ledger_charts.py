"""Charts of what was paid against what the model makes of it."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.results.reconciling import Reconciliation
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures import frame
from fuzzyhub.figures.numbers import cost_title, money, number
from fuzzyhub.figures.palette import palette, translucent

_MOST_POINTS = 1500
_STEPS = 12


def charges_chart(found: Reconciliation, problem: Problem, units: Units, *, dark: bool = False) -> go.Figure:
    """Charge against distance for small, middling and large shipments, each with the model's line through them."""
    colours, ledger, names = palette(dark), found.ledger, problem.dataset.sites.names
    if np.isnan(found.km).any():
        return frame.empty_chart("The distances of these shipments are not known.", colours)
    limits = sorted({float(f"{limit:.2g}") for limit in np.quantile(ledger.quantities, [1 / 3, 2 / 3])})
    sizes = np.searchsorted(limits, ledger.quantities)
    labels = [*(f"Up to {number(limit)}" for limit in limits), f"Over {number(limits[-1])}"]
    is_drawn = np.random.default_rng(0).random(len(ledger)) < _MOST_POINTS / len(ledger)
    dots, lines = [], []
    for size, (label, colour) in enumerate(zip(labels, (colours.green, colours.blue, colours.orange), strict=False)):
        if not len(rows := np.flatnonzero(sizes == size)):
            continue
        drawn = rows[is_drawn[rows]]
        hover = [
            f"Row {ledger.rows[row]}, to {names[ledger.destinations[row]]}"
            f"\n{number(ledger.quantities[row])} {units.flow}"
            f"\nPaid {money(ledger.charges[row], units)}, modelled {money(found.row_costs[row], units)}"
            for row in drawn
        ]
        dots.append(frame.points(found.km[drawn], ledger.charges[drawn], hover, translucent(colour, 0.35), size=5))
        lines.append(frame.line(*_model_line(found, rows), colour, f"{label} {units.flow}".rstrip()))
    top = float(np.percentile(ledger.charges, 99))
    across = frame.axis("Distance (km)" if problem.geography.is_in_km else "Distance", colours, rangemode="tozero")
    up = frame.axis(cost_title("Charge", Units(currency=units.currency)), colours, range=[0, 1.1 * top])
    return frame.chart([*dots, *lines], colours, height=380, xaxis=across, yaxis=up, showlegend=True)


def match_chart(
    groups: Sequence[str], paid: Vector, modelled: Vector, title: str, units: Units, *, dark: bool = False
) -> go.Figure:
    """Paid beside modelled, for each group of shipments."""
    colours, places = palette(dark), np.arange(len(groups))
    traces = [
        frame.bars(places, costs, [f"{name}: {money(one, units)}" for one in costs], colour, name)
        for name, costs, colour in (("Paid", paid, colours.grey), ("Modelled", modelled, colours.blue))
    ]
    up = frame.axis(cost_title("Cost", units), colours, rangemode="tozero")
    return frame.chart(traces, colours, xaxis=frame.named_axis(title, groups, colours), yaxis=up, showlegend=True)


def _model_line(found: Reconciliation, rows: Indices) -> tuple[Vector, Vector]:
    """The tariff at the rows' median size. Without a formula, the median of their modelled costs at each distance."""
    km = found.km[rows]
    if found.tariff:
        steps = np.linspace(km.min(), km.max(), 5 * _STEPS)
        return steps, found.tariff.price(steps, np.full(len(steps), np.median(found.ledger.quantities[rows])))
    parts = np.array_split(rows[np.argsort(km, kind="stable")], min(_STEPS, len(rows)))
    return np.array([np.median(found.km[part]) for part in parts]), np.array(
        [np.median(found.row_costs[part]) for part in parts]
    )
