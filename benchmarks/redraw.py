"""How long the Decision page takes to follow a moved goal, in Chromium."""

from playwright.sync_api import expect

from scripts import dashboard_driver as drive

_GOALS = range(55_000, 57_500, 250)
# From the key press until the sentence and both charts have changed, and the next frame has been painted.
_STOPWATCH = """() => {
    const parts = () => [...document.querySelectorAll('.lead, .js-plotly-plot .cartesianlayer')];
    const before = parts().map((part) => part.innerHTML);
    window.redrawn = new Promise((resolve) => addEventListener('keydown', (press) => {
        const look = () => {
            const now = parts();
            if (now.length < before.length || now.some((part, i) => part.innerHTML === before[i])) {
                return requestAnimationFrame(look);
            }
            requestAnimationFrame(() => resolve((performance.now() - press.timeStamp) / 1000));
        };
        look();
    }, { once: true, capture: true }));
}"""


def time_redraw() -> list[float]:
    """The seconds for each of several moves of the goal, on the paper's case."""
    seconds = []
    with drive.fresh_dashboard() as page:
        drive.press(page, "Open the paper's case")
        expect(page.get_by_text("to the bill of the")).to_be_visible()  # The last job in the background has ended.
        drive.open_page(page, "Decision")
        expect(page.locator(".js-plotly-plot .cartesianlayer")).to_have_count(2)
        field = drive.field(page, "Fully met up to")
        for goal in _GOALS:
            with drive.redrawing(page):
                field.fill(str(goal))
                page.evaluate(_STOPWATCH)
                field.press("Enter")
                seconds.append(page.evaluate("window.redrawn"))
    return seconds
