"""A dataset and settings, checked against each other and turned into arrays."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.choices.weights import rank_weights
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.edits import edited
from fuzzyhub.core.data.lanes import Lanes
from fuzzyhub.core.data.sites import site_mask
from fuzzyhub.core.fuzzy.flows import FuzzyFlows
from fuzzyhub.core.fuzzy.spreads import fuzzy_flows
from fuzzyhub.core.model.coverage import missing_cost_faults, stranded_faults
from fuzzyhub.core.model.doubts import ENGINE_SITE_LIMITS, problem_notices
from fuzzyhub.core.model.rules import Rules, build_rules, build_tariff
from fuzzyhub.core.model.tariff import Tariff


@dataclass(frozen=True, eq=False)
class Problem:
    """The whole question: every level's case follows from it. Build it with `build_problem`.

    `dataset` has the settings' edits applied.
    """

    dataset: Dataset
    settings: Settings
    flows: FuzzyFlows
    weights: Vector
    tariff: Tariff
    rules: Rules

    @property
    def lanes(self) -> Lanes:
        """The lanes that can have flow. Every vector of flows has an entry for each."""
        return self.flows.lanes

    @property
    def alphas(self) -> tuple[float, ...]:
        return () if self.flows.kind == "crisp" else self.settings.levels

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
        return not self.rules.ties_origins or self.tariff.direct is not None

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Settings that are allowed, but probably not what the planner means."""
        return tuple(map(Notice.of, problem_notices(self.settings, self.flows, self.weights, self.tariff, self.rules)))

    def case(self, alpha: float | None) -> "Case":
        """The crisp problem of level α, or of the likely flows when α is None."""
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


def build_problem(dataset: Dataset, settings: Settings) -> Problem:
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
        tariff, rules = build_tariff(dataset, settings), build_rules(dataset, settings)
        raise_faults(missing_cost_faults(tariff, flows.lanes, rules))
        raise_faults(stranded_faults(tariff, flows.lanes, rules))
    except InputError as error:
        faults += error.faults
    if settings.engine != "auto" and len(dataset.sites) > (limit := ENGINE_SITE_LIMITS[settings.engine][1]):
        faults.append(
            f"The {settings.engine} engine's model does not fit in memory beyond {limit} sites, and there are "
            f"{len(dataset.sites)}. Use the auto engine."
        )
    raise_faults(faults)
    problem = Problem(dataset, settings, flows, weights, tariff, rules)
    raise_faults(_model_faults(problem))
    return problem


def scenario_data(dataset: Dataset, settings: Settings) -> Dataset:
    """The data with the settings' added sites, corrected lanes and scaled flows."""
    return edited(dataset, settings.added_sites, settings.lane_flows, settings.scale)


def content_key(dataset: Dataset, settings: Settings) -> str:
    """Equal for two requests that have the same proven answer, however long each may run."""
    timeless = replace(settings, time_limit=0, alphas=settings.levels)
    return sha256(f"{dataset.unedited.fingerprint}{timeless!r}".encode()).hexdigest()


def _model_faults(problem: Problem) -> Iterator[str]:
    settings, rules, tariff = problem.settings, problem.rules, problem.tariff
    if problem.is_ranked and problem.routes_depend_on_level:
        cause = "direct lanes" if rules.ties_origins else f'the allocation "{rules.allocation}"'
        yield (
            f'The rank weights (λ) "{settings.weights}" rank each origin\'s one leg to its hub, so they cannot go with '
            f"{cause}. Use median weights, or the allocation origin or single with no direct lanes."
        )
    beyond_the_paper = {
        f'the allocation "{rules.allocation}"': rules.allocation != "origin",
        "a free number of hubs": settings.hub_count is None,
        "handling": tariff.handling.any(),
        "direct lanes": tariff.direct is not None,
        "a delivery limit": tariff.last_limit,
        "capacities": rules.has_capacities,
    }
    if settings.engine == "paper" and (extras := [name for name, is_used in beyond_the_paper.items() if is_used]):
        yield f"The paper engine has only the paper's model, without {' or '.join(extras)}. Use auto or highs."
