"""Runs functions in worker processes, which are kept for the next job because they start slowly."""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from fuzzyhub.solve.control import core_count

_Result = TypeVar("_Result")
_POLL_SECONDS = 0.02
_NICENESS = 5
_idle: "queue.LifoQueue[_Worker]" = queue.LifoQueue(maxsize=min(core_count(), 4))


class WorkerFailed(RuntimeError):
    """The worker died, or its function raised an error that is not about the input."""


class Abandoned(RuntimeError):
    """The job was cancelled and did not answer in time, so its worker was killed."""


def send(pipe: Any, message: tuple[str, Any]) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def run_in_worker(
    function: Callable[..., _Result],
    arguments: tuple[Any, ...],
    *,
    cancelled: Callable[[], bool] = lambda: False,
    report: Callable[[Any], None] = lambda _: None,
    grace: float = 5.0,
) -> _Result:
    """Call `function(*arguments, cancelled=…, report=…)` in another process, and wait for its result."""
    worker = _take_worker()
    try:
        kind, body = worker.run(pickle.dumps((function, arguments)), cancelled, report, grace)
    except BaseException:
        worker.kill()
        raise
    try:
        _idle.put_nowait(worker)
    except queue.Full:
        worker.kill()
    if kind == "refused":
        raise body
    if kind == "failed":
        raise WorkerFailed(body)
    return body


class _Worker:
    def __init__(self) -> None:
        package_root = str(Path(__file__).resolve().parents[3])
        search_path = os.pathsep.join([*filter(None, sys.path), package_root])
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fuzzyhub.solve.processes.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # The solver's threads use the cores; a pool in BLAS would only compete with them.
            env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C reaches the parent alone, which then cancels in good order. Windows has a flag of its own for that.
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        _lower_priority(self.process.pid)
        self._replies: queue.Queue[tuple[str, Any]] = queue.Queue()
        threading.Thread(target=self._listen, daemon=True).start()

    def run(
        self, job: bytes, cancelled: Callable[[], bool], report: Callable[[Any], None], grace: float
    ) -> tuple[str, Any]:
        # Sending waits for a new worker to start, and a cancel must not wait with it.
        sender = threading.Thread(target=self._send, args=("run", job), daemon=True)
        sender.start()
        deadline, told = None, False
        while deadline is None or time.monotonic() < deadline:
            if deadline is None and cancelled():
                deadline = time.monotonic() + grace
            if deadline is not None and not told and not sender.is_alive():
                told = True
                self._send("cancel", None)
            try:
                kind, body = self._replies.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if kind == "died":
                raise WorkerFailed(f"The worker process stopped unexpectedly (exit code {body}).")
            if kind != "news":
                return kind, body
            report(body)
        raise Abandoned

    def kill(self) -> None:
        """The listener tidies up, because a process with gigabytes to give back is slow to die."""
        self.process.kill()

    def _send(self, kind: str, body: Any) -> None:
        with suppress(OSError, ValueError):  # A dead worker is reported by the listener.
            send(self.process.stdin, (kind, body))

    def _listen(self) -> None:
        assert self.process.stdin is not None and self.process.stdout is not None
        with self.process.stdout as replies, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(replies))
        self.process.kill()
        self._replies.put(("died", self.process.wait()))
        with suppress(OSError):
            self.process.stdin.close()


def _lower_priority(pid: int) -> None:
    """So that pages are drawn promptly while every core solves. Windows would starve such a process instead."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, pid, os.getpriority(os.PRIO_PROCESS, 0) + _NICENESS)


def _take_worker() -> _Worker:
    with suppress(queue.Empty):
        while (worker := _idle.get_nowait()).process.poll() is not None:
            worker.kill()
        return worker
    return _Worker()


@atexit.register
def _kill_idle_workers() -> None:
    while not _idle.empty():
        _idle.get_nowait().kill()
