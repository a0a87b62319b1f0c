"""Work in the background: a thread waits on a worker process, and whoever likes can watch it or cancel it."""

import logging
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any, Literal

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import Problem, content_key
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.results.solution import Findings, Plan, Solution, evaluate
from fuzzyhub.core.roadmap.roadmap import Roadmap, RoadmapFindings, evaluate_roadmap
from fuzzyhub.core.roadmap.years import Question
from fuzzyhub.core.studies.futures import regret_key
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.core.whatif.stress import Stress, stress_test
from fuzzyhub.core.whatif.variations import Parameter
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.processes.tasks import alternatives_task, roadmap_task, solve_task, warm_up
from fuzzyhub.solve.processes.turns import Ticket, Turns
from fuzzyhub.solve.processes.workers import Abandoned, WorkerFailed, run_in_worker
from fuzzyhub.solve.whatif.firmness import firmness
from fuzzyhub.solve.whatif.preparing import prepare
from fuzzyhub.solve.whatif.regret import regret_table
from fuzzyhub.solve.whatif.sweeps import sweep

Stage = Literal["new", "compiling", "queued", "running", "ended"]

MOST_AT_ONCE = 4
_MOST_CACHED = 500
_POLL_SECONDS = 0.05
_WARM_UP_SECONDS = 600
_FIRST_SCREEN_SECONDS = 4
_FAILED = "The solver stopped unexpectedly, perhaps for lack of memory. Try again; the server's log has the details."

_log = logging.getLogger(__name__)
_turns = Turns(MOST_AT_ONCE)
# Work that nobody waits for has a slot of its own, so that it never keeps a planner in the queue.
_spare_turns = Turns(1)
_warm_up: "_WarmUp | None" = None
_warm_up_lock = threading.Lock()
_proven: dict[str, Findings] = {}
_proven_lock = threading.Lock()


class Job:
    """`latest` is the best so far, and at the end the result. `faults` say why the job failed, if it did."""

    def __init__(self, time_limit: float | None = None, *, spare: bool = False, steps: int = 0) -> None:
        self.time_limit, self.spare, self.steps = time_limit, spare, steps
        self.stage: Stage = "new"
        self.latest: Any = None
        self.faults: tuple[str, ...] = ()
        self._cancelled = threading.Event()
        self._began: float | None = None
        self._turns = _spare_turns if spare else _turns
        self._ticket: Ticket | None = None

    @property
    def place(self) -> int | None:
        """Its place in the queue, from 1, while it waits there."""
        return self._turns.place(self._ticket) if self._ticket else None

    @property
    def seconds(self) -> float:
        """How long it has run, without the wait for its turn."""
        return 0.0 if self._began is None else time.monotonic() - self._began

    def cancel(self) -> None:
        self._cancelled.set()

    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def start(self, on_end: Callable[[], None], visitor: Hashable = None) -> None:
        """The jobs of one `visitor` share that visitor's turns."""
        self._ticket = self._turns.join(visitor)
        threading.Thread(target=self._run, args=(on_end,), daemon=True).start()

    def _work(self) -> Any:
        raise NotImplementedError

    def _known_result(self) -> Any:
        return None

    def _report(self, latest: Any) -> None:
        self.latest = latest

    def _in_worker(self, task: Callable[..., Any], *arguments: Any, grace: float = 5.0) -> Any:
        return run_in_worker(task, arguments, cancelled=self.cancelled, report=self._report, grace=grace)

    def _run(self, on_end: Callable[[], None]) -> None:
        try:
            self.latest = self._known_result() or self._work_in_turn()
        except Abandoned:
            pass
        except InputError as error:
            self.faults = error.faults
        except Exception:
            _log.exception("A job failed.")
            self.faults = (_FAILED,)
        try:
            if self._ticket:
                self._turns.leave(self._ticket)
            on_end()
        finally:
            self.stage = "ended"

    def _work_in_turn(self) -> Any:
        warming = start_warming_up()
        self._wait("compiling", warming.ended.wait)
        if warming.timed_out:
            raise InputError(
                f"The solver was not ready after {_WARM_UP_SECONDS / 60:g} minutes, so it was stopped. "
                "The computer may be very busy, or a virus scanner may be holding it up. Solve again to try once more."
            )
        if self._ticket:
            self._wait("queued", partial(self._turns.wait, self._ticket))
        self.stage, self._began = "running", time.monotonic()
        return self._work()

    def _wait(self, stage: Stage, ready: Callable[..., bool]) -> None:
        while not self.cancelled():
            if ready(timeout=_POLL_SECONDS):
                return
            self.stage = stage
        raise Abandoned


class SolveJob(Job):
    """Solves a problem. Proven answers are remembered by content, so asking again takes no time."""

    def __init__(self, problem: Problem, previous_hubs: Sequence[str] = (), *, spare: bool = False) -> None:
        super().__init__(problem.settings.time_limit, spare=spare)
        self.problem, self._previous_hubs = problem, previous_hubs
        self._key = content_key(problem.dataset, problem.settings)

    def solution(self) -> Solution | None:
        """The best networks so far. They outlive a worker that dies or is stopped."""
        return self.latest and evaluate(self.problem, self.latest)

    def _known_result(self) -> Findings | None:
        return _proven.get(self._key)

    def _report(self, latest: Findings) -> None:
        # News stands as the result only if the search is cut off before its own answer.
        self.latest = replace(latest, unproven="cancelled")

    def _work(self) -> Findings:
        problem, threads = self.problem, 1 if self.spare else None
        findings = self._in_worker(solve_task, problem.dataset, problem.settings, self._previous_hubs, threads)
        if is_settled(evaluate(problem, findings)):
            with _proven_lock:
                _proven[self._key] = findings
                if len(_proven) > _MOST_CACHED:
                    del _proven[next(iter(_proven))]
        return findings


class SweepJob(Job):
    def __init__(self, dataset: Dataset, settings: Settings, parameter: Parameter, values: Sequence[float]) -> None:
        super().__init__(settings.time_limit, steps=len(values))
        self._arguments = dataset, settings, parameter, values

    def _work(self) -> Any:
        return sweep(*self._arguments, cancelled=self.cancelled, on_progress=self._report)


class AlternativesJob(Job):
    def __init__(
        self, dataset: Dataset, settings: Settings, plan: Plan, runners_up: int, losses: bool, why_not: Sequence[str]
    ) -> None:
        super().__init__(settings.time_limit, steps=runners_up + 2 * len(plan.hubs) * losses + len(why_not))
        self._arguments = dataset, settings, plan, runners_up, losses, why_not

    def _work(self) -> Any:
        return self._in_worker(alternatives_task, *self._arguments)


class RoadmapJob(Job):
    def __init__(self, dataset: Dataset, question: Question, starts: Sequence[Network]) -> None:
        super().__init__(question.settings.time_limit)
        self._dataset, self._question, self._starts = dataset, question, starts

    def roadmap(self) -> Roadmap | None:
        """The best so far. It outlives a worker that dies or is stopped."""
        return self.latest and evaluate_roadmap(self._dataset, self._question, self.latest)

    def _work(self) -> RoadmapFindings:
        return self._in_worker(roadmap_task, self._dataset, self._question, self._starts)


class StressJob(Job):
    def __init__(
        self,
        solution: Solution,
        plan: Plan,
        today: Baseline,
        together: bool,
        draws: int,
        seed: int,
        by_site: bool = False,
    ) -> None:
        super().__init__()
        options = {"together": together, "by_site": by_site, "draws": draws, "seed": seed}
        self._arguments = solution, plan, today, options

    def _work(self) -> Any:
        # A part of the draws is of no use, so a cancel stops the worker at once.
        return self._in_worker(_stress_task, *self._arguments, grace=0)


class FirmnessJob(Job):
    def __init__(self, solution: Solution, plan: Plan, solves: int, time_limit: float) -> None:
        super().__init__(time_limit)
        self._arguments = solution, plan, solves

    def _work(self) -> Any:
        found = firmness(
            *self._arguments, time_limit=self.time_limit, cancelled=self.cancelled, on_progress=self._report
        )
        return found if found.done else None


class RegretJob(Job):
    """`done` counts its solves, out of `steps`. `key` tells which scenarios the table is for."""

    def __init__(self, study: Study, names: Sequence[str]) -> None:
        super().__init__(study.scenario(names[0]).settings.time_limit)
        self._arguments, self.done = (study, names), 0
        self.key = regret_key([study.scenario(name) for name in names])

    def _work(self) -> Any:
        return regret_table(*self._arguments, cancelled=self.cancelled, on_progress=self._count)

    def _count(self, done: int, steps: int) -> None:
        self.done, self.steps = done, steps


class PrepareJob(Job):
    """Runs the what-ifs that a full report lacks. `latest` is a `Progress`."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._scenario = scenario

    def _work(self) -> Any:
        prepare(self._scenario, cancelled=self.cancelled, on_progress=self._report)
        return self.latest


def is_settled(solution: Solution) -> bool:
    """Whether more time could add nothing: every level is proven, and so is the curve between them."""
    return solution.status == "shortlist" or (
        solution.status == "optimal" and (solution.curve_is_proven or not solution.segments)
    )


class _WarmUp:
    def __init__(self) -> None:
        self.ended, self.timed_out = threading.Event(), False
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        try:
            with suppress(WorkerFailed, OSError):  # The first solve meets the same fault, and reports it.
                run_in_worker(warm_up, (), cancelled=Stop(_WARM_UP_SECONDS), grace=0)
        except Abandoned:
            self.timed_out = True
        finally:
            self.ended.set()


def start_warming_up() -> _WarmUp:
    """Compile the solver once, so that the first jobs do not each compile it at the same time."""
    global _warm_up
    with _warm_up_lock:
        if _warm_up is None or _warm_up.timed_out:
            _warm_up = _WarmUp()
        return _warm_up


@cache
def warm_up_soon() -> None:
    """Not at once, since the browser needs the cores for its first screen. A job that comes sooner does not wait."""
    timer = threading.Timer(_FIRST_SCREEN_SECONDS, start_warming_up)
    timer.daemon = True
    timer.start()


def _stress_task(solution: Solution, plan: Plan, today: Baseline, options: dict[str, Any], **_: Any) -> Stress:
    return stress_test(solution, plan, today, **options)
