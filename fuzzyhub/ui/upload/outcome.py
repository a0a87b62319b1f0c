"""What came of reading: a question, the faults, or a preview."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.lanes import CORNER_NAMES
from fuzzyhub.io.reading import Question
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.options import without_flags
from fuzzyhub.io.reading.places.locating import NoDistances
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.upload import state
from fuzzyhub.ui.upload.places import correct_place

_LANES_SHOWN = 200
_MOST_RADIO_BUTTONS = 6
_ROWS_SHOWN, _COLUMNS_SHOWN = 5, 30


def show_obstacle(outcome: state.Outcome) -> None:
    if isinstance(outcome.error, Question):
        with st.container(border=True):
            _ask(outcome.error)
            if table := outcome.reading.tables.get(outcome.error.table or ""):
                _first_rows(table.grid)
    elif isinstance(outcome.error, NoDistances):
        st.info("**The flows were read.** " + plain(str(outcome.error)))
    elif outcome.error:
        st.error(
            "**This cannot be used yet.** Remove the file, correct it and add it again.\n\n"
            + _bullets(outcome.error.faults)
        )


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {plain(without_flags(line))}" for line in lines)


def _ask(question: Question) -> None:
    name = f"upload_answer_{question.table}_{question.option}_{question.key}"

    def answer(widget: str) -> None:
        if given := st.session_state[widget]:
            if question.option == "places" and question.key:
                correct_place(question.key, given)
            else:
                state.set_option(question.option, given, question.table, question.key)

    def tied(widget: str) -> dict[str, Any]:
        return {"key": widget, "on_change": answer, "args": (widget,), "label_visibility": "collapsed"}

    st.markdown(f":material/help: **A question.** {plain(without_flags(question.question))}")
    choices = question.choices
    if len(choices) > _MOST_RADIO_BUTTONS:
        st.selectbox("Your answer", choices, None, choices.__getitem__, width=420, **tied(name))
    elif choices:
        st.radio("Your answer", choices, None, lambda choice: plain(choices[choice]), horizontal=True, **tied(name))
    if question.option == "places":
        hint = "Type a city, or latitude, longitude, and press Enter"
        st.text_input("Another place", placeholder=hint, width=420, **tied(name + "_typed"))
    elif not choices:
        st.text_input("Your answer", placeholder="Type a name and press Enter", width=420, **tied(name))


def _first_rows(grid: Grid) -> None:
    """The top of the table that a question is about, so that the planner need not open the file."""
    rows = range(min(len(grid), _ROWS_SHOWN))
    letters = list(filter(None, map(grid.letter, range(min(grid.width, _COLUMNS_SHOWN)))))
    frame = pd.DataFrame([grid.row(row)[: len(letters)] for row in rows], grid.row_numbers[rows], letters)
    st.dataframe(frame, row_height=26, height="content")


def show_figures(dataset: Dataset) -> None:
    total = dataset.flows.sum()
    st.metric("Sites", f"{len(dataset.sites):,}", width="content")
    st.metric("Lanes", f"{np.count_nonzero(dataset.flows):,}", width="content")
    st.metric("Total volume", f"{total:,.0f}" if total >= 1000 else f"{total:.4g}", width="content")


def show_assumptions(dataset: Dataset) -> None:
    if dataset.notices:
        st.markdown("**Assumptions made in reading**\n" + _bullets(dataset.notices))


def show_tables(dataset: Dataset) -> None:
    with st.expander("Look at what was read"):
        lanes, sites = st.tabs(["Largest lanes", "Sites"])
        for tab, frame in ((lanes, _largest_lanes(dataset)), (sites, _sites(dataset))):
            numbers = dict.fromkeys(
                frame.select_dtypes("number").columns, st.column_config.NumberColumn(format="localized")
            )
            tab.dataframe(frame, hide_index=True, height=min(280, 38 + 35 * len(frame)), column_config=numbers)


def _largest_lanes(dataset: Dataset) -> pd.DataFrame:
    count = min(_LANES_SHOWN, int(np.count_nonzero(dataset.flows)))
    largest = np.argpartition(-dataset.flows, count - 1, axis=None)[:count]
    lanes = np.unravel_index(largest[np.argsort(-dataset.flows.flat[largest])], dataset.flows.shape)
    names = np.array(dataset.sites.names, dtype=object)
    corners = {
        name.replace("_", " ").capitalize(): dataset.corners[name][lanes]
        for name in CORNER_NAMES
        if name in dataset.corners
    }
    return pd.DataFrame(
        {
            "From": names[lanes[0]],
            "To": names[lanes[1]],
            "Flow": dataset.flows[lanes],
            **corners,
            "Unit cost": dataset.costs[lanes],
        }
    )


def _sites(dataset: Dataset) -> pd.DataFrame:
    sites = dataset.sites
    frame = pd.DataFrame(
        {"Site": sites.names, "Sends": dataset.flows.sum(axis=1), "Receives": dataset.flows.sum(axis=0)}
    )
    if sites.names != sites.ids:
        frame.insert(0, "Id", list(sites.ids))
    if sites.coordinates is not None:
        x, y = sites.coordinates.T
        frame = frame.assign(Latitude=y, Longitude=x) if sites.geographic else frame.assign(x=x, y=y)
    if sites.opening_costs is not None:
        frame["Opening cost"] = sites.opening_costs
    return frame
