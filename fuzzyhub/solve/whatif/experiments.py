"""Experiments: one solve for each combination of several settings' values."""

from collections.abc import Callable
from functools import partial
from typing import Any

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.whatif.experiment import Combination, settings_of_cases
from fuzzyhub.core.whatif.variations import SweepCase
from fuzzyhub.roads.needs import with_roads
from fuzzyhub.solve.processes.batch import Turn, run_batch
from fuzzyhub.solve.whatif.sweeps import solve_case


def run_experiment(
    dataset: Dataset,
    settings: Settings,
    cases: list[dict[str, Any]],
    *,
    cluster: str | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_case: Callable[[], object] = lambda: None,
) -> list[Combination]:
    """The cases share the time limit. One whose values clash holds its reason, and the others go on."""
    varied = settings_of_cases(dataset, settings, cases)
    found: dict[int, SweepCase] = {}

    def solve(position: int, turn: Turn) -> SweepCase:
        if isinstance(own := varied[position], InputError):
            return SweepCase(position, None, own.text, no_answer="untried")
        return solve_case(with_roads(dataset, own), own, position, turn)

    def note(position: int, case: SweepCase) -> None:
        found[position] = case
        on_case()

    run_batch(
        [partial(solve, position) for position in range(len(cases))], settings.time_limit, cluster, cancelled, note
    )
    return [Combination(values, found[position]) for position, values in enumerate(cases)]
