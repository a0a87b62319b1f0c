"""Each kernel against its formula in plain NumPy."""

from copy import deepcopy
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from fuzzyhub import Settings
from fuzzyhub.core.problem import build_problem
from fuzzyhub.solve.auto.instance import Instance
from fuzzyhub.solve.auto.rank_prices import rank_constant
from fuzzyhub.solve.auto.region import Region
from fuzzyhub.solve.auto.relaxation import Relaxation
from fuzzyhub.solve.auto.scaling import Scaled, aligned_zeros
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels import allocation, ascent, counts, paths, ranks
from fuzzyhub.solve.kernels.simd import WIDTH
from fuzzyhub.solve.kernels.sorting import ascending_order
from tests.enumeration import unit_onward
from tests.random_cases import plane_dataset, random_case

SIZE = 19
RISING_AND_FALLING = [0.2] * 6 + [0.9] * 4 + [0.4] * 4 + [0.7] * 3 + [1] * 2


@pytest.fixture(params=range(3))
def state(request):
    """A relaxation in mid-ascent: more than one pack wide, a hub open, a hub closed, and narrowed boxes."""
    settings = Settings(hubs=4, weights=RISING_AND_FALLING, opening_cost=5)
    instance = Instance(build_problem(plane_dataset(SIZE, request.param), settings).case(None))
    scaled = Scaled(instance, instance.candidate(np.arange(4), np.zeros(len(instance.steps.sizes))))
    sites, legs = np.arange(SIZE), scaled.good_legs[-scaled.layers.counts]
    everything = Region(sites, sites[:0], 4, np.ones((SIZE, SIZE), bool), 0.5 * legs, 1.2 * legs)
    relaxation = Relaxation(scaled, everything.decided(sites == 2, sites == 5), None, Stop(np.inf))
    relaxation.ascend(0.2, 25, 0.001)
    return SimpleNamespace(random=np.random.default_rng(request.param), whole=relaxation, **vars(relaxation))


def routes(path, origin):
    """[first hub, second hub, destination], with the best route through the open hubs as second hub 0."""
    priced = path.transfer[:, :, None].astype(float) + path.delivery + path.multipliers[origin]
    return np.concatenate([path.settled[:, None], priced], axis=1)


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
    dataset, settings, weights = random_case(seed, sizes=(4, 8))
    instance, sites = Instance(build_problem(dataset, settings).case(None)), np.arange(len(weights))
    hubs = np.sort(np.random.default_rng(seed).permutation(sites)[: settings.hubs])
    unit = [[unit_onward(dataset.costs, hubs, k, m, settings.beta, settings.delta) for k in hubs] for m in sites]
    expected = np.where(np.isin(sites, hubs)[:, None] & (sites[:, None] != hubs), np.inf, dataset.flows @ unit)
    legs, onward = instance.options(hubs)
    assert legs == pytest.approx(dataset.flows.sum(axis=1)[:, None] * dataset.costs[:, hubs])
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


def test_unit_costs_prices_and_second_hubs(state):
    path, firsts, units = state._paths, np.array([3, 0, 17, 9]), np.empty(4)
    for origin in range(SIZE):
        prices, weighted = np.zeros(len(path.delivery)), path.shares[origin] * path.multipliers[origin].astype(float)
        negative = paths.price_routes(path, origin, 0.5, state._priced, prices)
        paths.unit_costs(path, origin, state._priced, firsts, units)
        paths.pick_second_hubs(path, origin, state._priced, 3)
        options = routes(path, origin)
        assert prices == pytest.approx(0.5 * weighted.sum(axis=1))
        assert negative == pytest.approx(-weighted[weighted < 0].sum())
        assert units == pytest.approx(options[firsts].min(axis=1) @ path.shares[origin], rel=1e-5)
        picked = options[3, path.picked[origin, :SIZE].astype(int) + 1, np.arange(SIZE)]
        assert picked == pytest.approx(options[3].min(axis=0)[:SIZE], abs=1e-6)


def test_a_step_in_the_second_hub_multipliers(state):
    path, before, origin = state._paths, deepcopy(state._paths), 4
    hubs = len(path.delivery)
    opened, sums = state.random.random(hubs) / 4, aligned_zeros(3 * WIDTH * hubs)
    paths.step_multipliers(path, origin, 0.5, 0.1, 0.8, opened, state._priced, sums)
    usage = 0.8 * before.usage[origin] + 0.2 * (before.picked[origin] == np.arange(hubs)[:, None])
    values = np.maximum(before.multipliers[origin] + 0.1 * (usage - opened[:, None]), path.floor)
    assert path.usage[origin] == pytest.approx(usage, abs=1e-6)
    assert path.multipliers[origin] == pytest.approx(values, abs=1e-6)
    free = values > path.floor
    expected = 0.5 * np.array([values, free, free * usage]) @ path.shares[origin]
    assert pytest.approx(expected, abs=1e-6) == sums.reshape(hubs, 3, WIDTH).sum(axis=2).T


def test_a_step_in_the_first_hub_multipliers_and_the_opening_of_hubs(state):
    choices, before = state.choices, deepcopy(state.choices)
    hubs = len(choices.opened)
    totals = np.zeros((3, hubs))
    for row in range(SIZE):
        ascent._step_first_multipliers(choices, row, 0.3, before.opened, totals)
    usage = before.usage[:, :hubs]
    moved = before.multipliers + 0.3 * (usage - before.opened)
    free = (moved > 0) | (choices.own[:, None] == np.arange(hubs))
    assert choices.multipliers == pytest.approx(moved * free)
    assert totals == pytest.approx(choices.mass @ np.array([moved * free, free, free * usage]))

    ascent._open_hubs(choices, totals, aligned_zeros(3 * WIDTH * hubs), 0.3, 0.0, 0.1)
    inertia, opened = 0.1 * 0.3 / choices.needed, choices.opened
    next_prices = totals[0] + 0.3 * (totals[2] - opened * totals[1]) - inertia * (opened - before.opened)
    assert opened.sum() == pytest.approx(choices.needed)
    assert next_prices[opened < 1].max() <= next_prices[opened > 0].min() + 1e-9


def test_refreshing_finds_the_cheapest_first_hub_when_the_unit_costs_are_current(state):
    choices, path = state.choices, state._paths
    for row in range(SIZE):
        paths.price_routes(path, row, 0.0, state._priced, np.zeros(len(choices.opened)))
        choices.unit[row] = routes(path, row).min(axis=1) @ path.shares[row]
        costs = choices.fixed[row] + choices.mass[row] * choices.unit[row]
        scratch = np.empty(4, np.int64), np.empty(4)
        assert ascent._refresh_cheapest(choices, path, row, state._priced, costs, row, *scratch) == costs.argmin()


def test_the_certificate_is_just_below_the_formula_in_float64(state):
    choices, path, free = state.choices, state._paths, len(state.choices.opened)
    costs = choices.fixed + rise_costs(state.rises, choices.legs)
    costs += overlaps(state.counts.edges, choices.legs) @ state.counts.slopes
    costs += choices.mass[:, None] * np.array([routes(path, j).min(axis=1) @ path.shares[j] for j in range(SIZE)])
    costs[:, :free] += choices.mass[:, None] * choices.multipliers
    lanes = np.einsum("jm,jlm->jl", path.shares.astype(float), path.multipliers)
    prices = choices.mass @ (choices.multipliers + lanes) - choices.opening_costs
    constant = rank_constant(state.rises, state.counts)[0] + state.scaled.opening_costs[2]
    formula = costs.min(axis=1).sum() + constant - np.sort(prices)[-choices.needed :].sum()
    certificate = state.whole.certify()
    assert formula - 1e-5 < certificate.bound < formula
    assert certificate.leg_penalties == pytest.approx(costs - costs.min(axis=1, keepdims=True), abs=1e-6)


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
    level = ranks.fill_to_total(start, rates, target, -1.0, 1.0, 0.0, out)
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
