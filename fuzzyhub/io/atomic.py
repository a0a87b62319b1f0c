"""Writing a file so that a crash leaves the old one or the new one, never a part."""

import os
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from fuzzyhub.core.base.errors import InputError

_TEMPORARY = ".fuzzyhub-{}.tmp"
# A younger temporary file may be one that another process is still writing.
_ABANDONED_AFTER_SECONDS = 600
_LOCK_WAIT_SECONDS = 60
# Windows cannot replace a file while a virus scanner or a backup has it open.
_PAUSES_BEFORE_RETRY = (0.05, 0.15, 0.4) if os.name == "nt" else ()


def write_atomically(path: str | os.PathLike[str], data: bytes, *, private: bool = False) -> None:
    """A file that exists keeps its permissions. A new one is for its owner alone if it is `private`.

    A link stays, and the file that it leads to is written.
    """
    target = Path(os.path.realpath(path))
    temporary = target.parent / _TEMPORARY.format(uuid4().hex[:12])
    remove_leftovers(target.parent)
    try:
        old = target.stat() if os.name != "nt" and target.exists() else None
        mode = 0o600 if old or private else 0o666
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            if old:
                _copy_permissions(old, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _replace(temporary, target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep other processes from changing a file, if they ask too. The lock is a hidden file beside it."""
    from filelock import FileLock, Timeout

    lock = FileLock(path.with_name(f".{path.name}.lock"), timeout=_LOCK_WAIT_SECONDS)
    try:
        lock.acquire()
    except Timeout as error:
        raise InputError(f"{path} is being saved by another program. Try again when that has ended.") from error
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}.") from error
    try:
        yield
    finally:
        lock.release()


def remove_leftovers(folder: Path, pattern: str = _TEMPORARY.format("*")) -> None:
    """Remove the temporary files of writes that a crash cut short."""
    with suppress(OSError):
        for path in folder.glob(pattern):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                    path.unlink()


def _copy_permissions(old: os.stat_result, path: Path) -> None:
    mode = stat.S_IMODE(old.st_mode)
    try:
        if path.stat().st_gid != old.st_gid:
            os.chown(path, -1, old.st_gid)
    except OSError:
        mode &= ~stat.S_IRWXG  # The old group's rights are not for another group.
    with suppress(OSError):  # Some file systems have no permissions.
        path.chmod(mode)


def _replace(temporary: Path, target: Path) -> None:
    for pause in _PAUSES_BEFORE_RETRY:
        with suppress(PermissionError):
            temporary.replace(target)
            return
        time.sleep(pause)
    temporary.replace(target)
