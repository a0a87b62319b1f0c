"""What is typed stays as typed, and whatever else changes is said."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from fuzzyhub import Preferences, Study, Units, load_sample
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.workspace.first_guess import first_scenario
from scripts.dashboard_driver import field
from tests.ui.support import enter, six_sites, widget, words

KIND = "**What kind of network is it?**"


def toasts(app):
    return " ".join(toast.value for toast in app.toast).replace("\\", "")


@pytest.fixture
def carrier(work_on, open_app):
    """As a fresh upload, which waits for its rates."""
    sample = load_sample("carrier")
    workspace = work_on(Study(sample.dataset, (first_scenario(sample.dataset),), sample.units))
    return workspace, open_app(workspace, "settings")


@pytest.mark.slow
def test_a_trucks_figures_stay_as_typed_in_any_currency(carrier):
    workspace, app = carrier
    enter(app, {"Collection: € per km": 15_000.0, "Between hubs: % full": 100.0, "Collection: % full": 60.0})
    rates = workspace.scenario.preferences.rates
    assert (rates.collection.fill, rates.transfer.fill, rates.delivery.fill) == (0.6, 1, 0.6)
    assert workspace.scenario.settings.chi == pytest.approx(15_000 / 19.8)
    enter(app, {"Collection: € per km": None})
    assert "needs a cost" in words(app)
    assert widget(app, "Collection: € per km").value == 15_000
    enter(app, {"Delivery: % full": 0.6})
    assert "For 60%, type that" in words(app) and "needs a cost" not in words(app)
    assert workspace.scenario.preferences.rates == rates


def test_a_field_in_percent_speaks_in_percent(carrier):
    _, app = carrier
    enter(app, {"Reserve (%)": 150.0})
    assert "is 150%" in words(app) and "written" not in words(app)
    enter(app, {"Reserve (%)": 0.15})
    assert "For 15%, type that" in toasts(app)


def test_own_weights_and_levels_are_kept_where_they_can_be_and_a_word_says_what_changed(work_on, open_app):
    workspace = work_on(six_sites(weights="center", alphas=(0.25, 0.45)))
    app = open_app(workspace, "settings")
    enter(app, {KIND: "single", "Capacity (pallets per week)": 400.0})
    settings = workspace.scenario.settings
    assert (settings.weights, settings.alphas) == ("center", (0.25, 0.45, 0.6, 0.7, 0.8, 0.9, 1))
    assert "up to 1 were added" in toasts(app)
    enter(app, {KIND: "multiple"})
    assert workspace.scenario.settings.weights == "median"
    assert "no rank weights" in toasts(app)


def test_a_refused_value_waits_for_one_that_makes_it_valid_and_holds_back_no_other(work_on, open_app):
    workspace = work_on(six_sites())
    app = open_app(workspace, "settings")
    enter(app, {"Must be hubs": ["A", "B", "C"], "Number of hubs (p)": 3})
    assert (workspace.scenario.settings.open, list(app.error)) == (("A", "B", "C"), [])
    enter(app, {"Number of hubs (p)": 2, "Spread: % below": 120.0})
    assert len(app.error) == 1 and "120% below" in words(app) and "3 sites" not in words(app)
    enter(app, {"Handling cost ($ per pallet)": 2.0})
    assert (workspace.scenario.settings.handling, list(app.error)) == (2, [])
    assert "refused is back" in toasts(app)


def test_a_raised_goal_takes_the_lenient_one_along(work_on, open_app):
    study = six_sites(inner_spread=0.05)
    goals = Preferences(goal=(2200, 2400), lenient_goal=(2200, 2500))
    workspace = work_on(study.with_scenario(replace(study.scenario(), preferences=goals)))
    app = open_app(workspace, "decision")
    enter(app, {"Not met at all beyond": 2600.0})
    preferences = workspace.scenario.preferences
    assert preferences.goal == preferences.lenient_goal == app.slider[0].value == (2200, 2600)


@pytest.mark.slow
def test_a_yearly_column_beside_undated_flows_is_a_question(work_on, open_app):
    sample = load_sample("carrier")
    sites = replace(sample.dataset.sites, per={"opening_costs": "year", "capacities": "year"})
    dataset = sample.dataset.labelled(sites=sites)
    workspace = work_on(Study(dataset, (first_scenario(dataset),), Units(currency="€")))
    app = open_app(workspace, "settings")
    assert "the flows' period is not known" in words(app)
    enter(app, {"Which period are your flows for?": "month"})
    settings = replace(workspace.scenario.settings, roads=False)
    assert build_problem(dataset, settings).tariff.fixed_costs[sites.index("Paris")] == 60_000
    assert "not known" not in words(app)
    enter(open_app(workspace, "data"), {"Period of the flows": "working day", "Working days in a year": 250.0})
    assert workspace.scenario.settings.opening_cost_periods == 250
    assert widget(open_app(workspace, "settings"), "Fixed cost (€ per year)").value > 100_000


def test_quick_arrow_presses_all_count_though_a_slider_shows_the_same_goal(visit):
    page = visit(six_sites(), "decision")
    high = field(page, "Not met at all beyond")
    before, step = float(high.input_value()), float(high.get_attribute("step"))
    high.click()
    for _ in range(10):
        page.keyboard.press("ArrowUp", delay=60)
    expect(page.get_by_role("slider").nth(1)).to_have_attribute("aria-valuetext", f"{before + 10 * step:,.0f}")
