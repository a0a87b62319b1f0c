"""Tables that come packed in a ZIP archive."""

import zipfile
import zlib
from io import BytesIO
from pathlib import PurePosixPath

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.io.reading.source import MAX_BYTES, Source
from fuzzyhub.io.unpacking import TooLarge, open_zip

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_OF_A_WORKBOOK = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}


def unpacked(source: Source) -> list[Source]:
    """The tables in an archive, or else the file itself. A workbook is a ZIP file too, but no archive."""
    if not source.data.startswith(b"PK\x03\x04"):
        return [source]
    try:
        names = zipfile.ZipFile(BytesIO(source.data)).namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return [source]  # Opening it as a workbook names the damage.
    if _OF_A_WORKBOOK.intersection(names):
        return [source]
    # macOS adds a hidden twin of each file, and a text file beside tables is a note about them.
    paths = {name: PurePosixPath(name) for name in names if not PurePosixPath(name).name.startswith(".")}
    tables = [name for name, path in paths.items() if path.suffix.lower() in _TABLES]
    tables = tables or [name for name, path in paths.items() if path.suffix.lower() == ".txt"]
    if not tables and source.name.lower().endswith(_TABLES):
        return [source]  # A workbook that has lost its parts.
    if not tables:
        raise InputError(Notice("it is a ZIP archive with no CSV file or workbook in it.", source.name))
    try:
        with open_zip(source.data, MAX_BYTES) as archive:
            return [Source(paths[name].name, archive.read(name)) for name in tables]
    except (TooLarge, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        cause = f"it is a ZIP archive that cannot be opened here ({error}). Unpack it, and give the table itself."
        raise InputError(Notice(cause, source.name)) from error
