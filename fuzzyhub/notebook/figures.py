"""The dashboard's charts and its map, which show in a notebook with no internet."""

from collections.abc import Callable, Iterator
from functools import partial
from html import escape

import plotly.graph_objects as go

from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.whatif.variations import Sweep
from fuzzyhub.figures import decision_charts, history_charts, network_charts, roadmap_charts, whatif_charts
from fuzzyhub.figures.frame import SAVING_SCRIPT
from fuzzyhub.figures.network_map import FoliumMap, folium_map
from fuzzyhub.figures.scene import build_scene
from fuzzyhub.figures.supply_chart import supply_chart
from fuzzyhub.notebook.results import Result, briefings_of, named
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.history.sentences import plan_replay

Drawings = Iterator[tuple[str, Callable[..., go.Figure]]]


class Figure(go.Figure):
    """As a cell's result it brings its own copy of Plotly, so that it also shows in a notebook saved as HTML."""

    # Plotly's own display needs a notebook's extension or the internet. IPython skips a method that is None.
    _ipython_display_ = _repr_mimebundle_ = None

    def _repr_html_(self) -> str:
        page = self.to_html(config={"displayModeBar": False}, post_script=SAVING_SCRIPT)
        style = f"width: 100%; height: {(self.layout.height or 450) + 20}px; border: 0"
        return f'<iframe title="Chart" style="{style}" srcdoc="{escape(page)}"></iframe>'


def chart(result: Result | Sweep, name: str | None = None, *, dark: bool = False) -> go.Figure:
    """One of the dashboard's charts, as a Plotly figure.

    Args:
        result: A `Solution`, a `Decision`, a solved `Scenario`, a `Study` (its first scenario) or a `Sweep`.
        name: Such as "Trade-off", "Fuzzy costs", "Bill" or "Loads". By default it is the first that the result has.
        dark: Whether to draw it for a dark page.

    Raises:
        InputError: If the result has no such chart. It names those that it has.
    """
    offered = _of_sweep(result, Units()) if isinstance(result, Sweep) else _of_scenario(briefings_of(result)[0])
    figure = Figure(named(offered, name, "chart")(dark=dark))
    # The dashboard's charts are clear, but a notebook's page may have any colour.
    return figure.update_layout(paper_bgcolor=figure.layout.hoverlabel.bgcolor)


def network_map(result: Result, *, dark: bool = False, street_tiles: bool = False) -> FoliumMap:
    """The map of the plan, with what changes against today's hubs.

    Args:
        result: A `Solution`, a `Decision`, a solved `Scenario`, or a `Study` (its first scenario).
        dark: Whether to draw it for a dark page.
        street_tiles: Whether to lay OpenStreetMap under it. Only that needs the internet.
    """
    lead = briefings_of(result)[0]
    scene = build_scene(lead.solution, lead.plan, lead.today)
    return folium_map(scene, lead.units, dark=dark, street_tiles=street_tiles)


def _of_scenario(lead: Briefing) -> Drawings:
    decision, solution, plan, units, today = lead.decision, lead.solution, lead.plan, lead.units, lead.today
    if decision.ratings:
        yield "Trade-off", partial(decision_charts.trade_off_chart, decision)
        yield "Fuzzy costs", partial(decision_charts.fuzzy_cost_chart, decision, units)
        yield "Goal", partial(decision_charts.goal_chart, decision, units)
        if plan.overload_risk is not None:
            yield "Risk", partial(network_charts.risk_chart, decision, units)
    yield "Bill", partial(network_charts.cost_chart, solution, plan, units, today)
    yield "Bridge", partial(network_charts.bridge_chart, solution, plan, units, today)
    yield "Comparison", partial(decision_charts.comparison_chart, decision, units, today)
    yield "Loads", partial(network_charts.loads_chart, solution, plan, units)
    if plan.supply:
        yield "Supply", partial(supply_chart, solution, plan, units)
    yield "Service", partial(network_charts.reach_chart, solution, plan, lead.scenario.preferences, today)
    yield "Cost to serve", partial(network_charts.cost_to_serve_chart, solution, plan, units, today)
    yield "Weights", partial(decision_charts.weights_chart, solution.problem.weights, len(plan.hubs))
    if (history := solution.problem.lanes.history) and (periods := plan_replay(solution, plan, today)):
        yield "History", partial(history_charts.history_chart, history, units)
        yield "Replay", partial(history_charts.replay_chart, periods, units)
        yield "Replayed loads", partial(history_charts.replay_loads_chart, periods, units)
    if lead.cash:
        yield "Cash", partial(roadmap_charts.cash_chart, lead.cash, units)
    if lead.scenario.roadmap:
        yield "Roadmap", partial(roadmap_charts.timeline_chart, lead.scenario.roadmap)
    if lead.ladder:
        yield "Ladder", partial(roadmap_charts.ladder_chart, lead.ladder[1], units)
    if lead.firmness:
        yield "Firmness", partial(history_charts.firmness_chart, lead.firmness, solution)
    if lead.alternatives:
        yield "Alternatives", partial(whatif_charts.alternatives_chart, solution, lead.alternatives, units)
    if lead.stress:
        yield "Stress test", partial(whatif_charts.stress_chart, lead.stress, units)


def _of_sweep(sweep: Sweep, units: Units) -> Drawings:
    yield "Sweep", partial(whatif_charts.sweep_chart, sweep, units)
    yield "Hubs", partial(whatif_charts.sweep_hubs_chart, sweep)
    if sweep.parameter in ("fairness", "k"):
        yield "Fairness", partial(whatif_charts.fairness_chart, sweep, units)
