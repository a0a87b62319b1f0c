"""Runs the dashboard and works it in Chromium, for the tests, the benchmarks and the screenshots."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

from playwright.sync_api import FrameLocator, Locator, Page, Playwright, Position, expect, sync_playwright

from fuzzyhub.core.studies.study import Study
from fuzzyhub.io.study.store import Store, new_token
from fuzzyhub.resources import APP_SCRIPT
from fuzzyhub.ui.visitor import COOKIE

# Long enough to compile the solver on a busy machine.
PATIENCE_MS = 120_000
_DRAWN = """before => {
    if (document.querySelector('[data-testid=stException]')) throw Error('The page failed: see the log of the server.');
    return document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
        && ![before, undefined].includes(document.querySelector('.runs')?.textContent);
}"""

expect.set_options(timeout=PATIENCE_MS)


class Server:
    """`streamlit run app.py` on a free port, with its stored work and its log in `home`."""

    def __init__(self, home: Path) -> None:
        self.home, self.log = home, home / "server.log"
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://localhost:{self.port}"

    def arguments(self) -> list[str]:
        return ["-m", "streamlit", "run", str(APP_SCRIPT), f"--server.port={self.port}", "--server.headless=true"]

    def __enter__(self) -> "Server":
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [sys.executable, *self.arguments()],
                env=os.environ | {"FUZZYHUB_HOME": str(self.home)},
                cwd=self.home,
                stdout=log,
                stderr=log,
            )
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection(("localhost", self.port), timeout=1).close()
                return self
            except OSError:
                time.sleep(0.1)
        self.__exit__()
        raise RuntimeError(f"The dashboard did not start:\n{self.log.read_text()}")

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def restart(self) -> None:
        """As after a crash: the old server gets no time to tidy up."""
        self.__exit__()
        self.__enter__()


def find_chromium() -> str | None:
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    return os.environ.get("CHROMIUM") or next(found, None)


@contextmanager
def fresh_dashboard(**context_options: Any) -> Iterator[Page]:
    """The first screen of a new server, solved, at 1366×768."""
    with _server_and_page(**context_options) as (server, page):
        page.goto(server.url)
        wait_for_recommendation(page)
        yield page


@contextmanager
def stored_dashboard(study: Study, address: str = "") -> Iterator[Page]:
    """A page of a new server, for a visitor who comes back to this study."""
    with _server_and_page() as (server, page):
        token = new_token()
        with patch.dict(os.environ, FUZZYHUB_HOME=str(server.home)):
            Store(token).save(study)
        page.context.add_cookies([{"name": COOKIE, "value": token, "url": server.url}])
        page.goto(f"{server.url}/{address}")
        settle(page)
        yield page


@contextmanager
def _server_and_page(**context_options: Any) -> Iterator[tuple[Server, Page]]:
    with tempfile.TemporaryDirectory() as home, Server(Path(home)) as server, sync_playwright() as playwright:
        yield server, new_page(playwright, **context_options)


def new_page(playwright: Playwright, **context_options: Any) -> Page:
    browser = playwright.chromium.launch(executable_path=find_chromium(), args=["--disable-gpu"])
    page = browser.new_page(viewport={"width": 1366, "height": 768}, **context_options)
    page.set_default_timeout(PATIENCE_MS)
    return page


def settle(page: Page) -> None:
    """Wait until the page has been drawn."""
    page.wait_for_function(_DRAWN, arg=None, timeout=PATIENCE_MS)


@contextmanager
def redrawing(page: Page) -> Iterator[None]:
    """Around an action that the server answers: wait until that answer has been drawn."""
    settle(page)
    before = page.locator(".runs").last.text_content()
    yield
    page.wait_for_function(_DRAWN, arg=before, timeout=PATIENCE_MS)


def wait_for_recommendation(page: Page) -> str:
    expect(page.locator(".lead")).to_contain_text(re.compile("Put the|Nothing is recommended"))
    settle(page)
    return page.locator(".lead").inner_text()


def wait_for_job(page: Page) -> None:
    expect(button(page, "Cancel")).to_have_count(0)
    settle(page)


def button(page: Page, label: str) -> Locator:
    return page.get_by_role("button").filter(has=page.get_by_text(label, exact=True), visible=True).first


def click(target: Locator) -> None:
    with redrawing(target.page):
        target.click()


def press(page: Page, label: str) -> None:
    click(button(page, label))


def open_page(page: Page, label: str) -> None:
    click(page.locator(".st-key-menu").get_by_text(label, exact=True))
    expect(page).to_have_title(f"{label} · FuzzyHub")
    settle(page)


def open_tab(page: Page, label: str) -> None:
    tab = page.get_by_role("tab", name=label, exact=True)
    tab.click()
    expect(tab).to_have_attribute("aria-selected", "true")
    expect(page.get_by_role("tabpanel", name=label, exact=True).get_by_test_id("stElementContainer")).not_to_have_count(
        0
    )
    settle(page)


def field(page: Page, label: str) -> Locator:
    return page.locator(f'input[aria-label="{label}"]')


def enter(page: Page, label: str, value: object) -> None:
    with redrawing(page):
        field(page, label).fill(str(value))
        field(page, label).press("Enter")


def pick(page: Page, label: str, option: str) -> None:
    """Choose in a drop-down list, of one choice or of several."""
    box = page.get_by_role("combobox", name=label)
    with redrawing(page):
        box.click()
        box.fill(option)
        page.get_by_role("option", name=option).first.click()
    # Only now, since a Tab that finds the typed text still there may choose it again, which takes it back.
    page.keyboard.press("Tab")


def open_last_cell(area: Locator) -> None:
    """Start to edit the last cell in the first row of the table in this area."""
    cells = area.locator(".dvn-scroller")
    expect(area.locator("td").first).to_be_attached()  # The table is a canvas, and is laid out late.
    cells.click(position={"x": cells.evaluate("cells => cells.clientWidth") - 40, "y": 50})
    expect(area.locator("td[aria-selected=true]")).to_have_count(1)
    area.page.keyboard.press("Enter")


def solve(page: Page) -> str:
    """Press Solve, and return the recommendation."""
    press(page, "Solve")
    return wait_for_recommendation(page)


def add_file(page: Page, kind: str, path: Path) -> None:
    add_files(page, path)
    expect(page.locator(f".st-key-upload_remove_{kind}")).to_be_visible()


def add_files(page: Page, *paths: Path) -> None:
    """Drop files on the Data page, all at once."""
    with redrawing(page):
        page.locator(".st-key-upload_drop input[type=file]").set_input_files(paths)
    expect(page.locator("[class*=st-key-upload_remove_]").nth(len(paths) - 1)).to_be_visible()
    settle(page)


def upload(page: Page, folder: Path) -> None:
    """Use the flows.csv, costs.csv and sites.csv of a folder, as far as it has them."""
    open_page(page, "Data")
    add_files(page, *filter(Path.exists, (folder / f"{kind}.csv" for kind in ("flows", "costs", "sites"))))
    press(page, "Use this data")
    expect(page).to_have_title("Overview · FuzzyHub")


def the_map(page: Page) -> FrameLocator:
    """The frame of the Network page's map."""
    return page.frame_locator(".st-key-live_map iframe")


def pixel_of(page: Page, name: str) -> Position:
    expect(the_map(page).locator(".hub-label").first).to_be_visible()
    return the_map(page).locator(".folium-map").evaluate("(map, name) => map.pixelOf(name)", name)


def is_in_the_clear(page: Page, name: str) -> bool:
    """Whether a click at a site means that site, and not a mark on top of it."""
    return the_map(page).locator(".folium-map").evaluate("(map, at) => map.nameAt(at)", pixel_of(page, name)) == name


def click_site(page: Page, name: str) -> None:
    the_map(page).locator(".folium-map").click(position=pixel_of(page, name))


def open_hub(page: Page, name: str) -> None:
    with redrawing(page):
        click_site(page, name)


def change_hub(page: Page, name: str, action: str, to: str = "") -> None:
    """Close the hub, Pin, Unpin, or Move it `to` another site."""
    with redrawing(page):
        click_site(page, name)
        the_map(page).get_by_role("button", name=action, exact=True).click()
        if to:
            click_site(page, to)
