"""A worker process, which runs the functions that its parent sends, one at a time.

It is started by `python -m`, not by `multiprocessing`, which would run the dashboard's script again in the child.
"""

import os
import pickle
import queue
import sys
import threading
import traceback
from typing import Any, BinaryIO

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.solve.processes.workers import send


def _listen(requests: BinaryIO, jobs: "queue.Queue[Any]", cancelled: threading.Event) -> None:
    try:
        while True:
            kind, body = pickle.load(requests)
            if kind == "cancel":
                cancelled.set()
            else:
                cancelled.clear()
                jobs.put(body)
    finally:
        os._exit(0)  # The parent is gone, so nobody waits for the answer.


def _take_requests() -> BinaryIO:
    """On Windows, SciPy's libraries never finish loading while a thread waits on descriptor 0 (numpy#24290)."""
    requests = os.fdopen(os.dup(0), "rb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return requests


def main() -> None:
    # Whatever a library prints must not end up among the replies.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    jobs: queue.Queue[bytes] = queue.Queue()
    cancelled = threading.Event()
    threading.Thread(target=_listen, args=(_take_requests(), jobs, cancelled), daemon=True).start()
    while True:
        job = jobs.get()
        try:
            function, arguments = pickle.loads(job)
            result = function(*arguments, cancelled=cancelled.is_set, report=lambda news: send(replies, ("news", news)))
            send(replies, ("result", result))
        except InputError as error:
            send(replies, ("refused", error))
        except Exception:
            send(replies, ("failed", traceback.format_exc()))


if __name__ == "__main__":
    main()
