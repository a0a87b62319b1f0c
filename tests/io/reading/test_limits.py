import zipfile
from io import BytesIO

import pytest
import xlsxwriter

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.sites import MAX_SITES
from fuzzyhub.io.reading import Source, read_dataset
from fuzzyhub.io.reading.cells import delimited, workbook
from fuzzyhub.io.reading.source import MAX_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES


def star(sites):
    return "from,to,qty\n" + "".join(f"hub,s{site},1\n" for site in range(sites - 1))


def test_the_limit_on_sites_is_exact(flows_of):
    assert len(flows_of(star(MAX_SITES))) == MAX_SITES - 1
    with pytest.raises(InputError, match="20,001 different sites, and the limit is 20,000"):
        flows_of(star(MAX_SITES + 1))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    ("top", "row"),
    [
        (star(20_500), "hub,s1,1\n"),
        ("site," + ",".join(f"s{site}" for site in range(20_500)) + "\n", "s" + ",1" * 20_500 + "\n"),
    ],
    ids=["list", "matrix"],
)
def test_too_many_sites_are_refused_from_the_head_of_a_large_file(flows_of, top, row, encoding):
    source = Source("flows.csv", (top + row * (21 * 2**20 // len(row))).encode(encoding))
    with pytest.raises(InputError, match="20,500 different sites, and the limit is 20,000"):
        flows_of(source)
    assert not source.parsed


def test_too_many_rows_are_refused_before_any_is_split(flows_of, monkeypatch):
    monkeypatch.delattr(delimited.GridBuilder, "add")
    with pytest.raises(InputError, match="limit of 2,000,000 rows"):
        flows_of("from,to,qty\n" + "A,B,1\n" * (MAX_ROWS + 1000))


def test_a_file_that_is_too_large_is_refused(tmp_path):
    with (tmp_path / "flows.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100 MB"):
        read_dataset(tmp_path / "flows.csv")


def test_a_workbook_that_unpacks_too_far_is_refused_unopened(flows_of, monkeypatch):
    file = BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b"")
        archive.filelist[0].file_size = MAX_UNPACKED_BYTES + 1
    monkeypatch.delattr(zipfile.ZipFile, "open")
    with pytest.raises(InputError, match="unpacks to more than the limit of 400 MB"):
        flows_of(file.getvalue())


def test_a_stray_far_cell_is_refused_before_the_sheet_is_parsed(flows_of, monkeypatch):
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "from")
        sheet.write(900_000, 100, "x")
    monkeypatch.delattr(workbook, "CalamineWorkbook")
    with pytest.raises(InputError, match="stray cells"):
        flows_of(file.getvalue())
