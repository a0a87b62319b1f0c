"""A site's coordinates, postcode and town must agree, and goods go to the shipping address."""

import pytest

from fuzzyhub.io.reading import Question
from fuzzyhub.io.reading.places import gazetteer

FRANCE = "Store,City,Lat,Lon,Qty\nS1,Lyon,45.76,4.84,1\nS2,Lille,50.63,3.06,1\nS3,Paris,48.86,2.35,1\nS4,Brest,{},1\n"


def place_of(dataset, site):
    lon, lat = dataset.sites.coordinates[dataset.sites.index(site)]
    return pytest.approx((lat, lon), abs=0.4)


@pytest.mark.parametrize("written", ["48.39,4.49", "-4.49,48.39", "-48.39,-4.49"])
def test_a_slip_that_the_town_proves_is_corrected(read, written):
    dataset = read(FRANCE.format(written), no_origin=True)
    assert place_of(dataset, "S4") == (48.39, -4.49)
    kept = read(FRANCE.format(written), no_origin=True, coordinates="degrees", trust="given")
    assert place_of(kept, "S4") == tuple(map(float, written.split(",")))


@pytest.mark.parametrize(("far", "is_named"), [("-48.39,-4.49", True), ("35.68,139.69", False)])
def test_a_stray_point_is_named_only_if_a_slip_explains_it(read, far, is_named):
    flows = f"Store,Lat,Lon,Qty\nS1,45.76,4.84,1\nS2,50.63,3.06,1\nS3,48.86,2.35,1\nS4,43.3,5.4,1\nS5,{far},1\n"
    assert any('"S5"' in notice for notice in read(flows, no_origin=True).notices) == is_named


@pytest.mark.parametrize(
    ("flows", "by_address", "as_given"),
    [
        ("Store,State,ZIP,Qty\nS,RI,74103,1\nT,TX,76701,1\n", (41.8, -71.4), (36.15, -96)),
        ("Store,City,PLZ,Country,Qty\nS,Hamburg,80331,DE,1\nT,Kiel,24103,DE,1\n", (53.55, 9.99), (48.14, 11.57)),
        (
            "Store,City,State,Lat,Lon,Qty\nS,Tulsa,OK,46.1,-95.9,1\nT,Waco,TX,31.5,-97.1,1\n",
            (36.15, -96),
            (46.1, -95.9),
        ),
        (
            "Store,ZIP,Country,Lat,Lon,Qty\nS,74103,US,46.1,-95.9,1\nT,76701,US,31.5,-97.1,1\n",
            (36.15, -96),
            (46.1, -95.9),
        ),
    ],
)
def test_witnesses_that_disagree_are_a_question(read, flows, by_address, as_given):
    with pytest.raises(Question, match=r'"S" is in .* --trust address'):
        read(flows, no_origin=True)
    assert place_of(read(flows, no_origin=True, trust="address"), "S") == by_address
    assert place_of(read(flows, no_origin=True, trust="given"), "S") == as_given


@pytest.mark.parametrize(
    ("flows", "sites"),
    [
        ("Customer,Qty\nX,1\nY,1\n", "Customer,Bill-to City,Ship-to City\nX,Paris,Lyon\nY,Paris,Lille\n"),
        ("Customer,Qty\nX,1\nY,1\n", "Kunde,Rechnungsort,Lieferort\nX,Paris,Lyon\nY,Paris,Lille\n"),
        ("Customer,Customer City,Shipping City,Qty\nX,Paris,Lyon,1\nY,Paris,Lille,1\n", None),
    ],
)
def test_goods_go_to_the_shipping_address(read, flows, sites):
    assert place_of(read(flows, sites=sites, no_origin=True), "X") == (45.76, 4.84)


@pytest.mark.parametrize(
    "headers",
    [
        "Seller City,Buyer City,Qty",
        "Collecting Depot,Delivering Depot,Pallets",
        "Shipping City,Receiving City,Qty",
        "Plant,Shipping City,Qty",
    ],
)
def test_further_words_for_the_ends(flows_of, headers):
    assert flows_of(f"{headers}\nA,B,5\nB,A,7\n") == {("A", "B"): 5, ("B", "A"): 7}


def test_numbered_depots_are_the_same_at_both_ends(flows_of):
    assert flows_of("Collecting Depot,Delivering Depot,Pallets\n1,2,5\n2,1,7\n") == {("1", "2"): 5, ("2", "1"): 7}


@pytest.mark.parametrize("headers", ["緯度,経度", "위도,경도", "Широта,Долгота"])
def test_coordinates_in_other_scripts(read, headers):
    dataset = read("From,To,Qty\nA,B,1\n", sites=f"name,{headers}\nA,35.7,139.7\nB,34.7,135.5\n")
    assert place_of(dataset, "B") == (34.7, 135.5)


@pytest.mark.parametrize(
    ("code", "country", "place"),
    [
        ("97400", "FR", (-20.9, 55.45)),
        ("22100", "FI", (60.1, 19.94)),
        ("96910", "US", (13.47, 144.75)),
        ("04538-133", "BR", (-23.55, -46.63)),
        ("200120", "CN", (31.22, 121.46)),
        ("C1425DKE", "AR", (-34.6, -58.42)),
        ("AD500", "AD", (42.5, 1.52)),
    ],
)
def test_postcodes_that_the_list_holds_in_another_way(read, code, country, place):
    dataset = read(f"Store,Postcode,Country,Qty\nS,{code},{country},1\nT,75001,FR,1\n", no_origin=True)
    assert place_of(dataset, "S") == place


def test_provinces_on_the_180th_meridian_lie_there():
    provinces = [place for place in gazetteer.places_named("Northern") if place.country == "FJ"]
    assert [abs(place.lon) > 178 for place in provinces] == [True]


def test_coordinates_that_a_pivot_table_added_up_are_named(read):
    flows = "Store,Sum of Lat,Sum of Lon,Sum of Qty\nS,45.76,4.84,1\nT,50.63,3.06,1\n"
    assert any("Sum of Lat" in notice for notice in read(flows, no_origin=True).notices)


def test_a_town_with_two_postcodes_beside_a_list_of_depots(read):
    flows = "From town,From postcode,To town,To postcode,Qty\nBerlin,10115,Kiel,24103,1\nBerlin,13353,Kiel,24103,1\n"
    flows += "Kiel,24103,Bonn,53111,1\n"
    sites = read(flows, sites="Depot,Postcode,Current hub\nKiel,24103,yes\n", country="DE").sites
    assert dict(zip(sites.ids, sites.hubs_today, strict=True)) == {
        "Berlin, 10115": False,
        "Kiel": True,
        "Berlin, 13353": False,
        "Bonn": False,
    }
