import csv
import random
import unicodedata
from io import StringIO

import pytest

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import Question
from fuzzyhub.io.reading.cells import delimited

NAMES = [
    "01",
    "00601",
    "NA",
    "Zürich",
    "São Paulo",
    "Portland, OR",
    'The "Yard"',
    "a;b",
    "تهران",
    "北京",
    "=1+1",
    "**a**",
]
NAMES += ["<script>", "{{7*7}}", "${x}", "$5 and $6", "O'Hare", "7"]
PERSIAN = str.maketrans("0123456789,.", "۰۱۲۳۴۵۶۷۸۹٬٫")
STYLES = [
    lambda value: f"{value:.2f}",
    lambda value: f"{value:.2f}".replace(".", ","),
    lambda value: f"${value:,.2f}",
    lambda value: f"{value:,.2f} €".translate(str.maketrans(",.", ".,")),
    lambda value: f"{value:,.2f}".translate(str.maketrans(",.", "\u202f,")),
    lambda value: f"{value:,.2f}".translate(PERSIAN),
]


def column_of(*cells, separator=";"):
    rows = [("from", "to", "qty"), *((f"A{row}", "B", f'"{cell}"') for row, cell in enumerate(cells))]
    return "".join(separator.join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["1.234.567", "2.000"], [1234567, 2000]),
        (["1 234,567", "12"], [1234.567, 12]),
        (["1'234.5", "'7"], [1234.5, 7]),
        (["12,34,567", "1e3"], [1234567, 1000]),
        (["€ 12,50", "3 €", "€ -"], [12.5, 3]),
        (["USD 4", "+5"], [4, 5]),
        (["Fr. 12.-", "13,–"], [12, 13]),
        (["1 ton", "3 tons"], [1, 3]),
        (["۱۲/۵", "۱،۲۰۰،۰۰۰"], [12.5, 1200000]),
        (["۱۲٫۳۴۵", "٤٢", "１２"], [12.345, 42, 12]),
    ],
)
def test_numbers_as_people_write_them(flows_of, cells, values):
    assert list(flows_of(column_of(*cells)).values()) == values


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        (column_of("1.234", "5"), 1.234, 1234),
        (column_of("1,234", "5"), 1234, 1.234),
        (column_of("1.200", "850", separator=","), 1.2, 1200),
        (column_of("1,234", "5000", separator=","), 1234, 1.234),
    ],
)
def test_a_number_with_two_readings_is_a_question(flows_of, text, point, comma):
    with pytest.raises(Question, match=r"row 2.*--decimal comma"):
        flows_of(text)
    assert flows_of(text, decimal="point")["A0", "B"] == point
    assert flows_of(text, decimal="comma")["A0", "B"] == comma


def test_a_comma_separated_file_has_decimal_points(flows_of):
    assert flows_of(column_of("1.234", separator=",")) == {("A0", "B"): 1.234}
    assert flows_of(column_of("1,234", "56", separator=","))["A0", "B"] == 1234


@pytest.mark.parametrize(
    ("cells", "cause"), [(["1,5", "2,5", "3.5"], "row 4.*decimal comma"), (["$1", "€2"], "mix the units")]
)
def test_mixed_conventions_are_refused(flows_of, cells, cause):
    with pytest.raises(InputError, match=cause):
        flows_of(column_of(*cells))


@pytest.mark.parametrize(
    ("encoding", "first", "second"),
    [
        ("utf-16-le", "Zürich", "Genève"),
        ("utf-16-be", "تهران", "آمل"),
        ("cp1252", "Zürich", "Málaga"),
        ("cp1252", "Lager Süd", "Dépôt"),
        ("cp1250", "Łódź", "Plzeň"),
        ("cp1254", "İzmir", "Muğla"),
        ("cp1251", "Москва", "Казань"),
        ("cp1256", "تهران", "مشهد"),
        ("gb18030", "北京", "上海"),
        ("cp932", "東京", "大阪"),
    ],
)
def test_encodings_without_a_mark(flows_of, encoding, first, second):
    assert flows_of(f"from,to,qty\n{first},{second},3\n".encode(encoding)) == {(first, second): 3}
    assert encoding.startswith("utf") or encoding in flows_of.notices


def test_the_encoding_can_be_stated(flows_of):
    assert flows_of("from,to,qty\nЖук,Щи,3\n".encode("koi8-r"), encoding="koi8-r") == {("Жук", "Щи"): 3}


def test_declared_separators_and_guarded_names(flows_of):
    assert flows_of('sep=;\nfrom;to;qty\n\'=1+1;="01";2,5\n') == {("=1+1", "01"): 2.5}


@pytest.mark.parametrize("note", ['"say ""hi"""', '"two\nlines"', '5" pipe', ' "spaced"', '"a"b'])
@pytest.mark.parametrize("batch", [10, 10**6])
def test_neat_and_untidy_quotes_read_alike(flows_of, monkeypatch, note, batch):
    monkeypatch.setattr(delimited, "_BATCH_CHARACTERS", batch)
    text = f'"from","to","qty",note\n"A, 1","NA",5,{note}\n\n"B ""2""",01,"7",\n'
    assert flows_of(text) == flows_of("Title\n" + text) == {("A, 1", "NA"): 5, ('B "2"', "01"): 7}


def test_unicode_forms_of_a_name_are_one_site(flows_of):
    decomposed = unicodedata.normalize("NFD", "ZÜRICH")
    text = f"from,to,qty\nZürich,İzmir,1\n{decomposed},IZMIR,2\nكرج,İzmir,4\nکرج,izmir,8\n"
    assert flows_of(text) == {("Zürich", "İzmir"): 3, ("كرج", "İzmir"): 12}


def random_file(rng):
    sites = rng.sample(NAMES, rng.randint(2, 7))
    flows = {(a, b): rng.randint(1, 10 ** rng.randint(2, 9)) / 100 for a in sites for b in sites if rng.random() < 0.7}
    flows[sites[0], sites[1]] = 12.5
    style = rng.choice(STYLES)
    if rng.random() < 0.5:
        order = rng.sample(range(4), 4)
        header = rng.choice([("origin", "destination", "flow", "note"), ("From", "TO", "Qty", "Carrier")])
        rows = [[row[c] for c in order] for row in [header, *((a, b, style(v), "x") for (a, b), v in flows.items())]]
    else:
        across = rng.sample(sites, len(sites))
        rows = [[rng.choice(["", "site"]), *across]]
        rows += [[a, *(style(flows[a, b]) if (a, b) in flows else "" for b in across)] for a in sites]
    rows = [["Weekly report"], []] * (rng.random() < 0.3) + rows + [[], ["Source: planning"]] * (rng.random() < 0.3)
    text = StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ending = rng.choice(["\n", "\r\n", "\r"])
    csv.writer(text, delimiter=rng.choice(",;\t|"), lineterminator=ending, quoting=quoting).writerows(rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-32"])), flows


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
def test_random_tables_in_random_dialects_read_back(flows_of, seed):
    data, flows = random_file(random.Random(seed))
    assert flows_of(data) == flows


@pytest.mark.parametrize("seed", range(100))
def test_a_damaged_text_is_read_or_refused_with_its_name(flows_of, seed):
    rng = random.Random(seed)
    data = bytearray(random_file(rng)[0])
    for _ in range(rng.randint(0, 4)):
        data[rng.randrange(len(data))] = rng.choice(b',;"\n\t -09az\xff')
    try:
        flows = flows_of(bytes(data[: rng.randint(1, len(data))]))
    except InputError as error:
        assert all(fault.startswith("flows.csv") for fault in error.faults)
    else:
        assert min(flows.values()) > 0
