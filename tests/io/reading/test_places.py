import pytest

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import Question


def chain(*sites):
    return "from;to;qty\n" + "".join(f"{sites[0]};{site};1\n" for site in sites[1:])


@pytest.mark.parametrize(
    ("sites", "lon", "lat"),
    [
        (["Birmingham", "Leeds", "Glasgow", "Cardiff"], -1.9, 52.5),
        (["Birmingham", "Atlanta", "Memphis", "Nashville"], -86.8, 33.5),
        (["Paris", "London", "Rome", "Berlin", "Madrid"], 2.3, 48.9),
        (["Portland, ME", "Boston"], -70.3, 43.7),
        (["München", "Köln", "Hamburg"], 11.6, 48.1),
        (["آمل", "تهران", "تبریز"], 52.4, 36.5),
        (["Leeds DC", "Glasgow depot"], -1.5, 53.8),
        (["LAX", "JFK", "ORD"], -118.4, 33.9),
        (["POL", "FRA", "ITA"], 19.3, 51.8),
        (["SIN", "LHR", "DXB"], 104.0, 1.4),
        (["VAN", "ANKARA", "İZMİR"], 43.4, 38.5),
    ],
)
def test_flows_alone_are_placed_by_name(read, sites, lon, lat):
    dataset = read(chain(*sites))
    assert dataset.sites.geographic
    assert dataset.sites.coordinates[0] == pytest.approx([lon, lat], abs=0.1)


def test_a_shared_name_is_a_question_whose_answers_place_it(read):
    flows = chain("Springfield", "Chicago", "Denver")
    with pytest.raises(Question, match="--place 'Springfield=Springfield, IL, US'"):
        read(flows)
    assert read(flows, places={"Springfield": "Springfield, IL, US"}).sites.coordinates[0, 1] == pytest.approx(
        39.8, abs=0.1
    )
    assert read(flows, sites="name,state\nSpringfield,MA\nChicago,IL\nDenver,CO\n").sites.coordinates[0, 0] > -73


def test_a_small_namesake_abroad_is_a_question(read):
    with pytest.raises(Question, match='Where is "Vevey"'):
        read(chain("Tehran", "Tabriz", "Mashhad", "Shiraz", "Vevey"))


def test_a_code_that_matches_a_minor_airport_abroad_is_a_question(read):
    with pytest.raises(Question, match='Where is "MUN"'):
        read(chain("BER", "HAM", "FRA", "MUN"))


def test_a_match_outside_the_stated_country_is_a_question(read):
    with pytest.raises(Question, match='Where is "Lyon"'):
        read(chain("Lyon", "Paris"), sites="name,country\nLyon,Canada\nParis,France\n")


def test_a_match_outside_the_stated_state_is_a_question(read):
    sites = "name,region,state,country\nBoston,NE,MA,USA\nDenver,W,{},USA\n"
    assert read(chain("Boston", "Denver"), sites=sites.format("CO")).sites.geographic
    with pytest.raises(Question, match='Where is "Denver"'):
        read(chain("Boston", "Denver"), sites=sites.format("PA"))


def test_a_site_is_placed_at_its_city_rather_than_its_name(read):
    sites = read(chain("a", "b"), sites="code,name,city\na,Phoenix,Lyon\nb,Orange,Paris\n").sites
    assert sites.names == ("Phoenix", "Orange")
    assert sites.coordinates[0] == pytest.approx([4.8, 45.7], abs=0.1)


def test_states_beside_the_flows_settle_shared_names(read):
    flows = "from,from state,to,to state,kg\nPortland,ME,Columbus,GA,5\n"
    assert read(flows).sites.coordinates[:, 0] == pytest.approx([-70.3, -85], abs=0.1)


@pytest.mark.parametrize(
    ("flows", "sites"),
    [
        ("from,from lat,from lon,to,to lat,to lon,kg\na,45.75,4.85,b,48.85,2.35,5\n", None),
        ("Branch,Lat,Lon,Demand\na,45.75,4.85,0\nb,48.85,2.35,5\n", None),
        (chain("a", "b"), 'id,where\na,"45.75, 4.85"\nb,"48.85, 2.35"\n'),
        (chain("a", "b"), "id,geometry\na,POINT (4.85 45.75)\nb,POINT (2.35 48.85)\n"),
        (chain("a", "b"), "نام,طول جغرافیایی,عرض جغرافیایی\na,4.85,45.75\nb,2.35,48.85\n"),
        (chain("a", "b"), "id;lat;lon\na;45 45 0 N;4º51’0”E\nb;48°51';2:21\n"),
    ],
)
def test_forms_of_the_same_coordinates(read, flows, sites):
    assert read(flows, sites=sites, factory="a").sites.coordinates.ravel() == pytest.approx([4.85, 45.75, 2.35, 48.85])


@pytest.mark.parametrize("row", ["40.4 N;3.7 O", "3.7 E;40.4 N"])
def test_a_letter_that_does_not_suit_the_axis_is_refused(read, row):
    with pytest.raises(InputError, match=r"row 2.*is not a longitude"):
        read(chain("a", "b"), sites=f"id;lat;lon\na;{row}\nb;41;2\n")


def test_zero_coordinates_are_blank_and_a_lost_sign_is_pointed_out(read):
    dataset = read(chain("Lyon", "Boston"), sites="id,lat,lon\nLyon,0,0\nBoston,42.36,71.06\n")
    assert dataset.sites.coordinates[0] == pytest.approx([4.8, 45.7], abs=0.1)
    assert any('wrong sign for "Boston"' in notice for notice in dataset.notices)


def test_coordinates_beside_the_flows_may_be_unknown_or_differ(read):
    rows = "a,45,4,Paris,NULL,NULL,5\na,45.1,4,Paris,NULL,NULL,5\n"
    dataset = read("from,from lat,from lon,to,to lat,to lon,kg\n" + rows)
    assert dataset.sites.coordinates.ravel() == pytest.approx([4, 45, 2.35, 48.85], abs=0.01)
    assert any("several coordinates" in notice for notice in dataset.notices)


def test_an_unknown_place_is_needed_only_for_costs(read):
    flows = chain("Lyon", "Paris", "Qxqx")
    with pytest.raises(Question, match='"Qxqx" is not in the gazetteer'):
        read(flows)
    assert read(flows, places={"Qxqx": "45.5, 3.25"}).sites.coordinates[2].tolist() == [3.25, 45.5]
    assert read(flows, "from,to,km\nLyon,Paris,1\nLyon,Qxqx,1\nParis,Qxqx,1\n").sites.coordinates is None
    with pytest.raises(InputError, match="off the globe"):
        read(flows, places={"Qxqx": "120, 3"})


@pytest.mark.parametrize(
    "rows",
    [
        ["Tehran,51.4,35.7", "Tabriz,46.3,38.1", "Shiraz,52.5,29.6"],
        ["a,-118.2,34.1", "b,-74.0,40.7", "c,-87.6,41.9"],
        ["a,2.35,48.85", "b,4.85,45.75", "c,-1.55,53.8"],
    ],
    ids=["by name", "by range", "at sea"],
)
def test_swapped_coordinates_are_caught(read, rows):
    flows, sites = chain(*(row.split(",")[0] for row in rows)), "id,lat,lon\n" + "\n".join(rows) + "\n"
    with pytest.raises(Question, match="--coordinates swapped"):
        read(flows, sites=sites)
    expected = [float(number) for number in rows[0].split(",")[1:]]
    assert read(flows, sites=sites, coordinates="swapped").sites.coordinates[0].tolist() == expected


def test_spellings_of_degrees(read):
    sites = "id;Latitude;Longitude\na;35,125;51,250\nb;33°30′S;70.5° W\n"
    assert read(chain("a", "b"), sites=sites).sites.coordinates.tolist() == [[51.25, 35.125], [-70.5, -33.5]]
