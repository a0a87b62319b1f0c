"""A case small enough to work out by hand: two towns 100 km apart, and one hub today, in the west."""

import json
import re
from dataclasses import replace
from io import BytesIO

import numpy as np
import openpyxl
import pytest

import fuzzyhub as fh
from fuzzyhub.cli import main
from fuzzyhub.core.results.overflow import overflow_costs, safer_plan
from fuzzyhub.core.roadmap.cash import roadmap_cash
from fuzzyhub.core.roadmap.ladder import ladder
from fuzzyhub.core.studies.standing import roadmap_standing
from fuzzyhub.report.documents.briefing import briefings as briefings_of
from fuzzyhub.report.documents.chapters.business_case import business_case_chapter
from fuzzyhub.report.documents.excel import workbook
from fuzzyhub.report.roadmap import sentences

SITES = fh.Sites(("West", "East"), coordinates=np.array([[0.0, 0.0], [100.0, 0.0]]))
TOWNS = fh.Dataset(SITES, np.array([50.0, 10.0]), SITES.distances(), plants=())
SETTINGS = fh.Settings(hubs="auto", delta=1, opening_cost=1500, horizon=3, gap=1e-7)
# East's deliveries cost 1,000, 2,000 and 4,000, and a hub there 1,500 a year.
DOUBLING = fh.Outlook(growth=[("East", 1.0)])


def scenario(outlook=DOUBLING, today=("West",), overflow_cost=None, **changes):
    preferences = fh.Preferences(cost_to_open=600, overflow_cost=overflow_cost)
    settings = replace(SETTINGS, **changes)
    return fh.Scenario(settings=settings, preferences=preferences, today=fh.Baseline(today), outlook=outlook)


def test_a_hub_opens_in_the_first_year_in_which_it_pays():
    found = fh.solve_roadmap(TOWNS, scenario(discount=0.1))
    assert [(year.opened, year.objective) for year in found.years] == [((), 2500), (("East",), 3000), ((), 3000)]
    assert found.present_cost == pytest.approx(2500 / 1.1 + 600 / 1.1 + 3000 / 1.1**2 + 3000 / 1.1**3)
    assert found.npv == pytest.approx(500 / 1.1**2 + 2500 / 1.1**3 - 600 / 1.1)
    assert found.is_proven
    assert roadmap_cash(found).present_values.sum() == pytest.approx(found.npv)
    assert roadmap_cash(found).pays_back_in == 3


def test_standing_still_sends_to_the_farther_hub_only_what_overflow_makes_dearer():
    sites = fh.Sites(("West", "East", "Near"), coordinates=np.array([[0.0, 0], [100, 0], [40, 0]]))
    towns = fh.Dataset(sites, np.array([50.0, 10, 10]), sites.distances(), plants=())
    for price, paid in ((10, 10 * 40 + 5 * 10), (50, 10 * 60)):
        given = scenario(fh.Outlook(), ("West", "East"), price, site_capacities={"West": 55}, horizon=1)
        assert fh.solve_roadmap(towns, given).today_present_cost == pytest.approx(3000 + paid)


def test_without_a_price_for_overflow_it_says_when_today_fails():
    found = fh.solve_roadmap(TOWNS, scenario(capacity=75))
    assert (found.npv, found.today_fails_in) == (None, 3)
    assert "cannot cope in year 3" in sentences.roadmap_summary(found, fh.Units())


@pytest.mark.slow
def test_with_no_hubs_today_it_builds_from_nothing():
    found = fh.solve_roadmap(TOWNS, scenario(today=()))
    assert (found.years[0].opened, found.npv) == (("West",), None)
    assert "no hubs today" in sentences.roadmap_summary(found, fh.Units())


def test_a_first_move_holds_only_if_other_growth_makes_it_too():
    def first_move(demand):
        towns = fh.Dataset(SITES, np.array([50.0, demand]), SITES.distances(), plants=())
        (move,) = fh.solve_roadmap(towns, scenario(fh.Outlook(growth_doubt=0.2))).first_moves
        return move.site, move.slower, move.faster

    assert first_move(40) == ("East", "holds", "holds")
    assert first_move(18) == ("East", "no", "holds")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (scenario(horizon=None), "needs a horizon"),
        (scenario(fh.Outlook(keep_until={"East": 1})), "not one of today's hubs"),
        (scenario(fh.Outlook(keep_until={"West": 1}), closed=["West"]), "may not be a hub"),
        (scenario(fh.Outlook(not_before={"East": 2}), open=["East"]), "must be a hub"),
        (scenario(fh.Outlook(service_from=2)), "there is none"),
        (scenario(fh.Outlook(growth=1.0), capacity=100), "Year 3: .*add up to 240"),
        (scenario(replace(DOUBLING, max_changes=0), capacity=75), "Year 3: .*no change"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_cause(given, message):
    with pytest.raises(fh.InputError, match=message):
        fh.solve_roadmap(TOWNS, given)


def test_todays_hubs_make_a_result_stale_only_where_they_count():
    for horizon in (None, 3):
        given = scenario(horizon=horizon)
        solved = given.with_solution(fh.solve_network(TOWNS, given.settings))
        assert replace(solved, today=fh.Baseline(("East",))).is_stale == (horizon is not None)


def test_a_study_tells_a_horizon_its_periods_and_payback_agrees_with_it():
    sites = replace(SITES, costs_to_open=np.array([np.nan, 900.0]))
    towns = fh.Dataset(sites, np.array([50.0, 16.0]), sites.distances(), plants=())
    given = replace(scenario(), preferences=fh.Preferences(cost_to_open=1, one_off_costs_from_sites=True))
    study = fh.Study(towns, (given,), fh.Units(period="month"))
    solution = fh.solve_network(towns, study.scenario().settings)
    assert solution.crisp.objective == pytest.approx(3000 + 900 / 36)
    assert solution.crisp.total_cost == 3000
    assert fh.net_present_value(solution, solution.crisp) == pytest.approx(36 * 100 - 900)
    assert fh.payback(fh.compare(solution, solution.crisp), given.preferences, study.units).one_off_cost == 900


def test_overflow_has_a_price_and_a_reserve_gives_a_safer_network():
    changes = {"capacity": 70, "spread": (0.3, 0.3), "cover": True, "alphas": (0.5, 1), "horizon": None}
    given = scenario(**changes)
    solved = given.with_solution(fh.solve_network(TOWNS, given.settings))
    priced = overflow_costs(solved.solution, 9, given.today)
    # In the stress test's draws, a load of 60 has deliveries of 1,000.
    loads = fh.stress_test(solved.solution, solved.solution.levels[-1]).plan_costs * 60 / 1000
    assert priced.today == priced.by_level[1] == pytest.approx(9 * np.maximum(loads - 70, 0).mean())
    safer = safer_plan(solved.solution, fh.solve_network(TOWNS, solved.missing_twins()["safer"]))
    assert (safer.hubs, safer.overload_risk) == (("West", "East"), 0)


def test_a_study_keeps_the_roadmap_and_its_documents_tell_it(tmp_path):
    given = scenario(replace(DOUBLING, tail_years=2), discount=0.1)
    given = given.with_solution(fh.solve_network(TOWNS, given.settings))
    found = fh.solve_roadmap(TOWNS, given)
    fh.save_study(fh.Study(TOWNS, (replace(given, roadmap=found),)), tmp_path / "towns.fuzzyhub")
    study = fh.load_study(tmp_path / "towns.fuzzyhub")
    assert (study.scenario().roadmap.npv, roadmap_standing(study.scenario())) == (found.npv, "current")
    assert roadmap_standing(replace(study.scenario(), outlook=DOUBLING)) == "stale"
    briefings = briefings_of(study, None)
    assert f"worth {found.npv:,.0f}" in business_case_chapter(briefings[0]).title
    sheet = openpyxl.load_workbook(BytesIO(workbook.build(briefings)))["Cash flows"]
    assert calculated(sheet, "B3") == pytest.approx(found.npv)
    assert calculated(sheet, "F11") == pytest.approx(500 + 3 * 2500 - 600)


def calculated(sheet, address):
    """A cell's formula, worked out as a spreadsheet would."""
    if not isinstance(formula := sheet[address].value, str):
        return formula
    formula = formula[1:].replace("$", "").replace("^", "**")
    formula = re.sub(
        r"SUM\((.*?)\)", lambda cells: f"({'+'.join(one.coordinate for (one,) in sheet[cells[1]])})", formula
    )
    return eval(re.sub(r"[A-Z]\d+", lambda cell: f"({calculated(sheet, cell[0])})", formula))


def test_the_command_prints_the_years_as_json(tmp_path, capsys):
    fh.save_study(fh.Study(TOWNS, (scenario(fh.Outlook()),)), path := str(tmp_path / "towns.fuzzyhub"))
    assert main(["roadmap", path, "--growth", "East=1", "--not-before", "East=3", "--max-changes", "1", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [(year["opened"], year["one_off_cost"]) for year in printed["years"]] == [([], 0), ([], 0), (["East"], 600)]
    assert (printed["present_cost"], printed["today_present_cost"], printed["npv"]) == (9600, 11_500, 1900)


@pytest.mark.slow
def test_the_ladder_has_a_rung_for_each_most():
    given = scenario(today=("East",), horizon=None)
    settings = replace(given.settings, starting_point=given.starting_point)
    rungs = ladder(fh.sweep(TOWNS, settings, "max_changes", [0, 1, 2]), given, fh.Units())
    assert [(rung.change.saving, rung.payback.one_off_cost) for rung in rungs] == [(0, 0), (3500, 600), (4000, 600)]
