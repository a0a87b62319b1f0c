"""Studies to open, and ways to read a page."""

import html
import re
import time
from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

from fuzzyhub import Dataset, Scenario, Settings, Sites, Study, decide, load_sample, solve_network
from fuzzyhub.report.decision.sentences import recommendation
from scripts.dashboard_driver import PATIENCE_MS, button


def solved(study, **changes):
    """The study with other settings, solved by the library."""
    settings = replace(study.scenario().settings, **changes)
    solution = solve_network(study.dataset, settings)
    return study.with_scenario(replace(study.scenario(), settings=settings, solution=solution))


def six_sites(**changes):
    return solved(load_sample("six-sites"), **changes)


def endless_study():
    """Random costs give weak bounds, so a first network comes at once and its proof never does."""
    random, size = np.random.default_rng(1), 100
    sites = Sites(tuple(f"s{site}" for site in range(size)))
    dataset = Dataset(sites, random.random((size, size)), random.random((size, size)) * (1 - np.eye(size)))
    return Study(dataset, (Scenario(settings=Settings(hubs=15, weights="trimmed:30,30", gap=0, time_limit=3600)),))


def sentence(study):
    """What the library recommends for the first scenario."""
    scenario = study.scenario()
    return recommendation(decide(scenario.solution, scenario.preferences), study.units, scenario.today)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not condition():
        assert time.monotonic() < deadline, "The condition never held."
        time.sleep(0.01)


def finish_jobs(workspace):
    wait_until(lambda: not workspace.work.is_busy)


def expect_hubs_on_map(page, names, which=0):
    frame = page.frame_locator("iframe").nth(which)
    expect(frame.locator(".hub-marker")).to_have_count(len(names))
    expect(frame.locator(".hub-marker").first).to_be_visible()
    expect(frame.locator(".hub-label")).to_have_count(len(names))
    assert sorted(frame.locator(".hub-label").all_text_contents()) == sorted(names)


def main_area(page):
    return page.get_by_test_id("stMain")


def download(page, label):
    with page.expect_download() as started:
        button(page, label).click()
    return started.value.path()


def widget(app, label):
    """The widget of an AppTest that has this label."""
    kinds = ("number_input", "selectbox", "multiselect", "toggle", "radio", "slider", "text_input", "text_area")
    every = (found for kind in (*kinds, "button") for found in app.get(kind))
    return next(found for found in every if label in (found.label, _as_typed(found.label)))


def enter(app, entries, **state):
    """AppTest forgets the open tab, so `state` names it before each run."""
    for label, value in entries.items():
        widget(app, label).set_value(value)
        run(app, **state)


def press(app, label, workspace, **state):
    widget(app, label).click()
    for _ in range(2):
        run(app, **state)
        finish_jobs(workspace)


def run(app, **state):
    for key, value in state.items():
        app.session_state[key] = value
    assert not app.run().exception


def _as_typed(markdown):
    return re.sub(r"\\(.)", r"\1", markdown).replace("\u2060", "")


def words(app):
    """All that an AppTest's page says, without markup."""
    parts = [found.value for kind in ("markdown", "caption", "error", "warning", "info") for found in app.get(kind)]
    parts = list(map(_as_typed, parts))
    return " ".join([*parts, *(html.unescape(re.sub(r"<.*?>", " ", found.proto.body)) for found in app.get("html"))])
