"""Writing a file so that a crash leaves the old one or the new one, never a part."""

import os
from pathlib import Path
from uuid import uuid4

from fuzzyhub.core.errors import InputError


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    target = Path(path)
    temporary = target.parent / f".{uuid4().hex}.tmp"
    try:
        try:
            with temporary.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{target} cannot be written: {error.strerror or error}.") from error
