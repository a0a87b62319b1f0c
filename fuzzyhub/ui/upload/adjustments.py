"""Controls for what the tables mean, and for how each is written."""

from collections.abc import Mapping

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Option
from fuzzyhub.core.data.periods import period_named
from fuzzyhub.io.reading.cells.encoding import CODE_PAGES
from fuzzyhub.io.reading.cells.workbook import is_workbook, sheet_names
from fuzzyhub.io.reading.history.dates import is_period_name
from fuzzyhub.io.reading.joining.assemble import Reading
from fuzzyhub.io.reading.names import quoted
from fuzzyhub.io.reading.options import ANY, CHOICES, NONE, TABLES
from fuzzyhub.io.reading.source import Source
from fuzzyhub.io.reading.tables.columns import reference
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.vocabulary import dating
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.upload import state

_WIDTH = 190
_LAST_PERIODS = 12
_HISTORIES = {"type1": "By period, with a range (type I)", "type2": "By period, with two ranges (type II)"}
# Each choice is shown once a warning names its option, or once it has been made.
_CHOICES = {
    "fill_costs": (
        "Blank costs",
        {"shortest-path": "Shortest path", "coordinates": "By distance", "none": "Leave blank"},
    ),
    "costs_are": ("A cost is", {"unit": "For one unit", "total": "For the whole row"}),
    "repeated_flows": ("An order's repeated figure", {"once": "Counts once", "each": "Counts in each row"}),
    "negatives": ("Negative rows", {"drop": "Are left out", "net": "Are taken off", "issues": "Are the goods sent"}),
    "trust": ("Where places disagree", {"address": "Follow the address", "given": "Keep as given"}),
    "no_route": ("Codes for no route", {"blank": "Are blank", "keep": "Are costs"}),
    "namesakes": ("Sites that share an id", {"split": "Are different", "merge": "Are one"}),
    "coordinates": ("Coordinates", {"degrees": "Degrees", "swapped": "Degrees, swapped", "plane": "A flat x and y"}),
}


def meaning_controls(outcome: state.Outcome) -> None:
    """Only the controls that these tables call for."""
    reading, options = outcome.reading, state.options()
    flows = reading.tables.get("flows")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if flows and (options.history or _has_periods(flows)):
            _history_controls(flows, outcome)
        for option, (label, choices) in _CHOICES.items():
            if _is_called_for(reading, option):
                select(label, option, choices)
        if options.flows.totals or _is_in_doubt(reading, "totals"):
            select("Rows that look like sums", "totals", {"drop": "Leave out", "keep": "Keep"}, table="flows")
        if _is_called_for(reading, "units_per_cost"):
            units_per_cost()
        if _is_called_for(reading, "country"):
            _country()
        if options.factories is not None:
            origin_controls()
        if reading.extra_sites or options.candidates:
            st.toggle("Sites without flows may be hubs", **state.option_widget("candidates"))
    if flows:
        _cancelled_rows(flows)
    if outcome.dataset:
        _ways_back(reading)


def _is_in_doubt(reading: Reading, option: str) -> bool:
    return any(warning.is_settled_by(option) for warning in reading.warnings)


def _is_called_for(reading: Reading, option: str) -> bool:
    return bool(state.option(option)) or _is_in_doubt(reading, option)


def origin_controls() -> None:
    named = "; ".join(state.options().factories or ())
    widget = state.option_widget("factory", shown=named, convert=lambda text: text.split(";") if text.strip() else None)
    st.text_input("The plant that sends it all", placeholder="Chicago, or Toledo; Tulsa", width=2 * _WIDTH, **widget)
    st.toggle("No origin: only delivery counts", **state.option_widget("no_origin"))


def units_per_cost() -> None:
    widget = state.option_widget("units_per_cost", convert=lambda units: units or None)
    st.number_input("Units that one cost is for", 0.0, value=None, step=1.0, format="%g", width=_WIDTH, **widget)


def _ways_back(reading: Reading) -> None:
    """A button for each column that changed the rows unasked."""
    for warning in reading.warnings:
        for option in warning.options:
            if (option.name, option.value) == ("where", ANY):
                option_button(f'Ignore the column "{option.key}"', option)


def option_button(label: str, option: Option) -> None:
    key = f"upload_set_{option.table}_{option.name}_{option.key}"
    st.button(plain(label), key=key, on_click=state.set_option, args=tuple(option))


def _country() -> None:
    widget = state.option_widget("country", shown=state.options().country or "", convert=lambda text: text or None)
    st.text_input("Country of postcodes and names", placeholder="DE or US", width=_WIDTH + 30, **widget)


def _has_periods(flows: Table) -> bool:
    return bool(flows.periods) or any(map(dating, flows.headers)) or sum(map(is_period_name, flows.headers)) > 1


def _history_controls(flows: Table, outcome: state.Outcome) -> None:
    options, history = state.options(), outcome.dataset and outcome.dataset.lanes.history
    select("Dated shipments", "history", _HISTORIES, "All added together", width=_WIDTH + 90)
    if not options.history:
        return
    found = history.unit.capitalize() if history and not options.period else "As suits the dates"
    sizes = {size: name for size in CHOICES["period"] if (name := period_named(size).capitalize()) != found}
    select("Flow per", "period", sizes, found, width=150)
    if options.last_periods or (history and len(history.labels) > _LAST_PERIODS):
        widget = state.option_widget(
            "last_periods", shown=bool(options.last_periods), convert=lambda on: _LAST_PERIODS if on else None
        )
        st.toggle(f"Only the last {_LAST_PERIODS} {history.unit if history else 'period'}s", **widget)
    if flows.log.partial_periods or options.partial_periods:
        widget = state.option_widget(
            "partial_periods", shown=options.partial_periods == "drop", convert=lambda on: "drop" if on else None
        )
        st.toggle(plain(f"Leave out the partial {' and '.join(flows.log.partial_periods) or 'periods'}"), **widget)


def _cancelled_rows(flows: Table) -> None:
    for column, values in flows.log.cancelled.items():
        header = reference(flows, column)
        st.button(
            plain(f'Leave out the rows where "{flows.headers[column]}" is {quoted(values)}'),
            key=f"upload_cancelled_{column}",
            icon=":material/filter_alt:",
            on_click=state.set_option,
            args=("where_not", [*flows.own_options.where_not.get(header, ()), *values], "flows", header),
        )


def format_controls(reading: Reading) -> None:
    with st.expander("Change how the files are read"):
        book = reading.sources.get("flows")
        keys = [key for key in reading.sources if key.partition("/")[0] in TABLES]
        keys += [
            kind for kind in TABLES if book and len(_sheets(book)) > 1 and not any(k.startswith(kind) for k in keys)
        ]
        for key in sorted(keys, key=lambda key: TABLES.index(key.partition("/")[0])):
            if source := reading.sources.get(key, book):
                st.caption(plain(key.partition("/")[2] or key.capitalize()))
                _table_controls(
                    key, source, reading.tables.get(key), is_optional=(source is book and key != "flows") or "/" in key
                )
        _whole_controls(reading)
        st.button("Forget my answers", key="upload_forget", type="tertiary", on_click=state.forget_answers)


def _whole_controls(reading: Reading) -> None:
    options = state.options()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if reading.takes_a_rate:
            st.number_input(
                "Cost per km",
                min_value=0.0,
                step=0.1,
                format="%g",
                placeholder="From the known costs" if options.fill_costs else "1",
                help="The cost of moving one unit of flow one kilometre, or one unit of x and y.",
                value=None,
                width=_WIDTH,
                **state.option_widget("rate"),
            )
        if not _is_called_for(reading, "coordinates"):
            select(_CHOICES["coordinates"][0], "coordinates", _CHOICES["coordinates"][1])
        if not _is_called_for(reading, "country"):
            _country()
        if options.history:
            orders = {order: order.replace("-", " ").capitalize() for order in CHOICES["date_order"]}
            select("Dates", "date_order", orders)
            select("Percentiles of", "percentiles_of", {"lanes": "Each lane alone"}, "The periods' totals")
    if options.history:
        _percentiles()


def select(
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
            help="A period with no shipment counts as zero.",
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


def _table_controls(key: str, source: Source, table: Table | None, is_optional: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if sheets := _sheets(source):
            others = {} if "/" in key else {name: name for name in sheets}
            select("Sheet", "sheet", others | ({NONE: "Leave it out"} if is_optional else {}), table=key)
        else:
            select("Encoding", "encoding", {"utf-8": "UTF-8", **CODE_PAGES}, table=key)
        if table is None:
            return
        select("Decimal mark", "decimal", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}, table=key)
        if table.kind == "sites":
            return
        layouts = {
            "long": "A row for each lane",
            "matrix": "Matrix with labels",
            "square": "Matrix, rows' labels",
            "unlabelled": "Matrix without labels",
        }
        select("Layout", "layout", layouts, table=key)
        if not table.headers:
            widget = state.option_widget(
                "rows_are",
                key,
                shown=table.own_options.rows_are == "destinations",
                convert=lambda on: "destinations" if on else "origins",
            )
            st.toggle("Rows are destinations", **widget)
