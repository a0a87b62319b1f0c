"""Small files, written in the tests and read from memory."""

from io import BytesIO

import openpyxl
import pytest

from fuzzyhub.io.reading import ReadOptions, Source, TableOptions, read_dataset
from fuzzyhub.io.reading.joining.tables import open_table, read_flows


def as_source(content, name):
    if content is None or isinstance(content, Source):
        return content
    return Source(name, content.encode() if isinstance(content, str) else content)


@pytest.fixture
def read():
    """`read_dataset` for texts or bytes."""

    def read(flows, costs=None, sites=None, **options):
        sources = (as_source(flows, "flows.csv"), as_source(costs, "costs.csv"), as_source(sites, "sites.csv"))
        return read_dataset(*sources, ReadOptions(**options))

    return read


@pytest.fixture
def flows_of():
    """The non-zero flows of one table, by their ends. Its notices are left in `flows_of.notices`."""

    def flows_of(content, options=None, **table_options):
        options = options or ReadOptions(flows=TableOptions(**table_options))
        table = open_table(as_source(content, "flows.csv"), "flows", options)
        lanes = read_flows(table)
        flows_of.notices = "\n".join(table.notices)
        ids = [*lanes.ids, None]
        return {
            (ids[i], ids[j]): flow
            for i, j, flow in zip(lanes.origins, lanes.destinations, lanes.values, strict=True)
            if flow
        }

    return flows_of


@pytest.fixture
def xlsx():
    def xlsx(sheets, merge=None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            if merge:
                sheet.merge_cells(merge)
        file = BytesIO()
        book.save(file)
        return Source("book.xlsx", file.getvalue())

    return xlsx
