"""Five visitors solve at once in Chromium, each with data of their own, while a sixth turns the pages."""

import math
import os
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path
from statistics import median
from unittest.mock import patch

from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.cases import generate
from fuzzyhub import Scenario, Settings, Study, decide, solve_network
from fuzzyhub.io.study.store import Store, new_token
from fuzzyhub.report.decision.sentences import recommendation
from fuzzyhub.ui.visitor import COOKIE
from scripts import dashboard_driver as drive

_HUB_COUNTS = range(8, 13)
_MOST_SECONDS = 600
_PAGES = ("Decision", "Network", "Settings", "Data", "Overview")
# Real visitors paint their screens on their own computers. These tabs ask as much of the server without it.
_UNPAINTED = "* { visibility: hidden !important; animation: none !important; transition: none !important }"


@dataclass(frozen=True)
class Crowd:
    """Seconds from the clicks until the last answer, and for each page that was opened meanwhile."""

    seconds: float
    page_seconds: list[float]

    def __str__(self) -> str:
        return (
            f"all right after {self.seconds:.0f} s; {len(self.page_seconds)} pages, "
            f"a median of {median(self.page_seconds):.2f} s, at most {max(self.page_seconds):.2f} s"
        )


def time_visitors(site_count: int = 150) -> Crowd:
    """Raises AssertionError unless each visitor is shown the library's proven answer to their own question."""
    studies = [_stale_study(site_count, hubs) for hubs in _HUB_COUNTS]
    with (
        tempfile.TemporaryDirectory() as home,
        patch.dict(os.environ, FUZZYHUB_HOME=home),
        drive.Server(Path(home)) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=drive.find_chromium(), args=["--disable-gpu"])
        onlooker, _ = _visit(browser, server.url)
        drive.wait_for_recommendation(onlooker)
        for name in _PAGES:  # The browser fetches a page's scripts on its first visit.
            drive.open_page(onlooker, name)
        pages, stores = zip(*(_visit(browser, f"{server.url}/settings", study) for study in studies), strict=True)
        start, page_seconds = _press_solve_together(pages), []
        for waited in _turn_pages(onlooker):
            page_seconds.append(waited)
            seconds = time.time() - start
            if all(map(_is_answered, stores)) or seconds > _MOST_SECONDS:
                break
        for page, store, study in zip(pages, stores, studies, strict=True):
            _check_answer(page, store, study)
    return Crowd(seconds, page_seconds)


def _stale_study(site_count: int, hubs: int) -> Study:
    """Solved for one hub, since a study with no result at all would start solving as soon as it is opened."""
    dataset = generate("uniform", site_count, seed=hubs)
    settings = Settings(hubs=hubs, spread=(0.1, 0.1), time_limit=_MOST_SECONDS)
    return Study(dataset, (Scenario(settings=settings, solution=solve_network(dataset, replace(settings, hubs=1))),))


def _visit(browser: Browser, url: str, study: Study | None = None) -> tuple[Page, Store]:
    store, page = Store(token := new_token()), browser.new_page(viewport={"width": 1366, "height": 768})
    if study:
        store.save(study)
    page.set_default_timeout(drive.PATIENCE_MS)
    page.context.add_cookies([{"name": COOKIE, "value": token, "url": url}])
    page.goto(url)
    drive.settle(page)
    return page, store


def _press_solve_together(pages: tuple[Page, ...]) -> float:
    """Returns at that moment, which it gives in seconds since 1970."""
    buttons = [drive.button(page, "Solve").element_handle() for page in pages]
    for page in pages:
        page.add_style_tag(content=_UNPAINTED)
    moment = time.time() + 2
    for button in buttons:
        button.evaluate("(button, at) => { setTimeout(() => button.click(), at - Date.now()); }", 1000 * moment)
    time.sleep(max(moment - time.time(), 0))
    return moment


def _turn_pages(page: Page) -> Iterator[float]:
    """The seconds from each click on the menu until the page is drawn."""
    for name in cycle(_PAGES):
        link = page.locator(".st-key-menu").get_by_text(name, exact=True)
        with drive.redrawing(page):
            start = time.perf_counter()
            link.dispatch_event("click")
        yield time.perf_counter() - start
        page.wait_for_timeout(500)  # A reader's pause. Without it, the browser would keep a core to itself.


def _is_answered(store: Store) -> bool:
    study = store.load()
    return study is not None and not study.scenario().is_stale


def _check_answer(page: Page, store: Store, asked: Study) -> None:
    settings, stored = asked.scenario().settings, store.load() or asked
    scenario, solution = stored.scenario(), stored.scenario().solution
    if solution is None or scenario.is_stale or solution.status != "optimal":
        raise AssertionError(f"The visitor who asked for {settings.hubs} hubs has no proven answer.")
    expected = solve_network(asked.dataset, settings).crisp.objective
    if not math.isclose(solution.crisp.objective, expected, rel_tol=settings.gap):
        raise AssertionError(f"The objective is {solution.crisp.objective}, and the library's is {expected}.")
    sentence = recommendation(decide(solution, scenario.preferences), stored.units, scenario.today)
    expect(page.locator(".lead")).to_have_text(sentence)


if __name__ == "__main__":
    print(time_visitors())
