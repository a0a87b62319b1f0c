from dataclasses import replace

import numpy as np
import pytest

import fuzzyhub as fh
from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.data.products import Making, Products
from fuzzyhub.solve.supply import search
from tests.supply_model import random_case

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", range(10))
def test_any_mix_of_the_terms_is_proven_and_equal_to_an_enumeration(seed, monkeypatch):
    case = random_case(seed)
    best = {alpha: min(case.optima(alpha).values(), default=None) for alpha in (None, 0.9)}
    for solved_whole in (400, 0):  # By HiGHS alone, and by the tree.
        monkeypatch.setattr(search, "_SOLVED_WHOLE", solved_whole)
        if best[None] is None:
            with pytest.raises(NoNetworkError) as refusal:
                fh.solve_network(case.dataset(), case.settings)
            assert refusal.value.proven
            continue
        solution = fh.solve_network(case.dataset(), replace(case.settings, alphas=(0.9,)))
        for alpha, value in best.items():
            plan = solution.plan_at(alpha)
            if value is None:
                assert plan is None and solution.missing_levels[0].proven
                continue
            assert (plan.status, plan.objective) == ("optimal", pytest.approx(value, rel=1e-6))


def test_the_runners_up_are_the_next_best_sets_of_hubs():
    case = random_case(3)
    solution = fh.solve_network(case.dataset(), replace(case.settings, flow_type="crisp"))
    found = fh.alternatives(solution, solution.crisp, runners_up=2, losses=False)
    assert [one.plan.objective for one in found.variants] == pytest.approx(sorted(case.optima(None).values())[1:3])


def street(makings=(("P", "Milk", 5), ("Q", "Milk", 7))):
    """Plants at 0 and 100, candidates at 10 and 90, and customers of 30 and 10 at 20 and 80."""
    places = [(x, 0) for x in (0, 100, 10, 90, 20, 80)]
    limits, listed = [25, *[np.nan] * 5], [False, False, True, True, False, False]
    sites = fh.Sites(tuple("PQABCD"), coordinates=places, capacities=limits, candidates=listed)
    products = Products(("Milk",), ("C", "D"), [[30], [10]], tuple(Making(*one) for one in makings))
    return fh.Dataset(sites, [0, 0, 0, 0, 30, 10], sites.distances(), plants=["P", "Q"], products=products)


ON_THE_STREET = fh.Settings(hubs=2, chi=1, beta=1, delta=1, only_candidates=True, plants_from_sites=True)


def test_a_small_case_costs_what_it_does_by_hand_and_is_kept_in_a_study(tmp_path):
    settings = replace(ON_THE_STREET, hub_sizes=[(16, 100), (36, 150)], stock_cost=2, handling=1)
    solution = fh.solve_network(street(), settings)
    plan = solution.crisp
    assert plan.sizes == {"A": 36, "B": 16}
    supply = {(one.plant, one.hub): one.volume for one in plan.supply}
    assert supply == pytest.approx({("P", "A"): 25, ("Q", "A"): 5, ("Q", "B"): 10})
    transport, stock = 25 * 10 + 5 * 90 + 10 * 10 + 40 * 10, 2 * (30**0.5 + 10**0.5)
    assert (plan.production_cost, plan.stock_cost) == pytest.approx((15 * 2, stock))
    assert plan.total_cost == pytest.approx(transport + 40 + 250 + 30 + stock)
    fh.save_study(fh.Study(street(), (fh.Scenario(settings=settings, solution=solution),)), tmp_path / "a.fuzzyhub")
    assert fh.load_study(tmp_path / "a.fuzzyhub").scenario().solution.crisp == plan


def test_a_floor_out_of_reach_says_what_can_be_reached():
    with pytest.raises(NoNetworkError, match=r"delivers 90% of the volume within 15 .* 75\.0% can be reached"):
        fh.solve_network(street(), replace(ON_THE_STREET, hubs=1, min_service=(0.9, 15)))


def test_a_product_that_cannot_be_made_is_named_with_the_numbers():
    with pytest.raises(NoNetworkError, match=r"need 40.* at most 25 \(P 25\)"):
        fh.solve_network(street([("P", "Milk", 5)]), ON_THE_STREET)
    with pytest.raises(fh.InputError, match='No plant makes "Milk"'):
        street([("P", "Cheese", 5)])


@pytest.mark.parametrize("changes", [{"engine": "highs"}, {"direct": 2}])
def test_what_no_engine_solves_is_refused_by_name(changes):
    with pytest.raises(fh.InputError, match="a service floor"):
        fh.solve_network(street(), replace(ON_THE_STREET, min_service=(0.5, 15), **changes))
