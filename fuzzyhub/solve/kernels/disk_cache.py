"""Compiled kernels on disk. Whatever is wrong with this cache costs a compilation, and never a solve."""

import os
import pickle
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize
from numba.misc.appdirs import user_cache_dir

_FOLDER = Path(__file__).parent
# Numba notices a change only in a kernel's own file, not in the kernels that it calls.
_SOURCES = [*sorted(_FOLDER.rglob("*.py")), *_FOLDER.parent.parent.glob("core/terms/fleet_mix.py")]
_VERSION = sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]
# Longer than any name that is written, so that a folder too deep for Windows is passed over.
_LONGEST_NAME = 48


@cache
def cache_folder() -> Path | None:
    """This version's folder in the first place that can be written to."""
    places = numba.config.CACHE_DIR, _FOLDER / "__pycache__", user_cache_dir("fuzzyhub", False)
    for place in filter(None, places):
        folder = Path(place).absolute() / f"kernels-{_VERSION}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            probe, name = tempfile.mkstemp(prefix="x" * (_LONGEST_NAME - 8), dir=folder)
            os.close(probe)
            Path(name).unlink()
            return folder
    return None


class _Locator(caching._CacheLocator):
    """Numba's own locators add a long subfolder, and fall back on folders that know nothing of our version."""

    def __init__(self, function: Any, file: str) -> None:
        self._py_file, self._line = file, function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Any, file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        """Kernels that lie outside this folder keep to one file, so that a change to them recompiles no others."""
        return _VERSION + sha256(Path(self._py_file).read_bytes()).hexdigest()

    def get_disambiguator(self) -> str:
        return str(self._line)


class _Results(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)

    def get_filename_base(self, name: str, flags: str) -> str:
        return sha256(f"{super().get_filename_base(name, flags)} {numba.__version__}".encode()).hexdigest()[:16]


class _CheckedFiles(caching.IndexDataCacheFile):
    """Damaged machine code would crash, and two processes that save at once can swap their entries."""

    def save(self, key: Any, data: Any) -> None:
        entry = serialize.dumps((key, data))
        super().save(key, (sha256(entry).digest(), entry))

    def load(self, key: Any) -> Any:
        digest, entry = super().load(key) or (None, b"")
        if digest != sha256(entry).digest():
            return None
        saved_key, data = pickle.loads(entry)
        return data if saved_key == key else None

    def _load_index(self) -> Any:
        with suppress(Exception):
            return super()._load_index()
        return {}  # So the next save replaces a damaged index.


class KernelCache(caching.FunctionCache):
    _impl_class = _Results

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):  # Unpickling damaged bytes can raise anything.
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)
