"""What the Overview and the Decision page say about capacities, the history and the goal, without a browser."""

import re
from dataclasses import replace

import pytest

from fuzzyhub import decide
from fuzzyhub.core.results.overflow import safer_plan
from fuzzyhub.core.results.solution import evaluate
from fuzzyhub.figures.numbers import money
from fuzzyhub.io.samples import ready_sample
from fuzzyhub.solve.processes import jobs
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.work import Work
from fuzzyhub.workspace.workspace import Workspace
from tests.ui.support import enter, press, six_sites, widget, words


@pytest.fixture
def no_solves(monkeypatch):
    monkeypatch.delattr(jobs.Job, "start")


def lead(app):
    return next(found.proto.body for found in app.get("html") if 'class="lead"' in found.proto.body)


@pytest.mark.slow
def test_the_safer_network_is_kept_as_it_was_offered(work_on, open_app):
    workspace = work_on(ready_sample("carrier"))
    runs.catch_up(workspace, workspace.scenario.name)
    app, before = open_app(workspace, "overview"), workspace.scenario
    offered = safer_plan(before.solution, before.safer)
    press(app, "Use the safer one", workspace)
    kept = workspace.scenario
    assert kept.name != before.name and kept.settings.reserve > 0 and not kept.is_stale
    assert (kept.decision.plan.hubs, kept.decision.plan.total_cost) == (offered.hubs, offered.total_cost)
    assert offered.overload_risk < min(plan.overload_risk for plan in before.solution.levels)


def test_the_first_screen_needs_no_solve_and_answers_the_next_questions(store, open_app, no_solves):
    workspace = Workspace(Work(store))
    app = open_app(workspace, "overview")
    plan = workspace.scenario.decision.plan
    total = money(plan.total_cost, workspace.study.units)
    cards = next(found.proto.body for found in app.get("html") if 'class="key-figures"' in found.proto.body)
    assert total in lead(app) and re.search("<b>(.*?)</b>", cards)[1] == total
    said = words(app)
    for part in ("meets the goal (K)", "months with an overloaded hub", "of its capacity", "24 of 24 months"):
        assert part in said
    for part in ("per year against today", "paid back in", "straight lines times 1.25"):
        assert part in said
    assert not workspace.is_stored


def test_the_papers_case_is_one_click_away(store, open_app, monkeypatch):
    monkeypatch.setattr(jobs.Job, "start", lambda job, *_: setattr(job, "stage", "ended"))
    workspace = Workspace(Work(store))
    widget(open_app(workspace, "overview"), "Open the paper's case").click().run()
    assert workspace.scenario.settings.weights == "k-centrum:10"


@pytest.mark.slow
def test_a_goal_that_only_a_low_level_meets_moves_the_hubs_and_is_called_missed(work_on, open_app):
    workspace = work_on(ready_sample("carrier"))
    before, app = lead(open_app(workspace, "overview")), open_app(workspace, "decision")
    enter(app, {"Fully met up to": 1_150_000.0, "Not met at all beyond": 1_240_000.0})
    after = lead(open_app(workspace, "overview"))
    assert "is missed by" in lead(app) and "is missed by" in after
    assert "Vienna" in before and "Vienna" not in after


@pytest.mark.slow
def test_a_level_that_costs_less_at_no_more_risk_is_offered(work_on, open_app):
    study = ready_sample("carrier")
    preferences = replace(study.scenario().preferences, goal=(2e6, 3e6))
    workspace = work_on(study.with_scenario(replace(study.scenario(), preferences=preferences)))
    winner, app = decide(workspace.scenario.solution, preferences).plan, open_app(workspace, "overview")
    assert winner.alpha == 1 and "Consider it instead" in words(app)
    press(app, "Use that one", workspace)
    offered = workspace.scenario.decision.plan
    assert workspace.scenario.name != "Base"
    assert offered.total_cost < winner.total_cost and offered.overload_risk <= winner.overload_risk


def test_levels_with_no_network_are_explained_with_numbers(work_on, open_app):
    study = six_sites(hubs=1, capacity=141, cover=True, alphas=(0.3, 0.5, 1))
    for page in ("overview", "decision"):
        assert re.search("No network exists for α = 1.*154.*141", words(open_app(work_on(study), page)))


@pytest.mark.slow
@pytest.mark.parametrize(("gap", "is_notable"), [(0.001, False), (0.05, True)])
def test_settings_gives_the_answer_with_its_gap_and_only_a_wide_gap_is_on_every_page(
    work_on, open_app, gap, is_notable
):
    study = six_sites()
    scenario, proven = study.scenario(), study.scenario().solution
    crisp = replace(proven.findings.crisp, bound=(1 - gap) * proven.crisp.objective)
    unproven = evaluate(proven.problem, replace(proven.findings, crisp=crisp))
    workspace = work_on(study.with_scenario(scenario.with_solution(unproven)))
    settings = open_app(workspace, "settings")
    assert "Put the" in lead(settings) and "not proven" in words(settings)
    assert bool(open_app(workspace, "network").info) == is_notable
