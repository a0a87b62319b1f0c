"""Sweeps: one solve for each value of a parameter."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import get_args

from fuzzyhub.core.base.errors import InputError, proves_no_network
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.whatif.variations import Parameter, Sweep, SweepCase, swept_number, swept_settings
from fuzzyhub.roads.needs import with_roads
from fuzzyhub.solve.processes.batch import Turn, run_batch
from fuzzyhub.solve.processes.workers import Abandoned, WorkerFailed

MOST_CASES = 200
NOT_RUN = "The sweep was cancelled before this case had a network."


def sweep(
    dataset: Dataset,
    settings: Settings,
    parameter: Parameter,
    values: Sequence[float],
    *,
    cluster: str | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Sweep], object] | None = None,
) -> Sweep:
    """Solve once for each value of a parameter.

    The cases share the time limit. One that cannot be solved holds its reason, and the others go on.

    Arguments:
        dataset: The sites, flows and costs.
        settings: What all the cases have in common.
        parameter: The setting to vary, such as "hubs" or "beta".
        values: Its values.
        cluster: The address of a Dask scheduler. By default, local worker processes do the solves.
        cancelled: A function that is asked often. Once it is true, the work so far is returned.
        on_progress: A function that gets the cases that are finished so far.
    """
    if parameter not in get_args(Parameter):
        known = ", ".join(get_args(Parameter))
        raise InputError(f'"{parameter}" cannot be swept. Use {known}, or vary any settings with `experiment`.')
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"A sweep takes a list of numbers, not {values!r}.")
    values = sorted({swept_number(parameter, value) for value in values})
    if not 1 <= len(values) <= MOST_CASES:
        raise InputError(f"A sweep takes from 1 to {MOST_CASES} values, not {len(values)}.")
    dataset = with_roads(dataset, settings)
    pieces = [partial(solve_case, dataset, swept_settings(settings, parameter, value), value) for value in values]
    finished: dict[int, SweepCase] = {}

    def so_far() -> Sweep:
        cases = tuple(finished[position] for position in sorted(finished))
        is_cut_short = bool(cancelled and cancelled()) and not all(map(_is_settled, cases))
        return Sweep(parameter, settings, cases, len(cases) == len(values) and not is_cut_short)

    def note(position: int, case: SweepCase) -> None:
        finished[position] = case
        if on_progress:
            on_progress(so_far())

    run_batch(pieces, settings.time_limit, cluster, cancelled, note)
    return so_far()


def solve_case(dataset: Dataset, settings: Settings, value: float, turn: Turn) -> SweepCase:
    try:
        return SweepCase.of(value, turn.solve(dataset, settings))
    except InputError as error:
        is_proven = proves_no_network(error) and not turn.cancelled()
        return SweepCase(value, None, error.text, no_answer="impossible" if is_proven else "unfinished")
    except WorkerFailed as error:
        return SweepCase(value, None, str(error), no_answer="unfinished")
    except Abandoned:
        return SweepCase(value, None, NOT_RUN, no_answer="untried")


def _is_settled(case: SweepCase) -> bool:
    return case.solution.status != "cancelled" if case.solution else case.no_answer == "impossible"
