"""The model against what was paid, how deliveries are priced, and what re-assigning alone would save."""

from dataclasses import replace

import streamlit as st

from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.ledger import Ledger
from fuzzyhub.core.model.problem import Problem, build_problem
from fuzzyhub.core.networks.as_shipped import runs_as_shipped
from fuzzyhub.core.results.reassigning import Reassigning, reassigning
from fuzzyhub.core.results.reconciling import Reconciliation, reconciliation
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.ledger_charts import charges_chart
from fuzzyhub.figures.numbers import money, per_period, percent
from fuzzyhub.io.reading import Source, read_rate_card
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision.sentences import KeyFigure
from fuzzyhub.report.ledger import sentences, tables
from fuzzyhub.solve.calibrating import calibrate
from fuzzyhub.ui import inputs, shell, show, show_table, status
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.tab import this_tab
from fuzzyhub.ui.upload.files import EXTENSIONS
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.first_guess import factors_are_guesses
from fuzzyhub.workspace.pricing import priced_by
from fuzzyhub.workspace.workspace import Workspace

_WAYS = {"fit": "A tariff fitted to the charges", "card": "A rate card", "rates": "Your rates per km"}
_CARD_ZONE = "rate_card"
_MOST_ORIGINS = 12


def draw(workspace: Workspace) -> None:
    study, scenario = workspace.study, workspace.scenario
    if (ledger := study.dataset.ledger) is None:
        show.lead("This data does not say what was paid.")
        show.say("Add a file of shipments with their charges, and the model is set against them here.")
        shell.link("data", "Add your files")
        return
    top, choice, rest = st.container(), st.container(border=True, gap="xsmall"), st.container()
    with choice:
        _pricing(workspace, ledger)
    problem = build_problem(study.dataset, scenario.settings, scenario.today)
    found, moved = reconciliation(problem), reassigning(problem, scenario.reassigned)
    awaits_supply = problem.dataset.plants != () and factors_are_guesses(study.dataset, scenario)
    with top:
        _answer(problem, found, None if awaits_supply else moved, study.units)
    with choice:
        show.say(sentences.tariff_in_words(problem, found, study.units))
    with rest:
        if found:
            _evidence(problem, found, study.units)
        if ledger.of_deliveries:
            show.heading("What would re-assigning customers save?")
            _reassigning(workspace, problem, moved, awaits_supply)
        with st.container(horizontal=True, gap="medium"):
            shell.link("settings", "Give your rates and rules")
            shell.link("overview", "See the best network")


def _answer(problem: Problem, found: Reconciliation | None, moved: Reassigning | None, units: Units) -> None:
    ledger = problem.dataset.ledger
    if found is None:
        has_charges = ledger is not None and ledger.priced.any()
        missing = "today's hubs, under Network" if has_charges else "the charges of the shipments"
        show.lead(f"To set the model against what was paid, it needs {missing}.")
        return
    show.lead(f"{sentences.match_title(found)}.")
    show.say(
        sentences.match_summary(found, units),
        sentences.how_it_was_matched(found),
        "That is little, so any saving is unsure." if found.tariff and found.explains_little else None,
    )
    period = per_period(units).strip()
    figures = [
        KeyFigure("Paid", money(found.paid, units), period),
        KeyFigure("Modelled", money(found.modelled, units), f"{percent(round(found.mismatch, 6), signed=True)} off"),
        KeyFigure("Typical error", percent(round(found.usual_error, 4)), "of one shipment's charge"),
    ]
    if moved:
        figures.append(KeyFigure("Re-assigning saves", money(moved.saving, units), f"{period} with no building"))
    show.key_figures(figures)


def _pricing(workspace: Workspace, ledger: Ledger) -> None:
    form, dataset = Form(workspace, "settings"), workspace.study.dataset
    settings = form.scenario.settings
    way = "fit" if settings.fit_tariff else "card" if settings.rate_card else "rates"
    shown = "card" if form.remembered("wants_a_card") else way

    def choose(chosen: str) -> None:
        form.remember("wants_a_card", chosen == "card")
        if chosen != "card" and chosen != way:
            change(priced_by(form.scenario.settings, fit=chosen == "fit"))

    def take_card() -> None:
        for file in inputs.dropped_files(_CARD_ZONE):
            card = read_rate_card(Source(file.name, file.getvalue()), form.units.flow)
            change(priced_by(form.scenario.settings, card=card))
            form.remember("wants_a_card", False)

    def change(new: Settings) -> None:
        build_problem(dataset, new)
        workspace.change(form.scenario.name, settings=new)

    ways = [one for one in _WAYS if one != "fit" or ledger.priced.any() or way == "fit"]
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        binding = inputs.bound("pricing", shown, choose)
        st.radio("**Deliveries are priced by**", ways, ways.index(shown), _WAYS.__getitem__, horizontal=True, **binding)
        if settings.calibration != 1:
            undo = inputs.action(lambda: change(replace(form.scenario.settings, calibration=1.0)))
            st.button("Remove the calibration", key="uncalibrate", on_click=undo)
        if shown == way != "fit" and ledger.priced.any():
            scale = inputs.action(lambda: change(calibrate(dataset, form.scenario.settings, form.scenario.today)))
            about = "Multiply the prices by the one factor that makes the totals equal."
            st.button("Calibrate", key="calibrate", on_click=scale, help=about)
    if shown == "card":
        st.file_uploader(
            "A list of max_km, max_quantity and price, or a matrix of prices by distance and quantity.",
            EXTENSIONS,
            accept_multiple_files=True,
            key=this_tab().key(_CARD_ZONE),
            on_change=inputs.action(take_card),
        )
        for notice in settings.rate_card.notices if settings.rate_card else ():
            show.note(notice.text)
    elif way == "rates" and settings.calibration == 1 and factors_are_guesses(dataset, form.scenario):
        show.note("The rates are still first guesses. Give your own under Settings, or calibrate these.")


def _evidence(problem: Problem, found: Reconciliation, units: Units) -> None:
    sites = problem.dataset.sites
    left, right = st.columns([1, 1], gap="medium")
    with left:
        show.small_heading("Each shipment's charge, and the model's lines")
        show.chart(charges_chart, found, problem, units)
    splits = {
        "By origin": tables.by_origin(found, sites),
        "By distance": tables.by_distance(found, problem.geography.is_in_km),
        "By size": tables.by_size(found, units),
        "Worst rows": tables.worst_rows(found, sites, 8),
    }
    splits = {title: table for title, table in splits.items() if len(table)}
    for tab, (title, table) in zip(right.tabs(list(splits)), splits.items(), strict=True):
        with tab:
            name = title.lower().replace(" ", "-")
            if len(table) > _MOST_ORIGINS:
                show_table.long(table, units, name, col.PAID)
            else:
                show_table.short(table, units, name)
    show.note(sentences.transfers_summary(problem, units))


def _reassigning(workspace: Workspace, problem: Problem, moved: Reassigning | None, awaits_supply: bool) -> None:
    units = workspace.study.units
    if not runs_as_shipped(problem):
        show.say("Today's hubs under Network lack some that the ledger has, so today is not costed as it was shipped.")
    elif awaits_supply:
        show.say("That also depends on what it costs to supply each hub. Give the rate from the plants under Settings.")
    elif moved is None:
        runs.reassign(workspace, workspace.scenario.name, problem)
        status.task(workspace, "reassigned", lambda _: ("Re-assigning the customers.", 0.0))
    else:
        show.say(sentences.reassigning_summary(moved, units), sentences.reassigning_method(moved))
        left, right = st.columns([1, 1], gap="medium")
        with left:
            show_table.short(tables.reassigned_hubs(moved), units)
        with right:
            if len(moves := tables.moves_table(moved)):
                show_table.long(moves, units, "re-assigning", col.VOLUME)
