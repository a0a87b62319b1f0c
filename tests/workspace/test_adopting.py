"""To adopt a network is to keep that network: on the pages, in the study file, the command line and the documents."""

import json
from dataclasses import replace
from io import BytesIO

import pandas as pd
import pytest

from fuzzyhub import InputError, Preferences, load_study, save_study, solve_network
from fuzzyhub.cli import main
from fuzzyhub.core.results.solution import network_of
from fuzzyhub.figures.network_charts import risk_chart
from fuzzyhub.figures.numbers import money
from fuzzyhub.io.samples import ready_sample
from fuzzyhub.report.decision.sentences import key_figures, recommendation
from fuzzyhub.report.decision.tables import scenarios_table
from fuzzyhub.report.documents import build_report
from fuzzyhub.report.settings_tables import differences_table
from fuzzyhub.workspace import adopting
from tests.report.opening import slide_texts
from tests.ui.support import finish_jobs, six_sites


def trial_of(workspace, *action):
    decision = workspace.scenario.decision
    bench = workspace.activity().bench_for(decision.solution, decision.plan)
    bench.act(*action)
    return bench


def keep(workspace, *action):
    """Returns the plan that the planner saw."""
    seen = (bench := trial_of(workspace, *action)).trial.plan
    adopting.keep_trial(workspace, bench)
    adopting.keep_trial(workspace, bench)
    finish_jobs(workspace)
    return seen


def lead(workspace):
    return recommendation(workspace.scenario.decision, workspace.study.units, workspace.scenario.today)


def change(workspace, **changes):
    workspace.change(workspace.scenario.name, settings=replace(workspace.scenario.settings, **changes))


@pytest.mark.parametrize("changes", [{}, {"weights": "center"}, {"spread": None}, {"closed": ("F",)}])
def test_a_trial_is_kept_once_with_its_bill_even_if_it_misses_the_goal(work_on, changes):
    workspace = work_on(six_sites(**changes))
    seen = keep(workspace, "move", workspace.scenario.decision.plan.hubs[0], "F")
    kept = workspace.scenario.decision
    assert len(workspace.names) == 2
    assert (network_of(kept.plan), kept.plan.alpha) == (network_of(seen), seen.alpha)
    assert f"{money(seen.total_cost, workspace.study.units)} per week" in lead(workspace)
    assert "chosen by hand" in lead(workspace) and "than the best network" in lead(workspace)
    assert key_figures(kept, workspace.study.units)[-1].value == "Chosen by hand"
    assert len(differences_table(workspace.study.scenarios)) == ("closed" in changes)


def test_a_trial_takes_the_latest_settings_or_says_that_it_cannot(work_on):
    workspace = work_on(six_sites())
    change(workspace, handling=2.0)
    seen = keep(workspace, "open", "F")
    assert workspace.scenario.settings.handling == 2
    assert workspace.scenario.decision.plan.transport_cost == pytest.approx(seen.transport_cost, rel=0.05)
    assert workspace.scenario.decision.plan.handling_cost > 0
    workspace.select("Base")
    change(workspace, max_leg_distance=1.0, hubs=6)
    with pytest.raises(InputError, match="cannot be kept with your latest settings"):
        keep(workspace, "open", "A")


def test_a_choice_that_no_longer_keeps_to_the_settings_is_left_aside_with_a_word():
    study = six_sites()
    scenario = study.scenario()
    chosen = scenario.with_choice(scenario.solution, scenario.solution.levels[0])
    settings = replace(scenario.settings, hubs=3)
    decision = replace(chosen, settings=settings).with_solution(solve_network(study.dataset, settings)).decision
    assert not decision.by_hand and len(decision.plan.hubs) == 3
    assert "chosen by hand is left aside" in recommendation(decision, study.units)


@pytest.mark.slow
def test_the_file_the_command_line_and_the_documents_show_the_chosen_network(work_on, tmp_path, capsys):
    workspace = work_on(six_sites())
    seen, name = keep(workspace, "move", "B", "F"), workspace.scenario.name
    save_study(workspace.study, path := tmp_path / "kept.fuzzyhub")
    study, total = load_study(path), money(seen.total_cost, workspace.study.units)
    assert study.scenario(name).decision.plan.total_cost == seen.total_cost
    main(["solve", str(path), "--scenario", name, "--json"])
    assert json.loads(capsys.readouterr().out)["chosen_by_hand"]["total_cost"] == seen.total_cost
    main(["solve", str(path), "--scenario", name])
    texts = [capsys.readouterr().out, build_report(study, "html", [name, "Base"]).decode()]
    texts.append(" ".join(slide_texts(build_report(study, "pptx", [name]))))
    assert all(total in text and "chosen by hand" in " ".join(text.split()) for text in texts)
    assert not any("stopped early" in text or "proves the plan optimal" in text for text in texts)
    assert (
        pytest.approx(seen.total_cost)
        in pd.read_excel(BytesIO(build_report(study, "xlsx", [name])), "Summary", engine="calamine")
        .to_numpy()
        .ravel()
        .tolist()
    )


def test_an_overloaded_plan_says_so_beside_its_price():
    study = ready_sample("carrier")
    scenario = study.scenario()
    lowest = scenario.solution.levels[0]
    low = replace(scenario, preferences=Preferences(goal=(lowest.cost[0], lowest.cost[0] + 1000)))
    assert low.decision.plan is lowest
    assert "It is overloaded: at the expected flows" in recommendation(low.decision, study.units, low.today)
    assert "overloaded" not in recommendation(scenario.decision, study.units, scenario.today)
    assert "Optimal, but overloaded" in scenarios_table([low]).frame().to_numpy()


def test_the_chart_of_risk_has_the_chosen_network_at_its_own_bill(work_on):
    workspace = work_on(six_sites(capacity=10_000))
    seen = keep(workspace, "move", "B", "F")
    chart = risk_chart(workspace.scenario.decision, workspace.study.units)
    assert [list(trace.y) for trace in chart.data if trace.name == "Chosen by hand"] == [[seen.total_cost]]
