"""What worker processes are asked to do. Naming a task does not import Numba or Pyomo; only running one does."""

from collections.abc import Callable, Sequence
from typing import Any

from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.problem import build_problem
from fuzzyhub.core.settings import Settings
from fuzzyhub.core.solution import Findings, Outcome, Plan
from fuzzyhub.core.whatif import Alternatives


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

    return find_networks(build_problem(dataset, settings), previous_hubs, threads, cancelled=cancelled, report=report)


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


def whole_model_task(*arguments: Any, cancelled: Callable[[], bool], report: Callable[[Outcome], None]) -> Outcome:
    from fuzzyhub.solve.models.whole import solve_whole_model

    return solve_whole_model(*arguments, cancelled=cancelled, report=report)
