"""The command line. `docs/command-line.md` is its contract."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.version import VERSION

_WRITING_ERRORS = (errno.EPIPE, errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Bad input, and rules that cannot be met, give 2 and a message on stderr."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a pipe or a file its ANSI code page, which lacks α, and many a site's name.
            is_chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=stream.encoding if is_chosen else "utf-8", errors="backslashreplace")
    try:
        try:
            args = _parser().parse_args(arguments)
            return args.run(args)
        finally:
            print(end="", flush=True)  # A full disk may show only now.
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        if error.errno not in _WRITING_ERRORS:
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or the flush at exit fails too.
        if isinstance(error, BrokenPipeError):
            return 1
        print(f"The output cannot be written: {error.strerror}.", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    from fuzzyhub.cli.commands import add_commands  # It takes a second, in which Ctrl-C may come.

    parser = argparse.ArgumentParser(prog="fuzzyhub", description="Where to put hubs when flows are uncertain.")
    parser.add_argument("--version", action="version", version=f"fuzzyhub {VERSION}")
    add_commands(parser.add_subparsers(metavar="COMMAND", required=True, parser_class=_Parser))
    return parser


class _Parser(argparse.ArgumentParser):
    """Takes no abbreviated flags, since a flag added later could make one ambiguous."""

    def __init__(self, **options: object) -> None:
        super().__init__(allow_abbrev=False, **options)  # type: ignore[arg-type]
