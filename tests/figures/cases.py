"""Small solved cases for the tests of figures and reports."""

from dataclasses import replace
from functools import cache

import numpy as np

from fuzzyhub import (
    Baseline,
    Dataset,
    Scenario,
    Settings,
    Sites,
    Study,
    Units,
    alternatives,
    decide,
    solve_network,
    stress_test,
)
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.lanes import History
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.networks.bill import objective
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import Findings, Outcome, evaluate
from fuzzyhub.core.whatif.variations import Sweep, SweepCase, swept_settings
from fuzzyhub.io.samples import load_sample

HOSTILE = (
    "=1+1", "<script>", "{{7*7}}", "${x}", "**a**", "$5 and $6", "تهران", "北京",
    "</script><!--", "<b>&amp;\"'`\\", "01", "<r>a</r>",
)  # fmt: skip
BEST, ROOMY = Network((1, 3), (1, 1, 1, 3, 3, 3)), Network((2, 3), (2, 2, 2, 3, 3, 3))
DOLLARS = Units(currency="$", flow="pallets", period="week")


def six_sites(**changes):
    study = load_sample("six-sites")
    return solve_network(study.dataset, replace(study.scenario().settings, **changes))


def tight_network(history=True):
    """Hub B carries 130 on the expected flows and holds 150. The level α = 1 plans 156, so it takes C instead."""
    study = load_sample("six-sites")
    lanes = study.dataset.lanes
    months = History(("2024-01", "2024-02", "2024-03", "2024-04"), "month", np.outer([0.8, 0.9, 1, 1.3], lanes.flows))
    dataset = Dataset(
        study.dataset.sites, replace(lanes, history=months if history else None), study.dataset.unit_costs
    )
    settings = Settings(hubs=2, spread=0.4, alphas=(0.2, 0.5, 1), cover=True, site_capacities={"B": 150})
    return given(dataset, settings, [BEST, BEST, ROOMY], curve_gap=None)


def supply_network():
    """Plants P and Q feed the warehouses V and W, on a line with the customers x, y and z. It is solved by hand."""
    places = {"P": 0, "V": 100, "x": 110, "y": 130, "z": 870, "W": 900, "Q": 950}
    capacities = [25, *[np.nan] * 6]
    sites = Sites(tuple(places), coordinates=[[x, 0] for x in places.values()], capacities=capacities)
    dataset = Dataset(sites, [0, 0, 10, 20, 40, 0, 0], Costs(rate=1), plants=("P", "Q"))
    settings = Settings(hubs=2, chi=0.5, delta=1, handling=2, opening_cost=100, open=("V", "W"))
    return given(dataset, settings, [Network((1, 5), (1, 1, 1, 1, 5, 5, 5))])


def swept(solution, parameter, values):
    """A sweep solved in this process, which is quicker than starting workers."""
    dataset, settings = solution.problem.dataset, solution.problem.settings
    cases = (SweepCase(value, solve_network(dataset, swept_settings(settings, parameter, value))) for value in values)
    return Sweep(parameter, settings, tuple(cases))


def given(dataset, settings, networks, gap=0.0, **findings):
    """A solution from given networks, one for each level, whose bounds are `gap` below their objectives."""
    problem = build_problem(dataset, settings)
    pairs = zip((None, *problem.alphas), (networks[-1], *networks), strict=False)
    crisp, *levels = (
        Outcome(one, objective(route(problem, one), problem.case(alpha)) * (1 - gap)) for alpha, one in pairs
    )
    return evaluate(problem, Findings(crisp, tuple(levels), **findings))


def with_what_ifs(scenario, dataset):
    solution = solve_network(dataset, scenario.settings)
    plan = decide(solution, scenario.preferences).plan
    spare = [site for site in dataset.sites.ids if site not in plan.hubs][:1]
    return replace(
        scenario,
        solution=solution,
        alternatives=alternatives(solution, plan, why_not=spare),
        stress=stress_test(solution, plan, scenario.today, draws=200) if solution.levels else None,
        sweeps=(swept(solution, "hubs", [1, 2]), swept(solution, "fairness", [0, 1])),
    )


@cache
def hostile_study():
    """Every hostile name is a hub, and the data, the scenarios and the units have such names too."""
    ids = (*HOSTILE, "plain")
    angles = np.linspace(0, 2 * np.pi, len(ids), endpoint=False)
    sites = Sites(ids, coordinates=np.column_stack([10 + 6 * np.cos(angles), 48 + 4 * np.sin(angles)]), geographic=True)
    dataset = Dataset(
        sites, 1 - np.eye(len(ids)), sites.distances().round(), name=HOSTILE[1], source=HOSTILE[8], notices=HOSTILE[:3]
    )
    settings = Settings(hubs=len(HOSTILE), spread=(0.1, 0.2), alphas=(0.2, 0.5), closed=("plain",))
    first = with_what_ifs(Scenario(name="=2+2", settings=settings, today=Baseline(("plain", "=1+1"))), dataset)
    fewer = replace(settings, hubs=3)
    second = Scenario(name="<i>{{7*7}}", settings=fewer, solution=solve_network(dataset, fewer))
    return Study(dataset, (first, second), Units(currency="<b>$", flow="${x}", period="{{7*7}}"))
