"""Name, copy and delete scenarios, add futures, and set them side by side."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.figures.labels import quoted
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision.caveats import left_out
from fuzzyhub.report.decision.sentences import recommendation
from fuzzyhub.report.decision.tables import scenarios_table
from fuzzyhub.report.settings_tables import differences_table
from fuzzyhub.report.whatif.sentences import scenarios_summary
from fuzzyhub.solve.processes.jobs import Job, SolveJob
from fuzzyhub.ui import futures, inputs, shell, show, show_table, status
from fuzzyhub.ui.tab import this_tab
from fuzzyhub.ui.text import plain
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.adopting import LONGEST_NAME
from fuzzyhub.workspace.workspace import Workspace

_MOST_MAPS = 8


def draw(workspace: Workspace) -> None:
    headline = st.container()
    _manage(workspace)
    futures.add_future(workspace)
    chosen = _to_compare(workspace)
    solved = [scenario for scenario in chosen if scenario.solution and not scenario.is_stale]
    solving = {one.name: job for one in chosen if (job := runs.running(workspace, one.name, "solve"))}
    if solving:
        status.follow(workspace, lambda: _progress(workspace, solving))
    with headline:
        if len(solved) > 1:
            first, *others = scenarios_summary(solved, workspace.study.units)
            show.lead(first)
            if others:
                show.bullets(others)
            if solution := solved[0].solution:
                show.note(left_out(solution))
        elif len(chosen) > 1:
            show.lead("They will stand side by side once two of them are solved.")
        else:
            show.lead("Add a future in which flows grow or shrink, or copy this scenario and change its settings.")
    if not chosen:
        return
    if not solving:
        futures.regrets(workspace, solved)
    if len(chosen) > 1:
        show.heading("Side by side")
    table = scenarios_table(chosen, solving)
    if all(one.solution.problem.objective_is_money for one in solved if one.solution):
        table = table.without(col.OBJECTIVE, col.UNPLANNED_SHARE)
    show_table.short(table, workspace.study.units, "scenarios")
    if len(chosen) > 1:
        differences = differences_table(chosen)
        if len(differences):
            show_table.short(differences, workspace.study.units)
        else:
            show.note("Their settings are all the same.")
    for start in range(0, len(chosen), 2):
        for column, scenario in zip(st.columns(2, gap="medium"), chosen[start : start + 2], strict=False):
            with column:
                _side(workspace, scenario, with_map=start < _MOST_MAPS)


def _progress(workspace: Workspace, solving: Mapping[str, Job]) -> None:
    for name, job in solving.items():
        status.progress(job, f"scenario_{hash(name)}", f"Solving {quoted(name)}.")
        if isinstance(job, SolveJob) and (solution := job.solution()):
            status.so_far(workspace, workspace.study.scenario(name), solution)


def _manage(workspace: Workspace) -> None:
    name = workspace.scenario.name
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(name)}**", width="content")
        # A new key closes a popover once its work is done.
        state = f"{workspace.names}{name}"
        with st.popover("Copy", icon=":material/content_copy:", key=f"copy-{hash(state)}"):
            if _ask_name(
                "copy", "Name of the copy", workspace.free_name(), "Copy and edit", partial(workspace.copy, name)
            ):
                shell.go_to("settings")
        with st.popover("Rename", icon=":material/edit:", key=f"rename-{hash(state)}"):
            if _ask_name("rename", "New name", name, "Rename it", partial(workspace.rename, name)):
                st.rerun()
        is_last = len(workspace.names) == 1
        with st.popover("Delete", icon=":material/delete:", disabled=is_last, key=f"delete-{hash(state)}"):
            show.say(f"Delete {name}, with its results?")
            st.button("Delete it for good", key="delete_scenario", on_click=inputs.action(workspace.remove, name))


def _ask_name(key: str, label: str, suggestion: str, verb: str, apply: Callable[[str], None]) -> bool:
    """Whether a name was entered and taken."""
    with st.form(key, border=False, width=300):
        entered = st.text_input(label, suggestion, max_chars=LONGEST_NAME)
        return st.form_submit_button(verb, type="primary") and show.attempt(lambda: apply(entered))


def _to_compare(workspace: Workspace) -> Sequence[Scenario]:
    """All, new ones too, but for those that the planner has taken out."""
    tab, every = this_tab(), workspace.names
    if len(every) <= 2:
        return workspace.study.scenarios

    def pick(picked: list[str]) -> None:
        tab.compared, tab.not_compared = tuple(picked), frozenset(every) - set(picked)

    names = [name for name in dict.fromkeys([*tab.compared, *every]) if name in set(every) - tab.not_compared]
    about = "The others are measured against the first."
    st.multiselect("Scenarios to compare", every, names, help=about, **inputs.bound("compared", names, pick))
    return [workspace.study.scenario(name) for name in names]


def _side(workspace: Workspace, scenario: Scenario, *, with_map: bool) -> None:
    name, units = scenario.name, workspace.study.units
    show.heading(name)
    if runs.running(workspace, name, "solve"):
        show.note("It is being solved.")
    elif not scenario.is_stale and (decision := shell.current_decision(scenario)):
        if with_map:
            show.network(decision.solution, decision.plan, units, scenario.today, height=400)
        show.note(recommendation(decision, units, scenario.today))
    else:
        status.failure(workspace, name, "solve")
        show.note("Its settings have changed since it was solved." if scenario.solution else "It has no network yet.")
        st.button("Solve it", key=f"solve_{hash(name)}", on_click=inputs.action(runs.solve, workspace, name))
