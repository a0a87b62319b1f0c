"""Untried, unfinished, impossible and stale are four things, and a part never replaces a whole."""

from dataclasses import replace
from io import BytesIO

import pandas as pd
import pytest

from fuzzyhub import Preferences, alternatives, firmness, prepare, solve_network, stress_test, sweep
from fuzzyhub.core.data.edits import Scaling
from fuzzyhub.core.studies import standing
from fuzzyhub.core.studies.futures import future_of
from fuzzyhub.report.documents import build_report
from fuzzyhub.report.documents.briefing import briefings
from fuzzyhub.report.whatif.sentences import sweep_summary
from fuzzyhub.solve.whatif.preparing import missing_whatifs
from fuzzyhub.solve.whatif.regret import regret_table
from tests.ui.support import six_sites

pytestmark = pytest.mark.slow


def cancelled():
    return True


@pytest.fixture(scope="module")
def study():
    study = six_sites()
    scenario = prepare(study.scenario())
    return study.with_scenario(replace(scenario, stress=stress_test(scenario.solution, scenario.decision.plan)))


def test_a_cancelled_second_run_leaves_the_finished_one(study):
    whole = study.scenario()
    solution, plan = whole.solution, whole.decision.plan
    after = standing.keeping_sweep(whole, sweep(study.dataset, whole.settings, "hubs", [2, 5], cancelled=cancelled))
    after = standing.keeping_firmness(after, firmness(solution, plan, cancelled=cancelled))
    after = standing.keeping_alternatives(after, alternatives(solution, plan, cancelled=cancelled))
    assert (after.sweeps, after.firmness) == (whole.sweeps, whole.firmness)
    assert after.alternatives.variants == whole.alternatives.variants
    assert missing_whatifs(after) == ()


def test_a_part_is_called_unfinished_and_stays_out_of_the_documents(study):
    bare = replace(study.scenario(), sweeps=(), firmness=None)
    part = sweep(study.dataset, bare.settings, "hubs", [2, 5], cancelled=cancelled)
    scenario = standing.keeping_sweep(bare, part)
    assert (standing.sweep_standing(scenario, "hubs"), standing.firmness_standing(scenario)) == (
        "unfinished",
        "untried",
    )
    assert "Not tried: 2 hubs and 5 hubs" in sweep_summary(part, study.units)
    (briefing,) = briefings(study.with_scenario(scenario), None)
    assert briefing.sweeps == [] and briefing.outdated[0].endswith("left out as unfinished.")


def test_a_case_with_no_network_is_called_impossible(study):
    found = sweep(study.dataset, replace(study.scenario().settings, capacity=10), "hubs", [1])
    assert found.is_whole and "No network exists for 1 hub" in sweep_summary(found, study.units)


def test_preparing_finds_the_runners_up_and_leaves_the_losses_untried(study):
    kinds = ("runner_up", "lost")
    assert [standing.alternatives_standing(study.scenario(), kind) for kind in kinds] == ["current", "untried"]


def test_a_sweep_of_the_plans_own_number_is_not_enough_and_is_added_to(study):
    scenario = study.scenario()
    narrow = replace(scenario, sweeps=(sweep(study.dataset, scenario.settings, "hubs", [2, 6]),))
    assert missing_whatifs(narrow) == ("hubs",)
    assert [case.value for case in prepare(narrow).sweeps[0].cases] == [1, 2, 3, 4, 6]


def test_the_workbook_has_no_sheet_about_another_plan(study):
    def sheets(scenario):
        return set(pd.read_excel(BytesIO(build_report(study.with_scenario(scenario), "xlsx")), None, engine="calamine"))

    moved = replace(study.scenario(), preferences=Preferences(goal=(9000, 9001)))
    assert moved.decision.plan.alpha != study.scenario().decision.plan.alpha
    assert sheets(study.scenario()) - sheets(moved) == {"Alternatives", "Stress test", "Sweep 1 (hubs)"}


def test_a_late_solve_does_not_replace_the_one_for_the_present_settings(study):
    assert standing.keeping_solution(study.scenario(), six_sites(hubs=3).scenario().solution) == study.scenario()


def test_a_report_has_the_regret_of_its_own_scenarios_alone(study):
    for name, site in (("More at A", "A"), ("More at F", "F")):
        future = replace(future_of(study.scenario(), Scaling((site,), 9)), name=name)
        study = study.with_scenario(future.with_solution(solve_network(study.dataset, future.settings)))
    study = replace(study, regrets=regret_table(study))
    shown = briefings(study, ["More at F", "Base"])[0].regrets
    assert shown.futures == ("More at F", "Base") and "More at A" not in shown.networks
    assert shown.bills[-1] == (study.regrets.bills[0][2], study.regrets.bills[0][0])
