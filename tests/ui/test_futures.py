"""The Scenarios page's futures, and the What if page's firmness and draws by site."""

import re
from calendar import month_name

import pytest

from fuzzyhub import Scenario, Settings, Study
from fuzzyhub.core.studies.futures import current_regrets
from tests.history_cases import DATA
from tests.ui.support import enter, finish_jobs, press, solved, words


def study():
    return solved(Study(DATA, [Scenario(settings=Settings(hubs=2))]))


@pytest.mark.slow
def test_a_future_by_country_stands_beside_its_base_with_the_regret(work_on, open_app, store):
    workspace = work_on(study())
    app = open_app(workspace, "scenarios")
    press(app, "Add the future", workspace)
    assert workspace.names == ["Base"]
    enter(app, {"Where?": ["PL", "CZ"]})
    press(app, "Add the future", workspace)
    finish_jobs(workspace)
    assert (workspace.names, workspace.scenario.name) == (["Base", "PL, CZ +30%"], "Base")
    assert current_regrets(store.load()).futures == ("Base", "PL, CZ +30%")
    page = words(open_app(workspace, "scenarios"))
    assert "Regret in PL, CZ +30%" in page
    assert "The change in flows adds" in page


def test_firmness_runs_in_the_background_and_is_stored(work_on, open_app, store):
    workspace, tab = work_on(study()), {"whatif": "Firmness"}
    press(open_app(workspace, "whatif", **tab), "Test the hubs", workspace, **tab)
    assert store.load().scenario().firmness.solves == 6
    assert "of 6 months" in words(open_app(workspace, "whatif", **tab))


def test_the_stress_test_replays_the_history_and_can_draw_by_site(work_on, open_app):
    workspace, tab = work_on(study()), {"whatif": "Stress test"}
    app = open_app(workspace, "whatif", **tab)
    assert re.findall(r"(\w+) 2024", words(app)) == month_name[1:7]
    enter(app, {"How do the lanes move?": "by_site"}, **tab)
    press(app, "Run the test", workspace, **tab)
    assert workspace.scenario.stress.by_site
