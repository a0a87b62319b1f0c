"""How tables appear: rounded and compact on screen, and in full in their downloads."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

import streamlit as st

from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.numbers import per_period
from fuzzyhub.report.cells import csv_bytes, in_millions, number_style, text_rows, texts
from fuzzyhub.report.table import Column, Table
from fuzzyhub.ui import show

_MOST_ROWS = 2000


def short(table: Table, units: Units, file_name: str = "", fold: Sequence[Column] = ()) -> None:
    """A table whose text wraps. A `fold` column that is the same in every row is said once, under the table."""
    page = table.for_page()
    same = [column for column in fold if column in page and len(page) > 1 and len(set(texts(page, column))) == 1]
    shown = in_millions(page.without(*same))
    head = "".join(_cell("th", column, column.heading, column.help) for column in shown.columns)
    body = ""
    for row, is_marked in zip(text_rows(shown), shown.marked, strict=True):
        cells = "".join(_cell("td", column, text) for column, text in zip(shown.columns, row, strict=True))
        body += f'<tr class="{"marked" if is_marked else ""}">{cells}</tr>'
    st.html(f'<div class="table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>')
    if same:
        show.say("The same in every row.", *(f"{column.heading}: {texts(page, column)[0]}." for column in same))
    _footer(table, units, file_name)


def long(table: Table, units: Units, file_name: str, largest: Column) -> None:
    """A table to scroll, sort and search, with its `largest` rows first."""
    shown = table.for_page().largest_first(largest).rows(slice(_MOST_ROWS))
    figures = [column for column in shown.columns if not column.is_text]
    formats: dict[Any, Any] = {one.heading: number_style(one, table.numbers(one)).text for one in figures}
    helps = {column.heading: st.column_config.Column(help=column.help) for column in shown.columns if column.help}
    st.dataframe(shown.frame().style.format(formats), hide_index=True, column_config=helps)
    cut = f"These are the {len(shown):,} largest of {len(table):,} rows. The download has them all."
    _footer(table, units, file_name, cut if len(shown) < len(table) else None)


def _cell(tag: str, column: Column, text: str, help: str = "") -> str:
    style = {"text": "text", "names": "hubs"}.get(column.kind, "number")
    tip = f' title="{escape(help)}"' if help else ""
    return f'<{tag} class="{style}"{tip}>{escape(text)}</{tag}>'


def _footer(table: Table, units: Units, file_name: str, remark: str | None = None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", wrap=False):
        if file_name:
            st.download_button(
                "Download as CSV",
                lambda: csv_bytes(table),
                f"{file_name}.csv",
                "text/csv",
                key=f"download_{file_name}",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
            )
        show.note(remark, *_units_of(table, units))


def _units_of(table: Table, units: Units) -> Iterator[str]:
    used = {column.unit for column in table.columns}
    if units.currency and "cost" in used:
        yield f"Costs are in {units.currency}{per_period(units)}."
    if units.flow and "volume" in used:
        yield f"Volumes are in {units.flow}{per_period(units)}."
