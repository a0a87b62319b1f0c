"""However a file is damaged, the result is a reading or a message that names the file."""

import random
import zipfile
from io import BytesIO

import pytest

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import ReadOptions, Source
from fuzzyhub.io.reading.check import check_table
from fuzzyhub.io.template import template_workbook

TABLES = [
    ("flows", "date,from,to,qty\n2024-01-01,A,B,1\n2024-02-01,A,B,2\n2024-03-01,B,A,2"),
    ("flows", "from,to,Jan,Feb,Total\nA,B,5,6,11\n,C,1,1,2\nB,A,3,3,6\nTotal,,9,10,19"),
    ("flows", "site,A,B,C,Total\nA,0,5,7,12\nB,3,0,0,3\nC,0,11,0,11\nTotal,3,16,7,26"),
    ("costs", ",A,B,C\nA,0,5,3\nB,,0,4\nC,,,0"),
    ("sites", "id,name,lat,lon,opening cost\nA,Lyon,45,4,1\nB,Paris,48,2,2"),
]
STRAYS = ["", "A", "Total", "0", "-", "(blank)", "Jan", "2024", "from", "week", "²", "1e400", "١٢", "*", "12/13/14"]


def is_read_or_named(source, kind, options):
    try:
        return bool(check_table(source, kind, options)["sites"])
    except InputError as error:
        return all(source.name in fault for fault in error.faults)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100))
def test_stray_cells_and_lost_rows(seed):
    rng = random.Random(seed)
    kind, text = rng.choice(TABLES)
    rows = [line.split(",") for line in text.split("\n") if rng.random() < 0.85]
    for row in rng.choices(rows, k=min(3, len(rows))):
        row[rng.randrange(len(row))] = rng.choice(STRAYS)
    source = Source("table.csv", "".join(",".join(row) + "\n" for row in rows).encode())
    assert is_read_or_named(source, kind, ReadOptions(history=rng.choice([None, "type2"])))


@pytest.mark.parametrize("seed", range(20))
def test_changed_bytes_inside_a_workbook(seed):
    rng, file = random.Random(seed), BytesIO()
    with zipfile.ZipFile(BytesIO(template_workbook())) as sound, zipfile.ZipFile(file, "w") as damaged:
        for name in sound.namelist():
            part = bytearray(sound.read(name))
            if "sheet" in name:
                part[rng.randrange(len(part))] = rng.choice(b'09AZ"<>')
            damaged.writestr(name, part)
    assert is_read_or_named(Source("book.xlsx", file.getvalue()), "flows", ReadOptions())
