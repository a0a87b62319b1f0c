from dataclasses import replace

import pytest

from fuzzyhub import InputError, decide, solve_network
from fuzzyhub.io.samples import load_sample, sample_names
from fuzzyhub.resources import SAMPLE_FOLDER
from sample_data.build import six_sites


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


def test_the_build_script_gives_the_shipped_six_sites():
    for name, table in six_sites().items():
        assert (
            table.to_csv(index=False, lineterminator="\n") == (SAMPLE_FOLDER / "six-sites" / f"{name}.csv").read_text()
        )


def test_an_unknown_sample_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "iran-dairy"'):
        load_sample("iran-diary")
