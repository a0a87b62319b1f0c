"""Tariffs, today as shipped and calibration, against sums over the rows that share no code with the package."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import fuzzyhub as fh
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.results.reassigning import reassigning, reassigning_settings
from tests.ledgers import TARIFF, as_file, made_ledger, true_price

DELIVERIES = fh.ReadOptions(ledger=True, no_origin=True, only_candidates=True)
BANDS = [(km, size, (20 + km / 4) * size**0.6) for km in (100, 300, 600, 2000) for size in (0.5, 2, 6)]


def read(made, options=DELIVERIES):
    return fh.read_dataset(made.flows, sites=made.sites, options=options)


def settings(**more):
    return fh.Settings(**{"hubs": 3, "only_candidates": True, "gap": 1e-7, **more})


def card_price(kms, sizes):
    def one(km, size):
        if size > 6:
            return one(km, 6) + one(km, size - 6)
        return min(band for band in BANDS if km <= band[0] and size <= band[1])[2]

    return np.array(list(map(one, kms, sizes)))


def formula_price(tariff):
    return lambda km, size: np.maximum(tariff.minimum, (tariff.a + tariff.b * km) * size**tariff.e)


def least(bills, count):
    return min(bills[list(hubs)].min(axis=0).sum() for hubs in combinations(range(len(bills)), count))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_a_noisy_ledger_gives_its_total_and_nearly_the_true_best_network(seed):
    made = made_ledger(seed)
    dataset, chosen = read(made), settings(fit_tariff=True)
    found, charges = fh.reconcile(dataset, chosen), made.rows["Freight cost"]
    assert found.paid == pytest.approx(charges[charges > 0].sum())
    assert found.modelled == pytest.approx(found.paid, rel=1e-9)
    assert found.tariff.e == pytest.approx(TARIFF["e"], abs=0.01)
    assert found.tariff.minimum / found.tariff.b == pytest.approx(TARIFF["minimum"] / TARIFF["b"], rel=0.05)
    assert 0.05 < found.usual_error < 0.1
    hubs = [int(hub[1:]) for hub in fh.solve_network(dataset, chosen).crisp.hubs]
    assert made.bills()[hubs].min(axis=0).sum() <= 1.005 * least(made.bills(), 3)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "engine", "is_card"), list(product(range(2), ("auto", "highs"), (False, True))))
def test_the_plan_is_the_enumerated_best_and_today_is_the_sum_of_its_rows(seed, engine, is_card):
    made = made_ledger(seed, 300, 12, 6)
    chosen = settings(hubs=2, engine=engine, handling=2, **{"rate_card": BANDS} if is_card else {"fit_tariff": True})
    dataset, sizes = read(made), made.rows["Tonnes"].to_numpy()
    price = card_price if is_card else formula_price(fh.reconcile(dataset, chosen).tariff)
    solution = fh.solve_network(dataset, chosen)
    assert solution.crisp.status == "optimal"
    assert solution.crisp.transport_cost == pytest.approx(least(made.bills(price), 2))
    today = fh.compare(solution, solution.crisp)
    assert today.today_transport_cost == pytest.approx(price(made.km[made.depots, made.customers], sizes).sum())
    assert today.today_handling_cost == pytest.approx(2 * sizes.sum())


def test_a_customer_in_a_hubs_own_town_still_pays():
    made = made_ledger(0, 200, 6, 4)
    made.rows.loc[:49, ["From", "To"]] = "D0"
    solution = fh.solve_network(read(made), settings(rate_card=BANDS, closed=["D3"]))
    others = replace(made, rows=made.rows[50:], customers=made.customers[50:])
    in_town = card_price(np.zeros(50), made.rows["Tonnes"][:50]).sum()
    assert solution.crisp.total_cost == pytest.approx(least(others.bills(card_price)[:3], 3) + in_town)


def test_more_flow_means_more_such_shipments_and_a_new_candidate_is_priced_from_a_saved_study(tmp_path):
    made, chosen = made_ledger(1, 300, 12, 6), settings(hubs=1, fit_tariff=True)
    fh.save_study(fh.Study(read(made), [fh.Scenario(settings=chosen)]), tmp_path / "study.fuzzyhub")
    study = fh.load_study(tmp_path / "study.fuzzyhub")
    assert study.scenario().today.hubs == tuple(dict.fromkeys(made.rows["From"]))
    assert study.dataset.fingerprint == read(made).fingerprint
    new = replace(chosen, added_sites={"New": (400, 400)}, open=["New"], scale={"*": 1.5})
    km = np.hypot(*(made.places[["x", "y"]].to_numpy()[6:] - 400).T)[made.customers]
    expected = 1.5 * formula_price(fh.reconcile(study.dataset, chosen).tariff)(km, made.rows["Tonnes"]).sum()
    assert fh.solve_network(study.dataset, new).crisp.total_cost == pytest.approx(expected)


def test_a_road_factor_changes_the_rate_for_each_km_and_no_cost():
    dataset = read(made_ledger(0, 300, 12, 6))
    straight, by_road = (fh.reconcile(dataset, settings(fit_tariff=True, road_factor=factor)) for factor in (1, 1.25))
    assert by_road.tariff.b == pytest.approx(straight.tariff.b / 1.25)
    assert by_road.row_costs == pytest.approx(straight.row_costs)


def test_a_card_offers_no_distance_beyond_its_last_band():
    made = made_ledger(2, 200, 12, 6)
    reach = min(made.km[list(hubs)].min(axis=0).max() for hubs in combinations(range(6), 2))
    solution = fh.solve_network(read(made), settings(hubs=2, rate_card=[(reach, np.inf, 50)]))
    assert made.km[[int(hub[1:]) for hub in solution.crisp.hubs]].min(axis=0).max() == reach
    assert fh.compare(solution, solution.crisp).breaches[0].kind == "delivery_distance"
    with pytest.raises(fh.InputError, match="within the rate card's 5 units"):
        fh.solve_network(read(made), settings(rate_card=[(5, np.inf, 50)]))


def test_reassigning_keeps_to_a_capacity_or_to_todays_load_if_that_is_more():
    made = made_ledger(3, 120, 7, 4)
    sizes, dataset = made.rows["Tonnes"].to_numpy(), read(made)
    demand, loads = np.bincount(made.customers, sizes), np.bincount(made.depots, sizes)
    fullest = int(np.bincount(made.km[:3].argmin(axis=0), demand).argmax())
    problem = build_problem(dataset, settings(rate_card=BANDS, site_capacities={f"D{fullest}": 1}))
    found = reassigning(problem, fh.solve_network(dataset, reassigning_settings(problem)))
    bills = made.bills(card_price)
    fitting = (np.array(ties) for ties in product(range(3), repeat=7))
    best = min(bills[ties, range(7)].sum() for ties in fitting if demand[ties == fullest].sum() <= loads[fullest])
    assert best > least(bills[:3], 3)
    assert found.saving == pytest.approx(card_price(made.km[made.depots, made.customers], sizes).sum() - best)
    assert reassigning(build_problem(dataset, settings(fit_tariff=True)), found.solution) is None


def test_calibrating_deliveries_leaves_the_legs_from_the_plant_alone():
    made = made_ledger(0, 300, 12, 6)
    dataset = read(made, fh.ReadOptions(ledger=True, factory="D5", only_candidates=True))
    before = settings(open=["D0", "D1", "D2"], beta=1)
    after, priced = fh.calibrate(dataset, before), made.rows["Freight cost"] > 0
    tonne_km = made.km[made.depots, made.customers] * made.rows["Tonnes"]
    assert 0.5 * after.calibration * tonne_km[priced].sum() == pytest.approx(made.rows["Freight cost"][priced].sum())
    old, new = (fh.solve_network(dataset, one) for one in (before, after))
    added = fh.compare(new, new.crisp).today_transport_cost - fh.compare(old, old.crisp).today_transport_cost
    assert added == pytest.approx(0.5 * (after.calibration - 1) * tonne_km.sum())


@pytest.mark.parametrize("today", [(), ("D0", "D1")])
def test_calibrating_any_other_network_makes_today_cost_what_was_paid(today):
    made = made_ledger(0, 300, 12, 6, credits=0)
    dataset = read(made, fh.ReadOptions(charges_are="cost", candidates=True))
    chosen = fh.calibrate(dataset, fh.Settings(hubs=2, handling=40), fh.Baseline(today))
    solution = fh.solve_network(dataset, chosen)
    cost_today = fh.compare(solution, solution.crisp, fh.Baseline(today)).today_transport_cost
    assert cost_today == pytest.approx(made.rows["Freight cost"].sum())


def test_a_fit_needs_enough_rows_at_several_distances():
    with pytest.raises(fh.InputError, match=r"it takes 20 rows .* there are 12"):
        fh.reconcile(read(made_ledger(0, 12, 6, credits=0)), settings(fit_tariff=True))
    made = made_ledger(0, 60, 1, 3, today=1)
    with pytest.raises(fh.InputError, match="at one distance"):
        fh.reconcile(read(made), settings(fit_tariff=True))


def test_a_fit_knows_when_it_explains_little():
    made = made_ledger(0, 600, noise=0, slips=0)
    assert fh.reconcile(read(made), settings(fit_tariff=True)).row_costs == pytest.approx(
        true_price(made.km[made.depots, made.customers], made.rows["Tonnes"])[made.rows["Freight cost"] > 0], rel=1e-3
    )
    made.rows["Freight cost"] = np.random.default_rng(0).permutation(made.rows["Freight cost"])
    shuffled = fh.read_dataset(as_file(made.rows, "ledger.csv"), sites=made.sites, options=DELIVERIES)
    assert fh.reconcile(shuffled, settings(fit_tariff=True)).explains_little


def test_the_tariff_is_fitted_on_the_distances_that_the_settings_use():
    made = made_ledger(0, 400, 12, 3, noise=0, slips=0, credits=0)
    km = made.km * np.random.default_rng(0).uniform(1, 2, made.km.shape)
    made.rows["Freight cost"] = true_price(km[made.depots, made.customers], made.rows["Tonnes"])
    table = pd.DataFrame(km, made.places["id"][:3], made.places["id"][3:]).rename_axis("from").reset_index()
    dataset = fh.read_dataset(made.flows, as_file(table, "table.csv"), made.sites, DELIVERIES)
    chosen = fh.Settings(hubs=2, closed=list(made.places["id"][3:]), fit_tariff=True)
    assert fh.reconcile(dataset, chosen).usual_error > 0.05
    assert fh.reconcile(dataset, replace(chosen, costs_are_distances=True)).tariff.b == pytest.approx(0.42, rel=1e-3)
