"""Results that are easy to get wrong where two features meet."""

import pickle
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fuzzyhub as fh
from fuzzyhub.core.base.errors import NoNetworkError, proves_no_network
from fuzzyhub.core.model import rules, shortlist
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.results.measures import plan_service
from fuzzyhub.report.decision.caveats import left_out
from fuzzyhub.report.decision.sentences import proof_status

LINE = fh.Sites(("A", "B", "C"), coordinates=[(0, 0), (10, 0), (30, 0)])
FLOWS = [[0, 5, 20], [1, 0, 30], [10, 2, 0]]


def test_a_hub_of_today_with_no_fixed_cost_takes_that_of_any_hub_or_is_named():
    sites = replace(LINE, opening_costs=[np.nan, 100, 100], candidates=[False, True, True])
    dataset = fh.Dataset(sites, FLOWS, sites.distances())
    settings = fh.Settings(hubs=1, only_candidates=True, opening_costs_from_sites=True)
    solution = fh.solve_network(dataset, settings)
    with pytest.raises(fh.InputError, match="no fixed cost for A"):
        fh.compare(solution, solution.crisp, fh.Baseline(["A"]))
    solution = fh.solve_network(dataset, replace(settings, opening_cost=70))
    assert fh.compare(solution, solution.crisp, fh.Baseline(["A"])).today_opening_cost == 70


def far_and_near_plants():
    """The plant Far is cheaper to ship from, but beyond the limit of the hub that is near the customer."""
    places = {"Far": (500, 0), "Near": (10, 0), "Good": (0, 0), "Poor": (480, 0), "Customer": (1, 0)}
    costs = np.full((5, 5), 70.0) * ~np.eye(5, dtype=bool)
    costs[0, 2], costs[1, 2], costs[2, 4], costs[0, 3] = 1, 3, 1, 1
    sites = fh.Sites(tuple(places), coordinates=list(places.values()), candidates=[False, False, True, True, False])
    dataset = fh.Dataset(sites, [0, 0, 0, 0, 10], costs, plants=["Far", "Near"])
    return dataset, fh.Settings(hubs=1, delta=1, only_candidates=True, max_leg_distance=50)


@pytest.mark.parametrize("engine", ["auto", "highs"])
def test_supply_comes_from_the_cheapest_plant_that_the_limit_allows(engine):
    dataset, settings = far_and_near_plants()
    plan = fh.solve_network(dataset, replace(settings, engine=engine)).crisp
    assert (plan.hubs, plan.objective, plan.status) == (("Good",), 40, "optimal")
    assert [one.plant for one in plan.supply] == [dataset.sites.ids[1]]
    assert plan.first_hub == {"Near": "Good"}


def test_limits_and_service_use_a_table_of_distances():
    sites = fh.Sites(("A", "B", "C"), coordinates=[(8, 50), (9, 50), (10, 50)], geographic=True)
    by_road = np.array([[0, 300, 90], [300, 0, 80], [90, 80, 0]])
    settings = fh.Settings(hubs=1, max_delivery_distance=100)
    with_costs = fh.Dataset(sites, FLOWS, by_road)
    straight = fh.solve_network(with_costs, settings)
    assert straight.crisp.hubs == ("B",)
    assert "straight lines" in left_out(straight)
    per_km = replace(settings, **fh.Rates(1, 0.3, 0.5).factors(with_costs))
    with_distances = fh.Dataset(sites, FLOWS, fh.Costs(rate=2), distances=by_road)
    for solution in (fh.solve_network(with_costs, per_km), fh.solve_network(with_distances, settings)):
        assert (solution.crisp.hubs, solution.problem.geography.source) == (("C",), "table")
        assert plan_service(solution, solution.crisp).travel.last_leg.longest == 90
        assert "straight" not in left_out(solution)
    assert with_distances.costs.tolist() == (2 * by_road).tolist()


def test_only_a_proof_counts_as_one_also_from_another_process():
    dataset = fh.Dataset(LINE, FLOWS, LINE.distances())
    with pytest.raises(fh.InputError) as too_small:
        fh.solve_network(dataset, fh.Settings(hubs=1, capacity=1))
    assert proves_no_network(pickle.loads(pickle.dumps(too_small.value)))
    assert not proves_no_network(NoNetworkError("None was found."))
    swept = fh.sweep(dataset, fh.Settings(hubs=1, capacity=50, open=["A"], closed=["C"]), "hubs", [1, 3])
    assert [case.no_answer for case in swept.cases] == ["impossible", "unfinished"]


@pytest.fixture
def crowd(monkeypatch):
    """Sixty sites, where the search takes ten. Two large ones have no flow, and lie beside another."""
    monkeypatch.setattr(rules, "MAX_CANDIDATES", 10)
    monkeypatch.setattr(shortlist, "MAX_CANDIDATES", 10)
    places = np.random.default_rng(0).random((60, 2))
    places[-2:] = places[0] + 1e-6
    sites = fh.Sites(tuple(map(str, range(60))), coordinates=places, capacities=[1] * 58 + [40, 40])
    return fh.Dataset(sites, [1] * 58 + [0, 0], fh.Costs(rate=1), plants=())


def test_a_shortlist_holds_the_sites_that_the_capacities_need_and_those_asked_for(crowd):
    settings = fh.Settings(hubs=2, capacities_from_sites=True)
    assert fh.solve_network(crowd, settings).crisp.hubs == ("58", "59")
    listed = build_problem(crowd, settings).rules.candidates
    absent = int(np.setdiff1d(np.arange(60), listed)[0])
    with_it = build_problem(crowd, replace(settings, extra_candidates=[str(absent)])).rules.candidates
    assert set(with_it) == {*listed, absent}


def test_a_shortlist_proves_neither_an_optimum_nor_that_there_is_no_network(crowd, tmp_path):
    settings = fh.Settings(hubs=3)
    solution = fh.solve_network(crowd, settings)
    assert (solution.status, solution.crisp.status, solution.crisp.bound) == ("shortlist", "shortlist", 0)
    assert "Nothing is proven about the other sites" in proof_status(solution)
    fh.save_study(fh.Study(crowd, [fh.Scenario(settings=settings, solution=solution)]), tmp_path / "crowd.fuzzyhub")
    assert fh.load_study(tmp_path / "crowd.fuzzyhub").scenario().solution.crisp == solution.crisp
    for limit in (0.01, 0.35):
        with pytest.raises(NoNetworkError, match="shortlisted") as refusal:
            fh.solve_network(crowd, replace(settings, max_delivery_distance=limit))
        assert not refusal.value.proven
    assert fh.solve_network(crowd, replace(settings, open=["1", "2", "3"])).status == "optimal"


def test_a_dataframe_is_aligned_by_its_labels():
    sites = replace(LINE, ids=("z", "a", "m"), names=("Zurich", "Ayr", "Metz"))
    flows = pd.DataFrame(FLOWS, index=sites.ids, columns=sites.names)
    shuffled = flows.sort_index().sort_index(axis=1)
    dataset = fh.Dataset(sites, shuffled, pd.DataFrame(sites.distances()), {"high": 2 * shuffled})
    assert dataset.flows.tolist() == FLOWS
    assert (dataset.corners["high"] == 2 * dataset.flows).all()
    assert (dataset.costs == sites.distances()).all()
    demand = pd.Series({"a": 1, "m": 2, "z": 3})
    assert fh.Dataset(sites, demand, sites.distances(), plants=()).flows.tolist() == [[3, 1, 2]]


@pytest.mark.parametrize(
    ("labels", "fault"),
    [(["A", "B", "D"], '"D" is not in the site list'), (["A", "B", "B"], "leave out C"), ([1, 2, 3], '"1" is not in')],
)
def test_labels_that_are_not_the_sites_are_refused(labels, fault):
    with pytest.raises(fh.InputError, match=f"rows of the flows.*{fault}"):
        fh.Dataset(LINE, pd.DataFrame(FLOWS, index=labels, columns=LINE.ids), LINE.distances())


def test_the_highs_engine_counts_the_size_of_its_model_and_not_the_sites():
    study = fh.load_sample("manufacturer")
    settings = replace(study.scenario().settings, engine="highs")
    assert len(build_problem(study.dataset, settings).dataset.sites) > 110
    with pytest.raises(fh.InputError, match="does not fit in memory"):
        build_problem(study.dataset, replace(settings, only_candidates=False, opening_cost=1))


def test_a_study_of_format_two_keeps_the_dearer_plant_network_but_not_its_proof(tmp_path):
    dataset, settings = far_and_near_plants()
    poor = fh.solve_network(dataset, replace(settings, open=["Poor"]))
    fh.save_study(fh.Study(dataset, [fh.Scenario(settings=poor.problem.settings, solution=poor)]), tmp_path / "new")
    with zipfile.ZipFile(tmp_path / "new") as new, zipfile.ZipFile(tmp_path / "old", "w") as old:
        for name in new.namelist():
            old.writestr(name, new.read(name).replace(b'"fuzzyhub_study": 3', b'"fuzzyhub_study": 2'))
    plan = fh.load_study(tmp_path / "old").scenario().solution.crisp
    assert (poor.status, plan.objective, plan.status, plan.bound) == ("optimal", 710, "time_limit", 0)
