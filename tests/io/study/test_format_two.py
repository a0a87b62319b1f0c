"""`format-2.fuzzyhub` was written by `scripts/build_study_fixture.py`. Once released, it must always open."""

import json
import zipfile
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest

from fuzzyhub import Costs, Dataset, InputError, Lanes, Scenario, Settings, Sites, Study, load_study, solve_network
from fuzzyhub.core.data.history_flows import history_flows
from fuzzyhub.core.data.lanes import History
from fuzzyhub.core.results.solution import network_of
from fuzzyhub.core.studies.futures import current_regrets
from fuzzyhub.io.study import members
from fuzzyhub.io.study.archive import study_bytes, study_from_bytes
from scripts.build_study_fixture import build_dataset

FORMAT_TWO = Path(__file__).with_name("format-2.fuzzyhub")


def reopened(study):
    return study_from_bytes(study_bytes(study), "copy")


@pytest.fixture(scope="module")
def study():
    return load_study(FORMAT_TWO)


def test_the_data_opens_whole(study):
    sites, lanes, built = study.dataset.sites, study.dataset.lanes, build_dataset()
    assert (sites.names, sites.per, sites.columns) == (built.sites.names, built.sites.per, built.sites.columns)
    for name in ("coordinates", "opening_costs", "capacities", "handling", "candidates", "hubs_today"):
        assert np.array_equal(getattr(sites, name), getattr(built.sites, name), equal_nan=True), name
    assert (lanes.history.unit, lanes.history.labels[-1]) == ("month", "2024-12")
    assert lanes.history.flows.shape == (36, 30)
    assert sum(lanes.corners.values()) / 8 + lanes.flows / 2 == pytest.approx(lanes.history.flows.mean(axis=0))
    assert study.dataset.costs[[1, 3, 0], [3, 1, 1]].tolist() == [35, 45, 10]
    assert (study.units.currency, study.look.title, study.look.logo_type) == ("€", "Depots", "png")


def test_the_results_open_whole(study):
    base, grown, draft = study.scenarios
    solution = base.solution
    assert (solution.status, solution.infeasible_alphas, solution.segments) == ("optimal", (1,), ())
    assert "add up to" in solution.missing_levels[0].reason
    assert network_of(solution.levels[0]).routed_at == 0.2
    assert network_of(solution.levels[1]).detours
    assert max(solution.levels[1].loads.values()) == pytest.approx(0.95 * base.settings.capacity)
    assert {variant.kind for variant in base.alternatives.variants} == {"runner_up", "lost", "replaced", "forced"}
    assert [case.solution is None for case in base.sweeps[0].cases] == [True, False]
    assert (len(base.stress.plan_costs), base.firmness.done, base.preferences.rates.transfer.size) == (20, 3, 20)
    assert (grown.solution.problem.dataset.sites.ids[-1], grown.settings.hubs) == ("New", "auto")
    assert (base.is_stale, grown.is_stale, draft.solution) == (False, False, None)
    assert current_regrets(study).scenarios == ("Base", "East grows")


def test_saving_and_opening_changes_nothing(study):
    copy = reopened(study)
    assert (copy.dataset.fingerprint, copy.regrets) == (study.dataset.fingerprint, study.regrets)
    assert copy.scenario().solution.findings == study.scenario().solution.findings
    assert study_bytes(copy) == study_bytes(study)


@pytest.mark.parametrize("plants", [(), ("A", "F")])
def test_pooled_demand_keeps_its_plants(study, plants):
    dataset, settings = Dataset(study.dataset.sites, np.arange(6), Costs(rate=2), plants=plants), Settings(hubs=2)
    solution = solve_network(dataset, settings)
    copy = reopened(Study(dataset, [Scenario(settings=settings, solution=solution)]))
    assert (copy.dataset.plants, copy.scenario().solution.crisp) == (plants, solution.crisp)


def level(document):
    return document["scenarios"][0]["solution"]["findings"]["levels"][1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda document: level(document)["network"].update(detours=[]), "breaks a capacity"),
        (lambda document: level(document)["network"]["detours"].pop(), "damaged"),
        (lambda document: level(document)["network"].update(hubs=[0, "B"]), "'B' is not of the type int"),
        (lambda document: document["dataset"]["lanes"]["flows"].update(values="other.f64"), "lacks 'other.f64'"),
        (lambda document: document["dataset"]["lanes"]["history"]["flows"].update(shape=[10**6] * 2), "take more than"),
        (lambda document: document["scenarios"][2]["settings"].update(colour=1), "Settings has no colour"),
    ],
)
def test_content_that_does_not_fit_together_is_refused_with_its_cause(change, cause):
    with zipfile.ZipFile(FORMAT_TWO) as source, zipfile.ZipFile(buffer := BytesIO(), "w") as target:
        change(document := json.loads(source.read("study.json")))
        for name in source.namelist():
            target.writestr(name, json.dumps(document) if name == "study.json" else source.read(name))
    with pytest.raises(InputError, match=rf"plan\.fuzzyhub is .*{cause}"):
        study_from_bytes(buffer.getvalue(), "plan.fuzzyhub")


def test_a_study_that_could_not_be_opened_again_is_not_saved(study, monkeypatch):
    monkeypatch.setattr(members, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        study_bytes(replace(study, scenarios=study.scenarios[2:], regrets=None))


def test_a_million_shipments_with_their_months_stay_under_twenty_megabytes():
    random, size, months, count = np.random.default_rng(0), 300, 24, 1_000_000
    cells = random.integers(months * size**2, size=count)
    periods = np.bincount(cells, random.integers(1, 10**6, count) / 100, months * size**2).reshape(months, -1)
    origins, destinations = np.divmod(np.arange(size**2), size)
    fuzzy = history_flows(periods, origins, destinations, (5, 25, 75, 95))
    corners = dict(zip(("low", "inner_low", "inner_high", "high"), fuzzy.feet, strict=True))
    history = History(tuple(map(str, range(months))), "period", periods)
    sites = Sites(tuple(map(str, range(size))), coordinates=random.random((size, 2)))
    dataset = Dataset(sites, Lanes(origins, destinations, fuzzy.likely, corners, history), Costs(rate=1.0))
    data = study_bytes(Study(dataset, [Scenario(settings=Settings(hubs=5))]))
    assert len(data) < 20e6
    assert study_from_bytes(data, "large").dataset.fingerprint == dataset.fingerprint
