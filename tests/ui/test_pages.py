"""The pages' controls, without a browser."""

from dataclasses import replace

import pytest

from fuzzyhub import Dataset, Preferences, Scenario, Settings, Sites, Study
from fuzzyhub.core.choices.weights import PRESETS
from fuzzyhub.solve.processes import jobs
from fuzzyhub.workspace import runs
from tests.ui.support import enter, press, run, sentence, six_sites, solved, words

SURENESS = "**How sure are you of your flows?**"
WEIGHTS = "Which collection costs count? (λ)"
TABS = {
    "decision": ("Trade-off", "All levels", "If the goal moves", "Against the crisp plan"),
    "network": ("Hubs", "Who serves whom", "Cost", "Service and CO₂", "Routes"),
    "whatif": ("Why these hubs?", "Why not this site?", "Sweep a setting", "Stress test"),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"spread": None},
        {"spread": (0, 0), "hubs": 6, "alphas": (0.3,)},
        {"top_spread": (0.05, 0.1), "hubs": 1, "opening_cost": 100},
        {"inner_spread": (0.1, 0.1), "weights": "center"},
        {"inner_spread": (0.1, 0.1), "secondary": (0.25, 0.5), "cover": True, "alphas": (0.2, 0.6, 1)},
    ],
    ids=["crisp", "no width", "trapezoid", "type II", "general cover"],
)
def test_every_view_draws_every_kind_of_flow(work_on, open_app, changes):
    study = six_sites(**changes)
    workspace = work_on(study)
    for name in ("overview", "settings", "scenarios", "report"):
        assert sentence(study) in words(open_app(workspace, name))
    for name, tabs in TABS.items():
        app = open_app(workspace, name)
        for tab in tabs:
            run(app, **{name: tab})
            assert not app.error
            assert all(bool(drawn.children) == (drawn.label == tab) for drawn in app.tabs)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ({SURENESS: "crisp"}, {"flow_type": "crisp"}),
        ({"Spread: % below": 7.0, "Spread: % above": 30.0}, {"spread": (0.07, 0.3)}),
        ({"The likely flow is itself a range (trapezoid)": True}, {"top_spread": (0.1, 0.1)}),
        (
            {SURENESS: "two", "Some ranges are more believable than others (general type-2)": True},
            {"inner_spread": (0.1, 0.1), "secondary": (0.25, 0.75)},
        ),
        (
            {"Step": 0.3, "Also plan above the expected flow (cover mode)": True},
            {"cover": True, "alphas": (0.1, 0.4, 0.7, 1)},
        ),
        ({WEIGHTS: "k-centrum", "How many count (K)": 3.0}, {"weights": "k-centrum:3"}),
        (
            {WEIGHTS: "custom", "6 weights from 0 to 1, for the smallest cost first": "0 0 1, 0.5\n1 1"},
            {"weights": "0,0,1,0.5,1,1"},
        ),
        (
            {
                "Must be hubs": ["A"],
                "Fixed cost ($ per week)": 50.0,
                "Longest first leg": 30.0,
            },
            {"open": ("A",), "opening_cost": 50, "max_leg_distance": 30},
        ),
        (
            {"Engine": "paper", "Use the paper's fuzzy ordering rule": True, "Gap to prove (%)": 1.0},
            {"engine": "paper", "fuzzy_ordering": True, "gap": 0.01},
        ),
    ],
)
def test_the_controls_give_the_librarys_settings(work_on, open_app, store, entries, expected):
    study = six_sites()
    enter(open_app(work_on(study), "settings"), entries)
    assert store.load().scenario().settings == replace(study.scenario().settings, **expected)


def test_every_preset_can_be_chosen_and_useless_weights_get_a_warning(work_on, open_app):
    workspace = work_on(six_sites())
    app = open_app(workspace, "settings")
    for preset in PRESETS:
        enter(app, {WEIGHTS: preset})
        assert workspace.scenario.settings.weights.partition(":")[0] == preset
    assert "zero" not in " ".join(warning.value for warning in app.warning)
    enter(app, {WEIGHTS: "anti-k-centrum", "How many count (K)": 2.0})
    assert "zero" in " ".join(warning.value for warning in app.warning)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("before", "entry", "cause"),
    [
        ({}, {"Cost factor between hubs (β)": -1.0}, "(β) is -1"),
        ({}, {"Highest level (α)": 0.7}, "above 0.5"),
        ({}, {"Step": 0.0}, "step above 0"),
        ({}, {"Spread: % below": 120.0}, "120% below"),
        ({}, {"Must be hubs": ["A", "B", "C"]}, "3 sites"),
        ({SURENESS: "two"}, {"Narrow range: % above": 50.0}, "wider than the outer"),
        ({WEIGHTS: "custom"}, {"6 weights from 0 to 1, for the smallest cost first": "1 1"}, "2 "),
    ],
)
def test_a_bad_setting_is_named_and_not_applied(work_on, open_app, store, before, entry, cause):
    app = open_app(work_on(six_sites()), "settings")
    enter(app, before)
    good = store.load().scenario().settings
    enter(app, entry)
    assert cause in app.error[0].value.replace("\\", "")
    assert store.load().scenario().settings == good


@pytest.mark.slow
def test_rules_that_cannot_be_met_are_explained(work_on, open_app):
    workspace = work_on(six_sites())
    app = open_app(workspace, "settings")
    enter(app, {"Longest first leg": 1.0})
    press(app, "Solve", workspace)
    assert "6 hubs" in app.error[0].value


def test_the_goal_and_the_t_norm_never_solve(work_on, open_app, monkeypatch):
    workspace = work_on(six_sites(inner_spread=(0.1, 0.1)))
    runs.catch_up(workspace, "Base")
    app = open_app(workspace, "decision")
    monkeypatch.delattr(jobs.Job, "start")
    enter(app, {"Decision rule (t-norm)": "minimum", "Optimism": 0.9, "Add a lenient goal": True})
    enter(app, {"Lenient: not beyond": 2600.0})
    assert workspace.scenario.preferences == Preferences(
        goal=(2200, 2400), lenient_goal=(2200, 2600), t_norm="minimum", optimism=0.9
    )
    assert "optimism" in words(app)
    enter(app, {"Lenient: met up to": 2000.0})
    assert "is stricter than the goal" in words(app)
    press(app, "Undo", workspace)
    enter(app, {"Add a lenient goal": False, "Fully met up to": 1.0, "Not met at all beyond": 2.0})
    assert "Nothing is recommended" in words(app)
    press(app, "Clear the goal", workspace)
    assert "placeholder" in words(app)


def test_a_large_goal_is_entered_in_millions(work_on, open_app):
    dataset = Dataset(Sites(("A", "B", "C")), [[0, 1e6, 2e6]] * 3, [[0, 900, 800], [900, 0, 700], [800, 700, 0]])
    workspace = work_on(solved(Study(dataset, (Scenario(settings=Settings(hubs=1, spread=(0.1, 0.1))),))))
    app = open_app(workspace, "decision")
    app.slider[0].set_value((5500.0, 6100.0)).run()
    enter(app, {"Fully met up to, in millions": 5123.4})
    assert workspace.scenario.preferences.goal == (5_123_400_000, 6_100_000_000)


def test_crisp_type_one_and_type_two_stand_side_by_side(work_on, open_app):
    workspace = work_on(six_sites(inner_spread=(0.1, 0.1)))
    runs.catch_up(workspace, "Base")
    cells = words(open_app(workspace, "decision", decision="Against the crisp plan")).split("  ")
    assert {"Crisp", "Type I", "Type II"} <= {cell.strip() for cell in cells}


@pytest.mark.slow
def test_alternatives_and_a_stress_test_are_run_shown_and_kept(work_on, open_app, store):
    workspace = work_on(six_sites())
    app = open_app(workspace, "whatif")
    press(app, "Find the alternatives", workspace)
    assert "The next best set of hubs" in words(app)
    app = open_app(workspace, "whatif", whatif="Why not this site?", why_not_site="F")
    press(app, "Find what it costs", workspace, whatif="Why not this site?")
    app = open_app(workspace, "whatif", whatif="Stress test", draws=300)
    press(app, "Run the test", workspace, whatif="Stress test")
    assert "300 draws" in words(app)
    kept = store.load().scenario()
    assert {variant.kind for variant in kept.alternatives.variants} == {"runner_up", "lost", "replaced", "forced"}
    assert len(kept.stress.plan_costs) == 300

    workspace.change("Base", preferences=Preferences(goal=(9000, 9001)))
    for tab in ("Why these hubs?", "Stress test"):
        assert "Stale" in words(open_app(workspace, "whatif", whatif=tab))


@pytest.mark.slow
@pytest.mark.parametrize("parameter", ["hubs", "beta", "delta", "spread", "k", "fairness"])
def test_each_sweep_runs_with_its_usual_values_and_goes_stale(work_on, open_app, parameter):
    workspace, state = work_on(six_sites()), {"whatif": "Sweep a setting", "sweep_of": parameter}
    app = open_app(workspace, "whatif", **state)
    press(app, "Run the sweep", workspace, **state)
    (sweep,) = workspace.scenario.sweeps
    assert sweep.parameter == parameter
    assert len(sweep.cases) > 2 and all(case.plan for case in sweep.cases)
    assert app.get("plotly_chart") and not app.warning
    workspace.change("Base", settings=replace(sweep.settings, closed=("A",)))
    assert "Stale:** this was found" in words(open_app(workspace, "whatif", **state))
