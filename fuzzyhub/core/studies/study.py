"""A study: one dataset, and named scenarios with their results."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

from fuzzyhub.core.base.errors import InputError, did_you_mean, raise_faults
from fuzzyhub.core.choices.kinds import Number
from fuzzyhub.core.choices.rates import Rates
from fuzzyhub.core.choices.settings import Preferences, Settings
from fuzzyhub.core.choices.starting_point import StartingPoint
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.periods import period_named, periods_in_a_year
from fuzzyhub.core.model.problem import build_problem, content_key, scenario_data
from fuzzyhub.core.model.today import Baseline, with_ledger_hubs
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.results.choice import Choice, allowing_changes, fitted_network, settings_allowing
from fuzzyhub.core.results.decision import Decision, decide, overruled
from fuzzyhub.core.results.overflow import safer_settings
from fuzzyhub.core.results.solution import Plan, Solution, network_of
from fuzzyhub.core.roadmap.outlook import Outlook
from fuzzyhub.core.roadmap.roadmap import Roadmap
from fuzzyhub.core.roadmap.years import Question
from fuzzyhub.core.studies.look import Look
from fuzzyhub.core.whatif.firmness import Firmness
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.core.whatif.stress import Stress
from fuzzyhub.core.whatif.variations import Alternatives, Sweep

_IN_A_YEAR = Number(low=0.01, high=10_000)


@dataclass(frozen=True, kw_only=True)
class Units:
    """What the figures are in. A known period gives figures for a year.

    Args:
        currency: A label, such as "$".
        flow: A label, such as "tonnes".
        period: That of the flows. A working day, night, day, week, month, quarter and year are known.
        per_year: How many such periods a year has, if that is not known or not the usual number.
    """

    currency: str = ""
    flow: str = ""
    period: str = ""
    per_year: float | None = None

    def __post_init__(self) -> None:
        if self.per_year is not None:
            object.__setattr__(self, "per_year", _IN_A_YEAR.tidy(self.per_year, "number of periods in a year"))

    @property
    def periods_per_year(self) -> float | None:
        """None unless the period is known, or `per_year` is given."""
        return self.per_year or periods_in_a_year(self.period)

    def with_period(self, period: str) -> "Units":
        """Another period has its own usual count in a year."""
        is_same = period_named(period) == period_named(self.period)
        return replace(self, period=period, per_year=self.per_year if is_same else None)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A named set of choices, and the results found for them. Only `settings` must be given.

    Args:
        name: Unique within its study.
        settings: All that a solve depends on, besides the data.
        preferences: The goal, and whatever else needs no solve.
        today: Today's network, which every saving is measured against.
        solution: The last solve. `is_stale` tells whether it was for other settings.
        type_one: The same problem with type I flows, to set beside a type II solution.
        plain: The same problem with `median` weights, to show what other weights add to the bill.
        reassigned: The best use of today's hubs alone, for a ledger of deliveries. It has settings of its own.
        safer: Where every level overloads a hub, the highest one again with a reserve.
        alternatives: The next best hubs, the cost of losing each, and of forcing a site in.
        stress: The last stress test.
        sweeps: The last sweep of each parameter. Each remembers its own settings.
        firmness: How often each hub is chosen again for other flows.
        choice: A network and level chosen by hand, which overrule the goal. `with_choice` sets it.
        outlook: The growth and the rules of a roadmap.
        roadmap: The last roadmap. It remembers the question that it answers.
        was_interrupted: The dashboard stopped during a solve, so `solution` is at most the best found by then.
    """

    name: str = "Base"
    settings: Settings
    preferences: Preferences = field(default_factory=Preferences)
    today: Baseline = field(default_factory=Baseline)
    solution: Solution | None = None
    type_one: Solution | None = None
    plain: Solution | None = None
    alternatives: Alternatives | None = None
    stress: Stress | None = None
    sweeps: tuple[Sweep, ...] = ()
    firmness: Firmness | None = None
    choice: Choice | None = None
    was_interrupted: bool = False
    reassigned: Solution | None = None
    safer: Solution | None = None
    outlook: Outlook = field(default_factory=Outlook)
    roadmap: Roadmap | None = None

    def __post_init__(self) -> None:
        # Rates may have been given before there was a fare to share.
        if rates := self.preferences.rates:
            sizes = rates.truck_sizes if self.settings.whole_trucks or self.settings.crossing_cost else {}
            if sizes != self.settings.truck_sizes:
                object.__setattr__(self, "settings", replace(self.settings, truck_sizes=sizes))
        # Today's hubs and the one-off costs make a result stale only where they have a say in it.
        counts = self.settings.horizon is not None or self.settings.max_changes is not None
        if (start := self.starting_point if counts else None) != self.settings.starting_point:
            object.__setattr__(self, "settings", replace(self.settings, starting_point=start))

    @property
    def starting_point(self) -> StartingPoint:
        """Today's hubs, and under a horizon what it costs to change them."""
        if self.settings.horizon is None:
            return StartingPoint(self.today.hubs)
        known, given = self.settings.starting_point, self.preferences
        costs = given.cost_to_open, given.cost_to_close, given.one_off_costs_from_sites
        return StartingPoint(self.today.hubs, *costs, known.periods_per_year if known else None)

    @property
    def roadmap_question(self) -> Question:
        """What the outlook leaves open comes from the plan and the settings."""
        outlook, decision = self.outlook, self.decision
        if outlook.alpha is None and decision and self.settings.flow_type != "crisp":
            outlook = replace(outlook, alpha=decision.plan.alpha)
        if outlook.max_changes is None:
            outlook = replace(outlook, max_changes=self.settings.max_changes)
        return Question(self.settings, outlook, self.preferences.overflow_cost)

    @property
    def roadmap_starts(self) -> tuple[Network, ...]:
        """The networks that a roadmap's search must not fall behind: the plan at its level, and the last roadmap."""
        known, question = self.roadmap, self.roadmap_question
        plan = self.solution.plan_at(question.outlook.alpha) if self.solution and not self.is_stale else None
        is_alike = known and known.question.settings == question.settings
        return (*([network_of(plan)] if plan else []), *(known.findings.networks if known and is_alike else ()))

    def in_units(self, units: Units) -> "Scenario":
        """A horizon must know how many periods a year has. A study tells its scenarios so by itself."""
        start = self.settings.starting_point
        if self.settings.horizon is None or start is None or start.periods_per_year == units.periods_per_year:
            return self
        start = replace(start, periods_per_year=units.periods_per_year)
        return replace(self, settings=replace(self.settings, starting_point=start))

    @cached_property
    def decision(self) -> Decision | None:
        """What every page and report shows: the goal's pick, or the network chosen by hand. None if not solved."""
        if self.solution is None:
            return None
        by_goal = decide(self.solution, self.preferences)
        return overruled(by_goal, self.choice) if self.choice else by_goal

    @cached_property
    def is_stale(self) -> bool:
        """Whether the settings have changed since the solution was found."""
        if self.solution is None:
            return False
        problem = self.solution.problem
        return content_key(problem.dataset, problem.settings) != content_key(problem.dataset, self.settings)

    def missing_twins(self) -> dict[str, Settings]:
        """The settings to solve for `type_one`, `plain` and `safer`, where they apply and are not solved yet."""
        if self.solution is None:
            return {}
        problem, twins = self.solution.problem, {}
        if problem.flows.is_type_two and self.type_one is None:
            twins["type_one"] = replace(problem.settings, flow_type="type1")
        if not problem.objective_is_money and self.plain is None:
            twins["plain"] = replace(problem.settings, weights="median", engine="auto", fuzzy_ordering=False)
        if self.safer is None and (safer := safer_settings(self.solution)):
            twins["safer"] = safer
        return twins

    def with_rates(self, dataset: Dataset, rates: Rates) -> "Scenario":
        """This scenario with the cost factors that follow from the rates, which it remembers."""
        settings = replace(self.settings, **rates.factors(dataset))
        return replace(self, settings=settings, preferences=replace(self.preferences, rates=rates))

    def with_solution(self, solution: Solution | None) -> "Scenario":
        """This scenario with a new solution, and without the results that belonged to the old one."""
        bare = replace(self, type_one=None, plain=None, safer=None, alternatives=None, stress=None, firmness=None)
        return replace(bare, solution=solution, was_interrupted=False)

    def with_choice(self, solution: Solution, plan: Plan) -> "Scenario":
        """This scenario with the network and level of `plan`, whatever its goal would pick.

        `solution` is the one that the plan came from or varies. Rules that forbid its hubs are eased, which makes
        the scenario stale. If the network breaks any other of this scenario's settings, that is an InputError.
        """
        dataset, choice = solution.problem.dataset.unedited, Choice.of(solution, plan)
        settings = settings_allowing(self.settings, scenario_data(dataset, self.settings).sites, plan.hubs)
        settings = allowing_changes(build_problem(dataset, settings), choice)
        fitted_network(build_problem(dataset, settings), choice)
        return replace(self, settings=settings, choice=choice)


@dataclass(frozen=True)
class Study:
    """What a study file holds.

    Args:
        dataset: The sites, flows and costs that all scenarios share.
        scenarios: At least one, each with a name of its own. The first is the default.
        units: The currency, the unit of flow and the period of the flows.
        look: The reports' title, logo and colour.
        regrets: The last table of regret, which its `key` may show to be stale.
        reading: How the dashboard read the files, as JSON, so that newer figures are read alike.
    """

    dataset: Dataset
    scenarios: tuple[Scenario, ...]
    units: Units = field(default_factory=Units)
    look: Look = field(default_factory=Look)
    regrets: Regrets | None = None
    reading: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "dataset", self.dataset.unedited)
        scenarios = (_on_data(one, self.dataset).in_units(self.units) for one in self.scenarios)
        object.__setattr__(self, "scenarios", tuple(scenarios))
        if not self.scenarios:
            raise InputError("A study needs at least one scenario.")
        names = Counter(scenario.name for scenario in self.scenarios)
        raise_faults(f'There is already a scenario named "{name}".' for name in names if names[name] > 1)
        raise_faults("A scenario needs a name." for name in names if not name.strip())
        raise_faults(
            f'The scenario "{scenario.name}" was solved on other data than the study\'s.'
            for scenario in self.scenarios
            if scenario.solution and scenario.solution.problem.dataset.unedited.fingerprint != self.dataset.fingerprint
        )

    def scenario(self, name: str | None = None) -> Scenario:
        """The scenario of that name, or the first."""
        for scenario in self.scenarios:
            if name in (None, scenario.name):
                return scenario
        names = [scenario.name for scenario in self.scenarios]
        hint = did_you_mean(name or "", names) or f" It has {', '.join(names)}."
        raise InputError(f'The study has no scenario named "{name}".{hint}')

    def with_scenario(self, scenario: Scenario) -> "Study":
        """This study with the scenario of the same name replaced, or with one more."""
        by_name = {known.name: known for known in (*self.scenarios, scenario)}
        return replace(self, scenarios=tuple(by_name.values()))


def _on_data(scenario: Scenario, dataset: Dataset) -> Scenario:
    """With the hubs of today that a ledger names, and without results that were found for other data."""
    if (today := with_ledger_hubs(dataset, scenario.today)) != scenario.today:
        scenario = replace(scenario, today=today)
    if scenario.reassigned and scenario.reassigned.problem.dataset.unedited.fingerprint != dataset.fingerprint:
        scenario = replace(scenario, reassigned=None)
    if scenario.roadmap and scenario.roadmap.frame.whole.dataset.unedited.fingerprint != dataset.fingerprint:
        scenario = replace(scenario, roadmap=None)
    return scenario
