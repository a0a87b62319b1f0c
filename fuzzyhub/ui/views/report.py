"""The four reports, the study file, and the way to delete all that is stored."""

import re
from base64 import b64encode
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fuzzyhub.core.studies.look import MAX_TITLE_LENGTH
from fuzzyhub.core.studies.study import Study
from fuzzyhub.figures.labels import listed
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.io.study.archive import SUFFIX, study_bytes
from fuzzyhub.report.documents import MEDIA_TYPES, build_report
from fuzzyhub.report.documents.branding import logo as drawn_logo
from fuzzyhub.solve.processes.jobs import Job
from fuzzyhub.solve.whatif.preparing import missing_whatifs
from fuzzyhub.ui import downloads, inputs, shell, show, status
from fuzzyhub.ui.tab import start_afresh, this_tab
from fuzzyhub.ui.views.goal import recommend
from fuzzyhub.workspace import whatifs
from fuzzyhub.workspace.workspace import Workspace

_WHAT_IFS = {
    "hubs": "other numbers of hubs",
    "runners_up": "the next best sets of hubs",
    "firmness": "how firm the choice is",
}
_REPORTS = {
    "html": ("Report", "One web page that opens offline, and prints to A4 or PDF.", "Download HTML"),
    "pptx": ("Slides", "A deck for the meeting, with charts and tables that you can edit.", "Download PowerPoint"),
    "xlsx": ("Workbook", "Charts, every figure as a real number, and the inputs.", "Download Excel"),
    "geojson": ("Map layers", "The hubs and the legs, for a GIS tool.", "Download GeoJSON"),
}


def draw(workspace: Workspace) -> None:
    study, scenario = workspace.study, workspace.scenario
    status.banner(workspace)
    ready = [other.name for other in study.scenarios if other.solution and not other.is_stale]
    if scenario.name in ready and (decision := shell.current_decision(scenario)):
        recommend(workspace, decision)
    _preparing(workspace, is_ready=scenario.name in ready)
    names = [scenario.name]
    if others := [name for name in ready if name != scenario.name]:
        activity = workspace.activity()
        picked = [name for name in activity.compared_with if name in others]
        binding = inputs.bound("compared_with", picked, lambda new: setattr(activity, "compared_with", tuple(new)))
        st.multiselect("Compare it with", others, picked, placeholder="No other scenario", width=520, **binding)
        names += picked
    for card, kind in zip(show.cards(len(_REPORTS), "reports"), _REPORTS, strict=True):
        with card:
            _report(study, kind, names, is_ready=scenario.name in ready)
    with st.expander("Title, logo and colour"):
        _look(workspace)
    _keeping(workspace)


def _preparing(workspace: Workspace, *, is_ready: bool) -> None:
    scenario = workspace.scenario

    def doing(job: Job) -> tuple[str, float]:
        return (job.latest.doing, job.latest.share) if job.latest else ("Starting.", 0.0)

    if status.task(workspace, "prepare", doing) or not is_ready:
        return
    if not (missing := missing_whatifs(scenario)):
        show.note("The reports are ready for the meeting. Whatever else you run under What if or Scenarios joins them.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Prepare the full report",
            key="prepare",
            type="primary",
            icon=":material/play_arrow:",
            on_click=inputs.action(whatifs.prepare, workspace),
        )
        show.note(f"It adds {listed([_WHAT_IFS[name] for name in missing])}.")


def _look(workspace: Workspace) -> None:
    look = workspace.study.look

    def change(**changes: Any) -> None:
        new = replace(workspace.study.look, **changes)
        if new.logo:
            drawn_logo(new)
        workspace.change_study(look=new)

    def take_logo() -> None:
        for file in inputs.dropped_files("logo"):
            change(logo=file.getvalue())

    key = this_tab().key("logo")
    words, picture = st.columns(2, gap="large")
    with words:
        options = {"placeholder": "Hub network plan", "max_chars": MAX_TITLE_LENGTH}
        inputs.text("Title", "report_title", look.title, lambda title: change(title=title), **options)
        colour = look.accent or LIGHT.blue
        binding = inputs.bound("accent", colour, lambda accent: change(accent=accent))
        st.color_picker("Accent colour", colour, help="For headings and tables. A pale one is darkened.", **binding)
    with picture:
        st.file_uploader("Logo", ["png", "jpg", "jpeg"], key=key, on_change=inputs.action(take_logo), max_upload_size=2)
        if look.logo:
            with st.container(horizontal=True, vertical_alignment="center"):
                source = f"data:image/{look.logo_type};base64,{b64encode(look.logo).decode()}"
                st.html(
                    f'<img alt="The logo" src="{source}" style="max-height: 48px; max-width: 200px">', width="content"
                )
                st.button("Remove the logo", key="remove_logo", on_click=inputs.action(lambda: change(logo=b"")))


def _report(study: Study, kind: str, names: list[str], *, is_ready: bool) -> None:
    title, about, label = _REPORTS[kind]
    is_possible = kind != "geojson" or study.dataset.sites.geographic
    show.heading(title)
    show.note(about if is_possible else "It needs the sites' latitudes and longitudes.")
    downloads.button(
        label,
        f"report_{kind}",
        partial(build_report, study, kind, names),
        _file_name(f"{study.dataset.name} {names[0]}", f".{kind}"),
        MEDIA_TYPES[kind],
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
        downloads.button("Download the study", "study", data, name, "application/zip")
    with delete:
        show.heading("What is stored")
        if not workspace.store.folder.exists() and not workspace.is_stored:
            show.note("Nothing is stored for you yet. Your work is saved from your first change on.")
            return
        show.note("Your work is saved on the computer that runs FuzzyHub. This browser or your recovery key opens it.")
        with st.popover("Delete all my work", icon=":material/delete:"):
            show.say("This deletes your data, your scenarios and your earlier work. It cannot be undone.")
            if st.button("Delete it all for good", key="delete_all") and show.attempt(workspace.delete_everything):
                start_afresh()
                shell.go_to("overview")


def _file_name(title: str, suffix: str) -> str:
    return ("-".join(re.findall(r"\w+", title.lower()))[:80] or "fuzzyhub") + suffix
