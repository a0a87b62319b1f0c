"""One solve for each value of a setting, drawn as the cases come in."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import streamlit as st

from fuzzyhub.core.decision import Decision
from fuzzyhub.core.errors import InputError
from fuzzyhub.core.problem import content_key
from fuzzyhub.core.settings import even_steps
from fuzzyhub.core.study import Study, Units
from fuzzyhub.core.whatif import Parameter, Sweep, swept_settings
from fuzzyhub.figures.labels import PARAMETER_TITLES
from fuzzyhub.figures.whatif_charts import fairness_chart, sweep_chart, sweep_hubs_chart
from fuzzyhub.report.tables import sweep_table
from fuzzyhub.report.whatif_sentences import sweep_summary
from fuzzyhub.solve.sweeps import MOST_CASES
from fuzzyhub.ui import runs, show, show_table, status
from fuzzyhub.ui.workspace import Workspace

_REMEMBERED: dict[str, Any] = {"persist_state": "session"}


@dataclass(frozen=True)
class _Span:
    first: float
    last: float
    step: float

    def values(self, scale: float) -> list[float]:
        if self.last < self.first or self.step <= 0:
            raise InputError("A sweep must run upwards, by a step above 0.")
        if (self.last - self.first) / self.step > MOST_CASES - 1:
            raise InputError(f"A sweep takes at most {MOST_CASES} values. Use a larger step.")
        return [round(value / scale, 10) for value in even_steps(self.first, self.last, self.step)]


def draw(workspace: Workspace, decision: Decision) -> None:
    scenario, units = workspace.scenario, workspace.study.units
    parameter = _controls(workspace)
    if job := runs.running(workspace, scenario.name, "sweep"):

        def so_far() -> None:
            sweep = job.latest
            done = len(sweep.cases) if sweep else 0
            status.progress(job, "sweep", f"Solved {done} of {job.steps} cases.", done / job.steps)
            if sweep:
                _results(sweep, units)

        status.follow(workspace, so_far)
        return
    status.failure(workspace, scenario.name, "sweep")
    sweep = next((sweep for sweep in scenario.sweeps if sweep.parameter == parameter), None)
    if sweep is None:
        show.note("A sweep solves once for each value, with all other settings as they are.")
        return
    if _is_stale(workspace, sweep):
        show.warning("Stale: other settings have changed since this sweep. Run it again.")
    _results(sweep, units)
    with st.expander("All the figures"):
        show_table.short(sweep_table(sweep), units, f"sweep-{parameter}")


def _controls(workspace: Workspace) -> Parameter:
    scenario = workspace.scenario
    spans = _usual_spans(workspace.study, scenario.name)
    latest = next((list(spans).index(done.parameter) for done in scenario.sweeps[::-1] if done.parameter in spans), 0)
    setting, *fields, button = st.columns([2.4, 1, 1, 1, 1.3], vertical_alignment="bottom")
    parameter = setting.selectbox("Setting to vary", list(spans), latest, PARAMETER_TITLES.__getitem__, key="sweep_of")
    usual, unit = spans[parameter], " (± %)" * (parameter == "spread")
    options = {"step": usual.step, "format": "%d" if isinstance(usual.step, int) else "%.12g", **_REMEMBERED}
    entered = [
        field.number_input(label + unit, value=value, key=f"sweep_{label}_{parameter}_{workspace.edition}", **options)
        for field, label, value in zip(fields, ("From", "To", "Step"), vars(usual).values(), strict=True)
    ]
    if button.button("Run the sweep", key="sweep", type="primary", width="stretch"):
        show.attempt(
            lambda: runs.sweep(workspace, scenario.name, parameter, _Span(*entered).values(100 if unit else 1))
        )
    return parameter


def _usual_spans(study: Study, name: str) -> dict[Parameter, _Span]:
    settings, count = study.scenario(name).settings, len(study.dataset.sites)
    least_hubs = min(max(2, len(settings.open), settings.hubs - 8), settings.hubs)
    least_spread = round(100 * max(*settings.inner_spread or (0, 0), *settings.top_spread or (0, 0), 0.0), 10)
    k_step = max(1, count // 8)
    spans: dict[Parameter, _Span] = {
        "hubs": _Span(least_hubs, min(settings.hubs + 2, count), 1),
        "beta": _Span(0.1, 0.9, 0.1),
        "delta": _Span(0.1, 1.0, 0.1),
        "spread": _Span(float(least_spread), least_spread + 40.0, 10.0),
        "k": _Span(1, count, k_step),
        "fairness": _Span(0.0, 1.0, 0.2),
    }
    if settings.flow_type == "crisp":
        del spans["spread"]
    return spans


def _is_stale(workspace: Workspace, sweep: Sweep) -> bool:
    """Whether a setting other than the swept one has changed."""
    with suppress(InputError):
        both = (sweep.settings, workspace.scenario.settings)
        cases = (swept_settings(settings, sweep.parameter, sweep.cases[0].value) for settings in both)
        return len({content_key(workspace.study.dataset, settings) for settings in cases}) > 1
    return True


def _results(sweep: Sweep, units: Units) -> None:
    show.say(sweep_summary(sweep, units))
    charts: list[tuple[Any, ...]] = [
        ("The cost in each case", sweep_chart, sweep, units),
        ("The hubs in each case", sweep_hubs_chart, sweep),
    ]
    if sweep.parameter in ("fairness", "k"):
        charts.insert(0, ("What fairness costs", fairness_chart, sweep, units))
    for place, (title, *chart) in zip([*st.columns(2, gap="medium"), st.container()], charts, strict=False):
        with place:
            show.heading(title)
            show.chart(*chart)
