"""The steps of a trial. They belong to one plan, and change no scenario until they are kept."""

from dataclasses import dataclass, field, replace

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.results.solution import Plan, Solution, network_of
from fuzzyhub.core.whatif.trial import Trial, cost_trial
from fuzzyhub.core.whatif.variations import one_level_settings
from fuzzyhub.figures.labels import listed_sites
from fuzzyhub.solve.processes.jobs import SolveJob
from fuzzyhub.solve.whatif.trials import try_hubs


@dataclass(frozen=True)
class Step:
    """`pinned` hubs stay, and `barred` sites stay shut, when the rest is optimised. That gives `optimised`."""

    trial: Trial | None = None
    pinned: tuple[str, ...] = ()
    barred: tuple[str, ...] = ()
    optimised: Plan | None = None


@dataclass(eq=False)
class Bench:
    """`fault` says why the last action was refused."""

    solution: Solution
    plan: Plan
    steps: list[Step] = field(default_factory=list)
    job: SolveJob | None = None
    fault: tuple[str, ...] = ()

    @property
    def step(self) -> Step:
        return self.steps[-1] if self.steps else Step()

    @property
    def trial(self) -> Trial | None:
        return self.step.trial

    @property
    def shown(self) -> tuple[Solution, Plan]:
        return (self.trial.solution, self.trial.plan) if self.trial else (self.solution, self.plan)

    @property
    def hubs(self) -> tuple[str, ...]:
        return self.shown[1].hubs

    @property
    def name(self) -> str:
        """For the scenario that keeps the trial."""
        sites, changes = self.solution.problem.dataset.sites, {"with": self.step.pinned, "without": self.step.barred}
        name = ", ".join(f"{word} {listed_sites(sites, ids, 1)}" for word, ids in changes.items() if ids) or "trial"
        return name[0].upper() + name[1:]

    def began_from(self, solution: Solution, plan: Plan) -> bool:
        return self.solution is solution and (self.plan.alpha, network_of(self.plan)) == (plan.alpha, network_of(plan))

    def act(self, action: str, site: str, to: str | None = None) -> None:
        """Open, close, pin, unpin or move. What the planner opens is pinned. A late click may find nothing to do."""
        if (site in self.hubs) == (action == "open") or to in self.hubs:
            return
        added = {"open": site, "move": to, "pin": site}.get(action)
        removed = site if action in ("close", "move") else None
        step, hubs = self.step, _changed(self.hubs, added, removed)
        try:
            stays = step.trial and set(hubs) == set(self.hubs)
            trial = step.trial if stays else try_hubs(self.solution, self.plan, hubs)
        except InputError as error:
            self.fault = error.faults
            return
        self._stop()
        self.steps.append(Step(trial, _changed(step.pinned, added, site), _changed(step.barred, removed, added)))

    def undo(self) -> None:
        self._stop()
        del self.steps[-1:]

    def start_over(self) -> None:
        self._stop()
        self.steps.clear()

    def optimising(self) -> SolveJob | None:
        """The job that chooses the rest anew, yet to be started. It is for this plan's level alone, which is quick."""
        self._stop()
        try:
            settings = one_level_settings(self._around_pins(), self.plan.alpha)
            self.job = SolveJob(build_problem(self.solution.problem.dataset, settings), self.hubs)
        except InputError as error:
            self.fault = error.faults
        return self.job

    def collect(self) -> None:
        """Make a step of what an ended job has found."""
        if (job := self.job) is None or job.stage != "ended":
            return
        self.job = None
        if (found := job.solution()) is None:
            return
        if self.plan.alpha is not None and not found.levels:
            self.fault = tuple(level.reason for level in found.missing_levels)
            return
        best = found.crisp if self.plan.alpha is None else found.levels[0]
        trial = cost_trial(self.solution.problem, best.hubs, best.alpha, network_of(best))
        self.steps.append(replace(self.step, trial=trial, optimised=best))

    def _around_pins(self) -> Settings:
        """The trial's pins overrule the scenario's rules on the same sites, and so does its number of hubs."""
        step, settings, sites = self.step, self.solution.problem.settings, self.solution.problem.dataset.sites
        must, may_not = (
            [id_ for site in named if (id_ := sites.ids[sites.index(site)]) not in (*step.pinned, *step.barred)]
            for named in (settings.open, settings.closed)
        )
        if settings.hub_count is not None:
            settings = replace(settings, hubs=len(self.hubs))
        return replace(settings, open=(*must, *step.pinned), closed=(*may_not, *step.barred))

    def _stop(self) -> None:
        if self.job:
            self.job.cancel()
        self.fault, self.job = (), None


def _changed(sites: tuple[str, ...], added: str | None, removed: str | None) -> tuple[str, ...]:
    return (*(site for site in sites if site not in (added, removed)), *([] if added is None else [added]))
