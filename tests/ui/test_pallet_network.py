"""A pallet network's job in Chromium: depots trunk to a hub and back each night, and weekends do not count."""

from playwright.sync_api import expect

from scripts import dashboard_driver as drive
from tests.ui.pallet_network import pallet_files
from tests.ui.planner import Planner


def test_a_second_hub_is_planned_by_the_night_in_round_trips(visit, tmp_path):
    files = pallet_files(tmp_path)
    page = visit()
    planner = Planner(page)

    planner.upload(*files)
    drive.pick(page, "Flow per", "Working day")
    planner.reads("20 working days")
    drive.press(page, "Use this data")
    drive.open_page(page, "Settings")
    entries = {"Number of hubs": 2, "Handling": 3, "Collection: Cost per km": 1.5, "Collection: Pallets": 52}
    for label, value in (entries | {"Collection: % full": 90}).items():
        planner.fill(label, value)
    drive.click(page.get_by_text("Pay for whole trucks"))
    planner.fill("Least departures", 1)
    page.get_by_text("More on trucks").click()
    for switch in ("Also to and from the hubs", "Trucks come back"):
        drive.click(page.get_by_text(switch))
    drive.open_tab(page, "Solver")
    planner.fill("Time limit", 4)
    drive.solve(page)

    drive.open_page(page, "Network")
    planner.reads("2 lines between hubs run", "trucks per working day", "To and from the hubs")
    expect(drive.the_map(page).get_by_text("Lines, by trucks")).to_be_visible()
