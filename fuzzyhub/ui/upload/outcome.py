"""What came of reading: a question, the faults, or a preview."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import CORNER_NAMES
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.history_charts import history_chart
from fuzzyhub.io.reading import Question
from fuzzyhub.io.reading.options import ANY, NONE
from fuzzyhub.io.reading.places.locating import NoDistances
from fuzzyhub.report.history.sentences import history_summary
from fuzzyhub.ui import show
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.upload import state
from fuzzyhub.ui.upload.adjustments import option_button, origin_controls, units_per_cost

_LANES_SHOWN = 200
_MOST_RADIO_BUTTONS = 6
_SITE_COLUMNS = {
    "candidates": "May be a hub",
    "hubs_today": "Hub today",
    "opening_costs": "Fixed cost",
    "capacities": "Capacity",
    "handling": "Handling",
    "costs_to_open": "Cost to open",
    "costs_to_close": "Cost to close",
}


def show_obstacle(outcome: state.Outcome) -> None:
    if isinstance(outcome.error, Question):
        with st.container(border=True):
            _ask(outcome.error)
    elif isinstance(outcome.error, NoDistances):
        st.info("**The flows were read.** " + plain(outcome.error.text))
    elif outcome.error:
        st.error(
            "**This cannot be used yet.** Correct the file, and drop it here again.\n\n"
            + _bullets(outcome.error.faults)
        )
        for fault in outcome.error.faults:
            for option in fault.options:
                if (option.name, option.value) == ("sheet", NONE):
                    option_button(f"Leave out {fault.place}", option)
                elif (option.name, option.value) == ("where", ANY):
                    option_button(f'Ignore the column "{option.key}"', option)


def _bullets(notices: Iterable[Notice]) -> str:
    return "\n".join(f"- {plain(notice.text)}" for notice in notices)


def _ask(question: Question) -> None:
    name = f"upload_answer_{question.table}_{question.option}_{question.key}"

    def answer(widget: str) -> None:
        if given := st.session_state[widget]:
            if question.option == "places" and question.key:
                state.action(state.upload().correct_place, question.key, given)()
            else:
                state.set_option(question.option, given, question.table, question.key)

    def tied(widget: str) -> dict[str, Any]:
        return {"key": widget, "on_change": answer, "args": (widget,), "label_visibility": "collapsed"}

    st.markdown(f":material/help: **A question.** {plain(question.question.text)}")
    choices = question.choices
    if question.option == "factory" and state.options().factories is None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            origin_controls()
    elif question.option == "units_per_cost":
        units_per_cost()
    elif len(choices) > _MOST_RADIO_BUTTONS:
        st.selectbox("Your answer", choices, None, choices.__getitem__, width=420, **tied(name))
    elif choices:
        st.radio("Your answer", choices, None, lambda choice: plain(choices[choice]), horizontal=True, **tied(name))
    if question.option == "places":
        hint = "Type a city, or latitude, longitude, and press Enter"
        st.text_input("Another place", placeholder=hint, width=420, **tied(name + "_typed"))


def show_warnings(outcome: state.Outcome) -> None:
    """The notices that can change the answer."""
    warnings = outcome.reading.warnings if outcome.dataset else []
    if outcome.dataset and outcome.undated:
        warnings = [Notice(f"The file could not be read by period. {outcome.undated}"), *warnings]
    if warnings:
        st.warning(_bullets(warnings) if len(warnings) > 1 else plain(warnings[0].text))


def show_history(dataset: Dataset, units: Units, key: str = "upload_history_chart") -> None:
    if history := dataset.lanes.history:
        show.say(history_summary(history, units))
        show.chart(history_chart, history, units, key=key, height=230)


def show_assumptions(outcome: state.Outcome) -> None:
    if others := [notice for notice in outcome.reading.notices if notice.weight == "note"]:
        with st.expander(f"Other assumptions made in reading ({len(others)})"):
            st.markdown(_bullets(others))


def show_tables(dataset: Dataset) -> None:
    with st.expander("Look at what was read"):
        lanes, sites = st.tabs(["Largest lanes", "Sites"])
        for tab, frame in ((lanes, _largest_lanes(dataset)), (sites, _sites(dataset))):
            numbers = dict.fromkeys(
                frame.select_dtypes("number").columns, st.column_config.NumberColumn(format="localized")
            )
            tab.dataframe(
                frame, hide_index=True, height=min(280, 38 + 35 * len(frame)), column_config=numbers, placeholder=""
            )


def _largest_lanes(dataset: Dataset) -> pd.DataFrame:
    lanes, sites = dataset.lanes, dataset.sites
    count = min(_LANES_SHOWN, int(np.count_nonzero(lanes.flows)))
    largest = np.argpartition(-lanes.flows, count - 1)[:count]
    largest = largest[np.argsort(-lanes.flows[largest])]
    names, origins, destinations = (
        np.array(sites.names, dtype=object),
        lanes.origins[largest],
        lanes.destinations[largest],
    )
    frame = pd.DataFrame({"To": names[destinations], "Flow": lanes.flows[largest]})
    for name in (name for name in CORNER_NAMES if name in lanes.corners):
        frame[name.replace("_", " ").capitalize()] = lanes.corners[name][largest]
    if dataset.plants is None:
        frame.insert(0, "From", names[origins])
        frame["Unit cost"] = dataset.unit_costs.between(sites, origins, destinations)
    return frame


def _sites(dataset: Dataset) -> pd.DataFrame:
    sites, lanes = dataset.sites, dataset.lanes
    frame = pd.DataFrame({"Site": sites.names, "Receives": lanes.received(lanes.flows, len(sites))})
    if dataset.plants is None:
        frame.insert(1, "Sends", lanes.sent(lanes.flows, len(sites)))
    if sites.names != sites.ids:
        frame.insert(0, "Id", list(sites.ids))
    if sites.coordinates is not None:
        x, y = sites.coordinates.T
        frame = frame.assign(Latitude=y, Longitude=x) if sites.geographic else frame.assign(x=x, y=y)
    for name, title in _SITE_COLUMNS.items():
        if (values := getattr(sites, name)) is not None:
            frame[f"{title} per {sites.per[name]}" if name in sites.per else title] = values
    return frame
