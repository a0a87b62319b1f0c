"""What every document says about a scenario, gathered once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from fuzzyhub.core.baseline import Baseline
from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.decision import Decision, decide
from fuzzyhub.core.errors import raise_faults
from fuzzyhub.core.problem import content_key
from fuzzyhub.core.solution import Plan, Solution
from fuzzyhub.core.stress import Stress
from fuzzyhub.core.study import Scenario, Study, Units
from fuzzyhub.core.whatif import Alternatives, Sweep, swept_settings
from fuzzyhub.figures.labels import PARAMETER_TITLES, counted, level_label, quoted
from fuzzyhub.figures.measures import differs
from fuzzyhub.figures.numbers import cost, per_period, volume
from fuzzyhub.report import sentences, tables, whatif_sentences
from fuzzyhub.report.caveats import Topic, caveats
from fuzzyhub.report.cells import for_print


@dataclass(frozen=True, eq=False)
class Briefing:
    """A solved scenario with its decision. Each list of sentences starts with the one that matters most."""

    scenario: Scenario
    decision: Decision
    dataset: Dataset
    units: Units

    @property
    def solution(self) -> Solution:
        return self.decision.solution

    @property
    def plan(self) -> Plan:
        return self.decision.plan

    @property
    def today(self) -> Baseline:
        return self.scenario.today

    @property
    def subject(self) -> str:
        return f"{self.dataset.name} · {self.scenario.name}"

    @property
    def source(self) -> str:
        return self.dataset.source and f"Data: {self.dataset.source}"

    @property
    def headline(self) -> str:
        text = sentences.recommendation(self.decision, self.units, self.today)
        has_no_winner = self.decision.ratings and not self.decision.chosen
        return f"{text} The figures shown are the crisp plan's." if has_no_winner else text

    @property
    def key_figures(self) -> list[sentences.KeyFigure]:
        return sentences.key_figures(self.decision, self.units, self.today)

    @cached_property
    def caveats(self) -> dict[Topic, str]:
        return caveats(self.decision, self.units, self.today, self.scenario.plain)

    @property
    def against_today(self) -> list[str]:
        return _said(
            sentences.against_today(self.solution, self.plan, self.units, self.today), self.caveats.get("direct")
        )

    @property
    def how_sure(self) -> list[str]:
        stability, proof = sentences.stability(self.solution), sentences.proof_status(self.solution)
        return _said(sentences.how_sure(self.plan, self.units), stability, proof)

    @property
    def terms(self) -> str:
        return sentences.LEVELS_EXPLAINED if self.solution.levels else ""

    @property
    def not_money(self) -> str:
        if self.solution.problem.objective_is_money:
            return ""
        what = "objective, the fuzzy costs (low to high) and the goal are" if self.solution.levels else "objective is"
        return f"The {what} rank-weighted, and not money."

    @property
    def against_crisp(self) -> list[str]:
        return _said(sentences.against_crisp(self.decision, self.units), self.caveats.get("unplanned"))

    @property
    def trade_off(self) -> list[str]:
        decision = self.decision
        lead = sentences.chosen_level(decision, self.units) or sentences.why_nothing(decision, self.units)
        return _said(
            lead, self.caveats.get("goal"), sentences.optimism_effect(decision), sentences.best_alpha(decision)
        )

    @property
    def data_notes(self) -> list[str]:
        """The data's size and source, what was assumed in reading it, and doubts about the settings."""
        expected = self.solution.problem.flows.expected
        size = (
            f"{counted(len(self.dataset.sites), 'site')} and {counted(int((expected > 0).sum()), 'lane')}, "
            f"with an expected volume of {volume(expected.sum(), self.units)}."
        )
        return _said(size, self.source, *self.dataset.notices, *self.solution.problem.notices)

    @property
    def units_note(self) -> str:
        """The units of the tables, or nothing if the planner gave none."""
        units = (("costs", self.units.currency), ("volumes", self.units.flow))
        parts = [f"{what} are in {unit}{per_period(self.units)}" for what, unit in units if unit]
        return f"In tables, {' and '.join(parts)}." if parts else ""

    def alternatives_table(self, alternatives: Alternatives) -> pd.DataFrame:
        """For a page or a slide. The objective is shown only where it is not the bill."""
        same = ["Change in objective"] if self.solution.problem.objective_is_money else []
        return for_print(tables.alternatives_table(self.solution, alternatives), "Objective", "Hubs", *same)

    def about_alternatives(self, alternatives: Alternatives) -> list[str]:
        summary = whatif_sentences.alternatives_summary(self.solution, alternatives, self.units)
        return _said(*summary, self._other_level(alternatives.base.alpha))

    def about_stress(self, stress: Stress) -> list[str]:
        other_today = "It was run before today's network was last changed." if stress.today != self.today else None
        opening = "Fixed costs are left out here." if self.solution.problem.rules.opening_costs.any() else None
        summary, method = whatif_sentences.stress_summary(stress, self.units), whatif_sentences.stress_method(stress)
        return _said(summary, opening, self._other_level(stress.alpha), other_today, method)

    def about_sweep(self, sweep: Sweep) -> list[str]:
        any_value = 0 if sweep.parameter == "reserve" else 1
        keys = {
            content_key(self.dataset, swept_settings(settings, sweep.parameter, any_value))
            for settings in (sweep.settings, self.scenario.settings)
        }
        other = "This sweep was run with other settings than the scenario now has." if len(keys) > 1 else None
        return _said(whatif_sentences.sweep_summary(sweep, self.units), other)

    def _other_level(self, alpha: float | None) -> str | None:
        if alpha == self.plan.alpha:
            return None
        which = "the crisp plan" if alpha is None else f"the level {level_label(alpha)}"
        return f"This was run for {which}, which is not the plan in this report."


def sweep_title(sweep: Sweep) -> str:
    title = PARAMETER_TITLES[sweep.parameter]
    return f"What if: {title[0].lower()}{title[1:]}"


def comparison_note(briefings: Sequence[Briefing]) -> str:
    """For the first page of a comparison: whose recommendation it is, and whether another scenario has a lower bill."""
    if len(briefings) < 2:
        return ""
    lead, cheapest = briefings[0], min(briefings, key=lambda one: one.plan.total_cost)
    text = f"This is {quoted(lead.scenario.name)}, the first of {len(briefings)} scenarios compared."
    if not differs(cheapest.plan.total_cost, lead.plan.total_cost):
        return f"{text} No other has a lower bill."
    bill = cost(cheapest.plan.total_cost, lead.units)
    return f"{text} {quoted(cheapest.scenario.name)} has the lowest bill, {bill}, under its own assumptions."


def proof_notes(briefings: Sequence[Briefing]) -> list[str]:
    """Each scenario's proof status, under its name if there are several."""
    prefix = "{}: " if len(briefings) > 1 else ""
    return [prefix.format(one.scenario.name) + sentences.proof_status(one.solution) for one in briefings]


def briefings(study: Study, names: Sequence[str] | None) -> list[Briefing]:
    """The named scenarios, or the first. All that cannot be reported are refused together."""
    wanted = dict.fromkeys([names] if isinstance(names, str) else names or ())
    scenarios = [study.scenario(name) for name in wanted] or [study.scenario()]
    raise_faults(_faults(scenarios))
    return [
        Briefing(scenario, decide(scenario.solution, scenario.preferences), study.dataset, study.units)
        for scenario in scenarios
        if scenario.solution
    ]


def _faults(scenarios: Sequence[Scenario]) -> Iterator[str]:
    for scenario in scenarios:
        if scenario.solution is None:
            yield f'The scenario "{scenario.name}" has not been solved. Solve it before making a report.'
        elif scenario.is_stale:
            yield f'The scenario "{scenario.name}" is stale: its settings changed after it was solved. Solve it again.'


def _said(*texts: str | None) -> list[str]:
    return [text for text in texts if text]
