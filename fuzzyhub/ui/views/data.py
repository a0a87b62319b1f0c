"""What the study holds, and the ways to open another: files, a sample, a study file or earlier work."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import counted
from fuzzyhub.figures.numbers import volume
from fuzzyhub.io.samples import sample_label, sample_names
from fuzzyhub.io.study.archive import SUFFIX, study_from_bytes
from fuzzyhub.io.study.store import EarlierStudy
from fuzzyhub.ui import inputs, period, shell, show
from fuzzyhub.ui.tab import this_tab
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.upload import state, upload_panel
from fuzzyhub.ui.upload.outcome import show_history, show_tables
from fuzzyhub.ui.visitor import current_workspace
from fuzzyhub.workspace.first_guess import awaits_answers
from fuzzyhub.workspace.uploads import Upload
from fuzzyhub.workspace.work import sample
from fuzzyhub.workspace.workspace import Workspace

_CARDS_IN_A_ROW = 3
_UNITS = {
    "currency": ("Currency", "$, € or CHF"),
    "flow": ("Unit of flow", "tonnes or pallets"),
}


def draw(workspace: Workspace) -> None:
    dataset, units = workspace.study.dataset, workspace.study.units
    top = st.container()
    files, about, samples, study, earlier = st.tabs(
        ["Your files", "Present data and units", "Samples", "Open a study", "Earlier work"]
    )
    with files:
        show.attempt(lambda: _your_files(workspace))
    with top:
        show.attempt(lambda: _lead(dataset, units))
    with samples:
        _samples(workspace)
    with study:
        _study_file(workspace)
    with earlier:
        _earlier_work(workspace)
    with about:
        _name_and_units(workspace)
        show_history(dataset, units, "present_history_chart")
        show_tables(dataset)
        if dataset.notices:
            show.heading("Assumptions made in reading")
            show.bullets(notice.text for notice in dataset.notices)


def _lead(dataset: Dataset, units: Units) -> None:
    """About the files in the panel while there are any, and otherwise about the present data."""
    if not state.upload().files:
        show.lead(_summary(dataset, units))
        with st.container(key="notices"):
            show.note(dataset.source)
    elif state.upload().can_be_read and (proposed := state.upload().proposal()) and proposed.study:
        show.lead(_summary(proposed.study.dataset, proposed.study.units))
    else:
        show.lead("Your files need one more step.")


def _summary(dataset: Dataset, units: Units) -> str:
    sites, lanes = dataset.sites, dataset.lanes
    parts = [counted(len(sites), "site"), counted(int(np.count_nonzero(lanes.flows)), "lane")]
    if dataset.plants is not None:
        parts = [counted(len(lanes), "customer"), *[counted(len(dataset.plants), "plant")] * bool(dataset.plants)]
    if sites.candidates is not None:
        parts.append(counted(int(sites.candidates.sum()), "possible hub"))
    if sites.hubs_today is not None:
        parts.append(counted(int(sites.hubs_today.sum()), "hub") + " today")
    size = " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
    total = lanes.history.flows.sum(axis=1).mean() if lanes.history else lanes.flows.sum()
    return f"{dataset.name}: {size}, with {'an average' if lanes.history else 'a'} volume of {volume(total, units)}."


def _your_files(workspace: Workspace) -> None:
    upload, tab = state.upload(), this_tab()
    upload.follow(workspace)
    is_pressed = upload_panel()
    is_used = is_pressed and show.attempt(partial(upload.use, workspace))
    if upload.unused_names != tab.noted_files:
        tab.noted_files = upload.unused_names
        workspace.note_unused_files(tab.noted_files)
    if is_used and workspace.study.dataset.ledger:
        shell.go_to("baseline")
    elif is_used:
        shell.go_to("settings" if awaits_answers(workspace.study, workspace.scenario) else "overview")


def _open(action: Callable[[], None]) -> None:
    if show.attempt(action):
        this_tab().upload, this_tab().noted_files = Upload(), []
        current_workspace().note_unused_files(())
        shell.go_to("overview")


def _way_back(workspace: Workspace) -> None:
    if workspace.is_stored:
        show.note("Opening other data moves your present study, with its scenarios, to Earlier work.")


def _samples(workspace: Workspace) -> None:
    names = sample_names()
    cards = [
        card for row in range(0, len(names), _CARDS_IN_A_ROW) for card in show.cards(_CARDS_IN_A_ROW, f"samples{row}")
    ]
    for card, name in zip(cards, names, strict=False):
        with card:
            title, source = sample_label(name)
            show.heading(title)
            show.note(source)
            if st.button("Open this sample", key=f"sample_{name}"):
                _open(partial(workspace.open, sample(name)))
    _way_back(workspace)


def _study_file(workspace: Workspace) -> None:
    label = "A study file holds data, scenarios and results, and opens without solving. Save one under Report."
    file = st.file_uploader(label, SUFFIX, key="study_file")
    if file and st.button("Open this study", key="open_study", type="primary"):
        _open(lambda: workspace.open(study_from_bytes(file.getvalue(), file.name)))
    _way_back(workspace)


def _earlier_work(workspace: Workspace) -> None:
    studies = workspace.store.earlier()
    if not studies:
        show.note("Nothing yet. When you open other data, the study that you were working on is kept here.")
    for earlier in studies:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(f"**Set aside on {_local_time(earlier)}**  \n{plain(earlier.label)}", width="stretch")
            key = earlier.path.stem
            if st.button("Reopen", key=f"reopen_{key}"):
                _open(partial(workspace.reopen, earlier))
            st.download_button("Download", earlier.path.read_bytes, earlier.path.name, key=key, on_click="ignore")
            with st.popover("Delete"):
                st.button(
                    "Delete it for good", key=f"discard_{key}", on_click=inputs.action(workspace.store.discard, earlier)
                )


def _local_time(earlier: EarlierStudy) -> str:
    behind = st.context.timezone_offset
    zone = UTC if behind is None else timezone(timedelta(minutes=-behind))
    return f"{datetime.fromtimestamp(earlier.time, zone):%d %b %Y, %H:%M:%S}"


def _name_and_units(workspace: Workspace) -> None:
    dataset = workspace.study.dataset

    def rename(name: str) -> None:
        workspace.change_study(dataset=workspace.study.dataset.labelled(name=name.strip() or dataset.name))

    def set_unit(field: str, text: str) -> None:
        label: dict[str, Any] = {field: text.strip()}
        workspace.change_study(units=replace(workspace.study.units, **label))

    show.note("These label the pages and the reports. The period also turns savings into yearly ones.")
    with st.container(horizontal=True):
        inputs.text("Name of the data", "data_name", dataset.name, rename)
        for field, (label, example) in _UNITS.items():
            value = getattr(workspace.study.units, field)
            inputs.text(label, f"unit_{field}", value, partial(set_unit, field), placeholder=example, width=170)
        period.fields(workspace)
