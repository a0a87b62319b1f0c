"""How sentences, figures, charts and maps appear, the same on every page. All text is shown as typed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any, Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.solution import Plan, Solution, network_of
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.network_map import network_map
from fuzzyhub.report.decision.sentences import KeyFigure
from fuzzyhub.ui.mishaps import faults_of
from fuzzyhub.ui.tab import this_tab
from fuzzyhub.ui.text import plain

_MAPS_KEPT = 8
_LEAST_HEIGHT = 320


def is_dark() -> bool:
    return st.context.theme.type == "dark"


def lead(sentence: str) -> None:
    """The page's answer, to be read aloud."""
    st.html(f'<p class="lead">{escape(sentence)}</p>')


def say(*sentences: str | None) -> None:
    if text := " ".join(filter(None, sentences)):
        st.markdown(plain(text))


def note(*sentences: str | None) -> None:
    if text := " ".join(filter(None, sentences)):
        st.caption(plain(text))


def bullets(sentences: Iterable[str]) -> None:
    st.markdown(_bullets(sentences))


def heading(title: str, help: str | None = None, width: Literal["stretch", "content"] = "stretch") -> None:
    st.subheader(plain(title), anchor=False, help=help, width=width)


def small_heading(title: str) -> None:
    st.html(f'<h4 class="small">{escape(title)}</h4>')


def label(text: str) -> None:
    """Text in the style of a field's label."""
    st.html(f'<span class="label">{escape(text)}&nbsp;</span>')


def faults(found: Sequence[str], title: str = "") -> None:
    found = [Notice.of(fault).text for fault in found]
    body = plain(found[0]) if len(found) == 1 else "\n\n" + _bullets(found)
    st.error(f"**{title}** {body}" if title else body)


def attempt(action: Callable[[], object]) -> bool:
    """Whether an action went well. If it did not, say why, right here."""
    if found := faults_of(action):
        faults(found)
    return not found


def refusal(control: str) -> None:
    """Why the last use of a control was refused, if it was."""
    if found := this_tab().refusals.pop(control, ()):
        faults(found)


def warning(sentence: str) -> None:
    st.warning(plain(sentence))


def cards(count: int, key: str) -> Sequence[DeltaGenerator]:
    """Boxes side by side, whose last elements line up at the bottom."""
    return st.container(key=f"cards_{key}").columns(count, border=True)


def key_figures(figures: Iterable[KeyFigure]) -> None:
    card = "<div><span>{}</span><b>{}</b><span>{}</span></div>"
    cards = (card.format(*map(escape, (figure.label, figure.value, figure.note))) for figure in figures)
    st.html(f'<div class="key-figures">{"".join(cards)}</div>')


def chart(
    draw: Callable[..., Any],
    *arguments: Any,
    key: str = "",
    height: int | Literal["stretch"] | None = None,
) -> None:
    """Draw one of `fuzzyhub.figures` in the visitor's theme."""
    figure = draw(*arguments, dark=is_dark())
    if height == "stretch":
        figure.layout.height = _LEAST_HEIGHT
    height = height or figure.layout.height
    st.plotly_chart(figure, height=height, theme=None, key=key or draw.__name__, config={"displayModeBar": False})


def network(
    solution: Solution,
    plan: Plan,
    units: Units,
    today: Baseline | None = None,
    *,
    height: int,
    streets: bool = False,
    shares: Mapping[str, float] | None = None,
) -> None:
    """The map. It is drawn again only when it would look different."""
    problem, maps = solution.problem, this_tab().maps
    looks = (units, today, is_dark(), streets, shares)
    key = repr((problem.dataset.fingerprint, problem.settings, network_of(plan), plan.alpha, *looks))
    if key not in maps:
        maps[key] = network_map(solution, plan, units, today, dark=is_dark(), street_tiles=streets, shares=shares)
        if len(maps) > _MAPS_KEPT:
            del maps[next(iter(maps))]
    st.iframe(maps[key], height=height, alt="Map of the hub network")


def _bullets(sentences: Iterable[str]) -> str:
    return "\n".join(f"- {plain(sentence)}" for sentence in sentences)
