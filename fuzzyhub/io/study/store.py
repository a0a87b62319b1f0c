"""Where the dashboard keeps each visitor's work: one private folder, named after a secret token."""

import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.studies.study import Study
from fuzzyhub.io.atomic import locked, remove_leftovers, write_atomically
from fuzzyhub.io.study.archive import SUFFIX, load_study, save_study

_TOKEN = re.compile(r"[0-9a-f]{64}")
_OWNER_ONLY = 0o700


def home() -> Path:
    return Path(os.environ.get("FUZZYHUB_HOME") or "~/.fuzzyhub").expanduser()


def new_token() -> str:
    return secrets.token_hex(32)


def is_token(text: object) -> bool:
    return isinstance(text, str) and _TOKEN.fullmatch(text) is not None


@dataclass(frozen=True)
class EarlierStudy:
    """A study that was set aside, and the time at which that happened, in seconds since 1970."""

    path: Path
    label: str
    time: float


class Store:
    """One visitor's open study, the scenario that they were looking at, and their earlier studies.

    Several servers may share it. Each reads the study again once another has saved, and none overwrites unread work.
    """

    def __init__(self, token: str) -> None:
        if not is_token(token):
            raise ValueError("This is not a visitor's token.")
        # A digest, so that a listing of the folders, or a backup, gives nobody a token.
        self.folder = home() / "visitors" / sha256(token.encode()).hexdigest()
        self._study = self.folder / f"study{SUFFIX}"
        self._scenario = self.folder / "scenario.txt"
        self._unused_files = self.folder / "unused-files.txt"
        self._holds_unreadable = False
        self._version_read: tuple[int, ...] | None = None

    def last_saved(self) -> float | None:
        """In seconds since 1970, or None where there is no study, open or earlier."""
        with suppress(OSError, ValueError):
            return max(path.stat().st_mtime for path in self.folder.glob(f"*{SUFFIX}"))
        return None

    def holds_work(self) -> bool:
        return self.last_saved() is not None

    def was_changed_elsewhere(self) -> bool:
        """Whether the open study is no longer the one that this object last loaded or saved."""
        return self._version() != self._version_read

    def load(self) -> Study | None:
        """The open study, if there is one. One that cannot be read is set aside, and raises InputError."""
        remove_leftovers(self.folder, ".*.tmp")
        self._version_read = self._version()
        with self._explaining():
            if not self._study.exists():
                return None
        try:
            return load_study(self._study)
        except InputError:
            self._holds_unreadable = True
            self._rescue()
            raise

    def save(self, study: Study) -> None:
        self._rescue()
        self._make_folder()
        with locked(self._study):
            if self._version() and self.was_changed_elsewhere():
                with self._explaining():
                    shutil.copyfile(self._study, self._new_earlier_path("Saved by another server at the same moment"))
            save_study(study, self._study)
            self._version_read = self._version()

    def unused_files(self) -> list[str]:
        """The names of files that were added and never used. Their contents are not stored."""
        return _read_text(self._unused_files).splitlines()

    def save_unused_files(self, names: Sequence[str]) -> None:
        if names:
            self._make_folder()
            _write_text(self._unused_files, "\n".join(names))
        else:
            with self._explaining():
                self._unused_files.unlink(missing_ok=True)

    def load_scenario_name(self) -> str:
        return _read_text(self._scenario)

    def save_scenario_name(self, name: str) -> None:
        self._make_folder()
        _write_text(self._scenario, name)

    def set_aside(self, study: Study, label: str) -> None:
        self._make_folder()
        save_study(study, self._new_earlier_path(label))

    def earlier(self) -> list[EarlierStudy]:
        """The studies that were set aside, the latest first."""
        paths = sorted(self.folder.glob(f"earlier-{'[0-9]' * 19}{SUFFIX}"), reverse=True)
        return [EarlierStudy(path, _read_text(path.with_suffix(".txt")), int(path.stem[-19:]) / 1e9) for path in paths]

    def discard(self, earlier: EarlierStudy) -> None:
        with self._explaining():
            earlier.path.unlink(missing_ok=True)
            earlier.path.with_suffix(".txt").unlink(missing_ok=True)

    def delete(self) -> None:
        """Remove all that is stored for this visitor."""
        with self._explaining():
            if self.folder.exists():
                shutil.rmtree(self.folder)
        self._holds_unreadable, self._version_read = False, None

    def _version(self) -> tuple[int, ...] | None:
        try:
            status = self._study.stat()
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns, status.st_size

    def _rescue(self) -> None:
        if self._holds_unreadable:
            with self._explaining():
                self._study.rename(self._new_earlier_path("A study that could not be opened"))
            self._holds_unreadable, self._version_read = False, None

    def _new_earlier_path(self, label: str) -> Path:
        stamp = time.time_ns()
        while (path := self.folder / f"earlier-{stamp:019d}{SUFFIX}").exists():
            stamp += 1
        _write_text(path.with_suffix(".txt"), label)
        return path

    def _make_folder(self) -> None:
        with self._explaining():
            for folder in (self.folder.parents[1], self.folder.parent, self.folder):
                folder.mkdir(_OWNER_ONLY, parents=True, exist_ok=True)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"The folder {self.folder.parent} cannot be used: {error.strerror or error}.") from error


def _read_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _write_text(path: Path, text: str) -> None:
    write_atomically(path, text.encode(errors="replace"))
