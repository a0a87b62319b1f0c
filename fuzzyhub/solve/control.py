"""What a solve may use: time, until it is cancelled, and cores."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fuzzyhub.core.results.solution import Status

# With no network there is nothing to return, so the search for one gets this long even if the limit has run out.
LEAST_SECONDS = 5.0


class Stop:
    """True once the time is up or the user has cancelled. Solvers ask it between short pieces of work."""

    def __init__(self, seconds: float, cancelled: Callable[[], bool] | None = None) -> None:
        self._start = time.monotonic()
        self._seconds = seconds
        self.cancelled = cancelled or (lambda: False)
        self._has_network: Callable[[], bool] = lambda: True

    def __call__(self) -> bool:
        return self.remaining <= 0 or self.cancelled()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        seconds = self._seconds if self._has_network() else max(self._seconds, LEAST_SECONDS)
        return max(seconds - self.elapsed, 0.0)

    @property
    def status(self) -> Status:
        """The status of whatever is left unproven."""
        return "cancelled" if self.cancelled() else "time_limit"

    def share(self, parts: int) -> "Stop":
        """A stop for the first of `parts` jobs that split the remaining time."""
        return Stop(self.remaining / parts, self.cancelled)

    @contextmanager
    def waiting_for(self, has_network: Callable[[], bool]) -> Iterator[None]:
        """Within it, the time does not run out early while there is no network."""
        before, self._has_network = self._has_network, has_network
        try:
            yield
        finally:
            self._has_network = before


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
