"""A setting gets its field from its declaration alone."""

from dataclasses import asdict

import pytest

from fuzzyhub import Rate, load_sample
from tests.new_settings import NewSettings
from tests.ui.support import enter, words


@pytest.mark.slow
def test_new_settings_get_plain_fields(work_on, open_app):
    workspace = work_on(load_sample("six-sites"))
    workspace.change("Base", settings=NewSettings(**asdict(workspace.scenario.settings)))
    app = open_app(workspace, "settings")
    assert "Polish the vans" not in [toggle.label for toggle in app.toggle]
    enter(app, {"Paint": "red", "Polish the vans": False, "Washes (per week)": 4.0, "Sheds": ["A"], "Share (%)": 90.0})
    assert "counts once the rest is filled in" in words(app)
    enter(app, {"Km": 150.0, "Cost ($)": 1.4, "Size (pallets)": 33.0})
    settings = workspace.scenario.settings
    assert (settings.paint, settings.polish, settings.washes, settings.sheds) == ("red", False, 4, ("A",))
    assert (settings.promise, settings.vans) == ((0.9, 150), (Rate(1.4, 33),))
    enter(app, {"Cost ($)": None, "Km": None, "Washes (per week)": None})
    settings = workspace.scenario.settings
    assert (settings.promise, settings.vans, settings.washes) == (None, (), 0)
