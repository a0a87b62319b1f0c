"""How kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numba
import numpy as np

from fuzzyhub.solve.kernels.disk_cache import KernelCache, cache_folder

# Kernels pass constants as NumPy numbers, since Numba would compile a callee anew for each literal.
Whole = int | np.int64
Flag = bool | np.bool_
_Function = TypeVar("_Function", bound=Callable[..., object])
# Sums may be reordered, so that they vectorise. Infinity keeps its meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile on first use, cache on disk, and release the GIL so that threads run side by side."""
    compiled = numba.njit(function, nogil=True, **_OPTIONS)
    if cache_folder():
        with suppress(Exception):  # The cache builds on parts of Numba that a later release may change.
            compiled._cache = KernelCache(function)
    return compiled


def inner_kernel(function: _Function) -> _Function:
    """For a part of other kernels that makes no array. Python must not call it.

    It needs no entry from Python, which is slow to compile, and no reference counts, which can cost more than its work.
    """
    return numba.njit(function, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)
