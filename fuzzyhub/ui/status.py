"""Where a scenario stands: solving, stale, not proven or failed. Jobs are polled from fragments."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.figures.numbers import percent
from fuzzyhub.report.decision.sentences import plan_summary, proof_status
from fuzzyhub.solve.processes.jobs import Job, SolveJob
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.visitor import open_workspaces
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.first_guess import awaits_rates
from fuzzyhub.workspace.workspace import Workspace

# A smaller gap is said beside the result, and puts no notice on every page.
_NOTABLE_GAP = 0.005
_MOST_SLOWING = 5
_WAITING = {
    "new": "Starting…",
    "compiling": "Preparing the solver. The very first time, compiling it takes up to a minute.",
    "queued": "Waiting for other solves on this server to finish.",
    "ended": "Done.",
}


@contextmanager
def following_jobs(workspace: Workspace) -> Iterator[None]:
    """Around a page, so that it is drawn anew when a job ends, even one whose progress it does not show."""
    st.session_state.update(jobs_ended=workspace.jobs_ended, is_followed=False, is_drawing=True)
    try:
        yield
    finally:
        st.session_state["is_drawing"] = False
    _redraw_if_a_job_ended(workspace)
    if not st.session_state["is_followed"]:
        with st.sidebar, st.container(key="unseen"):
            follow(workspace)


def follow(workspace: Workspace, draw: Callable[[], None] = lambda: None) -> None:
    """Call `draw` again and again while a job runs, and draw the whole page anew when one ends."""

    def poll() -> None:
        _redraw_if_a_job_ended(workspace)
        draw()

    st.session_state["is_followed"] = True
    if runs.is_busy(workspace):
        # Costing and drawing a network takes time for each lane and each site.
        dataset = workspace.study.dataset
        seconds = 0.7 + len(dataset.lanes) / 300_000 + len(dataset.sites) / 4000
        # Together, all who are waiting ask no more of the server than one does.
        crowd = sum(map(runs.is_busy, open_workspaces()))
        st.fragment(poll, run_every=seconds * min(max(crowd, 1), _MOST_SLOWING))()
    else:
        # No fragment: a late tick of its timer could make Streamlit drop the end of this run.
        poll()


def _redraw_if_a_job_ended(workspace: Workspace) -> None:
    # Not halfway through a page, which would lose the click on a button further down.
    if workspace.jobs_ended != st.session_state["jobs_ended"] and not st.session_state["is_drawing"]:
        st.rerun()


def progress(job: Job, key: str, doing: str, share_done: float = 0.0) -> None:
    """A bar with the time used and the time limit, and a Cancel button."""
    text = _WAITING.get(job.stage) or f"{doing} {job.seconds:.0f} s"
    if job.stage == "running" and job.time_limit:
        text += f" of at most {job.time_limit:,g} s"
        share_done = max(share_done, job.seconds / job.time_limit)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(min(share_done, 1.0), "Stopping…" if job.cancelled() else plain(text))
        st.button("Cancel", key=f"cancel_{key}", on_click=job.cancel, help="Stop, and keep what has been found so far.")


def task(
    workspace: Workspace,
    kind: str,
    doing: Callable[[Job], tuple[str, float]],
    so_far: Callable[[Job], None] | None = None,
) -> bool:
    """Whether the scenario on show has such a job under way. Draws its progress if so, and else why it failed.

    `doing` gives a few words and the share that is done. `so_far` draws what has been found.
    """
    if (job := runs.running(workspace, workspace.scenario.name, kind)) is None:
        failure(workspace, workspace.scenario.name, kind)
        return False

    def draw() -> None:
        progress(job, kind, *doing(job))
        if so_far and job.latest is not None:
            so_far(job)

    follow(workspace, draw)
    return True


def failure(workspace: Workspace, name: str, kind: str) -> bool:
    """Say why the last job of a kind failed, if it did and its settings are still the present ones."""
    job = runs.last_job(workspace, name, kind)
    if not (job and job.faults):
        return False
    if isinstance(job, SolveJob) and job.problem.settings != workspace.study.scenario(name).settings:
        return False
    show.faults(job.faults)
    return True


def solve_progress(workspace: Workspace, job: SolveJob, *, with_map: bool = False) -> None:
    """The bar, and the best network so far."""
    solution, units, today = job.solution(), workspace.study.units, workspace.scenario.today
    if solution is None:
        progress(job, "solve", "Looking for a first network.")
        return
    plans = (solution.crisp, *solution.levels)
    proven = sum(plan.status == "optimal" for plan in plans)
    gap = f", the others within {percent(solution.gap)}" if proven < len(plans) and solution.gap < 0.5 else ""
    doing = f"Solving: {proven} of {len(plans)} plans proven{gap}."
    progress(job, "solve", doing, 0.9 * proven / len(plans))
    show.say("Best so far:", plan_summary(solution, solution.crisp, units, today))
    if with_map:
        show.network(solution, solution.crisp, units, today, height=460)


def message(workspace: Workspace) -> bool:
    """Say why the scenario on show should be solved, if it should."""
    scenario = workspace.scenario
    if scenario.solution is None or scenario.is_stale:
        try:
            build_problem(workspace.study.dataset, scenario.settings)
        except InputError as error:
            show.faults(error.faults, "Correct the settings.")
            return True
    if failure(workspace, scenario.name, "solve"):
        return True
    if scenario.solution is None and awaits_rates(workspace.study.dataset, scenario):
        st.info("Your files have no transport costs. Give your rates, then solve.")
    elif scenario.solution is None:
        st.info("This scenario has no network yet. Solve it to get one.")
    elif scenario.is_stale:
        st.warning("**Stale:** the settings have changed since this result was found. Solve to bring it up to date.")
    elif scenario.solution.status != "optimal" and scenario.solution.gap > _NOTABLE_GAP:
        st.info(plain(proof_status(scenario.solution)))
    else:
        return False
    return True


def solve_button(workspace: Workspace, *, disabled: bool = False) -> None:
    # Not a callback: a field that is left by clicking this button must be applied first.
    if st.button("Solve", key="solve", type="primary", icon=":material/play_arrow:", disabled=disabled):
        inputs.action(runs.solve, workspace, workspace.scenario.name)()
        if not (runs.running(workspace, workspace.scenario.name, "solve") or st.session_state.get("complaint")):
            st.toast("The result is up to date.")
        st.rerun()


def banner(workspace: Workspace, *, with_map: bool = False) -> None:
    """Above a result: the solve under way, or the reason to solve. Nothing when all is well."""
    job = runs.running(workspace, workspace.scenario.name, "solve")
    if isinstance(job, SolveJob):
        with st.container(border=True):
            follow(workspace, lambda: solve_progress(workspace, job, with_map=with_map))
            if workspace.scenario.is_stale and not with_map:
                show.note("Stale: the figures below are from the earlier settings.")
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="banner"):
        if message(workspace):
            solve_button(workspace)
