"""The period of the flows. Costs, capacities and goals are converted when it changes."""

from dataclasses import replace

import streamlit as st

from fuzzyhub.core.data.periods import DAILY, PERIODS_PER_YEAR, period_named, periods_in_a_year
from fuzzyhub.core.studies.converting import period_doubts, with_units
from fuzzyhub.core.studies.study import Units
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.text import plain
from fuzzyhub.workspace.workspace import Workspace

_WIDTH = 190


def fields(workspace: Workspace) -> None:
    """The period, and how many there are in a year where that may vary."""
    units = workspace.study.units
    _choice(workspace, "Period of the flows")
    usual = periods_in_a_year(units.period)
    if units.per_year or (units.period and not usual) or period_named(units.period) in DAILY:

        def set_count(count: float | None) -> None:
            _change(workspace, replace(workspace.study.units, per_year=count))

        label = plain(f"{(units.period or 'period').capitalize()}s in a year")
        options = {"placeholder": f"{usual:g}" if usual else "", "step": 1.0, "width": _WIDTH}
        inputs.optional_number(label, "per_year", units.per_year, set_count, **options)


def question(workspace: Workspace) -> None:
    """Asked while a column of the sites is for a period of its own, and that of the flows is not known."""
    study = workspace.study
    if doubts := list(period_doubts(workspace.scenario.settings, study.dataset.sites, study.units)):
        show.warning(doubts[0].text)
        _choice(workspace, "Which period are your flows for?")


def _choice(workspace: Workspace, label: str) -> None:
    present = period_named(workspace.study.units.period)
    names = {name: name.capitalize() or "Not known" for name in (*PERIODS_PER_YEAR, present)}

    def apply(period: str) -> None:
        _change(workspace, workspace.study.units.with_period(period))
        history = workspace.study.dataset.lanes.history
        if history and periods_in_a_year(history.unit) and period != history.unit:
            renamed = f"Each {history.unit} of your history now counts as one {period}."
            st.toast(
                plain(f"{renamed} To regroup its dates, add the file again and choose there."), duration="infinite"
            )

    about = "The flows stay as they are. Fixed costs, capacities and goals keep their worth for a year."
    inputs.choice(label, "period", present, apply, names, help=about, width=_WIDTH + 60)


def _change(workspace: Workspace, units: Units) -> None:
    with workspace.editing():
        study = with_units(workspace.study, units)
        workspace.change_study(dataset=study.dataset, scenarios=study.scenarios, units=study.units)
