"""Files as systems and scripts hand them out: packed, disguised, or damaged on the way."""

import zipfile
from io import BytesIO

import pytest
import xlsxwriter

from fuzzyhub import InputError
from fuzzyhub.io.reading import ReadOptions, Source, TableOptions, read_dataset

LANES = "From,To,Qty\nA,B,4\n"
COSTS = "From,To,Cost\nA,B,1\n"
PAGE = "<html><table><tr><th>From<th>To<th>Qty<tr><td>A<td>B &amp; Co<td>4<tr><td>A<td>Köln<td><b>6</b></table></html>"


def zipped(files):
    with zipfile.ZipFile(file := BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return file.getvalue()


def test_the_one_table_of_an_archive_is_read(read):
    archive = zipped({"out/lanes.csv": LANES, "__MACOSX/out/._lanes.csv": "\0", "readme.txt": "Hello"})
    assert read(archive, COSTS).flows.sum() == 4
    with pytest.raises(InputError, match=r'archive of "a.csv", "b.csv". Unpack it'):
        read(zipped({"a.csv": LANES, "b.csv": COSTS}))


@pytest.mark.parametrize("is_archive", [False, True])
def test_a_web_page_is_read_for_its_table(flows_of, is_archive):
    header = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="x"\n\n--x\nContent-Type: text/html\n\n'
    assert flows_of(f"{header}{PAGE}\n--x--\n" if is_archive else PAGE) == {("A", "B & Co"): 4, ("A", "Köln"): 6}


def test_a_rounded_id_is_a_fault_but_one_with_an_e_is_not(flows_of):
    with pytest.raises(InputError, match=r'row 3, column B: "7,61E\+12" is a long id'):
        flows_of("From;To;Qty\nA;B;1\nA;7,61E+12;2\n")
    assert flows_of("From,To,Qty\nA,219E01,2\n") == {("A", "219E01"): 2}


def scripted(results):
    with xlsxwriter.Workbook(file := BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["From", "To", "Qty"])
        for row, result in enumerate(results, start=1):
            sheet.write_row(row, 0, ["A", f"B{row}"])
            sheet.write_formula(row, 2, "=1*2", None, result)
        sheet.write_row(len(results) + 1, 0, ["A", "C", 9])
    return Source("book.xlsx", file.getvalue())


def test_a_scripts_placeholders_are_a_fault_but_a_result_of_zero_is_not(flows_of):
    with pytest.raises(InputError, match=r"row 2, column C: .* a formula that has no result"):
        flows_of(scripted([0, 0]))
    assert flows_of(scripted([0, 2])) == {("A", "B2"): 2, ("A", "C"): 9}


def test_a_faulty_sheet_can_be_left_out(read, xlsx):
    book = xlsx(
        {
            "Flows": [["From", "To", "Qty"], ["Lyon", "Lille", 4]],
            "Rates": [["From", "To", "Rate"], ["Lyon", "Lille", "ask"]],
        }
    )
    with pytest.raises(InputError, match="--sheet costs:none"):
        read(book)
    assert read_dataset(book, options=ReadOptions(costs=TableOptions(sheet="none"))).flows.sum() == 4
