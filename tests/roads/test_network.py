"""The shipped network. The ranges of km are model-labelled, from general knowledge of these routes."""

import numpy as np
import pandas as pd
import pytest

from fuzzyhub import InputError, Sites, road_distances
from fuzzyhub.roads.globe import points_of, straight_km
from fuzzyhub.roads.network import NETWORK_FILE
from fuzzyhub.roads.paths import Paths
from tests.roads.places import PLACES, sites_at

NAMES = list(PLACES)


@pytest.fixture(scope="module")
def paths():
    return Paths(np.array(list(PLACES.values())))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "end", "least", "most", "crossings"),
    [
        ("London", "Dublin", 500, 620, 1), ("Glasgow", "Belfast", 180, 240, 1), ("Paris", "London", 430, 500, 1),
        ("Lille", "Dublin", 780, 900, 2), ("Belfast", "Cork", 390, 460, 0), ("Reggio", "Messina", 15, 40, 1),
        ("Bari", "Catania", 500, 620, 1), ("Rome", "Sassari", 380, 450, 1), ("Barcelona", "Rome", 1300, 1450, 0),
        ("Bari", "Tirana", 240, 290, 1), ("Venice", "Zadar", 460, 560, 0), ("Milan", "Venice", 250, 300, 0),
        ("Copenhagen", "Malmö", 35, 50, 0), ("Copenhagen", "Odense", 150, 185, 0), ("Stockholm", "Turku", 280, 400, 1),
        ("Tallinn", "Helsinki", 80, 95, 1), ("Gdańsk", "Vilnius", 560, 640, 0), ("Dubai", "Bandar Abbas", 230, 290, 1),
        ("Doha", "Manama", 400, 480, 0), ("Aomori", "Hakodate", 110, 135, 1), ("Osaka", "Fukuoka", 560, 640, 0),
        ("Osaka", "Kōchi", 260, 330, 0), ("Milwaukee", "Grand Rapids", 400, 470, 0),
        ("Auckland", "Christchurch", 980, 1130, 1),
        # Around closed borders.
        ("Yerevan", "Kars", 300, 450, 0), ("Oujda", "Tlemcen", 700, 1300, 2), ("Seoul", "Pyongyang", 1000, 1500, 2),
        ("Lahore", "Amritsar", 2000, 6000, 0),
    ],
)  # fmt: skip
def test_a_truck_could_take_the_route(paths, start, end, least, most, crossings):
    here, there = NAMES.index(start), NAMES.index(end)
    km, counts = paths.measure(here)
    assert least < km[there] < most
    assert counts[there] == crossings
    (route,) = paths.routes(here, np.array([there]))
    assert route.is_crossing.sum() == crossings
    assert route.degrees[[0, -1]] == pytest.approx(np.array([PLACES[start], PLACES[end]]))
    points = points_of(route.degrees)
    assert 0.7 * km[there] < straight_km(points[:-1], points[1:]).sum() <= km[there] + 0.5


@pytest.mark.parametrize(
    "pair", [("Panama", "Medellín"), ("Miami", "Havana"), ("Reykjavík", "London"), ("Capri", "Rome"), ("Miami", "Rome")]
)
def test_no_road_crosses_the_sea_or_the_darien_gap(paths, pair):
    assert paths.measure(NAMES.index(pair[0]))[0][NAMES.index(pair[1])] == np.inf


def test_with_no_path_only_a_place_far_inland_needs_no_crossing():
    perth, desert, at_sea, island = (115.86, -31.95), (125.0, -22.5), (112.0, -32.0), (166.45, -22.27)
    km, crossings = Paths(np.array([perth, desert, at_sea, island])).measure(0)
    assert np.isinf(km[1:]).all() and crossings.tolist() == [0, 0, 1, 1]


def test_a_distance_does_not_depend_on_the_direction_or_on_the_other_sites(paths):
    """Nearby sites are searched on a part of the network, which must still hold a long detour."""
    for pair in (("Lahore", "Amritsar"), ("Oujda", "Tlemcen"), ("Gdańsk", "Vilnius")):
        alone = Paths(np.array([PLACES[name] for name in pair]))
        assert alone.measure(1)[0][0] == paths.measure(NAMES.index(pair[0]))[0][NAMES.index(pair[1])]


def test_sites_with_no_road_are_named_and_fall_back():
    sites = sites_at("Paris", "Lille", "London", "Biscay", "Reykjavík", "Akureyri")
    table = road_distances(sites)
    at_sea, apart = table.notices
    assert "Biscay" in at_sea and "from Paris to Reykjavík, Akureyri." in apart
    assert all("1.25" in notice and notice.weight == "warning" for notice in table.notices)
    assert table.km[0, 3:] == pytest.approx(1.25 * sites.distances()[0, 3:])
    assert 350 < table.km[4, 5] < 450, "an island keeps its own roads"
    assert not table.km.diagonal().any()


def test_a_long_detour_is_not_silent():
    (notice,) = road_distances(sites_at("Oujda", "Tlemcen")).notices
    assert "Oujda" in notice and "Tlemcen" in notice and "detour" in notice


def test_neighbours_do_not_go_by_way_of_a_far_junction():
    sites = Sites(("a", "b", "twin"), coordinates=[(-100.3, 38.3), (-100.3, 38.31), (-100.3, 38.3)], geographic=True)
    assert road_distances(sites).km[0] == pytest.approx(1.4 * sites.distances()[0], abs=0.01)


def test_the_poles_and_the_antimeridian_are_no_crash():
    sites = Sites(tuple("abcd"), coordinates=[(0, 90), (0, -90), (180, -16.8), (-180, 65)], geographic=True)
    assert np.isfinite(road_distances(sites).km).all()


def test_plane_coordinates_are_an_error():
    with pytest.raises(InputError, match=r"latitude and longitude.*x and y"):
        road_distances(Sites(("a", "b"), coordinates=[(0, 0), (1, 1)]))


def test_a_table_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match="at most 5,000 sites"):
        road_distances(Sites(tuple(range(5001)), coordinates=np.zeros((5001, 2)), geographic=True))


def test_the_network_is_small_and_has_its_licence():
    assert NETWORK_FILE.stat().st_size < 6e6
    assert "OpenStreetMap" in NETWORK_FILE.with_suffix(".txt").read_text(encoding="utf-8")


def test_the_errors_on_a_real_table_do_not_grow(shared_data):
    places = pd.read_csv(shared_data / "tr81" / "sites.csv")
    true = pd.read_csv(shared_data / "tr81" / "costs.csv", index_col=0).to_numpy()
    km = road_distances(Sites(tuple(places.id), coordinates=places[["lon", "lat"]], geographic=True)).km
    errors = np.abs(km[true > 100] / true[true > 100] - 1)
    assert np.median(errors) <= 0.04
    assert np.percentile(errors, 90) <= 0.121
