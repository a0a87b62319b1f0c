"""What worker processes are asked to do. Naming a task does not import Numba or Pyomo; only running one does."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.results.solution import Findings, Plan
from fuzzyhub.core.roadmap.roadmap import RoadmapFindings
from fuzzyhub.core.roadmap.years import Question
from fuzzyhub.core.whatif.variations import Alternatives
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.progress import Progress
from fuzzyhub.solve.processes.workers import Abandoned, run_in_worker

_MODEL_GRACE_SECONDS = 0.25


def warm_up(*, cancelled: Callable[[], bool], report: Callable[[Any], None]) -> None:
    from fuzzyhub.solve.run import compile_kernels

    compile_kernels()


def solve_task(
    dataset: Dataset,
    settings: Settings,
    previous_hubs: Sequence[str] = (),
    threads: int | None = None,
    *,
    cancelled: Callable[[], bool] | None = None,
    report: Callable[[Findings], None] | None = None,
) -> Findings:
    from fuzzyhub.solve.run import find_networks

    problem = build_problem(dataset, settings)
    return find_networks(problem, previous_hubs, threads, cancelled=cancelled, report=report, apart=model_in_worker)


def alternatives_task(
    dataset: Dataset,
    settings: Settings,
    plan: Plan,
    runners_up: int,
    losses: bool,
    why_not: Sequence[str],
    *,
    cancelled: Callable[[], bool] | None = None,
    report: Callable[[Alternatives], None] | None = None,
) -> Alternatives:
    from fuzzyhub.solve.variants import find_variants

    return find_variants(dataset, settings, plan, runners_up, losses, why_not, cancelled, report)


def roadmap_task(
    dataset: Dataset,
    question: Question,
    starts: Sequence[Network],
    *,
    cancelled: Callable[[], bool] | None = None,
    report: Callable[[RoadmapFindings], None] | None = None,
) -> RoadmapFindings:
    from fuzzyhub.solve.roadmap.planning import find_roadmap

    return find_roadmap(dataset, question, starts, cancelled=cancelled, report=report)


def model_in_worker(arguments: tuple[Any, ...], stop: Stop, note: Callable[[Progress], None]) -> None:
    """Solve one Pyomo model in a process that is killed if it overruns `stop`."""
    with suppress(Abandoned):
        note(run_in_worker(_whole_model_task, arguments, cancelled=stop, report=note, grace=_MODEL_GRACE_SECONDS))


def _whole_model_task(*arguments: Any, cancelled: Callable[[], bool], report: Callable[[Progress], None]) -> Progress:
    from fuzzyhub.solve.models.whole import solve_whole_model

    return solve_whole_model(*arguments, cancelled=cancelled, report=report)
