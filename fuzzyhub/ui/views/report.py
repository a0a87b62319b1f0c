"""The four reports, the study file, and the way to delete all that is stored."""

import re
from functools import partial

import streamlit as st

from fuzzyhub.core.study import Study
from fuzzyhub.figures.labels import listed
from fuzzyhub.io.study.archive import SUFFIX, study_bytes
from fuzzyhub.report.documents import MEDIA_TYPES, build_report
from fuzzyhub.ui import shell, show, status
from fuzzyhub.ui.views.goal import recommend
from fuzzyhub.ui.visitor import forget_session
from fuzzyhub.ui.workspace import Workspace

_REPORTS = {
    "html": ("Report", "One web page that opens offline, and prints to A4 or PDF.", "Download HTML"),
    "pptx": ("Slides", "A short deck, with charts and tables that you can edit.", "Download PowerPoint"),
    "xlsx": ("Workbook", "Every figure as a real number, with the inputs.", "Download Excel"),
    "geojson": ("Map layers", "The hubs and the legs, for a GIS tool.", "Download GeoJSON"),
}


def draw(workspace: Workspace) -> None:
    study, scenario = workspace.study, workspace.scenario
    status.banner(workspace)
    ready = [other.name for other in study.scenarios if other.solution and not other.is_stale]
    if scenario.name in ready and (decision := shell.current_decision(scenario)):
        recommend(workspace, decision)
    names = [scenario.name]
    if others := [name for name in ready if name != scenario.name]:
        names += st.multiselect("Compare it with", others, placeholder="No other scenario", width=520)
    for card, kind in zip(show.cards(len(_REPORTS), "reports"), _REPORTS, strict=True):
        with card:
            _report(study, kind, names, is_ready=scenario.name in ready)
    extras = {"alternatives": scenario.alternatives, "sweeps": scenario.sweeps, "a stress test": scenario.stress}
    if missing := [name for name, result in extras.items() if not result]:
        show.note(f"To add {listed(missing)} to the reports, go to What if first.")
    _keeping(workspace)


def _report(study: Study, kind: str, names: list[str], *, is_ready: bool) -> None:
    title, about, label = _REPORTS[kind]
    is_possible = kind != "geojson" or study.dataset.sites.geographic
    show.heading(title)
    show.note(about if is_possible else "It needs the sites' latitudes and longitudes.")
    st.download_button(
        label,
        partial(build_report, study, kind, names),
        _file_name(f"{study.dataset.name} {names[0]}", f".{kind}"),
        MEDIA_TYPES[kind],
        key=f"report_{kind}",
        on_click="ignore",
        type="primary" if kind == "html" else "secondary",
        icon=":material/download:",
        disabled=not (is_ready and is_possible),
        width="stretch",
    )


def _keeping(workspace: Workspace) -> None:
    study = workspace.study
    keep, delete = show.cards(2, "keeping")
    with keep:
        show.heading("Keep or share the study")
        show.note("One file with the data, every scenario and its results. It opens under Data, without solving.")
        name, data = _file_name(study.dataset.name, SUFFIX), partial(study_bytes, study)
        st.download_button("Download the study", data, name, key="study", on_click="ignore", icon=":material/download:")
    with delete:
        show.heading("What is stored")
        if not workspace.store.folder.exists() and not workspace.is_stored:
            show.note("Nothing is stored for you yet. Your work is saved from your first change on.")
            return
        show.note("Your work is saved on the computer that runs FuzzyHub. This browser or your recovery key opens it.")
        with st.popover("Delete all my work", icon=":material/delete:"):
            show.say("This deletes your data, your scenarios and your earlier work. It cannot be undone.")
            if st.button("Delete it all for good", key="delete_all") and show.attempt(workspace.delete_everything):
                forget_session()
                shell.go_to("overview")


def _file_name(title: str, suffix: str) -> str:
    return ("-".join(re.findall(r"\w+", title.lower()))[:80] or "fuzzyhub") + suffix
