"""Making a future on the Scenarios page, and setting every scenario's hubs against every future."""

from collections.abc import Sequence

import streamlit as st

from fuzzyhub.core.data.edits import EVERY_SITE, Scaling
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.studies.futures import current_regrets, distinct_futures, regret_key
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.figures.labels import quoted, site_names
from fuzzyhub.report.history.tables import regrets_table
from fuzzyhub.report.whatif.future_sentences import regret_method, regret_summary
from fuzzyhub.solve.processes.jobs import RegretJob
from fuzzyhub.solve.whatif.regret import MOST_SCENARIOS
from fuzzyhub.ui import inputs, show, show_table, status
from fuzzyhub.ui.text import plain
from fuzzyhub.workspace import adopting, runs, whatifs
from fuzzyhub.workspace.workspace import Workspace

# A way of picking lanes is one of these two, or the name of a column of the sites table.
_ALL, _BY_NAME = 0, 1
_FIRST_CHANGE = 30.0


def add_future(workspace: Workspace) -> None:
    """One row: which flows, by how much, and a button. The future is a solved copy of the scenario on show."""
    sites, base = workspace.study.dataset.sites, workspace.scenario
    ways = ways_to_pick(sites) | {_ALL: "All flows"}
    # New keys empty the row once its future has been added.
    serial = f"{workspace.edition}_{len(workspace.names)}"
    with st.container(border=True, key="future"):
        which, where, change, button = st.columns([1.2, 2.4, 1.1, 1.2], vertical_alignment="bottom")
        way = which.selectbox("Which flows change?", list(ways), 0, ways.__getitem__, key=f"future_way_{serial}")
        with where:
            picked = picked_sites(sites, way, f"future_sites_{serial}_{way!r}")
        about = "30 is 30% more, and −10 is 10% less. A lane that starts and ends at chosen sites changes once."
        percent = change.number_input(
            "Change (%)", -100.0, 10_000.0, _FIRST_CHANGE, 5.0, "%.12g", key=f"future_change_{serial}", help=about
        )
        about = plain(
            f"A copy of {quoted(base.name)} with these flows is solved beside it. A goal moves with the bill."
        )
        if button.button("Add the future", key="add_future", type="primary", width="stretch", help=about):
            scaling = Scaling(picked, 1 + percent / 100, way if isinstance(way, str) else "")
            if show.attempt(lambda: adopting.add_future(workspace, scaling)):
                st.rerun()


def regrets(workspace: Workspace, solved: Sequence[Scenario]) -> None:
    """The table of regret, which is worked out unasked as soon as the scenarios hold two futures."""
    if len(distinct_futures(solved)) < 2:
        return
    study, owner, key = workspace.study, solved[0].name, regret_key(solved)
    show.heading("Which network is safest?")
    if (table := current_regrets(study)) and table.key == key:
        show.say(regret_summary(table, study))
        show_table.short(regrets_table(table, study), study.units, "regret")
        show.note(regret_method(table, study.units))
        return
    if len(solved) > MOST_SCENARIOS:
        show.note(f"Compare at most {MOST_SCENARIOS} scenarios to see their regret.")
        return
    last, names = runs.last_job(workspace, owner, "regret"), [scenario.name for scenario in solved]
    job = last if isinstance(last, RegretJob) and last.key == key else whatifs.regret(workspace, names)
    if job.stage != "ended":
        doing = "Trying each network in each future."
        status.follow(workspace, lambda: status.progress(job, "regret", doing, job.done / max(job.steps, 1)))
        return
    if job.latest:
        workspace.change_study(regrets=job.latest)
        st.rerun()
    status.failure(workspace, owner, "regret")
    st.button("Try each network in each future", key="regret", on_click=inputs.action(whatifs.regret, workspace, names))


def ways_to_pick(sites: Sites) -> dict[int | str, str]:
    """By a column of the sites, the country first, or by name."""
    columns = [name for name, texts in sites.columns.items() if len(set(texts) - {""}) > 1 and texts != sites.names]
    columns.sort(key=lambda name: name.casefold() != "country")
    ways: dict[int | str, str] = {name: f"By {name}" for name in columns}
    return ways | {_BY_NAME: "By site"}


def picked_sites(sites: Sites, way: int | str, key: str) -> tuple[str, ...]:
    if way == _ALL:
        st.text_input("Where?", "Everywhere", disabled=True, key=key)
        return (EVERY_SITE,)
    labels = {text: text for text in sites.columns[way] if text} if isinstance(way, str) else site_names(sites)
    options = sorted(labels, key=lambda value: labels[value].casefold())
    hint = "Choose one or more"
    return tuple(st.multiselect("Where?", options, None, labels.__getitem__, key, placeholder=hint, select_all=False))
