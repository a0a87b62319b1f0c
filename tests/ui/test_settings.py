"""The kind of network, rates, capacities and the table of sites, without a browser."""

import numpy as np
import pytest

from fuzzyhub import Study, load_sample
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.workspace.first_guess import first_scenario
from tests.ui.support import enter, press, six_sites, widget, words

KIND = "**What kind of network is it?**"
SITES = {"settings": "Sites and lanes"}


@pytest.fixture
def uploaded(work_on, open_app):
    """A sample's files as a fresh upload, which waits for its rates. So nothing is solved."""

    def open_settings(name, **state):
        sample = load_sample(name)
        workspace = work_on(Study(sample.dataset, (first_scenario(sample.dataset),), sample.units))
        return workspace, open_app(workspace, "settings", **state)

    return open_settings


def problem_of(workspace):
    return build_problem(workspace.study.dataset, workspace.scenario.settings)


def labels(app):
    return " | ".join(found.label for kind in ("number_input", "selectbox") for found in app.get(kind))


def test_a_carriers_trucks_give_the_factors_and_a_blank_follows_the_first_row(uploaded):
    workspace, app = uploaded("carrier")
    assert "Give your rates" in words(app)
    enter(app, {"Collection: % full": 60.0, "Collection: € per km": 1.4, "Between hubs: % full": 85.0})
    settings = workspace.scenario.settings
    assert (settings.chi, settings.beta, settings.delta) == pytest.approx((1.4 / 19.8, 1.4 / 28.05, 1.4 / 19.8))
    enter(app, {"Collection: € per km": 2.8, "Delivery: Pallets per truck": 11.0})
    settings = workspace.scenario.settings
    assert (settings.beta, settings.delta) == pytest.approx((2.8 / 28.05, 2.8 / 6.6))
    press(app, "Undo", workspace)
    assert workspace.scenario.settings.delta == pytest.approx(2.8 / 19.8)
    assert widget(app, "Delivery: Pallets per truck").value is None
    enter(app, {"Collection: % full": 120.0})
    assert "cannot run 120% full" in words(app)
    assert not workspace.activity().jobs


def test_a_carriers_hubs_are_given_per_year_and_within_a_distance_both_ways(uploaded):
    workspace, app = uploaded("carrier")
    entries = {"Fixed cost (€ per year)": 600_000.0, "Capacity (pallets per year)": 120_000.0, "Reserve (%)": 15.0}
    enter(app, entries | {"Handling cost (€ per pallet)": 1.2, "Farthest from a hub (km)": 600.0})
    problem = problem_of(workspace)
    berlin, paris = map(problem.dataset.sites.index, ("Berlin", "Paris"))
    assert problem.tariff.fixed_costs[[berlin, paris]].tolist() == [50_000, 60_000]
    assert problem.capacities.usable[[berlin, paris]] == pytest.approx([8500, 6800])
    assert (problem.settings.max_leg_distance, problem.settings.max_delivery_distance) == (600, 600)
    assert (problem.tariff.handling[berlin], problem.geography.road_factor) == (1.2, 1.25)


@pytest.mark.slow
def test_a_manufacturer_sees_only_its_own_settings(uploaded):
    workspace, app = uploaded("manufacturer")
    assert widget(app, KIND).options == ["Plants, warehouses, customers", "Free routing"]
    assert "λ" not in labels(app) and "Fixed cost (" not in labels(app)
    enter(app, {"From a plant: $ per pallet-km": 0.06, "To a customer: $ per pallet-km": 0.2, "Number of hubs (p)": 5})
    settings = workspace.scenario.settings
    assert (settings.hubs, settings.chi, settings.beta, settings.delta) == (5, 0.06, 0.06, 0.2)
    enter(app, {"Number of hubs (p)": None, "Lanes may bypass the hubs": True})
    assert (workspace.scenario.settings.hubs, workspace.scenario.settings.direct) == ("auto", 0.2)


def test_another_kind_takes_the_limit_along_and_drops_weights_that_it_cannot_have(work_on, open_app):
    workspace = work_on(six_sites(weights="center", max_leg_distance=70, beta=0.25))
    enter(open_app(workspace, "settings"), {KIND: "destination"})
    settings = workspace.scenario.settings
    assert (settings.allocation, settings.weights, settings.beta) == ("destination", "median", 0.25)
    assert (settings.max_leg_distance, settings.max_delivery_distance) == (None, 70)


def test_equal_weights_are_not_charted(work_on, open_app):
    app = open_app(work_on(six_sites()), "settings")
    assert not app.get("plotly_chart")
    enter(app, {"Which collection costs count? (λ)": "center"})
    assert app.get("plotly_chart")


def test_the_first_capacity_turns_cover_mode_on_and_a_later_one_leaves_it(work_on, open_app):
    workspace = work_on(six_sites())
    app = open_app(workspace, "settings")
    enter(app, {"Capacity (pallets per week)": 200.0})
    assert workspace.scenario.settings.levels[-1] == 1
    enter(app, {"Also plan above the expected flow (cover mode)": False, "Capacity (pallets per week)": 300.0})
    assert not workspace.scenario.settings.cover


@pytest.mark.slow
def test_a_value_is_applied_to_the_sites_shown_and_can_be_undone(uploaded):
    workspace, app = uploaded("carrier", **SITES)
    enter(app, {"Search the sites": "cz, Budap"}, **SITES)
    press(app, "Apply to 3 sites", workspace, **SITES)
    assert set(workspace.scenario.settings.closed) == {"Prague", "Brno", "Budapest"}
    enter(app, {"Set": "Hub today"}, **SITES)
    press(app, "Apply to 3 sites", workspace, **SITES)
    assert len(workspace.scenario.today.hubs) == 6
    press(app, "Undo", workspace, **SITES)
    assert (len(workspace.scenario.today.hubs), len(workspace.scenario.settings.closed)) == (3, 3)


def test_a_customer_may_be_made_a_candidate(uploaded):
    workspace, app = uploaded("manufacturer", **SITES)
    app.radio("all_status").set_value("May")
    enter(app, {"Search the sites": "Chicago"}, **SITES)
    press(app, "Apply to 1 site", workspace, **SITES)
    rules, sites = problem_of(workspace).rules, workspace.study.dataset.sites
    assert len(rules.candidates) == 17
    shown = widget(app, "Fixed cost ($ per year)").value
    assert (
        problem_of(workspace).tariff.fixed_costs[sites.index("Chicago")] == shown == np.nanmedian(sites.opening_costs)
    )


@pytest.mark.slow
def test_a_candidate_is_added_by_its_place_name_and_removed_with_its_rules(uploaded):
    workspace, app = uploaded("carrier", **SITES)
    before = workspace.scenario.settings
    for where in ("Nowhere at all", "Kassel"):
        assert workspace.scenario.settings == before
        widget(app, "Place name, or latitude and longitude").set_value(where)
        press(app, "Add it", workspace, **SITES)
    ((name, point),) = workspace.scenario.settings.added_sites.items()
    assert name.startswith("Kassel") and point == pytest.approx((9.5, 51.3), abs=0.1)
    enter(app, {"Must be hubs": [name]}, **SITES)
    assert problem_of(workspace).rules.required[-1]
    press(app, "Remove", workspace, **SITES)
    assert workspace.scenario.settings == before


def test_a_corrected_lane_belongs_to_its_scenario(work_on, open_app):
    workspace = work_on(six_sites())
    workspace.copy("Base", "Corrected")
    app = open_app(workspace, "settings", **SITES)
    app.selectbox("lane_from").set_value("B")
    app.selectbox("lane_to").set_value("D")
    enter(app, {"Search the sites": ""}, **SITES)
    assert widget(app, "Flow (pallets per week)").value == 40
    enter(app, {"Flow (pallets per week)": 55.0}, **SITES)
    press(app, "Correct it", workspace, **SITES)
    assert "The flow from B to D is 55 pallets per week." in words(app)
    assert problem_of(workspace).dataset.flows[1, 3] == 55
    assert not workspace.study.scenario("Base").settings.lane_flows and workspace.study.dataset.flows[1, 3] == 40
