"""What all charts share: the frame, the axes, and text that stays text."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import plotly.graph_objects as go

from fuzzyhub.figures.palette import FONT, Palette

Spec = dict[str, Any]

SAVING_SCRIPT = (Path(__file__).parent / "assets" / "saving.js").read_text(encoding="utf-8")
_CLEAR = "rgba(0, 0, 0, 0)"


def safe(text: str) -> str:
    """Text that Plotly shows as typed: not as tags, and not as a formula between dollar signs."""
    return escape(text, quote=False).replace("$", "&#36;")


def chart(traces: Sequence[Spec], colours: Palette, *, height: int = 340, **layout: Any) -> go.Figure:
    """A figure on a clear background, with its legend above it."""
    frame = {
        "template": {},
        "height": height,
        "paper_bgcolor": _CLEAR,
        "plot_bgcolor": _CLEAR,
        "font": {"family": FONT, "size": 13, "color": colours.text},
        "margin": {"l": 10, "r": 16, "t": 16, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.03, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"bgcolor": colours.paper, "bordercolor": colours.grey, "font": {"color": colours.text}},
        "hovermode": "closest",
        "dragmode": False,
    }
    return go.Figure({"data": list(traces), "layout": frame | layout})


def empty_chart(message: str, colours: Palette) -> go.Figure:
    """A frame that says why it has nothing to draw."""
    hidden = {"visible": False}
    words = note(message, 0.5, 0.5, colours.muted, xref="paper", yref="paper", yanchor="middle")
    return chart([], colours, height=140, xaxis=hidden, yaxis=hidden, annotations=[words])


def axis(title: str, colours: Palette, **options: Any) -> Spec:
    return {
        "title": {"text": safe(title), "standoff": 8, "font": {"size": 13, "color": colours.muted}},
        "tickfont": {"color": colours.muted},
        "ticklabelstandoff": 4,
        "gridcolor": colours.grid,
        "zeroline": False,
        "automargin": True,
        "separatethousands": True,
        "exponentformat": "B",
        "minexponent": 8,
        **options,
    }


def named_axis(title: str, names: Sequence[str], colours: Palette, *, downwards: bool = False) -> Spec:
    """Names at 0, 1, 2, …, so that Plotly never merges two of them or reads one as a number."""
    ends = [-0.6, len(names) - 0.4]
    return axis(
        title,
        colours,
        tickvals=list(range(len(names))),
        ticktext=list(map(safe, names)),
        tickfont={"color": colours.text if downwards else colours.muted},
        range=ends[::-1] if downwards else ends,
        showgrid=False,
    )


def line(x: Any, y: Any, colour: str, name: str = "", *, width: float = 2.5, dash: str = "solid", **more: Any) -> Spec:
    """A line, which is in the legend if it has a name."""
    style = {"color": colour, "width": width, "dash": dash}
    return _trace("scatter", x, y, name) | {"mode": "lines", "line": style, "hoverinfo": "skip"} | more


def band(x: Sequence[float], lower: Sequence[float], upper: Sequence[float], fill: str, name: str = "") -> Spec:
    return line([*x, *x[::-1]], [*lower, *upper[::-1]], fill, name, width=0, fill="toself", fillcolor=fill)


def points(x: Any, y: Any, hover: Sequence[str], colour: str, name: str = "", **marker: Any) -> Spec:
    style = {"color": colour, "size": 8, **marker}
    return _trace("scatter", x, y, name) | {"mode": "markers", "marker": style} | _hover(hover)


def bars(x: Any, y: Any, hover: Sequence[str], colour: str | Sequence[str], name: str = "", **more: Any) -> Spec:
    return _trace("bar", x, y, name) | {"marker": {"color": colour}} | _hover(hover) | more


def note(text: str, x: float, y: float, colour: str, **options: Any) -> Spec:
    """Words just above a point."""
    style = {"showarrow": False, "yanchor": "bottom", "font": {"size": 12, "color": colour}}
    return {"text": safe(text), "x": x, "y": y, **style, **options}


def upright(x: float, colour: str, dash: str = "dot") -> Spec:
    """A vertical line through the whole chart."""
    style = {"color": colour, "width": 1.5, "dash": dash}
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": style}


def _trace(kind: str, x: Any, y: Any, name: str) -> Spec:
    return {"type": kind, "x": x, "y": y, "name": safe(name), "showlegend": bool(name)}


def _hover(texts: Sequence[str]) -> Spec:
    return {"hovertext": [safe(text).replace("\n", "<br>") for text in texts], "hoverinfo": "text"}
