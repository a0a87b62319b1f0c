"""Controls for what the tables mean, and for how each is written."""

from collections.abc import Mapping

import streamlit as st

from fuzzyhub.core.errors import InputError
from fuzzyhub.core.lanes import CORNER_NAMES
from fuzzyhub.io.reading.cells.encoding import CODE_PAGES
from fuzzyhub.io.reading.cells.workbook import is_workbook, sheet_names
from fuzzyhub.io.reading.history.dates import is_period_name
from fuzzyhub.io.reading.joining.assemble import Reading
from fuzzyhub.io.reading.options import CHOICES, COUNT_ROWS, NONE, TABLES, Question
from fuzzyhub.io.reading.source import Source
from fuzzyhub.io.reading.tables.columns import MEANINGS, description, reference
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.vocabulary import dating
from fuzzyhub.ui.upload import state

_WIDTH = 190
_COLUMN_LABELS = {"lat": "Latitude", "lon": "Longitude", "date": "Date or period", "x": "x", "y": "y"}


def meaning_controls(outcome: state.Outcome) -> None:
    """Only the controls that these tables call for."""
    reading, options = outcome.reading, state.options()
    flows = reading.tables.get("flows")
    is_plane = outcome.dataset and not outcome.dataset.sites.geographic
    asks_for_origin = isinstance(outcome.error, Question) and outcome.error.key == "origin"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if reading.costs_need_rate and (outcome.dataset or options.fill_costs):
            st.number_input(
                "Cost per unit of distance" if is_plane else "Cost per km",
                min_value=0.0,
                step=0.1,
                format="%g",
                placeholder="From the known costs" if options.fill_costs else "1",
                help="The cost of moving one unit of flow one kilometre, or one unit of x and y.",
                value=None,
                width=_WIDTH,
                **state.option_widget("rate"),
            )
        if options.fill_costs:
            _select(
                "Blank costs", "fill_costs", {"shortest-path": "Shortest path", "coordinates": "By distance"}, "Ask"
            )
        if options.factory or (asks_for_origin and flows and "destination" in flows.columns):
            st.text_input("The factory that sends it all", None, width=_WIDTH, **state.option_widget("factory"))
        if options.history or (flows and _is_dated(flows, outcome)):
            histories = {"type1": "Spread from history (type I)", "type2": "Two spreads from history (type II)"}
            _select("Dated shipments", "history", histories, "No spread from history", width=_WIDTH + 90)
        if options.history:
            _select("Flow per", "period", {size: size.capitalize() for size in CHOICES["period"]})
        if reading.extra_sites:
            st.toggle("Sites without flows may be hubs", **state.option_widget("candidates"))
    if options.history:
        _percentiles()


def _is_dated(flows: Table, outcome: state.Outcome) -> bool:
    """Columns such as Jan and Feb are offered as a history at once, since they raise a question otherwise."""
    has_dates = outcome.dataset is not None and any(map(dating, flows.headers))
    return has_dates or sum(map(is_period_name, flows.headers)) > 1


def format_controls(reading: Reading) -> None:
    with st.expander("Change how the files are read"):
        book = state.sources()["flows"]
        kinds = [kind for kind in TABLES if kind in state.sources() or len(_sheets(book)) > 1]
        for tab, kind in zip(st.tabs([kind.capitalize() for kind in kinds]), kinds, strict=True):
            with tab:
                table = reading.tables.get(kind)
                _table_controls(kind, state.sources().get(kind, book), table)
                if table and table.headers:
                    _column_picker(table)
        st.button("Forget my answers", key="upload_forget", type="tertiary", on_click=state.forget_answers)


def _select(
    label: str,
    option: str,
    choices: Mapping[str, str],
    unset: str = "Detect",
    table: str | None = None,
    width: int = _WIDTH,
) -> None:
    labels = {"": unset, **choices}
    current = state.option(option, table)
    widget = state.option_widget(
        option, table, shown=current if current in labels else "", convert=lambda choice: choice or None
    )
    st.selectbox(label, labels, format_func=labels.__getitem__, width=width, **widget)


def _percentiles() -> None:
    low, inner_low, inner_high, high = map(int, state.options().percentiles)

    def outer(ends: tuple[int, int]) -> tuple[int, ...]:
        return ends[0], max(inner_low, ends[0]), min(inner_high, ends[1]), ends[1]

    with st.container(horizontal=True, gap="large"):
        st.slider(
            "Low and high flow, as percentiles of the periods",
            0,
            100,
            help="The likely flow is the median. A period with no shipment counts as zero.",
            width=380,
            **state.option_widget("percentiles", shown=(low, high), convert=outer),
        )
        if state.options().history == "type2":
            widget = state.option_widget(
                "percentiles", shown=(inner_low, inner_high), convert=lambda ends: (low, *ends, high), part="inner"
            )
            st.slider("Inner low and inner high", 0, 100, width=380, **widget)


def _sheets(source: Source) -> list[str]:
    try:
        return sheet_names(source) if is_workbook(source) else []
    except InputError:  # The outcome already reports a damaged workbook.
        return []


def _table_controls(kind: str, source: Source, table: Table | None) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if sheets := _sheets(source):
            optional = {} if kind in state.sources() else {NONE: f"No {kind}"}
            _select("Sheet", "sheet", {**{name: name for name in sheets}, **optional}, table=kind)
        else:
            _select("Encoding", "encoding", {"utf-8": "UTF-8", **CODE_PAGES}, table=kind)
        if table is None:
            return
        _select("Decimal mark", "decimal", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}, table=kind)
        if kind == "sites":
            readings = {"degrees": "Degrees, as headed", "swapped": "Degrees, swapped", "plane": "A flat x and y"}
            _select("Coordinates", "coordinates", readings)
            return
        layouts = {
            "long": "A row for each lane",
            "matrix": "Matrix with labels",
            "square": "Matrix, rows' labels",
            "unlabelled": "Matrix without labels",
        }
        _select("Layout", "layout", layouts, table=kind)
        if kind == "flows" and state.options().history:
            _select(
                "Dates", "date_order", {order: order.replace("-", " ").capitalize() for order in CHOICES["date_order"]}
            )
        if not table.headers:
            widget = state.option_widget(
                "rows_are",
                kind,
                shown=table.own_options.rows_are == "destinations",
                convert=lambda on: "destinations" if on else "origins",
            )
            st.toggle("Rows are destinations", **widget)


def _column_picker(table: Table) -> None:
    columns = {reference(table, column): description(table, column) for column in range(len(table.headers))}
    meanings = [name for name in MEANINGS[table.kind] if name != "date" or table.options.history]
    # Corners are offered only where there are columns to spare for them.
    hidden = CORNER_NAMES if len(columns) < 5 else CORNER_NAMES[1:-1] if len(columns) < 7 else ()
    st.caption("Which column holds what")
    with st.container(horizontal=True):
        for meaning in (name for name in meanings if name not in hidden or name in table.columns):
            labels = {NONE: "–", **columns} | ({COUNT_ROWS: "Count the rows"} if meaning == "flow" else {})
            stated = table.own_options.columns.get(meaning)
            shown = reference(table, table.columns[meaning]) if meaning in table.columns else stated
            st.selectbox(
                _COLUMN_LABELS.get(meaning, meaning.replace("_", " ").capitalize()),
                labels,
                format_func=labels.__getitem__,
                width=_WIDTH,
                **state.option_widget("columns", table.kind, meaning, shown=shown if shown in labels else NONE),
            )
