"""Where a scenario stands: solving, stale, not proven or failed. Jobs are polled from fragments."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.results.choice import chosen_plan
from fuzzyhub.core.results.solution import Plan, Solution, searched_gap
from fuzzyhub.core.studies.standing import Standing, solve_standing
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.figures.numbers import percent
from fuzzyhub.report.decision.sentences import plan_summary, proof_status
from fuzzyhub.solve.processes.jobs import Job, SolveJob
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.tab import this_tab
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.visitor import open_work
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.first_guess import awaits_answers, awaits_rates
from fuzzyhub.workspace.pricing import has_tariff
from fuzzyhub.workspace.work import JobKind
from fuzzyhub.workspace.workspace import Workspace

# A smaller gap is said beside the result, and puts no notice on every page.
_NOTABLE_GAP = 0.005
# Whole trucks nearly always leave a gap, which more time hardly narrows.
_NOTABLE_GAP_WITH_TRUCKS = 0.05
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
    drawing = this_tab().drawing
    drawing.jobs_ended, drawing.follows_jobs, drawing.is_under_way = workspace.work.jobs_ended, False, True
    try:
        yield
    finally:
        drawing.is_under_way = False
    _redraw_if_a_job_ended(workspace)
    if not drawing.follows_jobs:
        with st.sidebar, st.container(key="unseen"):
            follow(workspace)


def follow(workspace: Workspace, draw: Callable[[], None] = lambda: None) -> None:
    """Call `draw` again and again while a job runs, and draw the whole page anew when one ends."""

    def poll() -> None:
        _redraw_if_a_job_ended(workspace)
        show.attempt(draw)

    this_tab().drawing.follows_jobs = True
    if workspace.work.is_busy:
        # Costing and drawing a network takes time for each lane and each site.
        dataset = workspace.study.dataset
        seconds = 0.7 + len(dataset.lanes) / 300_000 + len(dataset.sites) / 4000
        # Together, all who are waiting ask no more of the server than one does.
        crowd = sum(work.is_busy for work in open_work())
        st.fragment(poll, run_every=seconds * min(max(crowd, 1), _MOST_SLOWING))()
    else:
        # No fragment: a late tick of its timer could make Streamlit drop the end of this run.
        poll()


def _redraw_if_a_job_ended(workspace: Workspace) -> None:
    # Not halfway through a page, which would lose the click on a button further down.
    work, drawing = workspace.work, this_tab().drawing
    has_news = work.jobs_ended != drawing.jobs_ended or work.edition != workspace.edition
    if has_news and not drawing.is_under_way:
        st.rerun()


def progress(job: Job, key: str, doing: str, share_done: float = 0.0) -> None:
    """A bar with the time used and the time limit, and a Cancel button."""
    text = _WAITING.get(job.stage) or f"{doing} {job.seconds:.0f} s"
    if job.stage == "queued" and (place := job.place):
        text += " Yours is next." if place == 1 else f" Yours is number {place} in the queue."
    if job.stage == "running" and job.time_limit:
        text += f" of at most {job.time_limit:,g} s"
        share_done = max(share_done, job.seconds / job.time_limit)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(min(share_done, 1.0), "Stopping…" if job.cancelled() else plain(text))
        st.button(
            "Cancel",
            key=f"cancel_{key}",
            on_click=job.cancel,
            help="Stop. What was found so far is kept, unless a finished result is there already.",
        )


def task(
    workspace: Workspace,
    kind: JobKind,
    doing: Callable[[Job], tuple[str, float]],
    found: Callable[[Job], None] | None = None,
) -> bool:
    """Whether the scenario on show has such a job under way. Draws its progress if so, and else why it failed.

    `doing` gives a few words and the share that is done. `found` draws what has been found.
    """
    if (job := runs.running(workspace, workspace.scenario.name, kind)) is None:
        failure(workspace, workspace.scenario.name, kind)
        return False

    def draw() -> None:
        progress(job, kind, *doing(job))
        if found and job.latest is not None:
            found(job)

    follow(workspace, draw)
    return True


def failure(workspace: Workspace, name: str, kind: JobKind) -> bool:
    """Say why the last job of a kind failed, if it did and its settings are still the present ones."""
    job = runs.last_job(workspace, name, kind)
    if not (job and job.faults):
        return False
    if isinstance(job, SolveJob) and job.problem.settings != workspace.study.scenario(name).settings:
        return False
    show.faults(job.faults)
    return True


def caution(standing: Standing) -> None:
    """Above a what-if that is shown although it is not current."""
    if standing == "stale":
        st.warning("**Stale:** this was found for other settings or another plan. Run it again.")
    elif standing == "unfinished":
        st.warning("**Unfinished:** this was cancelled, so it is only a part, and no report has it. Run it again.")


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
    plan = so_far(workspace, workspace.scenario, solution)
    if with_map:
        show.network(solution, plan, units, today, height=460)


def so_far(workspace: Workspace, scenario: Scenario, solution: Solution) -> Plan:
    """Say which network a solve has to show for now, and return it. One that was chosen by hand stays."""
    start, plan = "Best so far:", solution.crisp
    if scenario.choice:
        with suppress(InputError):  # The result will say why it does not keep to these settings.
            plan = chosen_plan(solution, scenario.choice)
            start = "The solve finds the best network to compare yours with. Your choice stays:"
    show.say(start, plan_summary(solution, plan, workspace.study.units, scenario.today))
    return plan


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
    standing = solve_standing(scenario)
    if scenario.was_interrupted:
        so_far = " This is the best network found by then." if scenario.solution and not scenario.is_stale else ""
        st.warning(f"**Unfinished:** the solve was interrupted when FuzzyHub stopped.{so_far} Solve to finish it.")
    elif standing == "untried" and awaits_rates(workspace.study.dataset, scenario):
        lack = "price only the deliveries" if has_tariff(scenario.settings) else "have no transport costs"
        st.info(f"Your files {lack}. Give your rates, then solve.")
    elif standing == "untried" and awaits_answers(workspace.study, scenario):
        st.info("Say under Settings which period the flows are for, then solve.")
    elif standing == "untried":
        st.info("This scenario has no network yet. Solve it to get one.")
    elif standing == "stale":
        st.warning("**Stale:** the settings have changed since this result was found. Solve to bring it up to date.")
    elif scenario.solution and _is_worth_more_time(scenario.solution):
        st.info(plain(proof_status(scenario.solution)))
    else:
        return False
    return True


def solve_button(workspace: Workspace, *, disabled: bool = False) -> None:
    # Not a callback: a field that is left by clicking this button must be applied first.
    if st.button("Solve", key="solve", type="primary", icon=":material/play_arrow:", disabled=disabled):
        inputs.action(runs.solve, workspace, workspace.scenario.name)()
        if not (runs.running(workspace, workspace.scenario.name, "solve") or this_tab().complaint):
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


def _is_worth_more_time(solution: Solution) -> bool:
    notable = _NOTABLE_GAP_WITH_TRUCKS if solution.problem.settings.whole_trucks else _NOTABLE_GAP
    is_open = solution.status not in ("optimal", "shortlist")
    return is_open and searched_gap(solution) > notable
