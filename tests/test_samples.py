from dataclasses import replace

import pytest

from fuzzyhub import InputError, decide, solve_network
from fuzzyhub.core.results.solution import full_cost
from fuzzyhub.io.samples import load_sample, ready_sample, sample_names
from fuzzyhub.resources import SAMPLE_FOLDER
from sample_data.build import BUILDERS


def test_every_sample_folder_is_offered():
    assert {file.parent.name for file in SAMPLE_FOLDER.glob("*/sample.toml")} == set(sample_names())


@pytest.mark.parametrize(("name", "site_count"), [("iran-dairy", 43), ("us-flights", 50), ("six-sites", 6)])
def test_a_sample_is_proven_and_an_inner_level_wins_under_its_own_goal(name, site_count):
    study = load_sample(name)
    scenario = study.scenario()
    assert len(study.dataset.sites) == site_count
    assert "illustrative" in study.dataset.source
    assert scenario.solution is None
    assert scenario.preferences.goal
    solution = solve_network(study.dataset, scenario.settings)
    assert solution.status == "optimal"
    assert decide(solution, scenario.preferences).chosen in solution.levels[1:-1]


def test_iran_dairy_has_the_papers_setting_and_its_weights_and_spreads_matter():
    study = load_sample("iran-dairy")
    dataset, settings = study.dataset, study.scenario().settings
    assert (settings.hubs, settings.beta, settings.delta, settings.weights) == (10, 0.3, 0.5, "k-centrum:10")
    assert dataset.flows[dataset.sites.index("Amol")].sum() == pytest.approx(1800, abs=0.2)
    weighted = solve_network(dataset, settings).levels[-1]
    plain = solve_network(dataset, replace(settings, weights="median")).levels[-1]
    assert weighted.transport_cost > 1.005 * plain.transport_cost
    assert weighted.cost[-1] > 1.01 * weighted.cost[0]


def test_six_sites_costs_what_it_does_by_hand():
    study = load_sample("six-sites")
    plan = solve_network(study.dataset, study.scenario().settings).crisp
    collection, between_hubs, delivery = 70 * 10, 110 * 40 * 0.3, 60 * 10 * 0.5
    assert plan.hubs == ("B", "D")
    assert plan.objective == pytest.approx(collection + between_hubs + delivery)


@pytest.mark.parametrize("sample", ["carrier", "dairy-ledger", "manufacturer", "six-sites"])
def test_the_build_script_gives_the_shipped_files(sample):
    for name, table in BUILDERS[sample]().items():
        shipped = (SAMPLE_FOLDER / sample / f"{name}.csv").read_text(encoding="utf-8")
        assert table.to_csv(index=False, lineterminator="\n") == shipped


@pytest.mark.parametrize(("name", "widest_gap"), [(sample_names()[0], 0.02), ("carrier", 1e-4)])
def test_a_shipped_result_is_that_of_the_sample_as_it_is_now_and_small(name, widest_gap):
    shipped, fresh = ready_sample(name), load_sample(name)
    stored, scenario = shipped.scenario(), fresh.scenario()
    advice = "Run python -m sample_data.solve."
    assert shipped.dataset.lanes.flows == pytest.approx(fresh.dataset.lanes.flows), advice
    assert replace(stored, solution=None, safer=None) == scenario, advice
    assert stored.solution.gap <= widest_gap and not stored.is_stale
    assert sum(file.stat().st_size for file in (SAMPLE_FOLDER / name).iterdir()) < 500_000


@pytest.mark.parametrize("name", ["carrier-trucks", "carrier"])
def test_a_higher_level_buys_the_carrier_a_safer_network_and_the_goal_chooses(name):
    scenario = ready_sample(name).scenario()
    levels = scenario.solution.levels
    assert len({plan.hubs for plan in levels}) >= 2
    assert levels[-1].overload_risk < levels[0].overload_risk and full_cost(levels[-1]) > full_cost(levels[0])
    chosen = decide(scenario.solution, scenario.preferences).chosen
    assert chosen.total_cost < scenario.preferences.goal[1]
    tight = replace(scenario.preferences, goal=(levels[0].cost[0], levels[0].cost[-1]))
    assert decide(scenario.solution, tight).chosen.hubs != chosen.hubs


def test_solving_the_carrier_again_confirms_the_shipped_result():
    study = load_sample("carrier")
    shipped = ready_sample("carrier").scenario().solution.levels
    settings = replace(study.scenario().settings, alphas=(0.1, 1.0), gap=0.005, time_limit=600)
    again = solve_network(study.dataset, settings)
    assert again.status == "optimal"
    for new, old in zip(again.levels, (shipped[0], shipped[-1]), strict=True):
        assert max(new.bound, old.bound) <= min(new.objective, old.objective) * (1 + 1e-9)


def test_the_manufacturer_chooses_among_its_candidates_and_another_number_is_cheaper():
    study = load_sample("manufacturer")
    settings = replace(study.scenario().settings, spread=None)
    asked, best = (solve_network(study.dataset, replace(settings, hubs=hubs)) for hubs in (4, "auto"))
    assert (asked.status, best.status) == ("optimal", "optimal")
    assert all(hub.endswith(" DC") for hub in asked.crisp.hubs)
    assert len(best.crisp.hubs) != 4 and best.crisp.total_cost < asked.crisp.total_cost


def test_an_unknown_sample_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "iran-dairy"'):
        load_sample("iran-diary")
