import pytest
from streamlit.testing.v1 import AppTest

from fuzzyhub.io.study.store import Store, new_token
from fuzzyhub.resources import APP_SCRIPT
from fuzzyhub.ui.shell import PAGES
from fuzzyhub.ui.tab import Tab, Visit
from fuzzyhub.ui.visitor import COOKIE
from scripts.dashboard_driver import PATIENCE_MS, Server, settle
from tests.ui.support import finish_jobs


@pytest.fixture(scope="package")
def shared_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as server:
        yield server


@pytest.fixture
def server(shared_server):
    """The test fails if the server logs a traceback."""
    start = shared_server.log.stat().st_size
    yield shared_server
    assert "Traceback" not in shared_server.log.read_bytes()[start:].decode()


@pytest.fixture
def visit(server, new_visitor, monkeypatch):
    """Opens a page as a new visitor, or as a returning one whose stored work is `study`."""
    monkeypatch.setenv("FUZZYHUB_HOME", str(server.home))

    def open_page(study=None, address=""):
        page, token = new_visitor(), new_token()
        page.set_default_timeout(PATIENCE_MS)
        if study:
            page.store = Store(token)
            page.store.save(study)
            page.context.add_cookies([{"name": COOKIE, "value": token, "url": server.url}])
        page.goto(f"{server.url}/{address}")
        settle(page)
        return page

    return open_page


@pytest.fixture
def open_app():
    """A page without a browser, once the workspace's jobs have ended."""

    def open_page(workspace, name, token=None, **state):
        app = AppTest.from_file(str(APP_SCRIPT), default_timeout=PATIENCE_MS / 1000)
        for key, value in {"tab": Tab(token and Visit(token), workspace), **state}.items():
            app.session_state[key] = value
        if name != "overview":
            app.switch_page(PAGES[name].script)
        finish_jobs(workspace)
        assert not app.run().exception
        return app

    return open_page
