"""Servers of their own: deep links, the address, and a restart."""

import psutil
import pytest
from playwright.sync_api import expect

from fuzzyhub.ui.shell import PAGES
from scripts import dashboard_driver as drive
from tests.ui.support import expect_hubs_on_map, main_area, sentence, six_sites


@pytest.fixture
def own_server(tmp_path, page):
    page.set_default_timeout(drive.PATIENCE_MS)
    with drive.Server(tmp_path) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


def test_a_deep_link_may_be_the_first_that_a_server_opens(own_server, page):
    name = "report"
    page.goto(f"{own_server.url}/{name}")
    expect(page.get_by_role("heading", name=PAGES[name].question)).to_be_visible()
    expect(page.locator(".lead")).to_be_visible()
    drive.settle(page)
    expect(page.locator(".st-key-menu a")).to_have_count(sum(not one.needs_ledger for one in PAGES.values()))
    expect(page.get_by_test_id("stException")).to_have_count(0)


def test_the_server_listens_on_localhost_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    addresses = {socket.laddr.ip for socket in sockets if socket.status == psutil.CONN_LISTEN}
    assert addresses and addresses <= {"127.0.0.1", "::1"}


def test_work_outlives_a_refresh_and_a_restart(own_server, page):
    base, pinned = six_sites(), six_sites(open=["F"])
    page.goto(f"{own_server.url}/data")
    drive.open_tab(page, "Samples")
    page.locator(".st-key-sample_six-sites button").click()
    expect(page.locator(".lead")).to_have_text(sentence(base))
    drive.open_page(page, "Scenarios")
    drive.button(page, "Copy").click()
    drive.field(page, "Name of the copy").fill("With F")
    drive.press(page, "Copy and edit")
    drive.pick(page, "Must be hubs", "F")
    assert drive.solve(page) == sentence(pinned) != sentence(base)
    drive.open_page(page, "Scenarios")

    def expect_both_scenarios():
        expect(page.get_by_role("combobox", name="Scenario")).to_have_value("With F")
        expect(page.get_by_role("row").filter(has_text="Must be hubs").get_by_role("cell").last).to_have_text("F")
        for position, study in enumerate((base, pinned)):
            expect(main_area(page)).to_contain_text(sentence(study))
            expect_hubs_on_map(page, study.scenario().solution.crisp.hubs, position)

    expect_both_scenarios()
    page.reload()
    expect_both_scenarios()
    drive.open_page(page, "Settings")
    # The open tab finds the new server by itself, and its first edit counts.
    with drive.redrawing(page):
        own_server.restart()
    drive.enter(page, "Number of hubs (p)", 3)
    expect(main_area(page)).to_contain_text("Stale")
    drive.enter(page, "Number of hubs (p)", 2)
    page.goto(f"{own_server.url}/scenarios")
    expect_both_scenarios()
