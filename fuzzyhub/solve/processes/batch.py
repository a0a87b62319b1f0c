"""Many solves that share a time limit, on local worker processes or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from threading import Event, Lock
from time import monotonic
from typing import TypeVar
from uuid import uuid4

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.results.solution import Findings, Solution, evaluate
from fuzzyhub.solve.control import Stop, core_count
from fuzzyhub.solve.processes.tasks import solve_task
from fuzzyhub.solve.processes.workers import Abandoned, WorkerFailed, run_in_worker

_CONNECT_SECONDS = 10
_ROLL_CALL_SECONDS = 1
# How long a cluster may be without any worker, so that one that died can be started again.
_RESTART_SECONDS = 60

_Result = TypeVar("_Result")
_Request = tuple[Dataset, Settings, Sequence[str]]
_Runner = Callable[[_Request, Callable[[], bool]], Findings]


class Turn:
    """One piece of work's share of the workers and of the time."""

    def __init__(self, runner: _Runner, seconds: float, cancelled: Callable[[], bool], retrying: "Lock") -> None:
        self._runner, self._seconds, self.cancelled, self._retrying = runner, seconds, cancelled, retrying

    def solve(self, dataset: Dataset, settings: Settings, start: Sequence[str] = (), share: float = 1.0) -> Solution:
        """Within a `share` of the turn's time. Raises `InputError`, `WorkerFailed` or `Abandoned`."""
        problem = build_problem(dataset, settings)
        if self.cancelled():
            raise Abandoned
        request = dataset, replace(settings, time_limit=share * self._seconds), start
        try:
            findings = self._runner(request, self.cancelled)
        except WorkerFailed:
            with self._retrying:  # One at a time, so that a case that kills its worker takes no other with it again.
                findings = self._runner(request, self.cancelled)
        return evaluate(problem, findings)


def run_batch(
    pieces: Sequence[Callable[[Turn], _Result]],
    time_limit: float,
    cluster: str | None,
    cancelled: Callable[[], bool] | None,
    on_result: Callable[[int, _Result], None],
) -> None:
    """`on_result` gets each piece's position and result as it ends. A piece that raises an error stops the others."""
    given_up, retrying = Event(), Lock()
    stop = Stop(time_limit, lambda: given_up.is_set() or bool(cancelled and cancelled()))
    workers = _cluster_workers(cluster) if cluster else _local_workers(len(pieces))
    with workers as (runner, at_once), ThreadPoolExecutor(at_once) as pool:

        def take_turn(position: int) -> tuple[int, _Result]:
            seconds = stop.remaining * min(1, at_once / (len(pieces) - position))
            return position, pieces[position](Turn(runner, seconds, stop.cancelled, retrying))

        try:
            for future in as_completed([pool.submit(take_turn, position) for position in range(len(pieces))]):
                on_result(*future.result())
        finally:
            given_up.set()


@contextmanager
def _local_workers(piece_count: int) -> Iterator[tuple[_Runner, int]]:
    at_once = max(min(core_count(), piece_count), 1)

    def run(request: _Request, cancelled: Callable[[], bool]) -> Findings:
        return run_in_worker(solve_task, (*request, core_count() // at_once), cancelled=cancelled)

    yield run, at_once


@contextmanager
def _cluster_workers(address: str) -> Iterator[tuple[_Runner, int]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("A cluster needs Dask. Install FuzzyHub with its `cluster` extra.") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f'No Dask scheduler answers at "{address}": {error}') from None

    worker_seen = monotonic()

    def is_deserted() -> bool:
        nonlocal worker_seen
        now = monotonic()
        if now - worker_seen > _ROLL_CALL_SECONDS and client.nthreads():
            worker_seen = now
        return now - worker_seen > _RESTART_SECONDS

    def run(request: _Request, cancelled: Callable[[], bool]) -> Findings:
        future = client.submit(partial(solve_task, *request, threads=1), key=f"fuzzyhub-{uuid4().hex}")
        # Not `result(timeout=…)`, whose time-out also breaks off the fetching, of this result and of others.
        fetcher = ThreadPoolExecutor(1)
        fetching = fetcher.submit(future.result)
        fetcher.shutdown(wait=False)
        try:
            while not (cancelled() or is_deserted()):
                if wait([fetching], timeout=0.2).done:
                    return fetching.result()
        except InputError:
            raise
        except KilledWorker as error:
            raise WorkerFailed("Each worker of the cluster that tried this case stopped unexpectedly.") from error
        except Exception as error:
            raise WorkerFailed(f"The cluster could not solve this case: {error!r}") from error
        future.cancel()
        raise Abandoned if cancelled() else WorkerFailed("The cluster lost all its workers, and none came back.")

    with client:
        at_once = sum(client.nthreads().values())
        if not at_once:
            raise InputError(f'The Dask cluster at "{address}" has no workers. Start some, and try again.')
        yield run, at_once
