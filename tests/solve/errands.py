"""Functions for worker processes, which must be able to import them."""

import os
import threading


def hang(**_):
    threading.Event().wait()


def read_standard_input(**_):
    return os.read(0, 1)


def load_scipy(**_):
    from scipy.linalg import det

    return det([[2.0, 0.0], [0.0, 3.0]])
