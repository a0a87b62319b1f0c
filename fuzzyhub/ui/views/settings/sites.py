"""One table of the sites, to search, sort and edit. The edits belong to the scenario."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from fuzzyhub.core.choices.site_columns import SITE_COLUMNS
from fuzzyhub.figures.labels import counted, site_names
from fuzzyhub.ui import fields, inputs, show, table_edits
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.views.settings import additions, hubs

_STATUS, _TODAY = "May be a hub", "Hub today"
_MUST, _MAY, _MAY_NOT = _STATUSES = ("Must", "May", "May not")
# The attribute of the sites behind each column of figures.
_FIGURES = {"Capacity": "capacities", "Fixed cost": "opening_costs", "Handling": "handling"}
_TEXT_COLUMNS_SHOWN = 2


def draw(form: Form) -> None:
    table = _table(form)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = st.text_input(
            "Search the sites",
            key=f"site_search_{form.edition}",
            placeholder="Search by name or any column",
            icon=":material/search:",
            label_visibility="collapsed",
        )
        shown = _matching(table, wanted)
        with st.popover("Apply to all shown", disabled=shown.empty):
            _apply_to_all(form, list(shown.index))
        additions.controls(form)
    additions.summary(form)
    fields.rest(form, "edits")
    _editor(form, shown)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        table_edits.apply_button("sites")
        show.note(
            f"{len(shown):,} of {counted(len(table), 'site')}.",
            "Double-click a cell to change it, or click a heading to sort. An emptied cell gets its old figure back.",
        )


def _table(form: Form) -> pd.DataFrame:
    """By id, with today's hubs and the candidates first, and then by volume."""
    sites, lanes = form.dataset.sites, form.dataset.lanes
    must, allowed = hubs.chosen_sites(form, form["open"]), hubs.allowed_sites(form)
    today = hubs.chosen_sites(form, form.scenario.today.hubs)
    volume = lanes.sent(lanes.typical, len(sites)) + lanes.received(lanes.typical, len(sites))
    columns: dict[str, Any] = {"Site": list(site_names(sites).values())}
    columns |= {f"text {name}": texts for name, texts in sites.columns.items()}
    columns |= {"Volume": volume, _STATUS: np.select([must, allowed], [_MUST, _MAY], _MAY_NOT), _TODAY: today}
    for title, column in _FIGURES.items():
        names = SITE_COLUMNS[column]
        values = np.where(allowed | today, form[names.for_any] or np.nan, np.nan)
        if form[names.switch] and (given := getattr(sites, column)) is not None:
            values = np.where(np.isnan(given), values, given)
        for site, value in inputs.by_id(sites, form[names.own]).items():
            values[sites.index(site)] = value
        columns[title] = np.where(np.isinf(values), np.nan, values)
    # The order rests on the files alone, so that a row stays in its place when it is edited.
    first = np.zeros(len(sites), dtype=bool) if sites.hubs_today is None else sites.hubs_today
    added = np.isin(sites.ids, list(form["added_sites"]))
    return pd.DataFrame(columns, index=list(sites.ids)).iloc[
        np.lexsort((-volume, ~hubs.listed_sites(form), ~first, ~added))
    ]


def _matching(table: pd.DataFrame, wanted: str) -> pd.DataFrame:
    """Rows with any of the words between commas: a whole cell if there is such a one, or else a part of a cell."""
    words = [word for part in wanted.split(",") if (word := part.strip().casefold())]
    if not words:
        return table
    texts = [
        table[name].str.casefold() for name in table.columns if name in ("Site", _STATUS) or name.startswith("text ")
    ]
    found = np.zeros(len(table), dtype=bool)
    for word in words:
        whole = np.any([column == word for column in texts], axis=0)
        found |= whole if whole.any() else np.any([column.str.contains(word, regex=False) for column in texts], axis=0)
    return table[found]


def _editor(form: Form, shown: pd.DataFrame) -> None:
    config, texts = st.column_config, [name for name in shown.columns if name.startswith("text ")]
    flow_unit = " per ".join(filter(None, (form.units.flow, form.units.period)))
    columns: dict[str, Any] = {name: config.TextColumn(name.removeprefix("text ").capitalize()) for name in texts}
    columns |= {
        "Site": config.TextColumn(pinned=True),
        "Volume": config.NumberColumn(
            _titled("Volume", flow_unit), format="%,.0f" if shown["Volume"].max() >= 100 else "%.3g"
        ),
        _STATUS: config.SelectboxColumn(options=_STATUSES, required=True),
    }
    for title, column in _FIGURES.items():
        kind: Any = form.declared[SITE_COLUMNS[column].for_any].kind
        columns[title] = config.NumberColumn(_titled(title, fields.unit(form, kind)), min_value=0, format="localized")
    shown = shown.drop(columns=texts[_TEXT_COLUMNS_SHOWN:])
    table_edits.editor(
        "sites", shown, partial(_apply, form), 11, column_config=columns, disabled=["Site", "Volume", *texts]
    )


def _titled(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def _apply_to_all(form: Form, ids: list[str]) -> None:
    column = st.radio("Set", [_STATUS, _TODAY, *_FIGURES], key="all_column", horizontal=True)
    value: Any
    if column == _STATUS:
        value = st.radio("To", _STATUSES, 2, key="all_status", horizontal=True)
    elif column == _TODAY:
        value = st.radio("To", ["Yes", "No"], key="all_today", horizontal=True) == "Yes"
    else:
        value = st.number_input("To", 0.0, value=None, format="%.12g", key="all_figure", placeholder="The old figure")
    if st.button(f"Apply to {counted(len(ids), 'site')}", key="apply_to_all", type="primary"):
        inputs.action(_apply, form, {site: {column: value} for site in ids})()
        st.rerun()


def _apply(form: Form, rows: table_edits.Edits) -> None:
    edits: dict[str, dict[str, Any]] = {}
    for site, cells in rows.items():
        for column, value in cells.items():
            edits.setdefault(column, {})[site] = value
    sites, changes, others = form.dataset.sites, dict[str, Any](), dict[str, Any]()

    def with_members(present: Any, wanted: dict[str, bool]) -> tuple[str, ...]:
        members = inputs.by_id(sites, dict.fromkeys(present, True)) | wanted
        return tuple(site for site, is_member in members.items() if is_member)

    if statuses := edits.get(_STATUS):
        listed = dict(zip(sites.ids, hubs.listed_sites(form).tolist(), strict=True))
        for name, status, is_listed in (
            ("open", _MUST, None),
            ("closed", _MAY_NOT, True),
            ("extra_candidates", _MAY, False),
        ):
            wanted = {site: new == status and is_listed in (None, listed[site]) for site, new in statuses.items()}
            changes[name] = with_members(form[name], wanted)
    for title, column in _FIGURES.items():
        if title in edits:
            own = SITE_COLUMNS[column].own
            merged = inputs.by_id(sites, form[own]) | edits[title]
            changes[own] = {site: value for site, value in merged.items() if value is not None}
    if _TODAY in edits:
        today = form.scenario.today
        today_hubs = with_members(today.hubs, edits[_TODAY])
        ties = {site: sites.ids[sites.index(hub)] for site, hub in inputs.by_id(sites, today.first_hub).items()}
        ties = {site: hub for site, hub in ties.items() if hub in today_hubs and site not in today_hubs}
        others["today"] = replace(today, hubs=today_hubs, first_hub=ties)
    form.change(others, **hubs.completed(form, changes))
