"""The chapters on several scenarios: side by side, and each one's hubs in the others' futures."""

from collections.abc import Iterator, Sequence

import numpy as np

from fuzzyhub.figures.labels import (
    hub_change,
    listed_sites,
    quoted,
)
from fuzzyhub.figures.scene import build_scene
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision import tables
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.chapter import Chapter, said
from fuzzyhub.report.history.tables import regrets_table
from fuzzyhub.report.settings_tables import differences_table
from fuzzyhub.report.whatif import sentences as words
from fuzzyhub.report.whatif.future_sentences import regret_method, regret_summary

_MOST_DIFFERENCES_IN_WORDS = 4
_MAPS_SIDE_BY_SIDE, _MOST_SITES_MAPPED = 3, 40_000


def scenario_chapters(briefings: Sequence[Briefing], with_maps: bool) -> Iterator[Chapter]:
    if len(briefings) > 1:
        yield from _scenarios(briefings, with_maps)
    yield from _futures(briefings[0])


def _scenarios(briefings: Sequence[Briefing], with_maps: bool) -> Iterator[Chapter]:
    lead, scenarios, topic = briefings[0], [one.scenario for one in briefings], "The scenarios side by side"
    always = [hub for hub in lead.plan.hubs if all(hub in one.plan.hubs for one in briefings)]
    among = "both scenarios" if len(briefings) == 2 else f"all {len(briefings)} scenarios"
    names = listed_sites(lead.dataset.sites, always, 4) or "No site"
    title = f"{names} {'are hubs' if len(always) > 1 else 'is a hub'} in {among}"
    if len({one.plan.hubs for one in briefings}) == 1:
        title = f"The same hubs are chosen in {among}"
    table = tables.scenarios_table(scenarios).for_page().without(col.OBJECTIVE, col.UNPLANNED_SHARE, col.LEVEL)
    texts, note = (
        words.scenarios_summary(scenarios, lead.units),
        f"Each bill is under its scenario's own assumptions. {lead.units_note}",
    )
    differences = differences_table(scenarios, of_solving=False)
    if len(differences) <= _MOST_DIFFERENCES_IN_WORDS:
        for setting, *values in zip(*differences.cells.values(), strict=True):
            pairs = zip(scenarios, values, strict=True)
            each = (f"{value} in {quoted(one.name)}" for one, value in pairs)
            texts.append(f"{setting}: {'; '.join(each)}.")
    yield Chapter(topic, title, texts, table=table, note=note, complete=True)
    if len(differences) > _MOST_DIFFERENCES_IN_WORDS:
        yield Chapter(
            topic,
            f"The scenarios differ in {len(differences)} settings",
            table=differences,
            complete=True,
        )
    mapped = [one for one in briefings if one is lead or one.plan.hubs != lead.plan.hubs]
    mapped = mapped[: _MOST_SITES_MAPPED // len(lead.dataset.sites)]
    if with_maps and len(mapped) > 1:
        for group in np.array_split(np.arange(len(mapped)), -(-len(mapped) // _MAPS_SIDE_BY_SIDE)):
            shown = [mapped[index] for index in group]
            other = next(one for one in shown if one is not lead)
            title = f"{quoted(other.scenario.name)} has {hub_change(other.dataset.sites, lead.plan, other.plan)}"
            yield Chapter(topic, title, maps={one.scenario.name: build_scene(one.solution, one.plan) for one in shown})


def _futures(lead: Briefing) -> Iterator[Chapter]:
    if (regrets := lead.regrets) is None:
        return
    title = "No scenario's hubs cope in every future"
    if regrets.safest is not None:
        title = (
            f"The hubs of {quoted(regrets.networks[regrets.safest])} leave the least to regret, whichever future comes"
        )
    note = regret_method(regrets, lead.units)
    texts, table = said(regret_summary(regrets, lead.study)), regrets_table(regrets, lead.study)
    yield Chapter("Futures", title, texts, table=table, note=note, complete=True)
