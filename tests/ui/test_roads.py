"""Roads, ferries and straight lines on the Settings page, without a browser."""

from dataclasses import replace

import pytest

from fuzzyhub import Rates, Scenario, Settings, Study, Units
from fuzzyhub.core.model.problem import build_problem
from tests.roads.places import PLACES, dataset_at
from tests.ui.support import enter, press, words

ROADS, FARE = "Distances by road", "Ferry fare (€ per truck)"


@pytest.mark.slow
def test_an_old_study_takes_roads_a_fare_and_a_further_site_and_can_go_back(work_on, open_app):
    dataset = dataset_at("Paris", "London", "Reykjavík")
    scenario = Scenario(settings=Settings(hubs=2, allocation="single", road_factor=1.3))
    rates = Rates(*[(1.4, 33, 0.8)] * 3)
    workspace = work_on(Study(dataset, (scenario.with_rates(dataset, rates),), Units(currency="€")))
    app = open_app(workspace, "settings")

    def geography():
        return build_problem(workspace.study.dataset, workspace.scenario.settings).geography

    assert geography().source == "straight" and FARE not in [field.label for field in app.number_input]
    enter(app, {ROADS: True, FARE: 300.0})
    assert (geography().source, workspace.scenario.settings.crossing_cost) == ("roads", 300)
    assert "No road or ferry leads from Paris to Reykjavík" in words(app)
    enter(app, {ROADS: False})
    assert (geography().source, geography().road_factor, workspace.scenario.settings.crossing_cost) == (
        "straight",
        1.3,
        0,
    )
    press(app, "Undo", workspace)
    assert workspace.scenario.settings.crossing_cost == 300
    workspace.change("Base", settings=replace(workspace.scenario.settings, added_sites={"Dublin": PLACES["Dublin"]}))
    assert geography().crossings(1, 3) == 1
