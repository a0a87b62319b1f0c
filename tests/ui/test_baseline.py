"""From a dropped ledger to what re-assigning saves."""

import pytest

from tests.ledgers import made_ledger
from tests.ui.support import enter, six_sites, widget, words
from tests.workspace.files import use

PRICING = "**Deliveries are priced by**"


@pytest.fixture
def workspace(work_on):
    made, workspace = made_ledger(0, 200, 10, 5), work_on(six_sites())
    made.places.loc[4, "type"] = "plant"
    use(workspace, made.flows, made.sites)
    return workspace


def test_data_without_charges_says_what_the_page_needs(work_on, open_app):
    assert "does not say what was paid" in words(open_app(work_on(six_sites()), "baseline"))


@pytest.mark.slow
def test_rates_are_calibrated_until_the_tariff_is_chosen_again(workspace, open_app):
    app = open_app(workspace, "baseline")
    assert "matches what was paid" in words(app)
    widget(app, PRICING).set_value("rates").run()
    assert "matches what was paid" not in words(app)
    app.button("calibrate").click().run()
    assert "matches what was paid" in words(app) and workspace.scenario.settings.calibration != 1
    widget(app, PRICING).set_value("fit").run()
    assert (workspace.scenario.settings.fit_tariff, workspace.scenario.settings.calibration) == (True, 1)


@pytest.mark.slow
def test_reassigning_waits_for_the_rate_from_the_plants(workspace, open_app):
    assert "Give the rate from the plants" in words(open_app(workspace, "baseline"))
    settings = open_app(workspace, "settings")
    assert not any("To a customer" in field.label for field in settings.number_input)
    enter(settings, {"From a plant: Cost per length": 1.1})
    open_app(workspace, "baseline")
    assert "With no building, re-assigning" in words(open_app(workspace, "baseline"))
