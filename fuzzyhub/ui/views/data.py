"""What the study holds, and the ways to open another: files, a sample, a study file or earlier work."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from functools import partial

import numpy as np
import streamlit as st

from fuzzyhub.figures.labels import counted
from fuzzyhub.figures.numbers import volume
from fuzzyhub.io.samples import sample_names
from fuzzyhub.io.study.archive import SUFFIX, study_from_bytes
from fuzzyhub.io.study.store import EarlierStudy
from fuzzyhub.ui import inputs, shell, show
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.upload import upload_panel
from fuzzyhub.ui.upload.outcome import show_tables
from fuzzyhub.ui.workspace import Workspace, sample

_UNITS = {
    "currency": ("Currency", "$, € or CHF"),
    "flow": ("Unit of flow", "tonnes or pallets"),
    "period": ("Period of the flows", "day or year"),
}


def draw(workspace: Workspace) -> None:
    dataset = workspace.study.dataset
    size = f"{counted(len(dataset.sites), 'site')} and {counted(int(np.count_nonzero(dataset.flows)), 'lane')}"
    show.lead(f"{dataset.name}: {size}, with a volume of {volume(dataset.flows.sum(), workspace.study.units)}.")
    with st.container(key="notices"):
        show.note(dataset.source)
    files, about, samples, study, earlier = st.tabs(
        ["Your files", "Present data and units", "Samples", "Open a study", "Earlier work"]
    )
    with files:
        if uploaded := upload_panel():
            _open(partial(workspace.open_data, uploaded))
        _way_back(workspace, "New figures for the same sites keep your scenarios' settings.")
    with samples:
        _samples(workspace)
    with study:
        _study_file(workspace)
    with earlier:
        _earlier_work(workspace)
    with about:
        _name_and_units(workspace)
        show_tables(dataset)
        if dataset.notices:
            show.heading("Assumptions made in reading")
            show.bullets(dataset.notices)


def _open(action: Callable[[], None]) -> None:
    if show.attempt(action):
        shell.go_to("overview")


def _way_back(workspace: Workspace, *more: str) -> None:
    if workspace.is_stored:
        show.note("Opening other data moves your present study, with its scenarios, to Earlier work.", *more)


def _samples(workspace: Workspace) -> None:
    for card, name in zip(show.cards(len(sample_names()), "samples"), sample_names(), strict=True):
        with card:
            dataset = sample(name).dataset
            show.heading(dataset.name)
            show.note(f"{counted(len(dataset.sites), 'site')}.", dataset.source)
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
            st.markdown(f"**{plain(earlier.label or 'A study')}** · set aside {_local_time(earlier)}", width="stretch")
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
    return f"{datetime.fromtimestamp(earlier.time, zone):%d %b %Y, %H:%M}"


def _name_and_units(workspace: Workspace) -> None:
    dataset = workspace.study.dataset

    def rename(name: str) -> None:
        workspace.change_study(dataset=replace(workspace.study.dataset, name=name.strip() or dataset.name))

    def set_unit(field: str, text: str) -> None:
        workspace.change_study(units=replace(workspace.study.units, **{field: text.strip()}))

    show.note("These label the pages and the reports. They change no figure.")
    first, *others = st.columns([2, 1, 1, 1])
    with first:
        inputs.text("Name of the data", "data_name", dataset.name, rename)
    for column, (field, (label, example)) in zip(others, _UNITS.items(), strict=True):
        with column:
            value = getattr(workspace.study.units, field)
            inputs.text(label, f"unit_{field}", value, partial(set_unit, field), placeholder=example)
