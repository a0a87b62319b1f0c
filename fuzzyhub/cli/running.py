"""What the commands that take long share: an early check of where they write, progress, and Ctrl-C."""

import argparse
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fuzzyhub.core.base.errors import InputError


def show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(text.ljust(60), end="\r", file=sys.stderr)


def announce(*notices: str) -> tuple[str, ...]:
    """Notices come before the solve, so that one about a slow engine is in time."""
    for notice in notices:
        print(f"Notice: {notice}", file=sys.stderr)
    return notices


def check_folder(path: str | None) -> None:
    """A mistyped folder should not cost a long solve."""
    if path and (Path(path).is_dir() or not Path(path).parent.is_dir()):
        raise InputError(f"{path} cannot be written: it must name a file in a folder that exists.")


def check_output(path: str | None, args: argparse.Namespace) -> None:
    """As `check_folder`, and it must not be a file that another argument names."""
    check_folder(path)
    named = [one for value in vars(args).values() for one in (value if isinstance(value, list) else [value])]
    if path and Path(path).is_file():
        files = [one for one in named if isinstance(one, str) and os.path.isfile(one)]  # noqa: PTH113
        if sum(Path(one).samefile(path) for one in files) > 1:
            raise InputError(f"{path} is also an input of this command, so it is not written over. Name another file.")


@contextmanager
def cancel_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C cancels and keeps the best networks so far. The second quits."""
    pressed = threading.Event()

    def cancel(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, cancel)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
