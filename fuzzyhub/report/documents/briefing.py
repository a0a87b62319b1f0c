"""A scenario that can be reported: its decision, its opening words, and the what-ifs that still belong to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import get_args

from fuzzyhub.core.base.errors import raise_faults
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.comparison import Comparison
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import bill_range, comparison, differs
from fuzzyhub.core.results.payback import payback
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.roadmap.cash import Cash, plan_cash, roadmap_cash
from fuzzyhub.core.roadmap.ladder import Rung, ladder
from fuzzyhub.core.studies import standing
from fuzzyhub.core.studies.futures import current_regrets, regrets_among
from fuzzyhub.core.studies.standing import sweep_of
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.core.whatif.firmness import Firmness
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.core.whatif.stress import Stress
from fuzzyhub.core.whatif.summaries import at_level, hub_count_sweep, solved_cases
from fuzzyhub.core.whatif.variations import Alternatives, Sweep, VariantKind
from fuzzyhub.figures.labels import PARAMETER_TITLES, counted, quoted
from fuzzyhub.figures.numbers import cost, money, payback_time, per_period, percent, volume
from fuzzyhub.report.decision import sentences
from fuzzyhub.report.decision.caveats import Topic, caveats, left_out, price_of_weights
from fuzzyhub.report.decision.level_sentences import level_steps, overload
from fuzzyhub.report.decision.overflow_sentences import safer_summary
from fuzzyhub.report.documents.chapters.chapter import said
from fuzzyhub.report.history.sentences import how_sure, plan_replay, replay_against_today, replay_overloads
from fuzzyhub.report.ledger.baseline import saving_split
from fuzzyhub.report.network import sentences as network_sentences
from fuzzyhub.report.network.losses import with_every_loss

NOT_MODELLED = "Stock, transit times, tolls and taxes are not modelled."
_CERTAIN = "The flows are taken as certain."
_NO_SAVING = "No saving is shown, because today's hubs were not given."
_MANY_LIMITS = 3
_VARIANT_KINDS = get_args(VariantKind)
_LEFT_OUT = {"stale": " as stale: the plan or its settings have changed.", "unfinished": " as unfinished."}
_ON_THE_FIRST_PAGE: tuple[Topic, ...] = ("hub_count", "better_level", "direct", "spend")


@dataclass(frozen=True, eq=False)
class Briefing:
    """`scenario` has only the what-ifs that are current. `compared` are all the scenarios of the report."""

    study: Study
    scenario: Scenario
    decision: Decision
    compared: tuple[Scenario, ...] = ()

    @property
    def solution(self) -> Solution:
        return self.decision.solution

    @property
    def plan(self) -> Plan:
        return self.decision.plan

    @property
    def dataset(self) -> Dataset:
        """With the scenario's own edits."""
        return self.solution.problem.dataset

    @property
    def units(self) -> Units:
        return self.study.units

    @property
    def today(self) -> Baseline:
        return self.scenario.today

    @property
    def change(self) -> Comparison | None:
        return comparison(self.solution, self.plan, self.today)

    @property
    def title(self) -> str:
        return self.study.look.title or "Hub network plan"

    @property
    def subject(self) -> str:
        return f"{self.study.dataset.name} · {self.scenario.name}"

    @property
    def source(self) -> str:
        return self.dataset.source and f"Data: {self.dataset.source}"

    @property
    def headline(self) -> str:
        if self.decision.ratings and not self.decision.chosen:
            shown = sentences.plan_summary(self.solution, self.plan, self.units, self.today)
            return f"Nothing is recommended, because no plan meets the goal. For the likely flows: {shown}"
        answer = sentences.recommendation(self.decision, self.units, self.today)
        return " ".join(said(answer, safer_summary(self.decision, self.scenario.safer)))

    @property
    def yearly_saving(self) -> str:
        return (
            sentences.yearly_saving(self.solution, self.plan, self.scenario.preferences, self.units, self.today) or ""
        )

    @property
    def key_figures(self) -> list[sentences.KeyFigure]:
        """The dashboard's four, and the payback if there are one-off costs."""
        figures = sentences.key_figures(self.decision, self.units, self.today, self.scenario.sweeps)
        back = self.change and payback(self.change, self.scenario.preferences, self.units)
        if back and back.one_off_cost:
            time, paid = payback_time(back) or "Never", money(back.one_off_cost, self.units)
            figures.insert(2, sentences.KeyFigure("Payback", time, f"of {paid} in one-off costs"))
        return figures

    @cached_property
    def caveats(self) -> dict[Topic, str]:
        return caveats(self.decision, self.units, self.today, self.scenario.plain, self.scenario.sweeps)

    @cached_property
    def cash(self) -> Cash | None:
        """The roadmap's, if there is one, and else that of moving to the plan at once."""
        roadmap = self.scenario.roadmap
        return roadmap_cash(roadmap) if roadmap else plan_cash(self.solution, self.plan, self.today)

    @cached_property
    def ladder(self) -> tuple[Sweep, list[Rung]] | None:
        sweep = sweep_of(self.scenario, "max_changes")
        return (sweep, ladder(sweep, self.scenario, self.units)) if sweep else None

    def caveats_on(self, *topics: Topic) -> list[str]:
        return said(*map(self.caveats.get, topics))

    def opening(self, briefings: Sequence["Briefing"]) -> dict[str, list[str]]:
        """What the first page says under the decision, by heading."""
        solution, plan = self.solution, self.plan
        varies = bool(solution.problem.lanes.history) or differs(*bill_range(solution, plan))
        names = [quoted(one.scenario.name) for one in briefings]
        among = f"This is {names[0]}, the first of {len(names)} scenarios compared." if len(names) > 1 else None
        unproven = f"The search was stopped early, so a network up to {percent(solution.gap)} better may exist."
        limits = said(
            self._weighted,
            *self.caveats_on(*_ON_THE_FIRST_PAGE),
            None if plan.status in ("optimal", "chosen") else unproven,
            left_out(solution),
            among,
            self._safer_hubs,
        )
        has_room = len(limits) < _MANY_LIMITS
        parts = {
            "What changes" if self.today.hubs else "What it gives": self._effects,
            "How sure it is": said(*self._risks, self._safer_level) if varies else [],
            "Keep in mind": said(
                None if self.change else _NO_SAVING,
                *limits,
                None if varies else _CERTAIN,
                NOT_MODELLED if has_room else None,
            ),
        }
        return {heading: texts for heading, texts in parts.items() if texts}

    @property
    def _effects(self) -> list[str]:
        """What the headline and the figures have not said."""
        solution, plan, preferences, change = self.solution, self.plan, self.scenario.preferences, self.change
        return said(
            f"The plan {sentences.hub_moves(solution, change)}."
            if change and self.today.hubs
            else network_sentences.supply_summary(solution, plan, self.units),
            saving_split(self.scenario, plan, self.units)
            or network_sentences.reach_summary(solution, plan, preferences, self.today),
        )

    @property
    def _risks(self) -> list[str]:
        periods = plan_replay(self.solution, self.plan, self.today)
        if periods and periods.today is not None:
            return said(replay_against_today(periods), replay_overloads(periods))
        drawn = self.plan.overload_risk and not periods
        over = f"A capacity is exceeded in {overload(self.solution, self.plan)}." if drawn else None
        return said(how_sure(self.solution, self.plan, self.units, self.today), over)

    @property
    def _safer_level(self) -> str | None:
        safer = [after for before, after in level_steps(self.decision) if before is self.plan]
        if not safer or (extra := safer[0].total_cost - self.plan.total_cost) <= 0:
            return None
        risk = overload(self.solution, safer[0]) if safer[0].overload_risk else "none"
        return f"For {cost(extra, self.units)} more, a safer network would cut the overloads to {risk}."

    @property
    def _safer_hubs(self) -> str | None:
        regrets = self.regrets
        if regrets is None or regrets.safest is None or set(regrets.hubs[regrets.safest]) == set(self.plan.hubs):
            return None
        return f"Across the futures tried, the hubs of {quoted(regrets.networks[regrets.safest])} are safer."

    @cached_property
    def regrets(self) -> Regrets | None:
        """The study's table of regret, if it is up to date and has this plan's hubs."""
        regrets = current_regrets(self.study)
        if regrets and len(self.compared) > 1:
            regrets = regrets_among(regrets, self.study, self.compared)
            regrets = regrets if regrets and len(regrets.futures) > 1 else None
        return regrets if regrets and set(self.plan.hubs) in map(set, regrets.hubs) else None

    @property
    def _weighted(self) -> str | None:
        if self.solution.problem.objective_is_money:
            return None
        price = price_of_weights(self.plan, self.units, self.scenario.plain) if self.scenario.plain else ""
        return (
            f"The hubs are chosen with some sites' first legs weighted less, not for the lowest bill. {price}".strip()
        )

    @property
    def not_money(self) -> str:
        if self.solution.problem.objective_is_money:
            return ""
        what = "objective, the fuzzy costs (low to high) and the goal are" if self.solution.levels else "objective is"
        return f"The {what} rank-weighted, and not money."

    @property
    def about_the_data(self) -> list[str]:
        """Its size and its source."""
        expected = self.solution.problem.flows.expected
        size = (
            f"The data has {counted(len(self.dataset.sites), 'site')} and {counted(int((expected > 0).sum()), 'lane')}"
            f", with an expected volume of {volume(expected.sum(), self.units)}."
        )
        return said(size, self.source)

    @property
    def data_notices(self) -> list[str]:
        """What was assumed in reading the data, and doubts about the settings."""
        notices = [*self.dataset.notices, *self.solution.problem.notices]
        rates = self.scenario.preferences.rates
        if rates and rates.explain(self.dataset, self.scenario.settings):  # They take the place of the data's rate.
            notices = [notice for notice in notices if not notice.is_settled_by("rate")]
        return [notice.text for notice in notices]

    @property
    def units_note(self) -> str:
        """The units of the tables, or nothing if the planner gave none."""
        units = (("costs", self.units.currency), ("volumes", self.units.flow))
        parts = [f"{what} are in {unit}{per_period(self.units)}" for what, unit in units if unit]
        return f"In tables, {' and '.join(parts)}." if parts else ""

    @property
    def alternatives(self) -> Alternatives | None:
        found = self.scenario.alternatives
        return found and with_every_loss(self.solution, found, self.units)

    @property
    def firmness(self) -> Firmness | None:
        found = self.scenario.firmness
        return found if found and found.solves else None

    @property
    def stress(self) -> Stress | None:
        return self.scenario.stress

    @cached_property
    def sweeps(self) -> list[Sweep]:
        """Each at the plan's own level, with the number of hubs first."""
        plain = (sweep for sweep in self.scenario.sweeps if sweep.parameter not in ("hubs", "max_changes"))
        others = (at_level(sweep, self.plan.alpha) for sweep in plain)
        by_count = hub_count_sweep(self.solution, self.plan, self.scenario.sweeps)
        return [sweep for sweep in (by_count, *others) if sweep and solved_cases(sweep)]

    @property
    def outdated(self) -> list[str]:
        """The what-ifs that were run and are left out, each with the reason."""
        whole = self.study.scenario(self.scenario.name)
        standings = [("The alternatives were", standing.alternatives_standing(whole, kind)) for kind in _VARIANT_KINDS]
        standings += [("Firmness was", standing.firmness_standing(whole))]
        standings += [("The stress test was", standing.stress_standing(whole))]
        for one in whole.sweeps:
            title = PARAMETER_TITLES[one.parameter]
            standings.append((f"The sweep “{title}” was", standing.sweep_standing(whole, one.parameter)))
        return [f"{what} left out{_LEFT_OUT[how]}" for what, how in dict.fromkeys(standings) if how in _LEFT_OUT]


def briefings(study: Study, names: Sequence[str] | None) -> list[Briefing]:
    """The named scenarios, or the first. All that cannot be reported are refused together."""
    wanted = dict.fromkeys([names] if isinstance(names, str) else names or ())
    scenarios = [study.scenario(name) for name in wanted] or [study.scenario()]
    raise_faults(_faults(scenarios))
    current = tuple(standing.with_only(one, "current") for one in scenarios)
    return [Briefing(study, one, one.decision, current) for one in current if one.decision]


def _faults(scenarios: Sequence[Scenario]) -> Iterator[str]:
    for scenario in scenarios:
        if scenario.solution is None:
            yield f'The scenario "{scenario.name}" has not been solved. Solve it before making a report.'
        elif scenario.is_stale:
            yield f'The scenario "{scenario.name}" is stale: its settings changed after it was solved. Solve it again.'
