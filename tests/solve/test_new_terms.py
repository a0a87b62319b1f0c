"""Toy terms, added by the manual's recipe. An engine finds the enumerated optimum or refuses, and never proves less."""

from dataclasses import dataclass, replace
from itertools import product
from math import inf

import numpy as np
import pytest

from fuzzyhub import Baseline, InputError, compare, solve_network, try_hubs
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.networks.shares import trips
from fuzzyhub.core.results.solution import routing_of
from fuzzyhub.core.terms import registry
from fuzzyhub.core.terms.term import Breach, Term
from fuzzyhub.solve.run import compile_kernels
from tests.general_cases import ALLOCATIONS, assert_solved, general_case, model_of

KINDS = "collection", "transfer", "delivery", "direct"


@pytest.fixture
def add_term(monkeypatch):
    compile_kernels()  # It solves cases of its own, which the toy terms do not fit.
    return lambda kind: monkeypatch.setattr(registry, "TERMS", [*registry.TERMS, kind])


def random_tolls(seed, dataset):
    """Some legs cost more, and some are closed. A hub may pay to deliver in its own town."""
    random, typical, tolls = np.random.default_rng(seed), float(np.median(dataset.costs)) or 1.0, {}
    for kind, start, end in product(KINDS, *[range(len(dataset.sites))] * 2):
        if start != end and random.random() < 0.15:
            tolls[kind, start, end] = inf
        elif (start != end or kind == "delivery") and random.random() < 0.5:
            tolls[kind, start, end] = random.uniform(0, typical)
    return tolls


def toll_term(tolls, size):
    table = {kind: np.zeros((size, size)) for kind in KINDS}
    for (kind, start, end), toll in tolls.items():
        table[kind][start, end] = toll

    class Tolls(Term):
        name = "tolls"

        @classmethod
        def of(cls, given):
            return cls()

        def unit_costs(self, kind, starts, ends, costs):
            return costs + np.nan_to_num(table[kind][starts, ends], posinf=0)

        def forbids(self, kind, starts, ends):
            return np.isinf(table[kind][starts, ends])

    return Tolls


def check_with_tolls(add_term, seed, allocation, **options):
    dataset, settings, weights = general_case(seed, allocation, capacities=seed % 2 == 1, **options)
    tolls = random_tolls(seed, dataset)
    add_term(toll_term(tolls, len(dataset.sites)))
    if replace(model_of(dataset, settings, weights), tolls=tolls).optimum() == inf:
        with pytest.raises(InputError) as refusal:
            solve_network(dataset, settings)
        assert refusal.value.proven
        return
    solution = solve_network(dataset, settings)
    assert_solved(solution, dataset, settings, weights, tolls=tolls)
    routing = routing_of(solution, solution.crisp)
    own_town = sum(
        tolls.get(("delivery", start, end), 0) * volume
        for links in [routing.traffic(solution.problem.flows.expected).links["delivery"]]
        for start, end, volume in zip(links.starts, links.ends, links.volumes, strict=True)
        if start == end
    )
    on_the_map = sum(some.costs.sum() for some in trips(routing).values())
    assert on_the_map + own_town == pytest.approx(solution.crisp.transport_cost)


@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("engine", ["auto", "highs"])
@pytest.mark.parametrize("seed", range(10))
def test_a_term_on_legs_is_solved_with_no_change_to_an_engine(add_term, seed, allocation, engine):
    check_with_tolls(add_term, seed, allocation, engine=engine, kind="type1" if seed > 7 else None)


@pytest.mark.slow
@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("seed", range(10, 20))
def test_the_bound_alone_keeps_to_a_term_on_legs(add_term, seed, allocation, no_shortcuts, no_head_start):
    check_with_tolls(add_term, seed, allocation, sizes=(5, 7))


@pytest.mark.slow
@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("seed", range(20, 24))
def test_so_do_the_ways_of_large_cases(add_term, seed, allocation, no_shortcuts, no_head_start, as_if_large):
    check_with_tolls(add_term, seed, allocation, sizes=(5, 7))


def test_the_paper_engine_refuses_even_a_term_on_legs(add_term):
    dataset, settings, _ = general_case(0, "origin", engine="paper")
    add_term(toll_term({}, len(dataset.sites)))
    with pytest.raises(InputError, match=r"only the paper's model, without.*tolls\. Use auto or highs"):
        solve_network(dataset, settings)


@dataclass(frozen=True)
class Toy(Term):
    @classmethod
    def of(cls, given):
        return cls()


class LeastLoad(Toy):
    name = "a least load"

    def breaches(self, traffic, is_planned):
        for slot in np.flatnonzero(traffic.throughput < 1e9):
            yield Breach("least_load", str(traffic.hubs[slot]), 1e9, float(traffic.throughput[slot]))


class Congestion(Toy):
    name = "congestion"

    def items(self, traffic):
        return {"congestion": (traffic.throughput**2).sum(axis=-1)}


class FlatFares(Toy):
    name = "flat fares"

    def link_costs(self, traffic):
        return {"transfer": 100.0 * (traffic.links["transfer"].volumes > 0)}


@pytest.mark.parametrize("engine", ["auto", "highs", "paper"])
@pytest.mark.parametrize("term", [LeastLoad, Congestion, FlatFares])
def test_a_term_on_whole_networks_is_refused_by_name(add_term, term, engine):
    dataset, settings, _ = general_case(0, "origin", engine=engine)
    add_term(term)
    with pytest.raises(InputError, match=rf"The {engine} engine has .*{term.name}\. No engine has it"):
        solve_network(dataset, settings)


def test_such_a_term_reaches_every_bill():
    dataset, settings, _ = general_case(0, "origin")
    solution = solve_network(dataset, settings)
    plain, plan = solution.problem, solution.crisp
    problem = replace(plain, tariff=replace(plain.tariff, terms=(*plain.tariff.terms, Congestion())))
    trial = try_hubs(replace(solution, problem=problem), plan, plan.hubs)
    congestion = sum(load**2 for load in plan.loads.values())
    assert trial.plan.total_cost == pytest.approx(plan.total_cost + congestion)
    assert trial.plan.objective == pytest.approx(plan.objective + congestion)
    only_hub = Baseline(plan.hubs[:1])
    before, after = (compare(one, one.crisp, only_hub).today_total_cost for one in (solution, trial.solution))
    assert after - before == pytest.approx(dataset.flows.sum() ** 2)


def test_with_no_hubs_a_network_ships_direct():
    dataset, settings, _ = general_case(0, "origin", direct=None, chi=0.4, delta=0.7)
    problem = build_problem(dataset, settings).as_it_runs()
    paid = bill(route(problem, Network(())), problem.flows.likely)
    assert paid.total == paid.items["direct"] == pytest.approx(0.7 * (dataset.flows * dataset.costs).sum())
