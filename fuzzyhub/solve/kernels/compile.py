"""How kernels are compiled and cached."""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import TypeVar

import numba

_Function = TypeVar("_Function", bound=Callable[..., object])
_FOLDER = Path(__file__).parent
# Numba notices a change only in a kernel's own file, not in the kernels that it calls.
_VERSION = sha256(b"".join(path.read_bytes() for path in sorted(_FOLDER.glob("*.py")))).hexdigest()[:12]
_CACHE = Path(numba.config.CACHE_DIR or _FOLDER / "__pycache__") / f"kernels-{_VERSION}"
# Sums may be reordered, so that they vectorise. Infinity keeps its meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile on first use, cache on disk, and release the GIL so that threads run side by side."""
    users_cache, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_CACHE)
    try:
        return numba.njit(function, cache=True, nogil=True, **_OPTIONS)
    except RuntimeError:  # No folder is writable.
        return numba.njit(function, nogil=True, **_OPTIONS)
    finally:
        numba.config.CACHE_DIR = users_cache
