"""Charts of the settings and the decision. Each returns a Plotly figure, which says so if it has nothing to draw."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.core.choices.settings import Pair
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.decision import Decision, Rating
from fuzzyhub.core.results.measures import comparison, differs
from fuzzyhub.core.results.sensitivity import AlphaCurve, alpha_curve, winners_by_goal
from fuzzyhub.core.results.solution import Plan
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures import frame
from fuzzyhub.figures.frame import Spec
from fuzzyhub.figures.labels import LEVEL_TITLE, bill_name, level_label
from fuzzyhub.figures.numbers import cost, cost_title, money, money_range, number, objective_title
from fuzzyhub.figures.palette import Palette, palette, translucent
from fuzzyhub.figures.series import PLAN, bills

_NO_LEVELS = "The flows are crisp, so there are no levels. Give a spread to see this."
# Plotly draws a chart again each time that it must widen a margin, which would slow the moving of the goal.
_ROOMY_MARGIN = {"l": 58, "r": 16, "t": 52, "b": 54}
# The membership at each corner. Five corners go out along the upper membership and back along the lower.
_OUTLINES = {
    3: ((0, 1, 2), (0, 1, 0)),
    4: ((0, 1, 2, 3), (0, 1, 1, 0)),
    5: ((0, 2, 4, 3, 2, 1, 0), (0, 1, 0, 0, 1, 0, 0)),
}


def weights_chart(weights: Vector, hub_count: int, *, dark: bool = False) -> go.Figure:
    """The rank weights λ as bars. The first `hub_count` ranks are the hubs' own zeros, and are shaded."""
    colours, ranks = palette(dark), np.arange(1, len(weights) + 1)
    hover = [f"Rank {rank}: weight {weight:.3g}" for rank, weight in zip(ranks, weights, strict=True)]
    traces = [frame.bars(ranks, weights, hover, colours.blue)]
    hubs = {"type": "rect", "x0": 0.5, "x1": hub_count + 0.5, "y0": 0, "y1": 1, "line": {"width": 0}}
    hubs["fillcolor"] = translucent(colours.grey, 0.3)
    words = frame.note("the hubs' own zeros", 0.5, 1, colours.muted, xanchor="left")
    across = frame.axis("Collection costs, from the smallest to the largest", colours, showgrid=False)
    across |= {"range": [0.4, len(ranks) + 0.6], "dtick": 1 if len(ranks) <= 12 else None}
    up = frame.axis("Weight (λ)", colours, range=[0, 1.2], dtick=0.5)
    gap = 0.15 if len(ranks) <= 100 else 0
    return frame.chart(
        traces, colours, height=220, xaxis=across, yaxis=up, bargap=gap, shapes=[hubs], annotations=[words]
    )


def trade_off_chart(decision: Decision, *, dark: bool = False) -> go.Figure:
    """Satisfaction K above and the decision μ_D below, against α: curves for type I and bands for type II.

    The grid's levels, the recommended one, the best continuous α and each change of network are marked.
    """
    colours, ratings = palette(dark), decision.ratings
    if not ratings:
        return frame.empty_chart(_NO_LEVELS, colours)
    curve, levels = alpha_curve(decision), np.array(decision.solution.alphas)
    indices, decisions = (np.array([getattr(r, name) for r in ratings]).T for name in ("satisfaction", "decision"))
    scores, hover = np.array([rating.score for rating in ratings]), list(map(_rating_text, ratings))
    alphas, index_curve, decision_curve, score_curve = levels, indices, decisions, scores
    if curve:
        alphas, score_curve = curve.alphas, curve.scores.score
        index_curve, decision_curve = curve.scores.satisfaction, curve.scores.decision
    above = [
        *_interval(alphas, index_curve, colours.orange, width=2.5),
        frame.points(np.tile(levels, 2), indices.ravel(), hover * 2, colours.orange, size=7),
    ]
    below = [
        *(
            _interval(alphas, decision_curve, colours.blue, width=1)
            if decision.solution.problem.flows.is_type_two
            else []
        ),
        frame.line(alphas, score_curve, colours.blue),
        frame.points(levels, scores, hover, colours.blue, size=7),
        *_best_marks(decision, curve, colours),
    ]
    return frame.chart(
        [trace | {"yaxis": "y2"} for trace in above] + below,
        colours,
        height=400,
        margin=_ROOMY_MARGIN,
        xaxis=frame.axis(LEVEL_TITLE, colours),
        yaxis=frame.axis("Decision (μ_D)", colours, domain=[0, 0.5], **_from_zero(decision_curve.max())),
        yaxis2=frame.axis("Goal met (K)", colours, domain=[0.58, 1], range=[-0.05, 1.07], dtick=0.5),
        shapes=[frame.upright(change, colours.purple) for change in (curve.changes if curve else ())],
    )


def fuzzy_cost_chart(decision: Decision, units: Units, plan: Plan | None = None, *, dark: bool = False) -> go.Figure:
    """Each level's fuzzy cost over the goal. `plan` is the level to pick out, by default the recommended one."""
    colours, levels = palette(dark), decision.solution.levels
    if not (decision.goal and decision.lenient_goal):
        return frame.empty_chart(_NO_LEVELS, colours)
    picked = plan if plan and plan.alpha is not None else decision.chosen
    ends = [*decision.goal, *decision.lenient_goal, *(corner for level in levels for corner in level.cost)]
    margin = 0.06 * (max(ends) - min(ends)) or 0.01 * abs(ends[0]) or 1.0
    view = (min(ends) - margin, max(ends) + margin)
    traces = [_goal_line(decision.goal, view, colours, "Goal")]
    if decision.lenient_goal != decision.goal:
        traces.append(_goal_line(decision.lenient_goal, view, colours, "Lenient goal", dash="dash"))
    if others := [level for level in levels if picked is None or level.alpha != picked.alpha]:
        name = "Other levels" if picked else "Levels"
        # The inner triangles of nine type II costs would be a thicket.
        outer = [level.cost[::2] if len(level.cost) == 5 else level.cost for level in others]
        traces.append(_cost_shapes(outer, translucent(colours.grey, 0.7), name, 1, translucent(colours.grey, 0.08)))
    if picked:
        name = f"Cost at {level_label(picked.alpha)}"
        traces.append(_cost_shapes([picked.cost], colours.blue, name, 2.5, translucent(colours.blue, 0.3)))
    peaks = [float(np.median(level.cost)) for level in levels]
    traces.append(
        frame.points(peaks, [1] * len(peaks), list(map(_rating_text, decision.ratings)), colours.grey, size=6)
    )
    notes = [frame.note(level_label(levels[0].alpha), peaks[0], 1.02, colours.muted, xanchor="right")]
    if len(levels) > 1:
        notes.append(frame.note(level_label(levels[-1].alpha), peaks[-1], 1.02, colours.muted, xanchor="left"))
    across = frame.axis(objective_title(decision.solution.problem, units), colours, range=view, nticks=6)
    up = frame.axis("Membership (μ)", colours, range=[0, 1.12], dtick=0.5)
    return frame.chart(traces, colours, xaxis=across, yaxis=up, annotations=notes, margin=_ROOMY_MARGIN)


def goal_chart(decision: Decision, units: Units, *, dark: bool = False) -> go.Figure:
    """Which α wins as the goal slides up or down, keeping its width. The goal in force is marked."""
    colours, stretches = palette(dark), winners_by_goal(decision)
    if not decision.goal:
        return frame.empty_chart(_NO_LEVELS, colours)
    won = [stretch for stretch in stretches if stretch.alpha is not None]
    x = [end for stretch in won for end in (stretch.start, stretch.end, None)]
    y = [end for stretch in won for end in (stretch.alpha, stretch.alpha, None)]
    hover = [f"{level_label(part.alpha)} wins from {number(part.start)} to {number(part.end)}" for part in won]
    middles = [(stretch.start + stretch.end) / 2 for stretch in won]
    traces = [
        frame.line(x, y, colours.blue, "Winning level", width=7),
        frame.points(middles, [stretch.alpha for stretch in won], hover, colours.blue, size=4),
        frame.line([None], [None], colours.orange, "Goal in force", width=1.5, dash="dash"),
    ]
    problem = decision.solution.problem
    floor, ceiling = problem.alphas[0] - 0.04, problem.alphas[-1] + 0.04
    for index, part in enumerate(stretch for stretch in stretches if stretch.alpha is None):
        name, fill = "" if index else "No level wins", translucent(colours.grey, 0.2)
        traces.append(frame.band([part.start, part.end], [floor] * 2, [ceiling] * 2, fill, name))
    title, view = objective_title(problem, units, "Middle of the goal"), [stretches[0].start, stretches[-1].end]
    return frame.chart(
        traces,
        colours,
        xaxis=frame.axis(title, colours, range=view, nticks=6),
        yaxis=frame.axis(LEVEL_TITLE, colours, range=[floor, ceiling]),
        shapes=[frame.upright(sum(decision.goal) / 2, colours.orange, "dash")],
    )


def comparison_chart(
    decision: Decision, units: Units, today: Baseline | None = None, *, with_crisp: bool = True, dark: bool = False
) -> go.Figure:
    """Today's network or direct shipping, the crisp plan and the recommended plan, all at the expected flows."""
    colours, rows = palette(dark), bills(decision, today)
    if decision.chosen and not with_crisp:
        rows[-2:] = [replace(rows[-1], label=PLAN)]
    places, problem = list(range(len(rows))), decision.solution.problem
    fills = [*[translucent(colours.blue, 0.5)] * (len(rows) - 1), colours.blue]
    if comparison(decision.solution, decision.plan, today):
        fills[0] = colours.grey
    hover = [f"{row.label}\nTransport: {cost(row.bill.transport, units)}" for row in rows]
    traces = [frame.bars([row.bill.transport for row in rows], places, hover, fills, orientation="h")]
    if any(row.bill.total > row.bill.transport for row in rows):
        # The bars' own key would take the colour of the first, which is today's.
        traces.append(frame.bars([None], [None], [], colours.blue, "Transport", orientation="h"))
    for name, values, colour in (
        ("Handling", [row.bill.handling for row in rows], colours.green),
        ("Fixed cost", [row.bill.fixed for row in rows], colours.orange),
        ("Production", [row.bill.items.get("production", 0.0) for row in rows], colours.red),
        ("Stock", [row.bill.items.get("stock", 0.0) for row in rows], colours.purple),
    ):
        if any(values):
            hover = [f"{name}: {cost(value, units)}" for value in values]
            traces.append(frame.bars(values, places, hover, colour, name, orientation="h"))
    ranges = [row.total_range for row in rows]
    if decision.ratings:
        x, y = [end for ends in ranges for end in (*ends, None)], [y for row in places for y in (row, row, None)]
        hover = [text for ends in ranges for text in [money_range(ends[0], ends[1], units)] * 3]
        whiskers = frame.points(x, y, hover, colours.text, "All flows low to all flows high", symbol="line-ns-open")
        traces.append(whiskers | {"mode": "lines+markers", "line": {"color": colours.text, "width": 1.2}})
    notes = [
        frame.note(
            money(row.bill.total, units), ends[1], place, colours.text, xanchor="left", yanchor="middle", xshift=6
        )
        for place, row, ends in zip(places, rows, ranges, strict=True)
    ]
    title = cost_title(f"{bill_name(problem)} at the expected flows", units)
    across = frame.axis(title, colours, range=[0, 1.3 * max(ends[1] for ends in ranges) or 1], nticks=5)
    down = frame.named_axis("", [row.label for row in rows], colours, downwards=True)
    height = 100 + 42 * len(rows)
    return frame.chart(traces, colours, height=height, xaxis=across, yaxis=down, annotations=notes, barmode="stack")


def _interval(alphas: Vector, ends: Matrix, colour: str, width: float) -> list[Spec]:
    if np.array_equal(ends[0], ends[1]):
        return [frame.line(alphas, ends[0], colour, width=width)]
    upper = frame.line(alphas, ends[1], colour, width=width, fill="tonexty", fillcolor=translucent(colour, 0.2))
    return [frame.line(alphas, ends[0], colour, width=width), upper]


def _from_zero(top: float) -> Spec:
    top = top or 1.0
    return {"range": [-0.05 * top, 1.2 * top], "nticks": 5}


def _best_marks(decision: Decision, curve: AlphaCurve | None, colours: Palette) -> list[Spec]:
    marks = []
    if rating := decision.winner:
        source = "The goal's pick" if decision.by_hand else "Recommended"
        name, hover = f"{source}, {level_label(rating.plan.alpha)}", [_rating_text(rating)]
        edge = {"color": colours.paper, "width": 1}
        marks.append(
            frame.points(
                [rating.plan.alpha], [rating.score], hover, colours.blue, name, symbol="star", size=19, line=edge
            )
        )
    if curve and curve.best_alpha is not None and (rating is None or differs(curve.best_score, rating.score)):
        name = f"Peak, {level_label(curve.best_alpha)}"
        marks.append(
            frame.points(
                [curve.best_alpha], [curve.best_score], [name], colours.text, name, symbol="diamond-open", size=9
            )
        )
    if curve and curve.changes:
        marks.append(frame.line([None], [None], colours.purple, "Network changes", width=1.5, dash="dot"))
    return marks


def _rating_text(rating: Rating) -> str:
    index, decision = (
        " to ".join(dict.fromkeys(f"{end:.3f}" for end in ends)) for ends in (rating.satisfaction, rating.decision)
    )
    corners = "; ".join(map(number, rating.plan.cost))
    return f"{level_label(rating.plan.alpha)}\nFuzzy cost: {corners}\nGoal met (K): {index}\nDecision (μ_D): {decision}"


def _goal_line(goal: Pair, view: Pair, colours: Palette, name: str, dash: str = "solid") -> Spec:
    x = [view[0], *goal, view[1]]
    y = [1, 1, 0, 0]
    return frame.line(x, y, colours.orange, name, dash=dash, fill="tozeroy", fillcolor=translucent(colours.orange, 0.1))


def _cost_shapes(costs: Sequence[Sequence[float]], colour: str, name: str, width: float, fill: str) -> Spec:
    order, heights = _OUTLINES[len(costs[0])]
    x = [value for corners in costs for value in (*(corners[index] for index in order), None)]
    return frame.line(x, [*heights, None] * len(costs), colour, name, width=width, fill="toself", fillcolor=fill)
