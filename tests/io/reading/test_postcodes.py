import pytest

from fuzzyhub.io.reading import Question
from fuzzyhub.io.reading.places import postcodes


def chain(*sites, header="from;to;qty"):
    return header + "\n" + "".join(f"{sites[0]};{site};1\n" for site in sites[1:])


def noted(dataset, words):
    return any(words in notice for notice in dataset.notices)


ZIPS = "from zip;to zip;qty"


@pytest.mark.parametrize(
    ("flows", "options", "lon", "lat"),
    [
        (chain("LS1 4AP", "M1 1AE", "EC1A 1BB"), {}, -1.55, 53.8),
        (chain("ls14ap", "m11ae", header="from postcode;to postcode;qty"), {}, -1.55, 53.8),
        (chain("ls1 4ap", "m1 1ae"), {}, -1.55, 53.8),
        ("from;to;to name;qty\n1 Elm Rd, Boston, MA 02108;b;9 Oak St, Reno, NV 89501;1\n", {}, -71.06, 42.36),
        (chain("LS1", "M1"), {"country": "GB"}, -1.55, 53.8),
        (chain("80331 München", "20095 Hamburg"), {}, 11.57, 48.14),
        (chain("D-80331", "F-75001"), {}, 11.57, 48.14),
        (chain("1010 Wien", "8001 Zürich", "75001 Paris"), {}, 16.37, 48.21),
        (chain("60601-1234", "10001-0001"), {}, -87.62, 41.89),
        (chain("Boston, MA 02108", "Chicago, IL 60601"), {}, -71.06, 42.36),
        (chain("2108", "60601", header=ZIPS), {"country": "US"}, -71.06, 42.36),
        (chain("21081234", "606011234", header=ZIPS), {}, -71.06, 42.36),
        (chain("60601", "02108", "94105", "98101", "33101", "73301", "55401", "85001"), {}, -87.62, 41.89),
        (chain("1067", "80331", header="von PLZ;nach PLZ;Menge"), {"country": "Germany"}, 13.73, 51.06),
        (chain("M5V 3L9", "H2Y 1C6"), {}, -79.4, 43.64),
        (chain("1012 AB", "3011 AD"), {}, 4.9, 52.37),
        (chain("00-002", "31-008"), {}, 21.0, 52.23),
        (chain("111 20", "411 01", header=ZIPS), {"country": "SE"}, 18.06, 59.33),
    ],
)
def test_postcodes_place_the_sites(read, flows, options, lon, lat):
    dataset = read(flows, **options)
    assert dataset.sites.coordinates[0] == pytest.approx([lon, lat], abs=0.1)
    assert noted(dataset, "centres of their postcodes")


def test_a_code_that_fits_several_countries_is_a_question(read):
    flows = chain("10115", "75001", header=ZIPS)
    with pytest.raises(Question, match="--country US"):
        read(flows)
    assert read(flows, country="US").sites.coordinates[0, 0] == pytest.approx(-74, abs=0.1)


def test_a_column_of_the_sites_gives_the_country_or_the_state(read):
    sites = "id,zip,country,state\na,10115,DE,\nb,10115,,NY\nc,75001,France,\n"
    dataset = read(chain("a", "b", "c"), sites=sites)
    assert dataset.sites.coordinates[:, 0] == pytest.approx([13.4, -74, 2.35], abs=0.1)
    assert dataset.sites.columns["country"] == ("DE", "US", "France")


def test_three_digit_zips_stand_for_their_areas(read):
    points = read(chain("21", "606", header=ZIPS), country="US").sites.coordinates
    assert points[:, 0] == pytest.approx([-71.1, -87.7], abs=0.1)


def test_a_restored_zero_and_an_unlisted_code_are_pointed_out(read):
    dataset = read(chain("2108", "60600", header=ZIPS), country="US")
    assert noted(dataset, '"02108"')
    assert noted(dataset, 'nearest number: "60600"')
    with pytest.raises(Question, match='"ZZ9"'):
        read(chain("2108", "60601", "ZZ9", header=ZIPS), country="US")


@pytest.mark.parametrize("ids", [("1001", "1002", "1003"), ("10001", "10002", "10003", "10004", "10005", "10006")])
def test_plain_ids_are_not_taken_for_postcodes_unasked(read, ids):
    with pytest.raises(Question, match="If they are no postcodes"):
        read(chain(*ids))


def test_a_file_without_postcodes_never_loads_them(read, monkeypatch):
    monkeypatch.delattr(postcodes, "_load")
    assert read(chain("Lyon", "Paris")).sites.geographic
    assert read(chain("1001", "1002"), "from,to,km\n1001,1002,5\n").sites.coordinates is None
