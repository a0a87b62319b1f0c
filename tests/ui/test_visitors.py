"""Several people on one server, in Chromium."""

from playwright.sync_api import expect

from fuzzyhub.resources import SAMPLE_FOLDER
from fuzzyhub.ui.visitor import COOKIE
from scripts import dashboard_driver as drive
from tests.ui.support import main_area, six_sites


def test_a_link_or_a_folder_name_opens_nobody_elses_work(visit, new_visitor):
    owner = visit(six_sites(), "data")
    expect(owner.locator(".lead")).to_contain_text("Six sites")
    stranger = new_visitor()
    stranger.context.add_cookies([{"name": COOKIE, "value": owner.store.folder.name, "url": owner.url}])
    stranger.goto(owner.url)
    expect(stranger.locator(".lead")).to_contain_text("pallet carrier")
    drive.open_tab(stranger, "Earlier work")
    expect(main_area(stranger)).to_contain_text("Nothing yet")


def test_deleting_removes_ones_own_work_and_nobody_elses(visit):
    bystander, page = visit(six_sites(), "data"), visit(six_sites())
    drive.upload(page, SAMPLE_FOLDER / "six-sites")
    assert page.store.earlier()
    drive.open_page(page, "Report")
    drive.button(page, "Delete all my work").click()
    drive.press(page, "Delete it all for good")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("pallet carrier")
    drive.settle(page)
    drive.open_page(page, "Data")
    expect(page.get_by_role("tabpanel", name="Your files")).not_to_contain_text("flows.csv")
    assert not page.store.folder.exists()
    assert bystander.store.load().dataset.name == "Six sites"
