"""Charts of the investment: the ladder of changes, a roadmap's timeline, and the cash against standing still."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from fuzzyhub.core.roadmap.cash import Cash
from fuzzyhub.core.roadmap.ladder import Rung
from fuzzyhub.core.roadmap.roadmap import Roadmap
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures import frame
from fuzzyhub.figures.labels import counted, site_names
from fuzzyhub.figures.numbers import money, payback_time
from fuzzyhub.figures.palette import palette
from fuzzyhub.figures.short_names import short_names


def ladder_chart(rungs: Sequence[Rung], units: Units, *, dark: bool = False) -> go.Figure:
    """For each most for changes: the saving beside the one-off costs, with the payback above them."""
    colours = palette(dark)
    if not rungs:
        return frame.empty_chart("No number of changes has a network yet.", colours)
    period = "year" if units.periods_per_year else units.period or "period"
    savings = [rung.change.saving * (units.periods_per_year or 1) for rung in rungs]
    paid, x = [rung.payback.one_off_cost for rung in rungs], list(range(len(rungs)))
    hover = [
        f"{counted(rung.change.changes, 'change')}\nSaves {money(saving, units)} per {period}\n"
        f"One-off costs: {money(rung.payback.one_off_cost, units)}"
        for rung, saving in zip(rungs, savings, strict=True)
    ]
    traces, notes = [frame.bars(x, savings, hover, colours.blue, f"Saving per {period}")], []
    if any(paid):
        traces.append(frame.bars(x, paid, hover, colours.orange, "One-off costs, with their payback"))
        notes = [
            frame.note(payback_time(rung.payback) or "never", place, max(savings[place], paid[place]), colours.text)
            for place, rung in enumerate(rungs)
            if paid[place]
        ]
    across = frame.named_axis("Most changes", [str(rung.most) for rung in rungs], colours)
    up = frame.axis(units.currency, colours, rangemode="tozero")
    return frame.chart(traces, colours, xaxis=across, yaxis=up, annotations=notes, barmode="group")


def timeline_chart(roadmap: Roadmap, *, dark: bool = False) -> go.Figure:
    """A bar for each site over the years in which it is a hub, with a mark at each change."""
    colours, names = palette(dark), site_names(roadmap.frame.whole.dataset.sites)
    hubs = [roadmap.frame.today_hubs, *(year.hubs for year in roadmap.years)]
    rows = {site: row for row, site in enumerate(dict.fromkeys(site for sites in hubs for site in sites))}
    traces = []
    for name, colour, is_old in (("Today's hub", colours.grey, True), ("New hub", colours.blue, False)):
        cells = [(year, site) for year, sites in enumerate(hubs) for site in sites if (site in hubs[0]) == is_old]
        hover = [f"{names[site]} is a hub {f'in year {year}' if year else 'today'}" for year, site in cells]
        look = {"orientation": "h", "base": [year - 0.5 for year, _ in cells], "width": 0.4}
        traces.append(frame.bars([1] * len(cells), [rows[site] for _, site in cells], hover, colour, name, **look))
    marks = {
        "Opens": ("opened", colours.green, "triangle-right"),
        "Grows": ("grown", colours.orange, "triangle-up"),
        "Closes": ("closed", colours.red, "x"),
    }
    for name, (kind, colour, symbol) in marks.items():
        cells = [(year.year, site) for year in roadmap.years for site in getattr(year, kind)]
        hover = [f"{names[site]} {name.lower()} at the start of year {year}" for year, site in cells]
        x, y = [year - 0.5 for year, _ in cells], [rows[site] for _, site in cells]
        traces.append(frame.points(x, y, hover, colour, name, symbol=symbol, size=15))
    return frame.chart(
        [trace for trace in traces if trace["x"]],
        colours,
        height=max(260, 110 + 26 * len(rows)),
        xaxis=frame.named_axis("Year", ["Today", *(str(year.year) for year in roadmap.years)], colours),
        yaxis=frame.named_axis("", short_names([names[site] for site in rows], 28), colours, downwards=True),
        barmode="overlay",
    )


def cash_chart(cash: Cash, units: Units, *, dark: bool = False) -> go.Figure:
    """Each year's saving and one-off costs, and their running sum."""
    colours, years = palette(dark), list(range(1, len(cash.today) + 1))

    def hover(what: str, amounts: np.ndarray) -> list[str]:
        return [f"Year {year}\n{what}: {money(amount, units)}" for year, amount in enumerate(amounts, start=1)]

    traces = [
        frame.bars(years, cash.savings, hover("Saving", cash.savings), colours.blue, "Saving"),
        frame.bars(years, -cash.one_off, hover("One-off costs", cash.one_off), colours.orange, "One-off costs"),
        frame.line(years, cash.cumulative, colours.green, "Cumulative cash"),
        frame.points(years, cash.cumulative, hover("Cumulative cash", cash.cumulative), colours.green),
    ]
    across = frame.axis("Year", colours, tickvals=years[:: 1 + len(years) // 16], showgrid=False)
    up = frame.axis(units.currency, colours, zeroline=True, zerolinecolor=colours.grey)
    return frame.chart(traces, colours, xaxis=across, yaxis=up, barmode="relative")
