import random
import re
import zipfile
from datetime import date
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.io.reading import Question, ReadOptions, Source, TableOptions, read_dataset
from fuzzyhub.io.template import template_workbook, write_inputs

ROWS = [["from", "to", "qty"], ["01", 2, 1.234], [2, "01", "5,5"]]
FLOWS = {("01", "2"): 1.234, ("2", "01"): 5.5}
COSTS = [["", "01", 2], ["01", 0, 9], [2, 8, 0]]


def saved(book):
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def xls(rows, error_at=None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if (row, column) == error_at:
                sheet.row(row).set_cell_error(column, "#N/A!")
            else:
                sheet.write(row, column, cell)
    return Source("book.xls", saved(book))


def ods(rows):
    file = BytesIO()
    pd.DataFrame(rows).to_excel(file, engine="odf", header=False, index=False)
    return Source("book.ods", file.getvalue())


def test_each_kind_of_workbook_keeps_numbers_and_text_apart(flows_of, xlsx):
    assert flows_of(xlsx({"Data": ROWS})) == flows_of(xls(ROWS)) == flows_of(ods(ROWS)) == FLOWS


def test_one_workbook_holds_all_three_tables(read, xlsx):
    sites = [["id", "x", "y"], [2, 3, 4], ["01", 0, 0]]
    dataset = read(xlsx({"Notes": [["hello"]], "Locations": sites, "Distances (km)": COSTS, "Shipments": ROWS}))
    assert dataset.costs.tolist() == [[0, 9], [8, 0]]
    assert dataset.sites.coordinates.tolist() == [[0, 0], [3, 4]]
    assert 'book.xlsx: sheets not read: "Notes".' in dataset.notices


def test_a_doubtful_sheet_is_a_question(read, flows_of, xlsx):
    with pytest.raises(Question, match="--sheet 2024"):
        flows_of(xlsx({"2023": ROWS, "2024": ROWS}))
    assert flows_of(xlsx({"Empty": [], "Read me": [["hello"]], "Costs": COSTS, "2024": ROWS})) == FLOWS
    book = xlsx({"Flows": ROWS, "Miles": COSTS, "Rates": [["from", "to", "rate"], ["01", 2, 4]]})
    with pytest.raises(Question, match="--sheet costs:Rates"):
        read(book)
    assert read_dataset(book, options=ReadOptions(costs=TableOptions(sheet="Rates"))).costs[1, 0] == 4


def test_error_cells_are_not_read_as_zero(flows_of, xlsx):
    for cell in ("#N/A", "=1+2"):
        with pytest.raises(InputError, match=r"row 5, column D: .#N"):
            flows_of(xlsx({"Data": [[], *([None, *row] for row in [*ROWS, ["01", "3", cell]])]}))
    with pytest.raises(InputError, match=r"row 3, column C.*error value"):
        flows_of(xls(ROWS, error_at=(2, 2)))


def test_an_error_cell_of_libreoffice_is_not_read_as_zero(flows_of):
    cell = b'<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error">'
    file = BytesIO()
    with zipfile.ZipFile(BytesIO(ods(ROWS).data)) as sound, zipfile.ZipFile(file, "w") as faulty:
        for name in sound.namelist():
            faulty.writestr(name, re.sub(rb'<table:table-cell[^>]*"5,5"[^>]*>', cell, sound.read(name)))
    with pytest.raises(InputError, match=r"row 3, column C.*#ERROR"):
        flows_of(file.getvalue())


def test_a_merged_origin_belongs_to_each_row(flows_of, xlsx):
    book = xlsx({"Data": [ROWS[0], ["A", "B", 1], [None, "C", 2]]}, merge="A2:A3")
    assert flows_of(book) == {("A", "B"): 1, ("A", "C"): 2}


def test_date_cells_make_a_history(read, xlsx):
    rows = [["date", *ROWS[0]], *([date(2024, month, 3 * month), "01", 2, month] for month in range(1, 6))]
    assert read(xlsx({"Flows": rows, "Costs": COSTS}), history="type1").flows[0, 1] == 3


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_truncated_workbook_is_refused(flows_of, xlsx, kind):
    source = {"xlsx": lambda rows: xlsx({"Data": rows}), "xls": xls, "ods": ods}[kind](ROWS)
    for share in (0.01, 0.2, 0.5, 0.9):
        with pytest.raises(InputError, match="damaged"):
            flows_of(Source(source.name, source.data[: int(share * len(source.data))]))


def test_filtered_rows_are_read_with_a_notice(flows_of):
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(ROWS):
            sheet.write_row(row, 0, cells)
        sheet.set_row(2, options={"hidden": True})
    assert flows_of(file.getvalue()) == FLOWS
    assert "hidden or filtered rows" in flows_of.notices


def test_the_template_reads_without_a_question():
    dataset = read_dataset(Source("template.xlsx", template_workbook()))
    assert dataset.sites.ids == ("Lyon", "Paris", "Lille", "Nantes")
    assert (dataset.flows.sum(), dataset.corners["low"][0, 1], dataset.sites.geographic) == (520, 96, True)


def random_dataset(seed):
    rng, pick = np.random.default_rng(seed), random.Random(seed)
    ids = ["=1+1", "01", "1", "NA", "Total", "to", "origin", "Paris", "Lyon", "'=x", "تهران", "Note: a b c", "id", "-"]
    ids = pick.sample(ids, pick.randint(1, 8))
    count = len(ids)
    flows = rng.random((count, count)) * 1000 * (rng.random((count, count)) < 0.4)
    flows[-1, -1] = 1.234
    factors = pick.choice([{}, {"low": 0.5, "high": 2}, {"low": 0.5, "top_low": 0.75, "top_high": 1.25, "high": 2}])
    has_corners = np.where(rng.random(flows.shape) < 0.7, 1, np.nan)
    coordinates = pick.choice([None, rng.random((count, 2)) * 5 + (2, 45)])
    sites = Sites(
        tuple(ids),
        pick.choice([(), tuple(f"={id_} depot" for id_ in ids)]),
        coordinates,
        coordinates is not None and pick.random() < 0.5,
        pick.choice([None, rng.random(count)]),
    )
    costs = rng.random((count, count)) * (1 - np.eye(count))
    return Dataset(sites, flows, costs, {name: flows * factor * has_corners for name, factor in factors.items()})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_written_inputs_read_back_as_the_same_dataset(seed):
    dataset, file = random_dataset(seed), BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for name in ("Summary", "Hubs", "Routes", "Cost by level", "Site loads"):
            book.add_worksheet(name).write_row(0, 0, ["from", "to", "flow"])
        write_inputs(book, dataset)
    again = read_dataset(Source("report.xlsx", file.getvalue()))

    def arrays(data):
        optional = {name: getattr(data.sites, name) for name in ("coordinates", "opening_costs")}
        return {"flows": data.flows, "costs": data.costs, **data.corners} | {
            k: v for k, v in optional.items() if v is not None
        }

    for name in ("ids", "names", "geographic"):
        assert getattr(again.sites, name) == getattr(dataset.sites, name)
    assert arrays(again).keys() == arrays(dataset).keys()
    for name, values in arrays(dataset).items():
        np.testing.assert_allclose(arrays(again)[name], values, rtol=1e-14)


def respelled(source, change):
    file = BytesIO()
    with zipfile.ZipFile(BytesIO(source.data)) as plain, zipfile.ZipFile(file, "w") as changed:
        for name in plain.namelist():
            xml = plain.read(name).decode()
            changed.writestr(name, change(xml) if "worksheets/" in name else xml)
    return file.getvalue()


SPELLINGS = {
    "prefixed": lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1ss:", xml).replace("xmlns=", "xmlns:ss="),
    "single quotes": lambda xml: xml.replace('"', "'"),
    "indented": lambda xml: re.sub(r"(<c |<f>|</c>)", r"\n  \1", xml).replace("<c r", "<c\ts='0' r"),
}


@pytest.mark.parametrize("change", SPELLINGS.values(), ids=SPELLINGS)
def test_any_spelling_of_the_xml_passes_the_same_guards(flows_of, xlsx, change):
    assert flows_of(respelled(xlsx({"Data": ROWS}), change)) == FLOWS
    for cell in ("#N/A", "=1+2"):
        with pytest.raises(InputError, match=r"row 4, column C: .#N"):
            flows_of(respelled(xlsx({"Data": [*ROWS, ["01", "3", cell]]}), change))
    far = respelled(xlsx({"Data": ROWS}), lambda xml: change(xml.replace('r="C3"', 'r="ZZ900000"')))
    with pytest.raises(InputError, match=r"one of its sheets: .* 900,000 × 702 cells"):
        flows_of(far)


def test_whole_lines_in_one_column_are_split(flows_of, xlsx):
    assert flows_of(xlsx({"Data": [["from;to;qty"], ["A;B;1,5"]]})) == {("A", "B"): 1.5}
