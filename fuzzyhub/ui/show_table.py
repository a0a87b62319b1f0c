"""How tables appear: rounded and compact on screen, and in full in their downloads."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.numbers import per_period
from fuzzyhub.report.cells import as_text, csv_bytes, for_print, in_millions, number_styles
from fuzzyhub.ui import show

_MOST_ROWS = 2000


def short(
    frame: pd.DataFrame,
    units: Units,
    file_name: str = "",
    marked: Sequence[bool] = (),
    fold: Sequence[str] = (),
    download_only: Sequence[str] = (),
) -> None:
    """A table whose text wraps. The `marked` rows stand out, and a `fold` column of one value is said once."""
    shown = in_millions(for_print(_without_repeated_ids(frame).drop(columns=list(download_only), errors="ignore")))
    texts, numeric = as_text(shown), number_styles(shown)
    same = [name for name in texts.columns if name.startswith(tuple(fold)) and texts[name].nunique() == 1 < len(texts)]
    kinds = {name: "number" if name in numeric else "hubs" if name == "Hubs" else "text" for name in texts}
    kinds = {name: kind for name, kind in kinds.items() if name not in same}

    def row(tag: str, cells: Iterable[object], is_marked: bool = False) -> str:
        pairs = zip(kinds.values(), cells, strict=True)
        inner = "".join(f'<{tag} class="{kind}">{escape(str(cell))}</{tag}>' for kind, cell in pairs)
        return f'<tr class="{"marked" if is_marked else ""}">{inner}</tr>'

    rows = zip(texts[list(kinds)].to_numpy(), marked or [False] * len(frame), strict=True)
    body = "".join(row("td", cells, is_marked) for cells, is_marked in rows)
    st.html(f'<div class="table"><table><thead>{row("th", kinds)}</thead><tbody>{body}</tbody></table></div>')
    if same:
        show.say("The same in every row.", *(f"{name}: {texts[name].iloc[0]}." for name in same))
    _footer(frame, units, file_name)


def long(frame: pd.DataFrame, units: Units, file_name: str, largest: str) -> None:
    """A table to scroll, sort and search, with its `largest` rows first."""
    shown = _without_repeated_ids(frame).nlargest(_MOST_ROWS, largest)
    formats: dict[Any, Any] = {name: style.text for name, style in number_styles(frame).items()}
    st.dataframe(shown.style.format(formats), hide_index=True)
    cut = f"These are the {len(shown):,} largest of {len(frame):,} rows. The download has them all."
    _footer(frame, units, file_name, cut if len(shown) < len(frame) else None)


def _without_repeated_ids(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.drop(columns="Id") if "Id" in frame and (frame["Id"] == frame.iloc[:, 0]).all() else frame


def _footer(frame: pd.DataFrame, units: Units, file_name: str, remark: str | None = None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", wrap=False):
        if file_name:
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
        show.note(remark, *_units_of(frame, units))


def _units_of(frame: pd.DataFrame, units: Units) -> Iterable[str]:
    if units.currency and frame.columns.isin(["Transport cost", "Collection cost", "Fixed cost", "The plan"]).any():
        yield f"Costs are in {units.currency}{per_period(units)}."
    if units.flow and frame.columns.isin(["Throughput", "Volume sent", "Expected flow"]).any():
        yield f"Volumes are in {units.flow}{per_period(units)}."
