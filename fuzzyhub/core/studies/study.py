"""A study: one dataset, and named scenarios with their results."""

from collections import Counter
from dataclasses import dataclass, field, replace

from fuzzyhub.core.base.errors import InputError, did_you_mean, raise_faults
from fuzzyhub.core.choices.rates import Rates
from fuzzyhub.core.choices.settings import Preferences, Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import content_key
from fuzzyhub.core.results.comparison import Baseline
from fuzzyhub.core.results.solution import Solution
from fuzzyhub.core.studies.look import Look
from fuzzyhub.core.whatif.firmness import Firmness
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.core.whatif.stress import Stress
from fuzzyhub.core.whatif.variations import Alternatives, Sweep

PERIODS_PER_YEAR = {"day": 365.0, "week": 52.0, "month": 12.0, "quarter": 4.0, "year": 1.0}
_PERIOD_WORDS = {"daily": "day", "annual": "year", "annum": "year", "yr": "year", "wk": "week"}


@dataclass(frozen=True, kw_only=True)
class Units:
    """Labels, such as "$", "tonnes" and "day". They change no bill, but a known period gives figures for a year."""

    currency: str = ""
    flow: str = ""
    period: str = ""

    @property
    def periods_per_year(self) -> float | None:
        """None unless the period is a day, a week, a month, a quarter or a year."""
        word = self.period.casefold().strip().removeprefix("per ").removeprefix("a ")
        return PERIODS_PER_YEAR.get(_PERIOD_WORDS.get(word) or word.removesuffix("ly").removesuffix("s"))


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A named set of choices. `type_one`, `plain`, `alternatives`, `stress` and `firmness` belong to `solution`.

    `type_one` is the same problem with type I flows, to set beside a type II solution.
    `plain` is the same problem with `median` weights, to show what other weights add to the bill.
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

    @property
    def is_stale(self) -> bool:
        """Whether the settings have changed since the solution was found."""
        if self.solution is None:
            return False
        problem = self.solution.problem
        return content_key(problem.dataset, problem.settings) != content_key(problem.dataset, self.settings)

    def missing_twins(self) -> dict[str, Settings]:
        """The settings to solve for `type_one` and for `plain`, where they apply and are not solved yet."""
        if self.solution is None:
            return {}
        problem, twins = self.solution.problem, {}
        if problem.flows.is_type_two and self.type_one is None:
            twins["type_one"] = replace(problem.settings, flow_type="type1")
        if not problem.objective_is_money and self.plain is None:
            twins["plain"] = replace(problem.settings, weights="median", engine="auto", fuzzy_ordering=False)
        return twins

    def with_rates(self, dataset: Dataset, rates: Rates) -> "Scenario":
        """This scenario with the cost factors that follow from the rates, which it remembers."""
        settings = replace(self.settings, **rates.factors(dataset))
        return replace(self, settings=settings, preferences=replace(self.preferences, rates=rates))

    def with_solution(self, solution: Solution | None) -> "Scenario":
        """This scenario with a new solution, and without the results that belonged to the old one."""
        return replace(
            self, solution=solution, type_one=None, plain=None, alternatives=None, stress=None, firmness=None
        )


@dataclass(frozen=True)
class Study:
    """What a study file holds. `regrets` is the last table of regret, which its `key` may show to be stale.

    `reading` is how the files were read, as JSON, so that newer figures can be read alike.
    """

    dataset: Dataset
    scenarios: tuple[Scenario, ...]
    units: Units = field(default_factory=Units)
    look: Look = field(default_factory=Look)
    regrets: Regrets | None = None
    reading: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "dataset", self.dataset.unedited)
        object.__setattr__(self, "scenarios", tuple(self.scenarios))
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
