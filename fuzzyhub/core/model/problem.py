"""A dataset and settings, checked against each other and turned into arrays."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.base.errors import InputError, NoNetworkError, raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.declaring import declared
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.choices.weights import rank_weights
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.edits import edited
from fuzzyhub.core.data.geography import Geography
from fuzzyhub.core.data.lanes import Lanes
from fuzzyhub.core.data.roads import site_roads
from fuzzyhub.core.data.sites import site_mask
from fuzzyhub.core.fuzzy.flows import FuzzyFlows
from fuzzyhub.core.fuzzy.spreads import fuzzy_flows
from fuzzyhub.core.model.coverage import missing_cost_faults, stranded_faults
from fuzzyhub.core.model.doubts import problem_notices
from fuzzyhub.core.model.engines import engine_faults
from fuzzyhub.core.model.rules import Rules, build_rules
from fuzzyhub.core.model.tariff import Tariff
from fuzzyhub.core.model.today import Baseline, today_by_position, with_ledger_hubs
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.core.terms.plants import Plants
from fuzzyhub.core.terms.registry import terms_for
from fuzzyhub.core.terms.term import Inputs, Term


@dataclass(frozen=True, eq=False)
class Problem:
    """The whole question: every level's case follows from it. Build it with `build_problem`.

    `dataset` has the settings' edits applied. The `tariff` holds the terms, and `today` is what plans are set against.
    """

    dataset: Dataset
    settings: Settings
    flows: FuzzyFlows
    weights: Vector
    tariff: Tariff
    rules: Rules
    today: Baseline = field(default_factory=Baseline)
    only_level: float | None = None
    has_levels: bool = True

    @property
    def geography(self) -> Geography:
        return self.tariff.given.geography

    @cached_property
    def capacities(self) -> Capacities:
        """Infinite where a site has none."""
        return self.tariff.term(Capacities) or Capacities.unlimited(self.tariff.given)

    @cached_property
    def has_capacities(self) -> bool:
        """Of hubs or of plants."""
        return bool(np.isfinite(np.append(self.capacities.full[self.rules.candidates], self.plants.limits)).any())

    @cached_property
    def plants(self) -> Plants:
        """For pooled supply."""
        return self.tariff.term(Plants) or Plants.unlimited(self.tariff.given)

    @property
    def lanes(self) -> Lanes:
        """The lanes that can have flow. Every vector of flows has an entry for each."""
        return self.flows.lanes

    @property
    def alphas(self) -> tuple[float, ...]:
        return () if self.flows.kind == "crisp" or not self.has_levels else self.settings.levels

    @property
    def is_ranked(self) -> bool:
        return bool((self.weights != 1).any())

    @property
    def objective_is_money(self) -> bool:
        """Whether λ counts every collection cost in full. The hubs' zeros take the first p ranks."""
        return bool((self.weights[self.rules.fewest :] == 1).all())

    @property
    def routes_depend_on_level(self) -> bool:
        """A lane that can choose its first leg weighs that at the expected flow, and the rest at the planned."""
        return not self.rules.ties_origins or self.tariff.has_direct_lanes

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Settings that are allowed, but probably not what the planner means."""
        return tuple(map(Notice.of, problem_notices(self.settings, self.flows, self.weights, self.tariff, self.rules)))

    def with_today(self, today: Baseline | None) -> "Problem":
        """The same question, set against another network of today, or against its own if that is None."""
        if today is None or today == self.today:
            return self
        today = with_ledger_hubs(self.dataset, today)
        today_by_position(self.dataset.sites, today)
        return replace(self, today=today)

    def without(self, *kinds: type[Term]) -> "Problem":
        terms = tuple(term for term in self.tariff.terms if not isinstance(term, kinds))
        return replace(self, tariff=replace(self.tariff, terms=terms))

    def as_it_runs(self) -> "Problem":
        """For costing a network that need not keep to the rules on legs, such as today's."""
        return replace(self, tariff=replace(self.tariff, enforced=False))

    def at_level(self, alpha: float | None) -> "Problem":
        """For an engine to solve one case alone. That level takes the place of the crisp plan."""
        return replace(self, only_level=alpha, has_levels=False)

    def case(self, alpha: float | None) -> "Case":
        """The crisp problem of level α, or of the likely flows when α is None."""
        alpha = self.only_level if alpha is None else alpha
        if alpha is None:
            return Case(self, None, self.flows.likely, self.flows.likely)
        planned = self.flows.expected if alpha == 0.5 else self.flows.planned(alpha)
        return Case(self, alpha, self.flows.expected, planned)


@dataclass(frozen=True, eq=False)
class Case:
    """One crisp optimisation: the crisp plan, or one level.

    objective = Σ_i λ[i]·(the i-th smallest of the sites' first legs, at `first_flows`)
                + the transfers, last legs and handling at `flows` + opening costs
    """

    problem: Problem
    alpha: float | None
    first_flows: Vector
    flows: Vector

    @cached_property
    def volumes(self) -> Vector:
        """What each site sends on its first legs."""
        return self.problem.lanes.sent(self.first_flows, len(self.problem.dataset.sites))


def build_problem(dataset: Dataset, settings: Settings, today: Baseline | None = None) -> Problem:
    """Check the settings against the data, and report all that does not fit together."""
    dataset = scenario_data(dataset, settings)
    faults: list[str] = []
    try:
        weights = rank_weights(settings.weights, len(dataset.sites))
    except InputError as error:
        faults += error.faults
    try:
        site_mask(dataset.sites, settings.site_spreads, "Spreads for single sites")
        flows = fuzzy_flows(dataset, settings)
        tariff = _tariff(dataset, settings)
        rules = build_rules(tariff)
        raise_faults(missing_cost_faults(tariff, flows.lanes, rules))
    except InputError as error:
        faults += error.faults
    raise_faults(faults)
    if stranded := list(stranded_faults(tariff, flows.lanes, rules)):
        raise NoNetworkError(*stranded, proven=not rules.is_shortlisted)
    start = Baseline(settings.starting_point.hubs if settings.starting_point else ())
    problem = Problem(dataset, settings, flows, weights, tariff, rules, with_ledger_hubs(dataset, start))
    raise_faults([*_weight_faults(problem), *engine_faults(tariff, rules, flows.lanes)])
    return problem.with_today(today)


def scenario_data(dataset: Dataset, settings: Settings) -> Dataset:
    """The data with the settings' added sites, corrected lanes and scaled flows."""
    return edited(dataset, settings.added_sites, settings.lane_flows, settings.scale)


def hub_candidates(data: Dataset, settings: Settings) -> Indices:
    """The sites that a search would try as hubs, in data that has the settings' edits. Roads have no say in that."""
    return build_rules(_tariff(data, replace(settings, roads=False))).candidates


def content_key(dataset: Dataset, settings: Settings) -> str:
    """Equal for two requests that have the same proven answer, however long each may run.

    Settings at their defaults are left out, so that a key which a study holds outlives the adding of a setting.
    """
    timeless = replace(settings, time_limit=0, alphas=settings.levels)
    given = {
        name: value for name, one in declared(timeless).items() if (value := getattr(timeless, name)) != one.default
    }
    return sha256(f"{dataset.unedited.fingerprint}{sorted(given.items())}".encode()).hexdigest()


def _tariff(dataset: Dataset, settings: Settings) -> Tariff:
    geography = replace(
        dataset.geography,
        road_factor=settings.road_factor,
        costs_are_distances=settings.costs_are_distances or settings.whole_trucks is not None,
        roads=site_roads(dataset.roads, dataset.sites) if settings.roads else None,
    )
    given = Inputs(dataset, settings, geography)
    return Tariff(given, terms_for(given))


def _weight_faults(problem: Problem) -> Iterator[str]:
    settings, rules = problem.settings, problem.rules
    if problem.is_ranked and problem.routes_depend_on_level:
        cause = "direct lanes" if rules.ties_origins else f'the allocation "{rules.allocation}"'
        yield (
            f'The rank weights (λ) "{settings.weights}" rank each origin\'s one leg to its hub, so they cannot go with '
            f"{cause}. Use median weights, or the allocation origin or single with no direct lanes."
        )
