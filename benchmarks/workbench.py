"""From a click to the painted result in Chromium: a trial on the map, and each page at 10,000 customers."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from playwright.sync_api import Page

from benchmarks.cases import Case
from benchmarks.solver import Bench, Table
from fuzzyhub import Baseline, Scenario, Study, decide, solve_network
from fuzzyhub.ui.shell import PAGES
from scripts import dashboard_driver as drive

_TRIALS = 8
_FUZZY = {"spread": 0.1, "alphas": (0.3, 0.4, 0.5), "time_limit": 15}
_DEPOTS = Case("uniform-60", options={"hubs": 5, "allocation": "single", **_FUZZY})
_CUSTOMERS = Case(
    "plants-5-10000-200", options={"hubs": 15, "allocation": "destination", "only_candidates": True, **_FUZZY}
)
# Until the sentence, the cards and the map have all changed, and the next frame has been painted.
_TRIAL_WATCH = """() => {
    const map = document.querySelector('.st-key-live_map iframe').contentWindow;
    const parts = () => [
        ...['.lead', '.key-figures'].map((part) => document.querySelector(part)?.textContent),
        [...map.document.querySelectorAll('.hub-marker')].map((hub) => hub.getAttribute('d')).join(),
    ];
    const before = parts();
    window.watched = new Promise((resolve) => map.addEventListener('click', (click) => {
        const start = map.performance.timeOrigin + click.timeStamp - performance.timeOrigin;
        const look = () => parts().some((part, i) => part === before[i])
            ? requestAnimationFrame(look) : requestAnimationFrame(() => resolve((performance.now() - start) / 1000));
        look();
    }, { once: true, capture: true }));
}"""
# Until the page has run, with its charts and its maps drawn.
_PAGE_WATCH = """() => {
    const runs = () => document.querySelector('.runs')?.textContent;
    const before = runs();
    const all = (selector) => [...document.querySelectorAll(`[data-testid=stMain] ${selector}`)];
    const isDrawn = () => ![before, undefined].includes(runs())
        && document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'
        && !all('[data-testid=stSkeleton]').length
        && all('[data-testid=stPlotlyChart]').every((chart) => chart.querySelector('.main-svg'))
        && all('iframe').every((frame) => frame.contentDocument?.querySelector('.hub-label'));
    window.watched = new Promise((resolve) => addEventListener('click', (click) => {
        const look = () => requestAnimationFrame(
            isDrawn() ? () => resolve((performance.now() - click.timeStamp) / 1000) : look);
        look();
    }, { once: true, capture: true }));
}"""


def clicks(_bench: Bench) -> Table:
    yield "what", "target", "measured"
    cases = [
        ("60 sites", "0.7 s", _DEPOTS),
        ("60 sites, with capacities", "1.5 s", replace(_DEPOTS, headroom=1.1)),
        ("10,000 customers", "3 s", _CUSTOMERS),
    ]
    for name, target, case in cases:
        study = solved_study(case)
        with drive.stored_dashboard(study, "network") as page:
            yield f"A trial at {name}", target, _spread(list(time_trials(page, study)))
            if case is _CUSTOMERS:
                for label, (first, again) in time_pages(page).items():
                    yield f"Opening {label} at {name}", "2 s", f"{first:.2f} s, and {again:.2f} s the second time"


def solved_study(case: Case) -> Study:
    dataset, settings = case.load()
    solution = solve_network(dataset, settings)
    today = Baseline(tuple(dataset.sites.ids[site] for site in solution.problem.rules.candidates[:3]))
    return Study(dataset, (Scenario(settings=settings, today=today, solution=solution),))


def time_trials(page: Page, study: Study) -> Iterator[float]:
    """Each moves a hub to another candidate, which keeps capacities as tight as they were, and is undone."""
    solution, sites = study.scenario().solution, study.dataset.sites
    assert solution
    hubs = [sites.names[sites.index(hub)] for hub in decide(solution).plan.hubs]
    spare = (sites.names[site] for site in solution.problem.rules.candidates if sites.names[site] not in hubs)
    for turn in range(_TRIALS):
        site = next(name for name in spare if drive.is_in_the_clear(page, name))
        drive.click_site(page, hubs[turn % len(hubs)])
        drive.the_map(page).get_by_role("button", name="Move").click()
        with drive.redrawing(page):
            page.evaluate(_TRIAL_WATCH)
            drive.click_site(page, site)
            seconds = page.evaluate("window.watched")
        drive.press(page, "Undo")
        yield seconds


def time_pages(page: Page) -> dict[str, list[float]]:
    seconds: dict[str, list[float]] = {}
    for label in [one.label for one in PAGES.values() if not one.needs_ledger] * 2:
        page.evaluate(_PAGE_WATCH)
        drive.open_page(page, label)
        seconds.setdefault(label, []).append(page.evaluate("window.watched"))
    return seconds


def _spread(seconds: list[float]) -> str:
    """The first trial comes while the server is still loading its solver."""
    first, *later = seconds
    return f"{median(later):.2f} s, at most {max(later):.2f} s; {first:.2f} s just after the server's start"
