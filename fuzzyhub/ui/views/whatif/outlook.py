"""The fields of a roadmap: four that most need, and the rest folded away."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fuzzyhub.core.choices.kinds import scaled
from fuzzyhub.core.data.edits import EVERY_SITE
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.roadmap.outlook import Growth
from fuzzyhub.figures.labels import level_label, listed, site_names
from fuzzyhub.figures.numbers import percent
from fuzzyhub.ui import fields, inputs, show
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.futures import picked_sites, ways_to_pick
from fuzzyhub.ui.text import plain
from fuzzyhub.workspace import whatifs
from fuzzyhub.workspace.workspace import Workspace

_WHOLE: dict[str, Any] = {"step": 1, "format": "%d"}


def draw(workspace: Workspace, decision: Decision) -> None:
    form, outlook = Form(workspace, "settings"), workspace.scenario.outlook
    horizon, discount, growth, changes, button = st.columns(5, vertical_alignment="bottom")
    with horizon:
        fields.draw(form, "horizon")
    with discount:
        fields.draw(form, "discount")
    with growth:
        rate = next((scaled(one.rate, 100) for one in outlook.growth if one.sites == (EVERY_SITE,)), None)
        apply = partial(_grow_all, workspace)
        inputs.optional_number("Growth a year (%)", "growth", rate, apply, step=1.0, placeholder="None")
    with changes:
        blank = "No limit" if form["max_changes"] is None else str(form["max_changes"])
        _number(workspace, "Most changes a year", "max_changes", None, placeholder=blank)
    if button.button("Plan the years", key="roadmap", type="primary", width="stretch"):
        show.attempt(lambda: whatifs.roadmap(workspace))
    form.show_faults()
    with st.expander("More: leases, earliest years, the service floor, growth by region"):
        _more(workspace, decision)


def _more(workspace: Workspace, decision: Decision) -> None:
    scenario, problem = workspace.scenario, decision.solution.problem
    today = inputs.by_id(problem.dataset.sites, dict.fromkeys(scenario.today.hubs))
    new = [site for place in problem.rules.candidates if (site := problem.dataset.sites.ids[place]) not in today]
    leases, dates, others = st.columns(3, gap="medium")
    with leases:
        _years_by_site(workspace, decision, "keep_until", "Hubs with a lease", "stays until the end of year", today)
    with dates:
        _years_by_site(
            workspace, decision, "not_before", "Sites that open only later", "opens at the earliest in year", new
        )
    with others:
        if scenario.settings.min_service or scenario.outlook.service_from > 1:
            _number(workspace, "The service floor holds from year", "service_from", 1, placeholder="1")
        about = "The last year's running cost goes on for so many more, so that late moves are not punished."
        _number(workspace, "Tail (years)", "tail_years", 0, placeholder="None", help=about)
        if problem.has_capacities:
            fields.draw(Form(workspace, "preferences"), "overflow_cost")
        if problem.alphas:
            levels: dict[float | None, str] = {None: "That of the plan"}
            levels |= {
                alpha: level_label(alpha) for alpha in (*problem.alphas, scenario.outlook.alpha) if alpha is not None
            }
            inputs.choice(
                "Level", "outlook_alpha", scenario.outlook.alpha, partial(_change, workspace, "alpha"), levels
            )
    _regional_growth(workspace)


def _change(workspace: Workspace, name: str, value: object) -> None:
    changes: dict[str, Any] = {name: value}
    workspace.change(workspace.scenario.name, outlook=replace(workspace.scenario.outlook, **changes))


def _number(workspace: Workspace, label: str, name: str, default: int | None, **options: Any) -> None:
    def apply(entered: int | None) -> None:
        _change(workspace, name, default if entered is None else entered)

    value = getattr(workspace.scenario.outlook, name)
    inputs.optional_number(label, f"outlook_{name}", None if value == default else value, apply, **_WHOLE, **options)


def _grow_all(workspace: Workspace, entered: float | None) -> None:
    regional = [one for one in workspace.scenario.outlook.growth if one.sites != (EVERY_SITE,)]
    _change(workspace, "growth", [Growth((EVERY_SITE,), scaled(entered or 0, 0.01)), *regional])


def _years_by_site(
    workspace: Workspace, decision: Decision, name: str, label: str, words: str, offered: Iterable[str]
) -> None:
    """Sites to pick, and a year for each that is picked."""
    sites = decision.solution.problem.dataset.sites
    names, years = site_names(sites), inputs.by_id(sites, getattr(workspace.scenario.outlook, name))

    def keep(changed: Mapping[str, int]) -> None:
        _change(workspace, name, changed)

    def set_year(site: str, year: int) -> None:
        keep({**years, site: year})

    options, chosen = sorted({*offered, *years}, key=names.__getitem__), list(years)
    binding = inputs.bound(name, chosen, lambda picked: keep({site: years.get(site, 2) for site in picked}))
    st.multiselect(label, options, chosen, names.__getitem__, placeholder="None", select_all=False, **binding)
    for site, year in years.items():
        key = f"{name}_{sites.index(site)}"
        inputs.number(plain(f"{names[site]} {words}"), key, year, partial(set_year, site), min_value=1, **_WHOLE)


def _regional_growth(workspace: Workspace) -> None:
    sites, growth = workspace.study.dataset.sites, workspace.scenario.outlook.growth
    ways, serial, names = ways_to_pick(sites), f"{workspace.edition}_{len(growth)}", site_names(sites)
    which, where, rate, button = st.columns([1.2, 2.4, 1.1, 1.2], vertical_alignment="bottom")
    way = which.selectbox("Further growth", list(ways), 0, ways.__getitem__, key=f"growth_way_{serial}")
    with where:
        picked = picked_sites(sites, way, f"growth_sites_{serial}_{way!r}")
    entered = rate.number_input("A year (%)", -90.0, 100.0, 5.0, 1.0, "%.12g", key=f"growth_rate_{serial}")
    added = Growth(picked, scaled(entered, 0.01), way if isinstance(way, str) else "")
    add = inputs.action(_change, workspace, "growth", (*growth, added))
    button.button("Add", key="add_growth", on_click=add, disabled=not picked, width="stretch")
    for place, one in enumerate(growth):
        if one.sites != (EVERY_SITE,):
            with st.container(horizontal=True, vertical_alignment="center"):
                where_words = listed([site if one.column else names.get(site, site) for site in one.sites], 6)
                show.say(f"{where_words}: a further {percent(one.rate, signed=True)} a year.")
                drop = inputs.action(_change, workspace, "growth", (*growth[:place], *growth[place + 1 :]))
                st.button("Remove", key=f"drop_growth_{place}", type="tertiary", on_click=drop)
