from dataclasses import replace
from html import escape
from io import BytesIO
from itertools import combinations

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from fuzzyhub import Baseline, Dataset, Settings, Sites, Units, solve_network
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.lanes import POOL, Lanes
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.networks.ties import cheapest_network
from fuzzyhub.figures.network_map import network_map
from fuzzyhub.figures.palette import LIGHT, channels
from fuzzyhub.figures.picture import network_picture
from fuzzyhub.figures.scene import build_scene, today_scene
from fuzzyhub.io.samples import load_sample
from tests.figures.cases import DOLLARS, HOSTILE, given, hostile_study, six_sites

BOXES = "nodes => nodes.map(node => node.getBoundingClientRect().toJSON())"


@pytest.fixture(scope="module")
def iran():
    study = load_sample("iran-dairy")
    return solve_network(study.dataset, replace(study.scenario().settings, spread=None))


def scattered(points, hubs):
    sites = Sites(tuple(map(str, range(len(points)))), coordinates=points, geographic=True)
    dataset = Dataset(sites, np.ones((len(points),) * 2), sites.distances())
    return with_first_sites_as_hubs(dataset, Settings(hubs=hubs))


def with_first_sites_as_hubs(dataset, settings):
    case = build_problem(dataset, settings).case(None)
    return given(dataset, settings, [cheapest_network(case, np.arange(settings.hubs))])


def warehouses(customers, **changes):
    """West and East are hubs. Each customer takes 1, and three in four lie in the west."""
    places = {"West": (0, 0), "East": (100, 0), "Spare": (50, 40), "Mill": (50, -30)}
    offsets = np.random.default_rng(0).uniform(8, 20, (customers, 2))
    points = [*places.values(), *(offsets + np.outer(np.arange(customers) % 4 == 0, (70, 0)))]
    sites = Sites((*places, *(f"c{i}" for i in range(customers))), (), points, candidates=np.arange(len(points)) < 3)
    lanes = Lanes(np.full(customers, POOL), 4 + np.arange(customers), np.ones(customers))
    dataset = Dataset(sites, lanes, Costs(rate=1.0), plants=["Mill"])
    return with_first_sites_as_hubs(dataset, Settings(hubs=2, only_candidates=True, beta=1, delta=2, **changes))


def test_the_page_is_the_same_every_time_and_names_a_tile_server_only_on_request(iran):
    plain, again = (network_map(iran, iran.crisp, DOLLARS) for _ in range(2))
    tiled, tiled_again = (network_map(iran, iran.crisp, DOLLARS, street_tiles=True) for _ in range(2))
    assert (plain, tiled) == (again, tiled_again)
    assert ("openstreetmap" in plain, "openstreetmap" in tiled) == (False, True)


def test_the_map_draws_offline_and_its_layers_switch_off(page, iran):
    page.set_content(network_map(iran, iran.crisp, DOLLARS))
    expect(page.locator(".hub-label")).to_have_count(10)
    assert sorted(page.locator(".hub-label").all_text_contents()) == sorted(iran.crisp.hubs)
    assert [page.locator(name).count() for name in (".hub-marker", ".site-marker", ".leg.collection")] == [10, 33, 33]
    assert page.locator(".land").count() > 10
    page.get_by_label("Collection").uncheck()
    expect(page.locator(".leg.collection")).to_have_count(0)


@pytest.mark.parametrize(("width", "height"), [(420, 380), (1200, 420)])
def test_a_map_first_drawn_hidden_fills_its_frame_and_no_labels_collide(page, iran, width, height):
    source = escape(network_map(iran, iran.crisp, DOLLARS))
    page.set_content(f'<div hidden><iframe width="{width}" height="{height}" srcdoc="{source}"></iframe></div>')
    page.evaluate("document.querySelector('div').hidden = false")
    frame = page.frame_locator("iframe")
    expect(frame.locator(".hub-label")).to_have_count(10)
    markers = frame.locator(".hub-marker, .site-marker").evaluate_all(BOXES)
    assert all(0 < box["left"] < box["right"] < width and 0 < box["top"] < box["bottom"] < height for box in markers)
    assert np.ptp([box["top"] for box in markers]) > 0.6 * height
    for a, b in combinations(frame.locator(".hub-label").evaluate_all(BOXES), 2):
        assert a["right"] <= b["left"] or b["right"] <= a["left"] or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]


def test_changes_against_today_are_marked(page):
    solution = six_sites()
    page.set_content(network_map(solution, solution.crisp, DOLLARS, Baseline(("B", "E"))))
    expect(page.locator(".closed-label")).to_have_text("E")
    assert page.locator(".hub-marker.opened").count() == 1
    page.locator(".site-marker.reassigned").hover()
    expect(page.locator(".leaflet-tooltip")).to_have_text("F\nIts hub: D\nToday: E")


def test_plants_customers_candidates_and_loads_are_told_apart(page):
    solution = warehouses(4, capacity=4)
    page.set_content(network_map(solution, solution.crisp, DOLLARS))
    expect(page.locator(".plant-label")).to_have_text("Mill")
    kinds = (".hub-marker", ".plant-marker", ".candidate-marker", ".site-marker", ".gauge")
    assert [page.locator(kind).count() for kind in kinds] == [2, 1, 1, 4, 2]
    notes = page.locator(".hub-label").evaluate_all("labels => labels.map(one => [one.textContent, one.dataset.note])")
    assert notes == [["West", "75%"], ["East", "25%"]]
    page.locator(".site-marker").first.hover()
    expect(page.locator(".leaflet-tooltip")).to_have_text("c0\nServed from: East")


def test_long_names_of_hubs_keep_the_word_that_tells_them_apart(page):
    solution = six_sites()
    dataset, settings = solution.problem.dataset, solution.problem.settings
    names = tuple(f"Regional Distribution Centre {site}" for site in dataset.sites.ids)
    solution = solve_network(replace(dataset, sites=replace(dataset.sites, names=names)), settings)
    page.set_content(network_map(solution, solution.crisp, DOLLARS))
    expect(page.locator(".hub-label")).to_have_count(2)
    assert sorted(page.locator(".hub-label").all_text_contents()) == ["… B", "… D"]


def test_shares_shade_the_sites_in_place_of_the_legs(page):
    solution = warehouses(4)
    page.set_content(network_map(solution, solution.crisp, DOLLARS, shares={"West": 1, "Spare": 0.25, "c1": 0}))
    expect(page.locator(".share-label")).to_have_attribute("data-note", "25%")
    expect(page.locator(".hub-label", has_text="East")).to_have_attribute("data-note", "0%")
    assert (page.locator(".share-marker").count(), page.locator(".leg").count()) == (3, 0)


def test_ten_thousand_customers_are_dots_in_the_colours_of_their_hubs(page):
    solution = warehouses(10_000)
    source, scene = network_map(solution, solution.crisp, DOLLARS), build_scene(solution, solution.crisp)
    page.set_content(source)
    expect(page.locator(".hub-label")).to_have_count(2)
    assert len(source) < 1_000_000
    assert page.locator("path").count() < 200
    pixels = {colour: count for count, colour in Image.open(BytesIO(page.screenshot())).convert("RGB").getcolors(2**24)}
    assert all(pixels[channels(scene.areas[hub])] > 2000 for hub in (0, 1))
    assert scene.areas[0] != scene.areas[1]


def test_todays_network_has_a_scene_of_its_own_with_its_overloads():
    solution = warehouses(4, capacity=3)
    assert today_scene(solution, Baseline()) is None
    assert today_scene(solution, Baseline(("Spare",))).uses == {2: pytest.approx(4 / 3)}


def test_names_and_units_show_as_typed(page):
    study = hostile_study()
    solution = study.scenario().solution
    page.set_content(network_map(solution, solution.crisp, study.units))
    expect(page.locator(".hub-label")).to_have_count(len(HOSTILE))
    assert sorted(page.locator(".hub-label").all_text_contents()) == sorted(HOSTILE)
    page.locator(".hub-marker").first.hover()
    expect(page.locator(".leaflet-tooltip").last).to_contain_text("${x} per {{7*7}}")


def test_without_coordinates_cheap_pairs_lie_close_and_equal_costs_make_a_ring():
    solution = six_sites()
    bare = replace(solution.problem.dataset, sites=Sites(tuple("ABCDEF")))

    def distances(dataset):
        solved = solve_network(dataset, Settings(hubs=2))
        points = build_scene(solved, solved.crisp).points
        return np.linalg.norm(points[:, None] - points, axis=2)

    apart = distances(bare)
    assert apart[:3, :3].max() < apart[:3, 3:].min()
    assert np.sort(distances(replace(bare, costs=1 - np.eye(6))), axis=1)[:, 1].min() > 400


def test_sites_on_both_sides_of_the_antimeridian_lie_together_on_land():
    solution = scattered(np.array([[178.4, -18.1], [-175.2, -21.1], [174.8, -36.8]]), hubs=1)
    scene = build_scene(solution, solution.crisp)
    assert np.ptp(scene.points[:, 0]) < 1200
    coast = np.vstack(scene.outlines.land)
    assert all(np.linalg.norm(coast - point, axis=1).min() < 50 for point in scene.points)


def test_a_thousand_sites_keep_every_main_leg_in_a_light_page():
    solution = scattered(np.random.default_rng(0).random((1000, 2)) * (25, 12) + (0, 43), hubs=30)
    delivery = build_scene(solution, solution.crisp).layers[1]
    assert len(set(delivery.ends)) == 970
    assert f"of {delivery.count:,}" in delivery.title
    assert len(network_map(solution, solution.crisp, Units())) < 600_000


def test_the_picture_shows_land_sea_and_hubs_and_has_a_place_for_each_name(iran):
    png, labels = network_picture(build_scene(iran, iran.crisp), 550, 380)
    pixels = {colour: count for count, colour in Image.open(BytesIO(png)).getcolors(2**24)}
    assert all(pixels[channels(colour)] > 5000 for colour in (LIGHT.land, LIGHT.sea, LIGHT.blue))
    assert sorted(label.text for label in labels) == sorted(iran.crisp.hubs)
