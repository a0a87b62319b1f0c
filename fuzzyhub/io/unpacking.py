"""Opening a zip file from outside, whose stated sizes cannot be trusted."""

import zipfile
from copy import copy
from io import BytesIO

_CHUNK_BYTES = 2**20


class TooLarge(ValueError):
    """The archive unpacks to more than the limit."""


def open_zip(data: bytes, most_bytes: int) -> zipfile.ZipFile:
    """The archive, once its members have been counted piece by piece. Any reader may then unpack them whole."""
    archive = zipfile.ZipFile(BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > most_bytes:
        raise TooLarge(f"it unpacks to more than {most_bytes // 10**6} MB")
    for member in archive.infolist():
        _check_size(archive, member)
    return archive


def _check_size(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    # Python unpacks the other methods with no bound on the size of a piece.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(f"{member.filename} is packed by a method other than deflate")
    # Python stops at the stated size, and other readers do not. So ask for more, to see whether there is any.
    probe, size = copy(member), 0
    probe.file_size += 4 * _CHUNK_BYTES
    with archive.open(probe) as stream:
        while size <= member.file_size and (chunk := stream.read(_CHUNK_BYTES)):
            size += len(chunk)
    if size != member.file_size:
        raise zipfile.BadZipFile(f"{member.filename} does not have the size that it states")
