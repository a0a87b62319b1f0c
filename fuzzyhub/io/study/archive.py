"""The study file itself: its container, its version and its limits."""

import json
import os
import zipfile
import zlib
from io import BytesIO
from pathlib import Path

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.studies.study import Study
from fuzzyhub.io.atomic import write_atomically
from fuzzyhub.io.study.document import from_document, to_document
from fuzzyhub.io.study.members import MOST_BYTES, Members
from fuzzyhub.io.study.migration.format_one import from_format_one
from fuzzyhub.io.study.migration.format_two import from_format_two, with_regret_key
from fuzzyhub.io.unpacking import open_zip
from fuzzyhub.roads.needs import study_with_roads

FORMAT = 3
SUFFIX = ".fuzzyhub"
_DOCUMENT = "study.json"
_SAMPLE_BYTES = 2**16
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError),
    *(LookupError, TypeError, ValueError, AttributeError, ArithmeticError),
)


def save_study(study: Study, path: str | os.PathLike[str]) -> None:
    """Write the data, the scenarios and their results to one file. A crash leaves the old file or the new one.

    Args:
        study: What to write.
        path: The file, by custom with the suffix `.fuzzyhub`. One that cannot be written raises InputError.
    """
    write_atomically(path, study_bytes(study))


def load_study(path: str | os.PathLike[str]) -> Study:
    """Open a study without solving. Every network in it is checked and costed again.

    Args:
        path: A study file of this or any earlier release. A damaged or newer one raises InputError.
    """
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from error
    return study_from_bytes(data, Path(path).name)


def study_bytes(study: Study) -> bytes:
    document, members = to_document(study_with_roads(study))
    text = json.dumps({"fuzzyhub_study": FORMAT, **document}, allow_nan=False)
    contents, buffer = {_DOCUMENT: text.encode(), **members.contents}, BytesIO()
    if not members.fit_beside(len(text)):
        raise InputError("The study is too large for a file that could be opened again. Use fewer lanes or periods.")
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in contents.items():
            method = zipfile.ZIP_DEFLATED if _is_worth_packing(data) else zipfile.ZIP_STORED
            archive.writestr(zipfile.ZipInfo(name), data, method, compresslevel=1)
    return buffer.getvalue()


def study_from_bytes(data: bytes, name: str) -> Study:
    if not data.startswith(b"PK"):
        cause = f"{name} is not a FuzzyHub study. A table of flows is read as flows instead."
        raise InputError(Notice(cause, options=["flows"]))
    try:
        with open_zip(data, MOST_BYTES) as archive:
            document = json.loads(archive.read(_DOCUMENT))
            version = document.pop("fuzzyhub_study")
            if version in range(1, FORMAT + 1):
                members = Members(
                    {member: archive.read(member) for member in archive.namelist() if member != _DOCUMENT}
                )
                if version == 1:
                    document, members = from_format_one(document, members)
                if version <= 2:
                    return with_regret_key(from_document(from_format_two(document), members), document)
                return from_document(document, members)
            if not version > FORMAT:
                raise ValueError(f"there is no format {version}")
    except _DAMAGE as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"{name} is damaged, or is not a FuzzyHub study ({cause}). Use another copy.") from error
    raise InputError(
        f"{name} was saved by a newer FuzzyHub, in study format {version}. This one reads up to format "
        f"{FORMAT}. Upgrade FuzzyHub to open it."
    )


def _is_worth_packing(data: bytes) -> bool:
    """Most floats hardly compress, and the dashboard saves after every change."""
    sample = memoryview(data)[len(data) // 2 :][:_SAMPLE_BYTES]
    return len(zlib.compress(sample, 1)) < 0.8 * len(sample)
