"""How long the dashboard takes to show its first screen, and to follow a moved goal, in Chromium."""

import os
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

from playwright.sync_api import expect, sync_playwright

from fuzzyhub.io.samples import ready_sample, sample_names
from scripts import dashboard_driver as drive

_MOVES = 10
# From the key press until the sentence and both charts have changed, and the next frame has been painted.
_STOPWATCH = """() => {
    const parts = () => [...document.querySelectorAll('.lead, .js-plotly-plot .cartesianlayer')];
    const before = parts().map((part) => part.innerHTML);
    window.redrawn = new Promise((resolve, reject) => addEventListener('keydown', (press) => {
        const look = () => {
            if (performance.now() - press.timeStamp > 60000) return reject(Error('The page did not change.'));
            const now = parts();
            if (now.length < before.length || now.some((part, i) => part.innerHTML === before[i])) {
                return requestAnimationFrame(look);
            }
            requestAnimationFrame(() => resolve((performance.now() - press.timeStamp) / 1000));
        };
        look();
    }, { once: true, capture: true }));
}"""


class _Launched(drive.Server):
    def arguments(self) -> list[str]:
        return ["-m", "fuzzyhub", "app", f"--port={self.port}", "--no-browser"]


def time_first_screen() -> tuple[float, float]:
    """Seconds from `fuzzyhub app`, with nothing compiled or stored, to the sentence; and to the map and chart too."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home,
        patch.dict(os.environ, NUMBA_CACHE_DIR=str(Path(home, "kernels"))),
        sync_playwright() as playwright,
    ):
        page, start = drive.new_page(playwright), time.perf_counter()
        with _Launched(Path(home)) as server:
            page.goto(server.url, wait_until="commit")
            page.wait_for_function("document.querySelector('.lead')")
            sentence = time.perf_counter() - start
            page.wait_for_function("document.querySelector('.js-plotly-plot .cartesianlayer')")
            page.frame_locator("iframe").locator(".hub-label").first.wait_for()
            return sentence, time.perf_counter() - start


def time_redraw() -> list[float]:
    """The seconds for each of several moves of the goal, on the first sample."""
    goal, seconds = ready_sample(sample_names()[0]).scenario().preferences.goal, []
    assert goal
    with drive.fresh_dashboard() as page:
        drive.open_page(page, "Decision")
        expect(page.locator(".js-plotly-plot .cartesianlayer")).to_have_count(2)
        field = drive.field(page, "Not met at all beyond")
        for move in range(_MOVES):
            with drive.redrawing(page):
                # Back and forth between two networks, so that the sentence and both charts change.
                field.fill(f"{goal[1] if move % 2 else goal[0] + 1:.0f}")
                page.evaluate(_STOPWATCH)
                field.press("Enter")
                seconds.append(page.evaluate("window.redrawn"))
    return seconds


if __name__ == "__main__":
    print("First sentence and screen: {:.1f} s, {:.1f} s".format(*time_first_screen()))
    print("Moved goal:", *(f"{seconds:.2f} s" for seconds in time_redraw()))
