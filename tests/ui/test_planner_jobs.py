"""Two planners' whole jobs in Chromium, from their files as they are, each within 25 clicks."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from fuzzyhub import (
    Baseline,
    ReadOptions,
    Settings,
    Sites,
    Units,
    compare,
    decide,
    read_dataset,
    road_distances,
    solve_network,
)
from fuzzyhub.figures.numbers import money, percent
from scripts import dashboard_driver as drive
from tests.ui.planner import Planner
from tests.ui.support import download, expect_hubs_on_map

MOST_CLICKS = 25
EUROS = Units(currency="€")
DEPOTS = {
    "Hamburg": "DE", "Berlin": "DE", "Frankfurt": "DE", "Stuttgart": "DE", "Dortmund": "DE", "Leipzig": "DE",
    "Prague": "CZ", "Brno": "CZ", "Warsaw": "PL", "Katowice": "PL",
}  # fmt: skip


def write_workbook(path, sheets):
    with pd.ExcelWriter(path) as workbook:
        for name, columns in sheets.items():
            pd.DataFrame(columns).to_excel(workbook, sheet_name=name, index=False)
    return path


def carrier_files(folder):
    """A year of shipments between all depots, half as many again in November."""
    random, rows = np.random.default_rng(0), []
    lanes = [(start, end) for start in DEPOTS for end in DEPOTS if start != end]
    for (start, end), usual in zip(lanes, random.integers(20, 120, len(lanes)), strict=True):
        for month in range(1, 13):
            for day in (1, 31 if month == 12 else 28):
                pallets = round(usual * random.uniform(0.9, 1.1) * (1.5 if month == 11 else 1))
                rows.append(f"{day:02}.{month:02}.2025;{start};{DEPOTS[start]};{end};{DEPOTS[end]};{pallets}")
    header = "Ship Date;Shipper City;Shipper Country;Consignee City;Consignee Country;Pallets"
    (folder / "shipments.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    hubs = {"Depot": ["Frankfurt", "Hamburg"], "Current hub": "yes", "Capacity (pallets/yr)": [150_000, 60_000]}
    hubs["Annual cost EUR"] = [1_500_000, 500_000]
    return folder / "shipments.csv", write_workbook(folder / "hubs.xlsx", {"Hubs": hubs})


def test_the_carriers_job(visit, tmp_path):
    shipments, hubs = carrier_files(tmp_path)
    dataset = read_dataset(shipments, sites=hubs, options=ReadOptions(history="type1"))
    local, trunk = 1.4 / (33 * 0.6), 1.4 / (33 * 0.85)
    settings = Settings(
        hubs="auto", allocation="single", chi=local, beta=trunk, delta=local, roads=True, handling=1.2,
        max_leg_distance=500, max_delivery_distance=500, cover=True, alphas=tuple(np.arange(1, 11) / 10),
        opening_cost=400_000, opening_costs_from_sites=True, opening_cost_periods=12,
        capacity=110_000, capacities_from_sites=True, capacity_periods=12,
    )  # fmt: skip
    solution = solve_network(dataset, settings)
    plan = decide(solution).plan
    saving = compare(solution, plan, Baseline(("Frankfurt", "Hamburg"))).saving
    page = visit()
    planner = Planner(page)

    planner.upload(shipments, hubs)
    planner.reads("The peak season is November")
    drive.press(page, "Use this data")
    entries = {"Farthest from a hub": 500, "Fixed cost": 400_000, "Capacity": 110_000, "Handling": 1.2}
    entries |= {"Collection: per km": 1.4, "Collection: % full": 60, "Between hubs: % full": 85}
    for label, value in entries.items():
        planner.fill(label, value)
    drive.solve(page)

    # How many hubs, and where? What do we save in a year? Do they cope in November?
    drive.open_page(page, "Overview")
    planner.reads(
        f"the {len(plan.hubs)} hubs", money(plan.total_cost, EUROS), money(12 * saving, EUROS), "November 2025"
    )
    expect_hubs_on_map(page, plan.hubs)
    # How large? What happens to CO₂?
    drive.open_page(page, "Network")
    planner.reads(*(f"{load:,.0f}" for load in plan.loads.values()))
    drive.open_tab(page, "Service and CO₂")
    planner.fill("Or the weight", 400)
    expect(page.get_by_text("The plan emits")).to_contain_text("less than today's network")

    # What if we keep Frankfurt?
    assert "Frankfurt" not in plan.hubs
    drive.open_hub(page, "Frankfurt")
    drive.press(page, "Optimise the rest")
    (kept,) = solve_network(dataset, replace(settings, open=("Frankfurt",), alphas=(plan.alpha,))).levels
    planner.reads("The rest is optimal", money(kept.total_cost - plan.total_cost, EUROS))

    # What if the east grows by 30%?
    drive.open_page(page, "Scenarios")
    planner.choose("Where?", "PL", "CZ")
    drive.press(page, "Add the future")
    east = tuple(site for site, country in DEPOTS.items() if country != "DE")
    grown = decide(solve_network(dataset, replace(settings, scale=((east, 1.3),)))).plan
    planner.reads(money(grown.total_cost, EUROS), "safest choice")
    assert 15 < planner.clicks <= MOST_CLICKS


def road_km(starts, ends):
    places = np.vstack([starts, ends])[:, ::-1]
    km = road_distances(Sites(tuple(range(len(places))), coordinates=places, geographic=True)).km
    return km[: len(starts), len(starts) :]


def test_the_manufacturers_job(visit, tmp_path):
    random = np.random.default_rng(0)
    customers, plants, depots = (random.uniform((33, -112), (44, -80), (count, 2)).round(3) for count in (40, 2, 9))
    demand, fixed = random.integers(100, 900, len(customers)), 10_000 * random.integers(5, 15, len(depots))
    names = np.array([f"DC {letter}" for letter in "ABCDEFGHI"])

    def placed(title, labels, points):
        return {title: labels, "Latitude": points[:, 0], "Longitude": points[:, 1]}

    labels = [f"Shop {number}" for number in range(len(customers))]
    sheets = {
        "Customers": placed("Customer", labels, customers) | {"Annual Demand (pallets)": demand},
        "Plants": placed("Plant", ["Mill North", "Mill South"], plants),
        "Candidate DCs": placed("Warehouse", names, depots) | {"Annual Fixed Cost": fixed},
    }
    last_legs = road_km(depots, customers)
    unit_costs = 0.06 * road_km(plants, depots).min(axis=0)[:, None] + 0.2 * last_legs
    choices = [list(choice) for count in range(1, 10) for choice in combinations(range(len(depots)), count)]
    choices.sort(key=lambda choice: unit_costs[choice].min(axis=0) @ demand + fixed[choice].sum())
    five = next(choice for choice in choices if len(choice) == 5)
    serving = np.array(five)[unit_costs[five].argmin(axis=0)]
    near = last_legs[serving, np.arange(len(customers))] <= 500
    page = visit()
    planner = Planner(page)

    planner.upload(write_workbook(tmp_path / "network.xlsx", sheets))
    drive.press(page, "Use this data")
    for label, value in {"Number of hubs": 5, "From a plant": 0.06, "To a customer": 0.2}.items():
        planner.fill(label, value)
    drive.solve(page)

    # Which five? Who serves whom? What share of the demand is within 500 km?
    drive.open_page(page, "Network")
    expect_hubs_on_map(page, names[five])
    drive.open_tab(page, "Who serves whom")
    table = pd.read_csv(download(page, "Download as CSV"), index_col="Site").loc[labels]
    assert table["Served from"].tolist() == names[serving].tolist()
    assert table["Cost per unit"].tolist() == pytest.approx(unit_costs[five].min(axis=0))
    drive.open_tab(page, "Service and CO₂")
    planner.fill("Service distance", 500)
    planner.reads(f"{percent(demand[near].sum() / demand.sum())} of the volume is delivered within 500 km")

    # Is five the right number?
    drive.open_page(page, "What if")
    drive.open_tab(page, "Sweep a setting")
    drive.press(page, "Run the sweep")
    least, with_five = (unit_costs[hubs].min(axis=0) @ demand + fixed[hubs].sum() for hubs in (choices[0], five))
    planner.reads("Use this", f"With {len(choices[0])} hubs, the bill is {money(with_five - least, Units())}")
    assert 10 < planner.clicks <= MOST_CLICKS
