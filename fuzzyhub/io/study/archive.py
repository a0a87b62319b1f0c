"""The study file itself: its container, its version and its limits."""

import json
import os
import zipfile
import zlib
from io import BytesIO
from pathlib import Path

import numpy as np

from fuzzyhub.core.errors import InputError
from fuzzyhub.core.study import Study
from fuzzyhub.io.atomic import write_atomically
from fuzzyhub.io.study.document import from_document, to_document
from fuzzyhub.io.unpacking import open_zip

FORMAT = 1
SUFFIX = ".fuzzyhub"
_DOCUMENT = "study.json"
_ARRAY_SUFFIX = ".f64"
_MOST_UNPACKED_BYTES = 400_000_000
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError),
    *(LookupError, TypeError, ValueError, AttributeError, ArithmeticError),
)


def save_study(study: Study, path: str | os.PathLike[str]) -> None:
    """Write the data, the scenarios and their results to one file, atomically."""
    write_atomically(path, study_bytes(study))


def load_study(path: str | os.PathLike[str]) -> Study:
    """Open a study without solving. A damaged file, or one from a newer FuzzyHub, raises InputError."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from error
    return study_from_bytes(data, Path(path).name)


def study_bytes(study: Study) -> bytes:
    document, arrays = to_document(study)
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        text = json.dumps({"fuzzyhub_study": FORMAT, **document}, allow_nan=False)
        archive.writestr(zipfile.ZipInfo(_DOCUMENT), text, zipfile.ZIP_DEFLATED)
        for name, values in arrays.items():
            # Floats hardly compress, and the dashboard saves after every change.
            archive.writestr(zipfile.ZipInfo(name + _ARRAY_SUFFIX), values.astype("<f8").tobytes())
    return buffer.getvalue()


def study_from_bytes(data: bytes, name: str) -> Study:
    if not data.startswith(b"PK"):
        raise InputError(f"{name} is not a FuzzyHub study. A table of flows is read as flows (--flows) instead.")
    try:
        with open_zip(data, _MOST_UNPACKED_BYTES) as archive:
            document = json.loads(archive.read(_DOCUMENT))
            version = document["fuzzyhub_study"]
            if version == FORMAT:
                size = len(document["sites"]["ids"])
                arrays = {
                    member.removesuffix(_ARRAY_SUFFIX): np.frombuffer(archive.read(member), "<f8").reshape(size, size)
                    for member in archive.namelist()
                    if member != _DOCUMENT
                }
                return from_document(document, arrays)
            if not version > FORMAT:
                raise ValueError(f"there is no format {version}")
    except _DAMAGE as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"{name} is damaged, or is not a FuzzyHub study ({cause}). Use another copy.") from error
    raise InputError(
        f"{name} was saved by a newer FuzzyHub, in study format {version}. This one reads format {FORMAT}. "
        "Upgrade FuzzyHub to open it."
    )
