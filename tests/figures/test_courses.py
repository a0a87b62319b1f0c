import json

import numpy as np
import pytest

from fuzzyhub import Settings, Sites, Units, solve_network
from fuzzyhub.figures.courses import courses
from fuzzyhub.figures.network_map import drawing
from fuzzyhub.figures.outlines import mercator
from fuzzyhub.figures.picture import network_picture
from fuzzyhub.figures.scene import build_scene
from tests.roads.places import dataset_at


def scene_of(roads):
    settings = Settings(hubs=2, open=["Paris", "Manchester"], allocation="single", roads=roads)
    solution = solve_network(dataset_at("Paris", "Lille", "Manchester", "Dublin"), settings)
    return build_scene(solution, solution.crisp)


def test_a_line_between_hubs_follows_its_roads_and_marks_its_ferry():
    scene = scene_of(roads=True)
    layers = {legs.kind: legs for legs in scene.layers}
    (course,) = layers["transfer"].courses
    assert [part.is_crossing for part in course] == [False, True, False]
    assert np.array([course[0].points[0], course[-1].points[-1]]) == pytest.approx(scene.points[[0, 2]])
    assert {layers["delivery"].ends[leg]: count for leg, count in layers["delivery"].crossings.items()} == {3: 1}
    drawn = json.loads(json.dumps(drawing(scene, Units())))
    assert drawn["hasCrossings"] and "OpenStreetMap" in drawn["credit"]
    assert network_picture(scene, 300, 200)[0].startswith(b"\x89PNG")


def test_without_roads_the_lines_stay_straight():
    scene = scene_of(roads=False)
    assert not (scene.credit or scene.has_crossings or any(legs.courses for legs in scene.layers))


def test_a_course_does_not_jump_at_the_antimeridian():
    sites = Sites(("Suva", "Apia"), coordinates=[(178.4, -18.1), (-171.8, -13.8)], geographic=True)
    points = mercator(np.array([(178.4, -18.1), (188.2, -13.8)]))
    ((stretch,),) = courses(sites, points, np.array([0]), np.array([1]))
    assert stretch.points == pytest.approx(points)
