"""The answer on one screen: the sentence, the key figures, the map and the trade-off. Below, the next questions."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import streamlit as st

from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import comparison
from fuzzyhub.core.studies.standing import with_only
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.figures.decision_charts import comparison_chart, trade_off_chart
from fuzzyhub.figures.history_charts import replay_chart
from fuzzyhub.figures.labels import counted, listed
from fuzzyhub.figures.network_charts import loads_chart, reach_chart, risk_chart
from fuzzyhub.io.samples import is_sample, sample_names
from fuzzyhub.report.decision import sentences
from fuzzyhub.report.decision.caveats import caveats
from fuzzyhub.report.decision.level_sentences import what_a_level_buys
from fuzzyhub.report.history.sentences import how_sure, plan_replay
from fuzzyhub.report.ledger.baseline import saving_split
from fuzzyhub.report.network import sentences as network_sentences
from fuzzyhub.ui import inputs, shell, show, status
from fuzzyhub.ui.views.goal import TRADE_OFF_TITLE, offer_another_level, recommend
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.first_guess import awaits_rates, factors_are_guesses, first_settings
from fuzzyhub.workspace.pricing import has_tariff
from fuzzyhub.workspace.work import sample
from fuzzyhub.workspace.workspace import Workspace

_HEIGHT, _CARD_HEIGHT = 430, 350
_MOST_CARDS = 3
_PAPERS_CASE = "iran-dairy"
_BESIDE_THE_SAVING = ("empty_trucks", "left_out", "spend")
_SAID_ELSEWHERE = (*_BESIDE_THE_SAVING, "better_level", "missing_levels")


@dataclass(frozen=True)
class _Card:
    """`chart` is a function of `fuzzyhub.figures` and its arguments."""

    question: str
    answer: tuple[str | None, ...]
    chart: tuple[Any, ...]


def draw(workspace: Workspace) -> None:
    study, scenario, units = workspace.study, workspace.scenario, workspace.study.units
    if study.dataset.name == sample(sample_names()[0]).dataset.name:
        _about_the_sample(workspace)
    status.banner(workspace, with_map=True)
    decision = shell.current_decision(scenario)
    if decision is None and awaits_rates(study.dataset, scenario):
        shell.link("settings", "Give your rates")
    if decision is None or runs.running(workspace, scenario.name, "solve"):
        return
    solution, plan, today = decision.solution, decision.plan, scenario.today
    sweeps = with_only(scenario, "current").sweeps
    warnings = caveats(decision, units, today, scenario.plain, sweeps)
    recommend(workspace, decision)
    saving = sentences.yearly_saving(solution, plan, scenario.preferences, units, today) if today.hubs else None
    beside = [text for topic, text in warnings.items() if topic in _BESIDE_THE_SAVING]
    (show.say if saving else show.note)(saving, saving_split(scenario, plan, units), _guesses(study, scenario), *beside)
    offer_another_level(workspace, decision)
    show.key_figures(sentences.key_figures(decision, units, today, sweeps))
    left, right = st.columns([3, 2], gap="medium")
    with left, st.container(key="overview_map"):
        show.network(solution, plan, units, today, height=_HEIGHT)
    with right:
        if decision.ratings:
            show.small_heading(TRADE_OFF_TITLE)
            show.chart(trade_off_chart, decision, height="stretch")
            show.note(sentences.chosen_level(decision, units))
        else:
            show.chart(comparison_chart, decision, units, today)
    _cards(list(islice(_questions(decision, scenario, units), _MOST_CARDS)), len(plan.hubs))
    _next_steps(workspace, decision)
    with st.expander("Before you quote these figures", expanded=True):
        others = [text for topic, text in warnings.items() if topic not in _SAID_ELSEWHERE]
        stable = sentences.stability(solution) if plan.overload_risk is None else None
        change = comparison(solution, plan, today)
        breaches = network_sentences.breaches_summary(solution, change.breaches if change else (), units)
        notices = [notice.text for notice in solution.problem.notices]
        show.bullets(filter(None, [*notices, breaches, *others, stable]))
        show.note(study.dataset.source and f"Data: {study.dataset.source}")


def _about_the_sample(workspace: Workspace) -> None:
    with st.sidebar, st.container(key="sample", gap="xsmall"):
        show.note("This is a sample, with illustrative figures.")
        if st.button("Use your own data", key="own_data", type="primary", width="stretch"):
            shell.go_to("data")
        open_it = inputs.action(lambda: workspace.open(sample(_PAPERS_CASE)))
        st.button("Open the paper's case", key="papers_case", on_click=open_it, width="stretch")


def _questions(decision: Decision, scenario: Scenario, units: Units) -> Iterator[_Card]:
    solution, plan, today = decision.solution, decision.plan, scenario.today
    if buys := what_a_level_buys(decision, units):
        yield _Card("What does a higher level buy?", (buys,), (risk_chart, decision, units))
    loads = network_sentences.loads_summary(solution, plan, units)
    question = "Do the hubs cope?" if solution.problem.has_capacities else "How large are the hubs?"
    supply = network_sentences.supply_summary(solution, plan, units)
    yield _Card(question, (loads, supply), (loads_chart, solution, plan, units))
    if replayed := plan_replay(solution, plan, today):
        yield _Card("How sure is this?", (how_sure(solution, plan, units, today),), (replay_chart, replayed, units))
    if service := network_sentences.service_summary(solution, plan, scenario.preferences, today):
        yield _Card("How far is delivery?", (service,), (reach_chart, solution, plan, scenario.preferences, today))


def _cards(cards: list[_Card], hub_count: int) -> None:
    height = _CARD_HEIGHT + 20 * min(max(hub_count - 6, 0), 24)
    for place, card in zip(show.cards(len(cards), "overview"), cards, strict=True):
        with place:
            show.small_heading(card.question)
            show.say(*card.answer)
            show.chart(*card.chart, height=height)


def _guesses(study: Study, scenario: Scenario) -> str | None:
    """What is still as FuzzyHub first set it for a planner's own data."""
    if is_sample(study.dataset):
        return None
    settings, first, guesses = scenario.settings, first_settings(study.dataset), []
    if settings.hub_count and settings == first:
        guesses.append(counted(settings.hub_count, "hub"))
    if settings.spread and settings.spread == first.spread and settings.flow_type != "crisp":
        guesses.append(f"flows within ±{settings.spread[0]:.0%}")
    if factors_are_guesses(study.dataset, scenario):
        shares = [f"{settings.chi:.0%} of the unit cost for collection", f"{settings.beta:.0%} between hubs"]
        guesses.append(listed(shares if has_tariff(settings) else [*shares, f"{settings.delta:.0%} for delivery"]))
    return f"This rests on first guesses: {'; '.join(guesses)}. Give your own under Settings." if guesses else None


def _next_steps(workspace: Workspace, decision: Decision) -> None:
    with st.container(horizontal=True, gap="medium"):
        if not workspace.is_stored:
            shell.link("data", "Use your own data")
        if decision.ratings:
            shell.link("decision", "Move the goal" if decision.preferences.goal else "Set your own goal")
        shell.link("network", "Try other hubs" if workspace.scenario.today.hubs else "Compare with today's hubs")
        if workspace.study.units == Units():
            shell.link("data", "Add units under Data")
        if workspace.scenario.today.hubs:
            shell.link("whatif", "Plan it year by year")
        shell.link("settings", "Change the settings")
        shell.link("report", "Make a report")
