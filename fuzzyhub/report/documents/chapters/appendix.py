"""The assumptions, and then the method in its own terms, with the table of levels and the proof."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from fuzzyhub.figures import decision_charts
from fuzzyhub.figures.labels import LEVEL_TITLE, counted, level_label
from fuzzyhub.figures.numbers import number, percent
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision import sentences, tables
from fuzzyhub.report.decision.caveats import left_out
from fuzzyhub.report.documents.briefing import NOT_MODELLED, Briefing
from fuzzyhub.report.documents.chapters.chapter import Chapter, Chart, said, series_of
from fuzzyhub.report.history.sentences import firmness_method
from fuzzyhub.report.settings_tables import settings_table
from fuzzyhub.report.table import Table
from fuzzyhub.report.whatif.sentences import stress_method

_MODEL = (
    "A unit from j to m pays χ·c[j,k] + β·c[k,l] + δ·c[l,m] by its hubs k and l, and handling at each. The objective "
    "weights the sites' first legs by their rank (λ), and adds the other legs, the handling and the fixed costs."
)
_FUZZY = (
    "Each flow is a fuzzy number with the expected interval [E1, E2]. A level α costs the first leg at the expected "
    "flow, and plans the rest, and the hubs' loads, for (1 − α)·E1 + α·E2."
)
_SOURCE = "The method builds on Tootooni, Sadegheih, Khademi Zare and Vahdatzad (2020)."


def closing_chapters(briefings: Sequence[Briefing]) -> Iterator[Chapter]:
    lead = briefings[0]
    yield _assumptions(lead, settings_table(lead.scenario, lead.units, technical=False))
    for chapter in _appendix(briefings, settings_table(lead.scenario, lead.units, technical=True)):
        yield replace(chapter, topic=f"Appendix: {chapter.topic}", is_appendix=True)


def _appendix(briefings: Sequence[Briefing], settings: Table) -> Iterator[Chapter]:
    lead = briefings[0]
    method, proof = _method(lead, settings), _proof(briefings)
    if lead.decision.ratings:
        yield from (method, *_levels(lead), proof)
    else:  # The proof of one plan is too little for a page of its own.
        bound = f"The objective is {number(lead.plan.objective)}, and its lower bound {number(lead.plan.bound)}."
        texts = [*method.sentences, bound, *proof.sentences]
        yield replace(method, topic="the method and the proof", title=proof.title, sentences=texts)
    if notes := [*lead.outdated, *lead.data_notices]:
        yield _notices(notes)


def _assumptions(lead: Briefing, settings: Table) -> Chapter:
    problem = lead.solution.problem
    lacking = sentences.lacking_costs(problem)
    title = (
        f"The bill leaves out {lacking}" if lacking else "The bill covers transport, handling and the hubs' fixed costs"
    )
    texts = said(
        NOT_MODELLED,
        left_out(lead.solution),
        *lead.caveats_on("spend", "local_flow", "candidates"),
        *lead.about_the_data,
    )
    return Chapter("Assumptions", title, texts, table=settings, complete=True)


def _notices(notes: Sequence[str]) -> Chapter:
    table = Table({col.NOTICE: notes})
    title = f"The figures come with {counted(len(notes), 'notice')} on the data and the settings"
    return Chapter("the data", title, table=table, complete=True)


def _method(lead: Briefing, settings: Table) -> Chapter:
    problem = lead.solution.problem
    title = "The hubs minimise " + ("the bill" if problem.objective_is_money else "a rank-weighted cost, not the bill")
    if lead.solution.levels:
        title += ", at each level α of the uncertain flows"
    fuzzy = f"{_FUZZY} Type II flows apply that rule twice." if problem.flows.is_type_two else _FUZZY
    texts = said(
        _MODEL,
        fuzzy if lead.solution.levels else None,
        *lead.caveats_on("weights", "risk"),
        f"The stress test: {stress_method(lead.stress)}" if lead.stress else None,
        f"Firmness: {firmness_method(lead.firmness, lead.solution)}" if lead.firmness else None,
        _SOURCE,
    )
    return Chapter("the method", title, texts, table=settings, complete=True)


def _levels(lead: Briefing) -> Iterator[Chapter]:
    decision, levels, topic = lead.decision, tables.levels_table(lead.decision), "the levels"
    curves = levels.only(col.GOAL_MET, col.DECISION, col.K_LOW, col.K_HIGH, col.SCORE)
    chart = Chart(
        "lines",
        [f"{alpha:g}" for alpha in levels[col.LEVEL]],
        series_of(curves),
        (LEVEL_TITLE, "Degree, from 0 to 1"),
        partial(decision_charts.trade_off_chart, decision),
        (LIGHT.red, LIGHT.orange, LIGHT.blue)[-len(curves.columns) :],
    )
    texts = said(
        sentences.chosen_level(decision, lead.units) or sentences.why_nothing(decision, lead.units),
        sentences.scores_explained(decision),
        *lead.caveats_on("goal", "unplanned"),
        sentences.optimism_effect(decision),
        sentences.best_alpha(decision),
    )
    winner = (
        f"The level {level_label(decision.winner.plan.alpha)} scores highest"
        if decision.winner
        else "No level scores above 0"
    )
    yield Chapter(topic, f"{winner} against the goal", texts, chart)
    hub_sets = len({level.hubs for level in lead.solution.levels})
    title = (
        f"The {len(levels)} levels give {hub_sets} sets of hubs" if hub_sets > 1 else "Every level has the same hubs"
    )
    table = levels.for_page().without(col.STATUS, col.GAP)
    if hub_sets == 1:
        table = table.without(col.HUBS)
    texts = said(sentences.stability(lead.solution), lead.caveats.get("missing_levels"))
    note = " ".join(said("Cost low to Cost high are the corners of the fuzzy cost.", lead.not_money, lead.units_note))
    yield Chapter(topic, title, texts, table=table, note=note, complete=True)


def _proof(briefings: Sequence[Briefing]) -> Chapter:
    lead, solution = briefings[0], briefings[0].solution
    title = f"The plan is not proven optimal, but no network is more than {percent(solution.gap)} better"
    if lead.plan.status == "chosen":
        title = f"The plan was chosen by hand, and no network is more than {percent(lead.plan.gap)} better"
    elif lead.plan.status == "optimal":
        title = f"A lower bound proves the plan optimal{sentences.proof_scope(solution)}"
    prefix = "{}: " if len(briefings) > 1 else ""
    texts = said(
        *(prefix.format(one.scenario.name) + sentences.proof_status(one.solution) for one in briefings),
        *lead.caveats_on("hub_count", "candidates"),
        "No network can have an objective below the bound. The gap is their difference, as a share of the objective.",
        sentences.against_crisp(lead.decision, lead.units),
    )
    table = tables.proof_table(lead.decision, lead.scenario.type_one)
    return Chapter("the proof", title, texts, table=table, note=lead.not_money, complete=True)
