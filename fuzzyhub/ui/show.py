"""How sentences, figures, charts, maps and tables appear, the same on every page. All text is shown as typed."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from fuzzyhub.core.baseline import Baseline
from fuzzyhub.core.errors import InputError
from fuzzyhub.core.solution import Plan, Solution, network_of
from fuzzyhub.core.study import Units
from fuzzyhub.figures.network_map import network_map
from fuzzyhub.io.reading.options import without_flags
from fuzzyhub.report.cells import as_text, csv_bytes, number_styles
from fuzzyhub.report.sentences import KeyFigure
from fuzzyhub.ui.text import plain

_MOST_ROWS = 2000
_MAPS_KEPT = 8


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


def heading(title: str, help: str | None = None) -> None:
    st.subheader(plain(title), anchor=False, help=help)


def faults(found: Sequence[str], title: str = "") -> None:
    found = [without_flags(fault) for fault in found]
    body = plain(found[0]) if len(found) == 1 else "\n\n" + _bullets(found)
    st.error(f"**{title}** {body}" if title else body)


def attempt(action: Callable[[], object]) -> bool:
    """Whether an action went well. If it did not, say why, right here."""
    try:
        action()
    except InputError as error:
        faults(error.faults)
        return False
    return True


def warning(sentence: str) -> None:
    st.warning(plain(sentence))


def key_figures(figures: Iterable[KeyFigure]) -> None:
    card = "<div><span>{}</span><b>{}</b><span>{}</span></div>"
    cards = (card.format(*map(escape, (figure.label, figure.value, figure.note))) for figure in figures)
    st.html(f'<div class="key-figures">{"".join(cards)}</div>')


def chart(draw: Callable[..., Any], *arguments: Any, key: str = "", height: int | None = None) -> None:
    """Draw one of `fuzzyhub.figures` in the visitor's theme."""
    figure = draw(*arguments, dark=is_dark())
    height = height or figure.layout.height
    st.plotly_chart(figure, height=height, theme=None, key=key or draw.__name__, config={"displayModeBar": False})


def network(
    solution: Solution, plan: Plan, units: Units, today: Baseline | None = None, *, height: int, streets: bool = False
) -> None:
    """The map. It is drawn again only when it would look different."""
    problem, maps = solution.problem, st.session_state.setdefault("maps", {})
    key = repr((problem.dataset.fingerprint, problem.settings, network_of(plan), units, today, is_dark(), streets))
    if key not in maps:
        maps[key] = network_map(solution, plan, units, today, dark=is_dark(), street_tiles=streets)
        if len(maps) > _MAPS_KEPT:
            del maps[next(iter(maps))]
    st.iframe(maps[key], height=height, alt="Map of the hub network")


def table(frame: pd.DataFrame, file_name: str = "", marked: Sequence[bool] = ()) -> None:
    """A short table, whose text wraps. The `marked` rows stand out."""
    numeric = number_styles(frame)
    kinds = ["number" if name in numeric else "text" for name in frame.columns]

    def row(tag: str, cells: Iterable[object], is_marked: bool = False) -> str:
        inner = (f'<{tag} class="{kind}">{escape(str(cell))}</{tag}>' for kind, cell in zip(kinds, cells, strict=True))
        return f'<tr class="{"marked" if is_marked else ""}">{"".join(inner)}</tr>'

    rows = zip(as_text(frame).to_numpy(), marked or [False] * len(frame), strict=True)
    body = "".join(row("td", cells, is_marked) for cells, is_marked in rows)
    st.html(f'<div class="table"><table><thead>{row("th", frame.columns)}</thead><tbody>{body}</tbody></table></div>')
    if file_name:
        _download(frame, file_name)


def long_table(frame: pd.DataFrame, file_name: str, largest: str) -> None:
    """A table to scroll, sort and search, with its `largest` rows first."""
    shown = frame.nlargest(_MOST_ROWS, largest)
    formats: dict[Any, Any] = {name: style.text for name, style in number_styles(frame).items()}
    st.dataframe(shown.style.format(formats), hide_index=True)
    if len(shown) < len(frame):
        note(f"These are the {len(shown):,} largest of {len(frame):,} rows. The download has them all.")
    _download(frame, file_name)


def _download(frame: pd.DataFrame, file_name: str) -> None:
    st.download_button(
        "Download as CSV",
        lambda: csv_bytes(frame),
        f"{file_name}.csv",
        "text/csv",
        key=f"download_{file_name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def _bullets(sentences: Iterable[str]) -> str:
    return "\n".join(f"- {plain(sentence)}" for sentence in sentences)
