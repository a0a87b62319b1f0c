"""Kernels against their formulas in plain NumPy, and bounds at any multipliers against enumeration."""

from copy import deepcopy
from dataclasses import replace
from itertools import product
from math import inf
from types import SimpleNamespace

import numpy as np
import pytest

from fuzzyhub import Settings
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.solve.auto.bounds.rank_prices import rank_constant
from fuzzyhub.solve.auto.bounds.tie_relaxation import TieRelaxation
from fuzzyhub.solve.auto.case.instance import Instance
from fuzzyhub.solve.auto.case.scaling import Scaled
from fuzzyhub.solve.auto.case.sides import Sides
from fuzzyhub.solve.auto.networks.fitting import good_network
from fuzzyhub.solve.auto.tree.explore import relax
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels import allocation, counts, ranks
from fuzzyhub.solve.kernels.sorting import ascending_order
from tests.enumeration import unit_onward
from tests.general_cases import ALLOCATIONS, general_case, model_of
from tests.random_cases import plane_dataset, random_weights

SIZE = 19
RISING_AND_FALLING = [0.2] * 6 + [0.9] * 4 + [0.4] * 4 + [0.7] * 3 + [1] * 2
NEVER = Stop(inf)


def instance_of(dataset, settings):
    problem = build_problem(dataset, settings)
    return Instance(Sides(problem), problem.case(None))


@pytest.fixture(params=range(3))
def state(request):
    """A relaxation in mid-ascent: more than one pack wide, a hub open, a hub closed, and narrowed boxes."""
    instance = instance_of(
        plane_dataset(SIZE, request.param), Settings(hubs=4, weights=RISING_AND_FALLING, opening_cost=5)
    )
    scaled = Scaled(instance, good_network(instance, np.arange(4), instance.no_guess, NEVER))
    sites, legs = np.arange(SIZE), scaled.good_legs[-scaled.layers.counts]
    region = replace(scaled.root(), low=0.5 * legs, high=1.2 * legs).decided(sites == 2, sites == 5)
    relaxation = TieRelaxation(scaled, region, None, NEVER, "paths")
    relaxation.ascend(0.2, 25, 0.001)
    return SimpleNamespace(random=np.random.default_rng(request.param), whole=relaxation, **vars(relaxation))


def rise_costs(rises, legs):
    low, high, sizes = (part[:, None, None] for part in (rises.low, rises.high, rises.sizes))
    return (sizes * (rises.multipliers[:, :, None] * legs.clip(low, high) + np.maximum(legs - high, 0))).sum(axis=0)


def overlaps(edges, legs):
    return (legs[..., None] - edges[:-1]).clip(0, np.diff(edges))


def test_sorting_is_stable():
    for size in (0, 1, 2, 7, 64, 129):
        values = np.random.default_rng(size).integers(0, 9, size).astype(float)
        assert ascending_order(values).tolist() == np.argsort(values, kind="stable").tolist()


@pytest.mark.parametrize("seed", range(40))
def test_hub_options_and_allocation(seed):
    random = np.random.default_rng(seed)
    sites = np.arange(random.integers(4, 8))
    (text, weights), dataset = random_weights(random, len(sites)), plane_dataset(len(sites), seed)
    settings = Settings(hubs=int(random.integers(1, 4)), weights=text)
    instance, hubs = instance_of(dataset, settings), np.sort(random.permutation(sites)[: settings.hubs])
    unit = [[unit_onward(dataset.costs, hubs, k, m, settings.beta, settings.delta) for k in hubs] for m in sites]
    expected = np.where(np.isin(sites, hubs)[:, None] & (sites[:, None] != hubs), np.inf, dataset.flows @ unit)
    legs, onward = instance.options(instance.legs(hubs))
    allowed = np.isfinite(expected)
    assert legs[allowed] == pytest.approx((dataset.flows.sum(axis=1)[:, None] * dataset.costs[:, hubs])[allowed])
    assert onward == pytest.approx(expected)

    def value(choices):
        return np.sort(legs[sites, choices]) @ weights + onward[sites, choices].sum(axis=-1)

    choice, guess = np.empty_like(sites), np.zeros(len(instance.steps.sizes))
    found = allocation.allocate(legs, onward, instance.steps, guess, 1, choice)
    assert found == pytest.approx(value(choice))
    assert instance.values(hubs[None], guess) == pytest.approx([found])
    if instance.allocates_exactly:
        assert found == pytest.approx(value(list(product(*map(np.flatnonzero, np.isfinite(onward))))).min())
    improved = allocation.reassign_singly(legs, onward, instance.steps.weights, choice)
    single_moves = [np.where(sites == site, hub, choice) for site in sites for hub in range(len(hubs))]
    assert improved == pytest.approx(value(single_moves).min())


def test_the_certificate_is_just_below_the_formula_in_float64(state):
    choices, path, free = state.choices, state._paths, len(state.region.undecided)
    costs = choices.fixed + rise_costs(state.rises, choices.legs)
    costs += overlaps(state.counts.edges, choices.legs) @ state.counts.slopes
    costs[:, :free] += choices.mass[:, None] * choices.multipliers
    earnings = choices.mass @ choices.multipliers - state.opening.costs
    for row, mass in enumerate(choices.mass):
        for pack in range(path.starts[row], path.starts[row + 1]):
            tolls, shares = path.multipliers[pack].astype(float), path.shares[pack].astype(float)
            far_legs = path.far_ratios[pack] * path.far[path.tables[pack]].astype(float)
            far_legs[:free] += tolls
            costs[row] += mass * (path.through[:, :, None] + far_legs).min(axis=1) @ shares
            earnings += mass * tolls @ shares
    constant = rank_constant(state.rises, state.counts)[0] + state.scaled.opening_costs[2]
    formula = costs.min(axis=1).sum() + constant - np.sort(earnings)[-state.region.most :].sum()
    certificate = state.whole.certify()
    assert formula - 1e-5 < certificate.bound < formula
    assert certificate.tie_penalties == pytest.approx(costs - costs.min(axis=1, keepdims=True), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("capacities", [False, True], ids=["free", "capacities"])
def test_a_certificate_holds_for_every_set_of_hubs_however_wild_the_steps(allocation, capacities):
    checked = 0
    for seed in range(700, 708):
        dataset, settings, weights = general_case(seed, allocation, capacities, sizes=(4, 6), open=(), closed=())
        if not (optima := model_of(dataset, settings, weights).optima()):
            continue
        instance = instance_of(dataset, settings)
        scaled = Scaled(instance, None)
        region = scaled.root()
        relaxation = relax(SimpleNamespace(scaled=scaled, stop=NEVER), region, None)
        for step in (0.05, 30, 0.5, 0.05):
            relaxation.ascend(step, 20, 0.01)
            certificate = relaxation.certify()
            for hubs, optimum in optima.items():
                is_open = np.isin(instance.sides.candidates[region.undecided], hubs)
                penalty = np.where(is_open, certificate.open_penalties, certificate.close_penalties).max(initial=0)
                assert (certificate.bound + penalty) * scaled.objective <= optimum * (1 + 1e-8)
                checked += 1
    assert checked > 40


def test_the_ranked_part_never_exceeds_the_ranked_cost_inside_the_boxes(state):
    legs, region, layers = state.scaled.good_legs[:, None], state.region, state.scaled.layers
    constant, checked = rank_constant(state.rises, state.counts)[0], 0
    for _ in range(300):
        chosen = state.random.permutation(legs * state.random.uniform(0.5, 1.3, legs.shape))
        ranked = np.sort(chosen[:, 0])
        in_boxes = ((region.low <= ranked[-layers.counts]) & (ranked[-layers.counts] <= region.high)).all()
        longer = (ranked[:, None] > (state.counts.edges[:-1] + state.counts.edges[1:]) / 2).sum(axis=0)
        if in_boxes and ((state.counts.fewest <= longer) & (longer <= state.counts.most)).all():
            shares = rise_costs(state.rises, chosen) + overlaps(state.counts.edges, chosen) @ state.counts.slopes
            assert layers.base * ranked.sum() + shares.sum() + constant <= ranked @ RISING_AND_FALLING + 1e-12
            checked += 1
    assert checked > 50


def test_a_step_in_the_rise_prices(state):
    rises, before, scaled = state.rises, deepcopy(state.rises), state.scaled
    chosen = state.random.permutation(scaled.good_legs)
    ranks.step_rise_prices(rises, chosen, scaled.leg_scales, scaled.mass, 0.05, 0.8)
    low, high, sizes = rises.low[:, None], rises.high[:, None], rises.sizes[:, None]
    assert rises.seen == pytest.approx(0.8 * before.seen + 0.2 * chosen.clip(low, high))
    rates = 0.05 * scaled.mass / (sizes * np.minimum(high - low, scaled.leg_scales) ** 2)
    moved = before.multipliers + rates * (rises.seen - rises.thresholds[:, None])
    assert rises.multipliers == pytest.approx(moved.clip(0, 1), abs=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_filling_to_a_total(seed):
    random = np.random.default_rng(seed)
    start, rates, target, out = random.normal(0, 2, 12), random.lognormal(0, 2, 12), random.uniform(0, 12), np.empty(12)
    level = ranks.fill_to_total.py_func(start, rates, target, -1.0, 1.0, 0.0, out)
    least, most = ((start - rates * end).clip(0, 1).sum() for end in (1, -1))
    assert out == pytest.approx((start - rates * level).clip(0, 1))
    assert out.sum() == pytest.approx(np.clip(target, least, most))


def test_a_step_in_the_slopes_is_the_proximal_step(state):
    prices, before = state.counts, deepcopy(state.counts)
    chosen, widths = state.random.permutation(state.scaled.good_legs), np.diff(prices.edges)
    counts.step_count_prices(prices, chosen, np.searchsorted(prices.edges[1:-1], chosen), 0.3, 0.8)
    assert prices.seen == pytest.approx(0.8 * before.seen + 0.2 * overlaps(prices.edges, chosen).sum(axis=0) / widths)
    assert prices.integrals == pytest.approx(np.cumsum(prices.slopes * widths) - prices.slopes * widths)
    for slot, slope in enumerate(prices.slopes):
        possible, near = np.arange(prices.fewest[slot], prices.most[slot] + 1), slope + np.array([0, -1e-4, 1e-4])
        gains = near * prices.seen[slot] + (prices.totals[possible] - near[:, None] * possible).min(axis=1)
        assert (gains - (near - before.slopes[slot]) ** 2 / 0.6).argmax() == 0
