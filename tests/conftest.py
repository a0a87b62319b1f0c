import logging
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from fuzzyhub.io.study.store import Store, new_token
from fuzzyhub.workspace.work import Work
from fuzzyhub.workspace.workspace import Workspace
from scripts.dashboard_driver import find_chromium


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(config):
    """Compile before the processes that run tests side by side start, or each of them would."""
    script = "from fuzzyhub.solve.run import compile_kernels; compile_kernels()"
    subprocess.run([sys.executable, "-c", script], cwd=config.rootpath, check=True)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def restore_main_module(monkeypatch):
    """Streamlit's AppTest leaves its script as `__main__`, which Dask's spawned workers would then run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture(scope="session")
def shared_data():
    """Third-party benchmark data, which is kept beside the checkout and never in it."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the third-party benchmark data (../shared/data) is not here")
    return folder


@pytest.fixture(scope="session")
def browser():
    """Chromium from the PATH or from CHROMIUM. Where FUZZYHUB_REQUIRE_BROWSER is set, having none is a failure."""
    executable = find_chromium()
    if executable is None:
        give_up = pytest.fail if os.environ.get("FUZZYHUB_REQUIRE_BROWSER") else pytest.skip
        give_up("Chromium is not installed; put it on the PATH or set CHROMIUM")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=["--disable-gpu", "--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture
def new_visitor(browser):
    """Opens pages that share no cookies. The test fails if one asks for anything beyond localhost, or throws."""
    contexts, faults = [], []

    def block(route):
        faults.append(f"a request left localhost: {route.request.url}")
        route.abort()

    def open_page():
        context = browser.new_context(viewport={"width": 1366, "height": 768})
        context.route(re.compile(r"^https?://(?!(localhost|127\.0\.0\.1)[:/])"), block)
        context.on("weberror", lambda error: faults.append(f"the page threw: {error.error}"))
        contexts.append(context)
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def page(new_visitor):
    return new_visitor()


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("FUZZYHUB_HOME", str(tmp_path / "home"))
    return Store(new_token())


@pytest.fixture
def work_on(store):
    """A workspace with a stored study. Its jobs end with the test."""
    opened = []

    def open_workspace(study):
        store.save(study)
        opened.append(Workspace(Work(store)))
        return opened[-1]

    yield open_workspace
    for workspace in opened:
        with workspace.lock:
            workspace.work.start_over(workspace.study)


@pytest.fixture(autouse=True)
def hidden_errors():
    """The dashboard survives its own faults, and logs them. A test fails if it meets one and does not clear it."""
    records, handler = [], logging.Handler(logging.ERROR)
    handler.emit = records.append
    loggers = [logging.getLogger(name) for name in ("fuzzyhub.ui", "fuzzyhub.workspace")]
    for logger in loggers:
        logger.addHandler(handler)
    yield records
    for logger in loggers:
        logger.removeHandler(handler)
    if records:
        raise records[0].exc_info[1]
