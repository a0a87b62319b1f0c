"""What all tabs and jobs of one visitor share: the open study, which is saved after every change, and its jobs."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.standing import keeping_solution
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.io.samples import ready_sample, sample_names
from fuzzyhub.io.study.store import Store
from fuzzyhub.roads.needs import study_with_roads
from fuzzyhub.solve.processes.jobs import Job, SolveJob
from fuzzyhub.workspace.bench import Bench
from fuzzyhub.workspace.undo import Edit

JobKind = Literal[
    "solve",
    "type_one",
    "plain",
    "safer",
    "roadmap",
    "trial",
    "sweep",
    "alternatives",
    "why_not",
    "firmness",
    "stress",
    "prepare",
    "regret",
    "reassigned",
]
_SECONDS_BETWEEN_TRIES = 3.0

sample = cache(ready_sample)


@dataclass(eq=False)
class Activity:
    """What goes on around one scenario. It outlives a reload, and is not stored.

    `jobs` has the latest of each kind, and `benches` the trials, by the level that they began from.
    """

    jobs: dict[JobKind, Job] = field(default_factory=dict)
    edits: list[Edit] = field(default_factory=list)
    benches: dict[float | None, Bench] = field(default_factory=dict)
    compared_with: tuple[str, ...] = ()

    def running(self, kind: JobKind) -> Job | None:
        job = self.jobs.get(kind)
        return job if job and job.stage != "ended" else None

    def has_trial(self, solution: Solution, plan: Plan) -> bool:
        bench = self.benches.get(plan.alpha)
        return bool(bench and bench.trial and bench.began_from(solution, plan))

    def bench_for(self, solution: Solution, plan: Plan) -> Bench:
        """The trial so far, unless it began from another plan."""
        bench = self.benches.get(plan.alpha)
        if not (bench and bench.began_from(solution, plan)):
            bench = self.benches[plan.alpha] = Bench(solution, plan)
        bench.collect()
        return bench

    def drop_jobs(self, *kinds: JobKind) -> None:
        """Cancel the jobs of some kinds, or all, and ignore what they find."""
        for kind in kinds or list(self.jobs):
            if job := self.jobs.pop(kind, None):
                job.cancel()


class Work:
    """`revision` counts all changes. `edition` counts those after which no click on an older page may count."""

    def __init__(self, store: Store) -> None:
        self.store, self.lock = store, threading.RLock()
        self.activities: defaultdict[str, Activity] = defaultdict(Activity)
        self.new_names: dict[str, str] = {}
        self.edition = self.revision = self.jobs_ended = 0
        self.load_fault = self.save_fault = ""
        self.last_selected = store.load_scenario_name()
        self._is_retrying = False
        self.study = self._load()

    @property
    def is_busy(self) -> bool:
        with self.lock:
            return any(job.stage != "ended" for one in self.activities.values() for job in one.jobs.values())

    def owner_of(self, job: Job) -> str | None:
        """The present name of its scenario, or None if the job has been dropped."""
        return next((name for name, one in self.activities.items() if job in one.jobs.values()), None)

    def follow_the_store(self) -> None:
        """Take over what another server has saved."""
        with self.lock:
            if self.save_fault or not self.store.was_changed_elsewhere():
                return
            study = self._load()
            same_data = self.is_stored and study.dataset.fingerprint == self.study.dataset.fingerprint
            staying = {one.name for one in study.scenarios} if same_data else set()
            jobs = {name: self.activities.pop(name).jobs for name in staying & self.activities.keys()}
            self.start_over(study)
            self.activities.update({name: Activity(own) for name, own in jobs.items()})

    def keep(self, study: Study) -> None:
        """A change of the planner's. From the first one on, the study is stored."""
        self.is_stored = True
        self.receive(study_with_roads(study))

    def receive(self, study: Study) -> None:
        """A change that came by itself, as a job's result does."""
        self.study = study
        self.revision += 1
        self.save()

    def update(self, name: str, change: Callable[[Scenario], Scenario]) -> None:
        self.receive(self.study.with_scenario(change(self.study.scenario(name))))

    def start_over(self, study: Study) -> None:
        for activity in self.activities.values():
            activity.drop_jobs()
        self.activities.clear()
        self.new_names.clear()
        self.study = study
        self.edition += 1
        self.revision += 1

    def delete_everything(self) -> None:
        self.store.delete()
        self.load_fault = self.save_fault = ""
        self.start_over(self._load())

    def save(self, *, with_solves_so_far: bool = False) -> None:
        """A full disk must not stop the work. The pages warn of it instead, until a later try succeeds."""
        if not self.is_stored:
            return
        try:
            self.store.save(self._if_interrupted() if with_solves_so_far else self.study)
            self.save_fault = ""
        except InputError as error:
            self.save_fault = str(error)
            if not self._is_retrying:
                self._is_retrying = True
                threading.Thread(target=self._retry, daemon=True).start()

    def _load(self) -> Study:
        stored = None
        try:
            stored = self.store.load()
        except InputError as error:
            self.load_fault = str(error)
        # A visitor who only looks at the first sample leaves nothing behind.
        self.is_stored = stored is not None
        return stored or sample(sample_names()[0])

    def _if_interrupted(self) -> Study:
        """The study as it should open if the server stopped now."""
        scenarios = []
        for scenario in self.study.scenarios:
            job = self.activities[scenario.name].running("solve")
            if isinstance(job, SolveJob) and job.problem.settings == scenario.settings:
                best = job.solution()
                scenario = replace(keeping_solution(scenario, best) if best else scenario, was_interrupted=True)
            scenarios.append(scenario)
        return replace(self.study, scenarios=tuple(scenarios))

    def _retry(self) -> None:
        """The thread also keeps the unsaved work in memory once its last tab has closed."""
        while True:
            time.sleep(_SECONDS_BETWEEN_TRIES)
            with self.lock:
                if self.save_fault:
                    self.save()
                if not self.save_fault:
                    self._is_retrying = False
                    return
