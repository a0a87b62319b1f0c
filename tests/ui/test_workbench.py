"""Trials on the Network page, and what-ifs that are adopted."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from fuzzyhub import Preferences, decide, load_sample, solve_network
from fuzzyhub.core.networks.loads import hub_loads
from fuzzyhub.core.results.measures import plan_routing
from fuzzyhub.figures.numbers import money, percent
from fuzzyhub.io.samples import ready_sample
from fuzzyhub.report.network.trial_sentences import network_figures
from scripts import dashboard_driver as drive
from tests.ui.support import enter, finish_jobs, six_sites, solved, widget, words


def best(study, **changes):
    """The plan of the level on show, under other settings."""
    scenario = study.scenario()
    alpha = decide(scenario.solution, scenario.preferences).plan.alpha
    levels = solve_network(study.dataset, replace(scenario.settings, **changes)).levels
    return next(plan for plan in levels if plan.alpha == alpha)


def press(app, label, workspace, **state):
    widget(app, label).click()
    for _ in range(2):
        for key, value in state.items():
            app.session_state[key] = value
        assert not app.run().exception
        finish_jobs(workspace)


def bench(app):
    (only,) = app.session_state["tab"].workspace.activity().benches.values()
    return only


def act(app, site, label):
    app.selectbox(key="bench_site").set_value(site).run()
    assert not widget(app, label).click().run().exception


def test_clicks_on_the_map_make_a_trial_and_keep_the_zoom(visit):
    study = six_sites()
    page = visit(study, "network")
    labels, cards = drive.the_map(page).locator(".hub-label"), page.locator(".key-figures")
    expect(labels).to_have_count(2)
    drive.the_map(page).get_by_role("button", name="Zoom out").click()
    place = drive.pixel_of(page, "F")

    drive.open_hub(page, "F")
    expect(page.locator(".lead")).to_contain_text("Trial: with F as well")
    expect(cards).to_contain_text(money(best(study, hubs=3, open=tuple("BDF")).total_cost, study.units))
    expect(labels.filter(has_text="F")).to_have_attribute("data-note", "pinned")
    drive.change_hub(page, "D", "Close the hub")
    drive.change_hub(page, "B", "Move", to="A")
    expect(page.locator(".lead")).to_contain_text("A and F in place of B and D")
    expect(cards).to_contain_text(money(best(study, open=tuple("AF")).total_cost, study.units))
    drive.press(page, "Undo")
    expect(labels.filter(has_text="B")).to_have_count(1)
    expect(labels).to_have_count(2)
    assert drive.pixel_of(page, "F") == place
    assert page.store.load().scenario().settings == study.scenario().settings


def test_the_rest_is_optimised_around_a_pin_and_kept_as_a_scenario(work_on, open_app):
    study = six_sites()
    workspace = work_on(study)
    app = open_app(workspace, "network")
    app.selectbox(key="bench_site").set_value("B").run()
    widget(app, "Move it to").set_value("F").run()
    moved = bench(app).shown[1]
    press(app, "Optimise the rest", workspace)
    wanted = best(study, open=("F",), closed=("B",))
    assert wanted.hubs != moved.hubs == ("D", "F")
    assert bench(app).shown[1].total_cost == pytest.approx(wanted.total_cost)
    assert "The rest is optimal" in words(app)
    press(app, "Keep as a scenario", workspace)
    assert workspace.names == ["Base", "With F, without B"]
    kept = workspace.scenario
    assert (kept.decision.plan.hubs, kept.decision.plan.alpha) == (wanted.hubs, wanted.alpha)
    assert "Chosen by hand" in widget(app, "Plan to show").value
    assert workspace.study.scenario("Base").settings == study.scenario().settings
    assert "Trial" not in words(app)


def test_a_trial_that_is_not_optimised_is_kept_with_its_very_hubs(work_on, open_app):
    workspace = work_on(six_sites())
    app = open_app(workspace, "network")
    act(app, "A", "Open a hub here")
    press(app, "Keep as a scenario", workspace)
    assert workspace.scenario.decision.plan.hubs == ("A", "B", "D")


def test_broken_rules_are_named_and_the_last_hub_stays(work_on, open_app):
    total = six_sites().dataset.flows.sum()
    app = open_app(work_on(six_sites(open=("B", "D"), capacity=0.95 * total, capacity_basis="collected")), "network")
    act(app, "B", "Close the hub")
    assert "D takes" in words(app) and "against a capacity of" in words(app)
    assert "The settings ask for a hub at B." in words(app) and "and breaks a rule" in words(app)
    assert widget(app, "Keep as a scenario").disabled
    act(app, "D", "Close the hub")
    assert "at least one hub" in words(app)
    assert bench(app).hubs == ("D",)
    widget(app, "Start over").click().run()
    assert not app.error


def test_the_card_of_the_fullest_hub_names_the_highest_peak_of_any_hub():
    study = ready_sample("carrier")
    scenario = study.scenario()
    plan = decide(scenario.solution, scenario.preferences).plan
    loads = hub_loads(plan_routing(scenario.solution, plan), plan.alpha)
    cards = network_figures(scenario.solution, plan, scenario.preferences, study.units, scenario.today)
    assert f"{percent(max(loads.worst / loads.capacities))} at worst" in str(cards)


def test_the_service_distance_and_the_carbon_factor_need_no_solve(work_on, open_app):
    workspace, state = work_on(six_sites()), {"network": "Service and CO₂"}
    app, factor = open_app(workspace, "network", **state), "CO₂ factor (kg per pallet-km)"
    enter(app, {"Service distance": 1000.0, factor: 0.5}, **state)
    assert "100% of the volume is delivered within" in words(app) and "The plan emits" in words(app)
    enter(app, {"Or the weight (kg per pallet)": 500.0}, **state)
    assert widget(app, factor).value == workspace.scenario.preferences.co2 == 0.037
    assert not workspace.scenario.is_stale


def test_a_runner_up_is_adopted_beside_the_plan_which_keeps_its_what_ifs(work_on, open_app):
    workspace = work_on(six_sites())
    workspace.change("Base", preferences=Preferences())
    app = open_app(workspace, "whatif")
    press(app, "Find the alternatives", workspace)
    before = workspace.scenario
    second = next(variant.plan for variant in before.alternatives.variants if variant.kind == "runner_up")
    press(app, "Use this", workspace)
    assert workspace.scenario.decision.plan.total_cost == second.total_cost != before.decision.plan.total_cost
    assert "chosen by hand" in words(app)
    assert workspace.study.scenario("Base") is before


def test_a_loss_that_overloads_the_other_hub_is_still_costed(work_on, open_app):
    total = six_sites().dataset.flows.sum()
    study = six_sites(open=("B", "D"), capacity=0.95 * total, capacity_basis="collected")
    app = open_app(workspace := work_on(study), "whatif")
    press(app, "Find the alternatives", workspace)
    base = workspace.scenario.alternatives.base
    alone = max(best(six_sites(), hubs=1, open=(hub,)).total_cost for hub in base.hubs)
    assert money(alone - base.total_cost, study.units) in words(app)
    assert "The others do not cope" in words(app) and "against a capacity of" in words(app)


def test_a_forced_site_is_adopted(work_on, open_app):
    workspace, state = work_on(six_sites()), {"whatif": "Why not this site?"}
    app = open_app(workspace, "whatif", why_not_site="F", **state)
    press(app, "Find what it costs", workspace, **state)
    press(app, "Use this", workspace, **state)
    assert "F" in workspace.scenario.decision.plan.hubs


def test_a_customer_is_not_offered_as_a_hub_and_a_trial_there_says_what_the_bill_lacks(work_on, open_app):
    study = solved(load_sample("manufacturer"), flow_type="crisp")
    workspace, sites = work_on(study), study.dataset.sites
    offered = open_app(workspace, "whatif", whatif="Why not this site?").selectbox(key="why_not_site").options
    assert len(offered) + len(study.scenario().solution.crisp.hubs) == sites.candidates.sum()
    app, customer = open_app(workspace, "network"), study.dataset.lanes.receivers[0]
    bench(app).act("open", sites.ids[customer])
    assert f"The bill has no fixed cost for {sites.names[customer]}" in words(app.run())


@pytest.mark.parametrize("parameter", ["capacity", "reserve"])
def test_a_point_of_a_sweep_is_adopted(work_on, open_app, parameter):
    workspace, state = work_on(six_sites(capacity=10_000, reserve=0.1)), {"whatif": "Sweep a setting"}
    app = open_app(workspace, "whatif", sweep_of=parameter, **state)
    press(app, "Run the sweep", workspace, **state)
    assert widget(app, "In use").disabled
    case = workspace.scenario.sweeps[0].cases[0]
    press(app, "Use this", workspace, **state)
    assert getattr(workspace.scenario.settings, parameter) == case.value
    assert workspace.scenario.decision.plan.total_cost == case.plan.total_cost
    assert not workspace.scenario.is_stale and not app.warning
