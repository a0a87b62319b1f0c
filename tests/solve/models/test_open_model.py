"""The model as a researcher gets it. A file is read and solved by HiGHS alone."""

from contextlib import suppress
from dataclasses import replace
from math import inf

import highspy
import pyomo.environ as pyo
import pytest

from fuzzyhub import Dataset, InputError, Model, Settings, Sites, load_sample, solve_network
from tests.general_cases import ALLOCATIONS, general_case, model_of

SIX = load_sample("six-sites")
DATA, SETTINGS = SIX.dataset, SIX.scenario().settings


def solved_file(path):
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    return highs.getInfo().objective_function_value, values


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(
    "changes",
    [
        {"engine": "paper", "weights": "k-centrum:3", "opening_cost": 1e9, "open": "A"},
        {"weights": "trimmed:2,1", "open": "F", "closed": "A"},
        {"allocation": "multiple", "direct": 0.9, "capacity": 100, "handling": 1, "hubs": "auto", "opening_cost": 50},
    ],
)
def test_a_file_has_the_plans_objective_in_money(tmp_path, suffix, changes):
    settings = replace(SETTINGS, alphas=(0.3,), gap=0, **changes)
    Model(DATA, settings, 0.3).write(tmp_path / f"model{suffix}")
    objective, values = solved_file(tmp_path / f"model{suffix}")
    plan = solve_network(DATA, replace(settings, engine="auto")).levels[0]
    assert objective == pytest.approx(plan.objective, rel=1e-9)
    assert {site for site in "ABCDEF" if values.get(f"is_hub({site})", 0) > 0.5} == set(plan.hubs)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("allocation", ALLOCATIONS)
def test_a_file_and_the_plan_from_its_values_have_the_enumerated_optimum(tmp_path, allocation, seed):
    dataset, settings, weights = general_case(seed, allocation, capacities=seed % 2 == 1, sizes=(3, 6))
    optimum = model_of(dataset, settings, weights).optimum()
    if optimum == inf:
        with suppress(InputError):
            Model(dataset, settings).write(tmp_path / "model.lp")
            assert solved_file(tmp_path / "model.lp") is None
        return
    model = Model(dataset, settings)
    for name in ("model.lp", "model.mps"):
        model.write(tmp_path / name)
        assert solved_file(tmp_path / name)[0] == pytest.approx(optimum)
    pyo.SolverFactory("highs").solve(model.pyomo, options={"mip_rel_gap": 0})
    assert model.plan().objective == pytest.approx(optimum)


def test_sites_whose_names_a_file_cannot_hold_stay_apart(tmp_path):
    sites = Sites(("Wrocław", "a b", "a-b", "تهران", "e1\nend", "Köln"))
    Model(Dataset(sites, DATA.flows, DATA.costs), SETTINGS).write(tmp_path / "model.lp")
    objective, values = solved_file(tmp_path / "model.lp")
    assert objective == pytest.approx(2320)
    assert values["tied(a_b_2,a_b)"] == values["tied(Koln,site4)"] == pytest.approx(1)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["auto", "paper"])
def test_a_side_constraint_gives_a_costed_plan(engine):
    model = Model(DATA, replace(SETTINGS, engine=engine), 0.4)
    with pytest.raises(InputError, match="Solve it first"):
        model.plan()
    model.pyomo.not_b = pyo.Constraint(expr=model.pyomo.is_hub["B"] == 0)
    pyo.SolverFactory("highs").solve(model.pyomo)
    plan, expected = model.plan(), solve_network(DATA, replace(SETTINGS, closed="B", alphas=(0.4,))).levels[0]
    assert (plan.hubs, plan.status, plan.bound) == (expected.hubs, "chosen", 0)
    assert (plan.total_cost, *plan.cost) == pytest.approx((expected.total_cost, *expected.cost))

    model.pyomo.far = pyo.Constraint(expr=model.pyomo.tied["A", "F"] == 1)
    pyo.SolverFactory("highs").solve(model.pyomo)
    assert model.plan().first_hub["A"] == "F"


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Model(DATA, replace(SETTINGS, engine="paper", capacity=500)), "paper engine"),
        (lambda: Model(DATA, Settings(hubs=2), 0.4), "flows are crisp"),
        (lambda: Model(DATA, SETTINGS, 0.9), "above 0.5"),
        (lambda: Model(DATA, SETTINGS).write("model.txt"), ".lp or .mps"),
        (lambda: Model(DATA, SETTINGS).write("no/such/folder/model.MPS"), "cannot be written"),
    ],
)
def test_refusals(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()
