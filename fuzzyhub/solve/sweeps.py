"""Sweeps: one solve for each value of a parameter, on local worker processes or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from threading import Lock
from uuid import uuid4

from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.errors import InputError
from fuzzyhub.core.problem import build_problem
from fuzzyhub.core.settings import Settings
from fuzzyhub.core.solution import Findings, evaluate
from fuzzyhub.core.whatif import Parameter, Sweep, SweepCase, swept_settings
from fuzzyhub.solve.control import Stop, core_count
from fuzzyhub.solve.processes.tasks import solve_task
from fuzzyhub.solve.processes.workers import Abandoned, WorkerFailed, run_in_worker

MOST_CASES = 200
_NOT_RUN = "The sweep was cancelled before this case had a network."
_CONNECT_SECONDS = 10

Runner = Callable[[Settings, Callable[[], bool]], Findings]


def sweep(
    dataset: Dataset,
    settings: Settings,
    parameter: Parameter,
    values: Sequence[float],
    *,
    cluster: str | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Sweep], None] | None = None,
) -> Sweep:
    """Solve once for each value of `hubs`, `beta`, `delta`, `spread`, `k` or `fairness`.

    The cases share the time limit. One that cannot be solved holds its reason, and the others go on.
    `on_progress` gets the cases that are finished so far. `cluster` is the address of a Dask scheduler.
    """
    values = sorted(set(map(float, values)))
    if not 1 <= len(values) <= MOST_CASES:
        raise InputError(f"A sweep takes from 1 to {MOST_CASES} values, not {len(values)}.")
    changed = [swept_settings(settings, parameter, value) for value in values]
    stop, finished, retrying = Stop(settings.time_limit, cancelled), {}, Lock()

    def solve_case(position: int, runner: Runner, lanes: int) -> SweepCase:
        seconds = stop.remaining * min(1, lanes / (len(values) - position))
        try:
            problem = build_problem(dataset, changed[position])
            if stop.cancelled():
                raise Abandoned
            attempt = partial(runner, replace(changed[position], time_limit=seconds), stop.cancelled)
            try:
                findings = attempt()
            except WorkerFailed:
                with retrying:  # One at a time, so that a case that kills its worker takes no other with it again.
                    findings = attempt()
            return SweepCase(values[position], evaluate(problem, findings))
        except (InputError, WorkerFailed) as error:
            return SweepCase(values[position], None, str(error))
        except Abandoned:
            return SweepCase(values[position], None, _NOT_RUN)

    workers = _cluster_workers(dataset, cluster) if cluster else _local_workers(dataset, len(values))
    with workers as (runner, lanes), ThreadPoolExecutor(lanes) as pool:
        for future in as_completed([pool.submit(solve_case, case, runner, lanes) for case in range(len(values))]):
            finished[future.result().value] = future.result()
            result = Sweep(parameter, settings, tuple(finished[value] for value in sorted(finished)))
            if on_progress:
                on_progress(result)
    return result


@contextmanager
def _local_workers(dataset: Dataset, case_count: int) -> Iterator[tuple[Runner, int]]:
    lanes = min(core_count(), case_count)

    def run(settings: Settings, cancelled: Callable[[], bool]) -> Findings:
        return run_in_worker(solve_task, (dataset, settings, (), core_count() // lanes), cancelled=cancelled)

    yield run, lanes


@contextmanager
def _cluster_workers(dataset: Dataset, address: str) -> Iterator[tuple[Runner, int]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("A cluster needs Dask. Install FuzzyHub with its `cluster` extra.") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f'No Dask scheduler answers at "{address}": {error}') from None

    def run(settings: Settings, cancelled: Callable[[], bool]) -> Findings:
        future = client.submit(partial(solve_task, dataset, settings, (), 1), key=f"fuzzyhub-{uuid4().hex}")
        while not cancelled():
            try:
                return future.result(timeout=0.2)
            except TimeoutError:
                continue
            except InputError:
                raise
            except KilledWorker as error:
                raise WorkerFailed("Each worker of the cluster that tried this case stopped unexpectedly.") from error
            except Exception as error:
                raise WorkerFailed(f"The cluster could not solve this case: {error!r}") from error
        future.cancel()
        raise Abandoned

    with client:
        lanes = sum(client.nthreads().values())
        if not lanes:
            raise InputError(f'The Dask cluster at "{address}" has no workers. Start some, and try again.')
        yield run, lanes
