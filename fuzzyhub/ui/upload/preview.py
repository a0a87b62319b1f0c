"""Each table's first rows, with the meaning of every column above it, and the filters on its rows."""

from html import escape

import pandas as pd
import streamlit as st

from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.joining.assemble import Reading
from fuzzyhub.io.reading.lanes.amounts import added_columns
from fuzzyhub.io.reading.options import ANY, COUNT_ROWS, NONE
from fuzzyhub.io.reading.tables.columns import ENDS, MEANINGS, description, reference
from fuzzyhub.io.reading.tables.filters import BLANK
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.upload import state
from fuzzyhub.ui.upload.adjustments import select

_ROWS_SHOWN, _COLUMNS_SHOWN, _MOST_VALUES = 4, 40, 500
_WORDS = {
    "lat": "latitude",
    "lon": "longitude",
    "point": "coordinates",
    "lane": "both ends",
    "date": "date or period",
    "count": "orders, for an average",
    "charge": "what was paid",
    "opening": "fixed",
    "today": "hub today",
    "candidate": "may be a hub",
}
_ESSENTIAL = (*ENDS, "flow", "cost", "id")
_ROLES = {
    "all": "All sites",
    "customers": "Customers",
    "plants": "Plants",
    "candidates": "Possible hubs",
    "today": "Today's hubs",
}


def show_preview(reading: Reading) -> None:
    tables = sorted(reading.tables.values(), key=lambda table: table.kind != "flows")
    if not tables:
        return
    titles = [plain(table.key.partition("/")[2] or table.kind.capitalize()) for table in tables]
    for tab, table in zip(st.tabs(titles), tables, strict=True):
        with tab:
            if table.headers:
                _columns(table)
            else:
                first_rows(table.grid)
            with st.container(horizontal=True, vertical_alignment="bottom"):
                _table_choices(table)


def first_rows(grid: Grid) -> None:
    rows = range(min(len(grid), _ROWS_SHOWN + 1))
    letters = list(filter(None, map(grid.letter, range(min(grid.width, _COLUMNS_SHOWN)))))
    frame = pd.DataFrame([grid.row(row)[: len(letters)] for row in rows], grid.row_numbers[rows], letters)
    st.dataframe(frame, row_height=26, height="content")


def _label(meaning: str) -> str:
    words = [_WORDS.get(word, word) for word in meaning.split("_")]
    if len(words) > 1 and words[0] in ENDS:
        words[0] = "from" if words[0] == "origin" else "to"
    return " ".join(words).capitalize() or "Not used"


def _columns(table: Table) -> None:
    grid, meanings = table.grid, MEANINGS[table.kind]
    offered = ["", *sorted(meanings, key=lambda meaning: meaning not in _ESSENTIAL)]
    if not table.options.history and "date" in offered:
        offered.remove("date")
    rows = grid.codes[table.first_row :][:_ROWS_SHOWN]
    shown = [c for c in range(grid.width) if c < _COLUMNS_SHOWN or c in table.columns.values()]
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        for column in shown:
            own = next((name for name in offered if table.columns.get(name) == column), "")
            own = "flow" if column in added_columns(table) else own
            widget = f"upload_{table.key}_meaning_{column}"
            st.session_state[widget] = own
            with st.container(width=142 if own else 116, gap="xsmall"):
                st.selectbox(
                    plain(f"Meaning of {description(table, column)}"),
                    offered,
                    format_func=_label,
                    key=widget,
                    on_change=state.action_on(table, _give_meaning, column, widget),
                    label_visibility="collapsed",
                )
                _cells(table.headers[column] or grid.letter(column), grid.texts_of(rows[:, column]), is_used=bool(own))


def _cells(header: str, texts: list[str], is_used: bool) -> None:
    title = f'<b title="{escape(header)}">{escape(header)}</b>'
    cells = "".join(f"<span>{escape(text[:80]) or '&nbsp;'}</span>" for text in texts)
    st.html(f'<div class="upload-cells" style="opacity: {1 if is_used else 0.65}">{title}{cells}</div>')


def _give_meaning(table: Table, column: int, widget: str) -> None:
    """The column's old meaning goes to no other, unless the table needs it. The two ends change places."""
    meaning, chosen = st.session_state[widget], dict(table.own_options.columns)
    for old in (name for name, own in table.columns.items() if own == column and name in MEANINGS[table.kind]):
        chosen[old] = NONE
        if {old, meaning} == set(ENDS) and table.columns.get(meaning, table.grid.width) < table.grid.width:
            chosen[old] = reference(table, table.columns[meaning])
        elif meaning and old in _ESSENTIAL:
            del chosen[old]
    if meaning:
        chosen[meaning] = reference(table, column)
    state.set_option("columns", chosen, table.key)


def _table_choices(table: Table) -> None:
    if table.kind == "sites":
        select("These sites are", "role", _ROLES, "As the table says", table.key)
    if table.headers:
        _filters(table)
    if table.headers and table.kind == "flows":
        counts = table.own_options.columns.get("flow") == COUNT_ROWS
        widget = state.option_widget(
            "columns", "flows", "flow", shown=counts, convert=lambda on: (on and COUNT_ROWS) or None
        )
        st.toggle("Count each row as one shipment", **widget)


def _filters(table: Table) -> None:
    own, grid = table.own_options, table.grid
    active = [f"{header} is {_joined(values)}" for header, values in own.where.items() if values != ANY]
    active += [f"{header} is not {_joined(values)}" for header, values in own.where_not.items()]
    with st.popover("Filter rows", icon=":material/filter_alt:", key=f"upload_{table.key}_filters"):
        columns = {reference(table, column): column for column in range(grid.width)}
        header = st.selectbox("Column", columns, None, key=f"upload_{table.key}_filter", width=360)
        if header:
            distinct = grid.distinct(grid.codes[table.first_row :, columns[header]])[0][:_MOST_VALUES]
            values = sorted(text or BLANK for text in grid.texts_of(distinct))
            for option, label in (("where", "Keep only"), ("where_not", "Leave out")):
                chosen = getattr(own, option).get(header, [])
                chosen = [] if chosen == ANY else [chosen] if isinstance(chosen, str) else list(chosen)
                widget = state.option_widget(option, table.key, header, shown=chosen, convert=lambda new: new or None)
                offered = list(dict.fromkeys(chosen + values))
                st.multiselect(label, offered, accept_new_options=True, width=360, **widget)
            st.caption("In a column of dates, a year may be typed.")
    if active:
        st.button(
            plain("Only rows where " + " and ".join(active)),
            key=f"upload_{table.key}_unfilter",
            help="Remove the filters",
            icon=":material/close:",
            on_click=state.action_on(table, _unfilter),
        )


def _joined(values: object) -> str:
    return " or ".join(values) if isinstance(values, list | tuple) else str(values)


def _unfilter(table: Table) -> None:
    for option in ("where", "where_not"):
        state.set_option(option, {}, table.key)
