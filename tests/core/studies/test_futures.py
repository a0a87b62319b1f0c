from dataclasses import replace

import numpy as np
import pytest

from fuzzyhub import (
    Dataset,
    Preferences,
    Scenario,
    Settings,
    Study,
    Units,
    load_study,
    regret_table,
    save_study,
    solve_network,
)
from fuzzyhub.core.data.edits import Scaling
from fuzzyhub.core.studies.futures import current_regrets, difference, future_of
from fuzzyhub.report.cells import text_rows
from fuzzyhub.report.history.tables import regrets_table
from fuzzyhub.report.whatif.future_sentences import difference_summary, regret_summary
from tests.enumeration import hub_set_optima
from tests.history_cases import COSTS, SITES

FLOWS = np.outer(*[[5.0, 4, 3, 1, 1, 1]] * 2)
DATA = Dataset(SITES, FLOWS, COSTS)
BASE = Settings(hubs=1, gap=0)
EAST = {"scale": [(("PL", "CZ"), 30, "Country")]}


def scenario(name, **changes):
    settings = replace(BASE, **changes)
    return Scenario(name=name, settings=settings, solution=solve_network(DATA, settings))


def bills(flows, count=1):
    optima = hub_set_optima(COSTS, flows, flows.sum(axis=1), [1] * 6, 0.3, 0.5, count)
    return {tuple(SITES.ids[hub] for hub in hubs): value for hubs, value in optima.items()}


def test_regret_matches_an_enumeration_and_is_kept_until_a_scenario_changes(tmp_path):
    shrunk = {"scale": {("A", "B", "C"): 0.01}}
    study = Study(DATA, [scenario("Base"), scenario("Slump", **shrunk), scenario("At F", open=["F"]), scenario("Twin")])
    table = regret_table(study)
    assert (table.networks, table.futures) == (("Base", "Slump", "At F"), ("Base", "Slump"))
    futures = [bills(FLOWS), bills(study.scenario("Slump").solution.problem.dataset.flows)]
    regrets = [[future[hubs] - min(future.values()) for future in futures] for hubs in table.hubs]
    np.testing.assert_allclose(
        [[table.regret(row, column) for column in (0, 1)] for row in range(3)], regrets, atol=1e-6
    )
    assert table.safest == np.max(regrets, axis=1).argmin()
    assert f"“{table.networks[table.safest]}”" in regret_summary(table, study)
    save_study(replace(study, regrets=table), tmp_path / "futures.fuzzyhub")
    again = load_study(tmp_path / "futures.fuzzyhub")
    assert current_regrets(again) == table
    assert current_regrets(again.with_scenario(replace(again.scenario(), settings=replace(BASE, hubs=2)))) is None


def test_hubs_that_cannot_cope_have_no_regret_and_are_not_the_safest():
    capacities = {"capacity": 300, "site_capacities": {"F": 1000}}
    study = Study(DATA, [scenario("Base", **capacities), scenario("Boom", scale={"*": 2}, **capacities)])
    table = regret_table(study)
    assert (table.hubs[1], table.regret(0, 1), table.safest) == (("F",), None, 1)
    assert text_rows(regrets_table(table, study))[0][2] == "Cannot cope"
    assert "The hubs of “Base” cannot cope with “Boom”." in regret_summary(table, study)


def test_a_candidate_that_one_scenario_adds_is_tried_in_every_future():
    added = scenario("New", added_sites={"N": (4, 4)}, open=["N"])
    study = Study(DATA, [scenario("Base"), scenario("East", **EAST), added])
    table = regret_table(study)
    assert table.futures == ("Base", "East")
    assert table.bills[table.networks.index("New")][0] == pytest.approx(added.solution.crisp.total_cost)
    assert "N" in list(regrets_table(table, study).frame()["Hubs"])
    assert "N in place of" in difference_summary(study.scenario(), added, Units())


def test_added_sites_that_share_a_name_but_not_a_place_are_two_networks():
    near, far = (
        scenario(name, added_sites={"N": place}, open=["N"], site_opening_costs={"N": cost})
        for name, place, cost in (("Near", (4, 4), 10), ("Far", (400, 400), 20))
    )
    table = regret_table(Study(DATA, [near, far]))
    assert (table.networks, table.futures) == (("Near", "Far"), ("Near",))
    own = [one.solution.crisp.total_cost for one in (near, far)]
    assert [row[0] for row in table.bills] == pytest.approx(own)
    assert table.regret(1, 0) == pytest.approx(own[1] - own[0]) != 0
    change = difference(near.solution, near.solution.crisp, far.solution, far.solution.crisp)
    assert (change.changed, change.network) == ((), pytest.approx(own[1] - own[0]))
    assert "another place for N" in difference_summary(near, far, Units())


def test_a_table_without_time_is_never_dearer_than_the_scenarios_own_plans():
    scenarios = [scenario("Base", hubs=3, capacity=130), scenario("Less", hubs=3, capacity=130, scale={"A": 0.5})]
    hurried = [replace(one, settings=replace(one.settings, time_limit=0)) for one in scenarios]
    assert regret_table(Study(DATA, hurried)).best_bills == pytest.approx(
        [one.solution.crisp.total_cost for one in scenarios]
    )


def test_a_futures_goal_moves_with_the_bill():
    base = replace(scenario("Base"), preferences=Preferences(goal=(1000, 1200)))
    assert future_of(base, Scaling(("*",), 1.5)).preferences.goal == (1500, 1800)


def test_a_cancelled_table_is_none():
    assert regret_table(Study(DATA, [scenario("Base"), scenario("East", **EAST)]), cancelled=lambda: True) is None


@pytest.mark.parametrize(
    ("changes", "changed"),
    [({"scale": {"*": 0.8}}, "flows"), ({"spread": (0.5, 0.0)}, "flows"), ({"chi": 0.8, "delta": 0.4}, "rates")],
)
def test_the_same_network_under_other_assumptions_is_no_saving(changes, changed):
    base, other = scenario("Base"), scenario("Other", **changes)
    change = difference(base.solution, base.solution.crisp, other.solution, other.solution.crisp)
    assert (change.changed, change.network) == ((changed,), pytest.approx(0, abs=1e-9))
    assert change.assumptions == pytest.approx(change.total)
    assert change.total < 0
    summary = difference_summary(base, other, Units())
    assert "The network itself makes no difference" in summary
    assert "which is no saving" in summary


def test_a_saving_is_what_the_network_saves_at_the_first_ones_flows():
    base, more = scenario("Base"), scenario("Two", hubs=2)
    assert ", and saves " in difference_summary(base, more, Units())
    grown = scenario("Two, grown", hubs=2, scale={"*": 3})
    change = difference(base.solution, base.solution.crisp, grown.solution, grown.solution.crisp)
    assert change.network == pytest.approx(min(bills(FLOWS, 2).values()) - min(bills(FLOWS).values()))
    assert change.network < 0 < change.total
