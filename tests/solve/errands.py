"""Functions for worker processes, which must be able to import them."""

import os
import threading
import time


def hang(**_):
    threading.Event().wait()


def read_standard_input(**_):
    return os.read(0, 1)


def load_scipy(**_):
    from scipy.linalg import det

    return det([[2.0, 0.0], [0.0, 3.0]])


def wait_for_cancel(cancelled, report):
    report("started")
    while not cancelled():
        time.sleep(0.01)
    time.sleep(0.3)  # Time for a Ctrl-C to arrive, if one is on its way here.
    return "the best so far"


def scheduling(**_):
    return os.nice(0), os.getsid(0)
