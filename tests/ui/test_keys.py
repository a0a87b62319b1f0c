"""Work stays within its owner's reach when a cookie is lost, and out of everyone else's."""

import os
import stat

import pytest
from playwright.sync_api import expect

from fuzzyhub import load_sample
from fuzzyhub.io.samples import sample_names
from fuzzyhub.io.study.owner import claim_for_owner, owner_tokens
from fuzzyhub.io.study.store import Store, home, new_token
from fuzzyhub.ui.visitor import COOKIE
from fuzzyhub.workspace.work import Work
from fuzzyhub.workspace.workspace import Workspace
from scripts import dashboard_driver as drive
from tests.ui.support import sentence, six_sites, wait_until, widget

FIRST_SAMPLE = sample_names()[0]
WITH_A_NOTEPAD_FOR_A_BROWSER = """
import pathlib, streamlit.cli_util, fuzzyhub.cli
streamlit.cli_util.open_browser = lambda url: pathlib.Path("opened").write_text(url)
fuzzyhub.cli.main()"""


class Launched(drive.Server):
    """`fuzzyhub app`, with the address that it would open written to a file."""

    flags = ()

    def arguments(self):
        (self.home / "opened").write_text("")
        return ["-c", WITH_A_NOTEPAD_FOR_A_BROWSER, "app", f"--port={self.port}", *self.flags]

    def opened(self):
        wait_until((self.home / "opened").read_text)
        return (self.home / "opened").read_text()


def cookie(page):
    return next((one["value"] for one in page.context.cookies() if one["name"] == COOKIE), None)


def expect_data(page, name):
    expect(page.get_by_test_id("stSidebar")).to_contain_text(load_sample(name).dataset.name)
    drive.settle(page)


def stored(study):
    Store(token := new_token()).save(study)
    return token


def test_the_launcher_hands_its_owners_work_to_the_browser_that_it_opens_and_no_other(store, new_visitor):
    token, before, after, stranger = stored(six_sites()), new_visitor(), new_visitor(), new_visitor()
    with Launched(home()) as server:
        before.context.add_cookies([{"name": COOKIE, "value": token, "url": server.url}])
        before.goto(server.opened())
        expect_data(before, "six-sites")
        before.close()
        server.restart()
        stranger.goto(server.url)
        expect_data(stranger, FIRST_SAMPLE)
        after.goto(server.opened())
        expect_data(after, "six-sites")
        assert "ticket" not in after.url
        after.reload()
        expect_data(after, "six-sites")
        stranger.goto(server.opened())
        expect_data(stranger, FIRST_SAMPLE)
        assert token == cookie(after) != cookie(stranger)
    assert "Traceback" not in server.log.read_text()


def test_a_hosted_server_has_no_owner_although_its_visitors_come_from_localhost(store, page):
    token, server = claim_for_owner(stored(six_sites())), Launched(home())
    server.flags = ("--no-browser",)
    with server:
        page.goto(f"{server.url}/?ticket=")
        expect_data(page, FIRST_SAMPLE)
    assert cookie(page) not in (None, token)
    assert (owner_tokens(), (home() / "opened").read_text()) == ([token], "")


def test_an_owner_with_work_in_two_browsers_can_reach_both(store, open_app):
    first = claim_for_owner(stored(six_sites()))
    assert claim_for_owner(new_token()) == first
    second = claim_for_owner(stored(six_sites(hubs=3)))
    assert claim_for_owner(None) == second != first
    assert os.name == "nt" or stat.S_IMODE((home() / "owner.keys").stat().st_mode) == 0o600
    stranger = open_app(Workspace(Work(store)), "overview", token=new_token())
    assert not [button for button in stranger.button if "other work" in button.label]
    app = open_app(Workspace(Work(Store(second))), "overview", token=second)
    app.button(key="other_work_0").click().run()
    assert app.session_state["tab"].workspace.scenario.settings.hubs == 2
    assert owner_tokens() == [first, second]


@pytest.mark.parametrize(
    ("key", "fault"), [("abc", "not a recovery key"), (new_token(), "No work is stored")], ids=["short", "unknown"]
)
def test_a_wrong_key_changes_nothing(work_on, open_app, key, fault):
    workspace = work_on(six_sites())
    app = open_app(workspace, "overview")
    widget(app, "Open the work of another key").set_value(key)
    widget(app, "Open that work").click().run()
    assert fault in app.error[0].value
    assert app.session_state["tab"].workspace is workspace


def test_a_recovery_key_opens_the_work_in_every_tab_of_another_browser(visit):
    lost, page = visit(six_sites()), visit(six_sites(hubs=3))
    drive.button(lost, "Recovery key").click()
    key = lost.get_by_test_id("stPopoverBody").locator("code").inner_text()
    second_tab = page.context.new_page()
    second_tab.goto(page.url)
    expect_data(second_tab, "six-sites")
    drive.button(page, "Recovery key").click()
    drive.field(page, "Open the work of another key").fill(f" {key.upper()} ")
    drive.press(page, "Open that work")
    for tab in (page, second_tab):
        expect(tab.locator(".lead")).to_have_text(sentence(six_sites()))
    assert cookie(page) == key
    page.reload()
    drive.button(page, "Recovery key").click()
    page.get_by_role("button", name="Open your other work").click()
    expect(page.locator(".lead")).to_have_text(sentence(six_sites(hubs=3)))


def test_two_first_tabs_end_up_with_one_token(server, page):
    held = []

    def connect_both_before_either_runs(route):
        held.append((route, upstream := route.connect_to_server(), early := []))
        upstream.on_message(early.append)

    page.context.route_web_socket("**/stream", connect_both_before_either_runs)
    tabs = page, page.context.new_page()
    for tab in tabs:
        tab.goto(server.url)
    wait_until(lambda: page.title() and len(held) == 2 and all(early for _, _, early in held))
    page.context.route_web_socket("**/stream", lambda route: route.connect_to_server())
    for route, upstream, early in held:
        while early:
            route.send(early.pop(0))
        upstream.on_message(route.send)
    expect_data(page, FIRST_SAMPLE)
    for tab in tabs:
        tab.wait_for_function("() => window.visitorToken && document.cookie.includes(window.visitorToken)")
    assert [tab.evaluate("window.visitorToken") for tab in tabs] == [cookie(page)] * 2


def test_a_second_tab_shows_the_first_ones_change_by_itself(visit):
    page = visit(six_sites(), "settings")
    second_tab = page.context.new_page()
    second_tab.goto(page.url.removesuffix("settings"))
    drive.settle(second_tab)
    for tab in (page, second_tab):
        expect(tab.locator(".st-key-redraw button")).to_be_attached()
        tab.wait_for_function("() => window.drawnRevision !== undefined")
    # On a busy machine, a page that is still loading can miss the first change.
    for hubs in (3, 4):
        drive.enter(page, "Number of hubs (p)", hubs)
    assert page.store.load().scenario().settings.hubs == 4
    expect(second_tab.get_by_test_id("stMain")).to_contain_text("Stale")
