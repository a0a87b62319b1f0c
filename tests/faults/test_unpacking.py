"""A small file that unpacks to far more than it says."""

import struct
import sys
import zipfile
import zlib
from io import BytesIO

import pytest

from fuzzyhub.io.unpacking import TooLarge, open_zip

STATED = 1000
UNDER_A_CAP = """
import resource, sys, psutil
from fuzzyhub import InputError, load_study, read_dataset
cap = psutil.Process().memory_info().vms + 300 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
try:
    (load_study if sys.argv[1].endswith(".fuzzyhub") else read_dataset)(sys.argv[1])
except InputError as error:
    print(error)
"""


def packed(name, content, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(file := BytesIO(), "w", method) as archive:
        archive.writestr(name, content)
    return file.getvalue()


def understated(name, mebibytes):
    """Blanks, with the size and the checksum of only their first bytes."""
    packer = zlib.compressobj(wbits=-15)
    block = packer.compress(b" " * 2**20) + packer.flush(zlib.Z_FULL_FLUSH)
    data = bytearray(packed(name, block * mebibytes + packer.flush()))
    for method_at in (8, data.rindex(b"PK\x01\x02") + 10):
        struct.pack_into("<H", data, method_at, zipfile.ZIP_DEFLATED)
        struct.pack_into("<I", data, method_at + 6, zlib.crc32(b" " * STATED))
        struct.pack_into("<I", data, method_at + 14, STATED)
    return bytes(data)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize(
    ("name", "member"),
    [("plan.fuzzyhub", "study.json"), ("flows.xlsx", "xl/sharedStrings.xml"), ("flows.ods", "content.xml")],
)
def test_two_gigabytes_that_claim_to_be_small_are_refused_in_little_memory(python, tmp_path, name, member):
    (tmp_path / name).write_bytes(understated(member, 2000))
    done = python(UNDER_A_CAP, name)
    damaged = f"{name} is damaged, or is not a FuzzyHub study" if member == "study.json" else f"{name}: it is damaged"
    assert damaged in done.stdout, done.stderr
    assert f"{member} does not have the size that it states" in done.stdout


def test_the_limit_is_exact():
    data = packed("part", b"x" * STATED, zipfile.ZIP_DEFLATED)
    assert open_zip(data, STATED).read("part") == b"x" * STATED
    with pytest.raises(TooLarge):
        open_zip(data, STATED - 1)


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_method_that_cannot_be_unpacked_in_pieces_is_refused(method):
    with pytest.raises(zipfile.BadZipFile, match="other than deflate"):
        open_zip(packed("part", b"x", method), STATED)
