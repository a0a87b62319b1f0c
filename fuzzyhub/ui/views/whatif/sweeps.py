"""One solve for each value of a setting, drawn as the cases come in."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings, even_steps
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import relative_change
from fuzzyhub.core.results.solution import Plan
from fuzzyhub.core.studies.standing import sweep_of, sweep_standing
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.whatif.summaries import at_level, hub_count_sweep, solved_cases
from fuzzyhub.core.whatif.variations import Parameter, Sweep, swept_settings
from fuzzyhub.figures.labels import PARAMETER_TITLES, hub_change
from fuzzyhub.figures.numbers import cost, percent
from fuzzyhub.figures.whatif_charts import fairness_chart, sweep_chart, sweep_hubs_chart
from fuzzyhub.report.decision.tables import sweep_table
from fuzzyhub.report.network.trial_sentences import hub_count_verdict
from fuzzyhub.report.whatif.sentences import case_words, sweep_summary
from fuzzyhub.solve.processes.jobs import Job
from fuzzyhub.solve.whatif.sweeps import MOST_CASES
from fuzzyhub.ui import show, show_table, status
from fuzzyhub.ui.views.whatif import adopting
from fuzzyhub.workspace import whatifs
from fuzzyhub.workspace.workspace import Workspace

_REMEMBERED: dict[str, Any] = {"persist_state": "session"}
_PERCENTAGES = {"spread": " (± %)", "reserve": " (%)", "service": " (%)"}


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
    parameter = _controls(workspace, decision)
    if status.task(workspace, "sweep", progress, lambda job: _results(job.latest, units)):
        return
    sweep = sweep_of(scenario, parameter)
    if sweep is None:
        show.note("A sweep solves once for each value, with all other settings as they are.")
        return
    status.caution(standing := sweep_standing(scenario, parameter))
    sweep = at_level(sweep, decision.plan.alpha) or sweep
    if standing == "current" and any(case.value == len(decision.plan.hubs) for case in sweep.cases):
        sweep = hub_count_sweep(decision.solution, decision.plan, [sweep]) or sweep
    _results(sweep, units, hub_count_verdict(sweep, decision.plan, units) if standing == "current" else None)
    adopting.offer(workspace, "sweep", decision.plan, list(_offers(workspace, sweep, decision.plan)))
    with st.expander("All the figures"):
        show_table.short(sweep_table(sweep), units, f"sweep-{parameter}")


def progress(job: Job) -> tuple[str, float]:
    done = len(job.latest.cases) if job.latest else 0
    return f"Solved {done} of {job.steps} cases.", done / job.steps


def _offers(workspace: Workspace, sweep: Sweep, plan: Plan) -> Iterator[adopting.Offer]:
    """With the latest settings, so that a stale sweep does not bring the old ones back."""
    units = workspace.study.units
    for case in solved_cases(sweep):
        with suppress(InputError):
            settings = swept_settings(workspace.scenario.settings, sweep.parameter, case.value)
            hubs = hub_change(case.problem.dataset.sites, plan, case.plan)
            change = relative_change(case.plan.total_cost, plan.total_cost)
            share = f" ({percent(change, signed=True)})" if plan.total_cost and abs(change) > 1e-9 else ""
            effect = f"{cost(case.plan.total_cost, units)}{share}, with {hubs}"
            yield adopting.Offer(case_words(sweep, case.value), effect, case.solution, case.plan, settings)


def _controls(workspace: Workspace, decision: Decision) -> Parameter:
    scenario = workspace.scenario
    spans = _usual_spans(scenario.settings, decision)
    latest = next((list(spans).index(done.parameter) for done in scenario.sweeps[::-1] if done.parameter in spans), 0)
    setting, *fields, button = st.columns([2.4, 1, 1, 1, 1.3], vertical_alignment="bottom")
    parameter = setting.selectbox("Setting to vary", list(spans), latest, PARAMETER_TITLES.__getitem__, key="sweep_of")
    usual, unit = spans[parameter], _PERCENTAGES.get(parameter, "")
    options = {"step": usual.step, "format": "%d" if isinstance(usual.step, int) else "%.12g", **_REMEMBERED}
    entered = [
        field.number_input(label + unit, value=value, key=f"sweep_{label}_{parameter}_{workspace.edition}", **options)
        for field, label, value in zip(fields, ("From", "To", "Step"), vars(usual).values(), strict=True)
    ]
    if button.button("Run the sweep", key="sweep", type="primary", width="stretch"):
        show.attempt(lambda: whatifs.sweep(workspace, parameter, _Span(*entered).values(100 if unit else 1)))
    settings = scenario.settings
    if parameter == "capacity" and (settings.capacities_from_sites or settings.site_capacities):
        show.note("Every hub gets this capacity, in place of the sites' own.")
    return parameter


def _usual_spans(settings: Settings, decision: Decision) -> dict[Parameter, _Span]:
    """Values around the present ones, for the settings that bear on this kind of network."""
    problem, plan = decision.solution.problem, decision.plan
    count, hubs = len(problem.dataset.sites), settings.hub_count or len(plan.hubs)
    least_hubs = min(max(2, len(settings.open), hubs - 3), hubs)
    # With fixed costs, the cheapest number may lie well above one that the planner has picked.
    most_hubs = hubs + (8 if plan.opening_cost and settings.hub_count else 3)
    spans: dict[Parameter, _Span] = {"hubs": _Span(least_hubs, min(most_hubs, len(problem.rules.candidates)), 1)}
    if settings.min_service:
        spans["service"] = _Span(max(5.0 * round(20 * settings.min_service.share) - 20, 0.0), 100.0, 5.0)
    if not settings.hub_sizes:
        spans["capacity"] = _around(settings.capacity or 1.25 * max(plan.loads.values()) * settings.capacity_periods)
    if problem.has_capacities:
        spans["reserve"] = _Span(0.0, 30.0, 5.0)
    spans |= {"chi": _around(settings.chi), "beta": _around(settings.beta), "delta": _around(settings.delta)}
    if settings.handling:
        spans["handling"] = _around(settings.handling)
    if settings.flow_type != "crisp":
        least_spread = round(100 * max(*settings.inner_spread or (0, 0), *settings.top_spread or (0, 0), 0.0), 10)
        spans["spread"] = _Span(float(least_spread), least_spread + 40.0, 10.0)
    if not problem.routes_depend_on_level:
        spans |= {"k": _Span(1, count, max(1, count // 8)), "fairness": _Span(0.0, 1.0, 0.2)}
    return spans


def _around(value: float) -> _Span:
    """Round steps from about half a value to about half as much again."""
    value = value or 0.5
    power = 10.0 ** math.floor(math.log10(value / 5))
    step = max(size for size in (1, 2, 5) if size * power <= value / 5 * (1 + 1e-9)) * power
    first, last = (round(share * value / step) * step for share in (0.6, 1.4))
    return _Span(*(float(f"{figure:.12g}") for figure in (first, last, step)))


def _results(sweep: Sweep, units: Units, verdict: str | None = None) -> None:
    show.say(verdict, sweep_summary(sweep, units))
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
