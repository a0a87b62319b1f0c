"""A dataset and settings, checked against each other and turned into arrays."""

from dataclasses import dataclass, replace
from hashlib import sha256

from fuzzyhub.core.arrays import Matrix, Vector
from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.errors import InputError, raise_faults
from fuzzyhub.core.fuzzy import FuzzyFlows
from fuzzyhub.core.rules import Rules, build_rules
from fuzzyhub.core.settings import Settings
from fuzzyhub.core.sites import site_mask
from fuzzyhub.core.spreads import fuzzy_flows
from fuzzyhub.core.weights import rank_weights, weights_notice

# The sizes past which HiGHS cannot be expected to finish, and past which the model is not even built.
ENGINE_SITE_LIMITS = {"paper": (10, 60), "highs": (30, 110)}


@dataclass(frozen=True, eq=False)
class Case:
    """One crisp optimisation: the crisp plan, or one level.

    objective = Σ_i λ[i]·(i-th smallest of volumes[j]·c[j, a(j)]) + Σ_jm flows[j, m]·d(a(j), m) + opening costs
    """

    costs: Matrix
    flows: Matrix
    volumes: Vector
    weights: Vector
    hub_count: int
    beta: float
    delta: float
    rules: Rules


@dataclass(frozen=True, eq=False)
class Problem:
    """The whole question: every level's case follows from it. Build it with `build_problem`."""

    dataset: Dataset
    settings: Settings
    flows: FuzzyFlows
    weights: Vector
    rules: Rules

    @property
    def alphas(self) -> tuple[float, ...]:
        return () if self.flows.kind == "crisp" else self.settings.levels

    @property
    def objective_is_money(self) -> bool:
        """Whether λ counts every collection cost in full. The hubs' zeros take the first p ranks."""
        return bool((self.weights[self.settings.hubs :] == 1).all())

    @property
    def notices(self) -> tuple[str, ...]:
        """Settings that are allowed, but probably not what the planner means."""
        settings, site_count = self.settings, len(self.dataset.sites)
        notices = [weights_notice(self.weights, settings.hubs)]
        if settings.beta >= settings.delta:
            notices.append(
                f"The cost factor between hubs (β = {settings.beta:g}) is not below the one for delivery "
                f"(δ = {settings.delta:g}), so a second hub seldom pays. The paper assumes β < δ."
            )
        if settings.engine != "auto" and site_count > (limit := ENGINE_SITE_LIMITS[settings.engine][0]):
            notices.append(
                f"The {settings.engine} engine is unlikely to finish beyond {limit} sites, and there are "
                f"{site_count}. It will stop at the time limit. The auto engine finds the same optimum."
            )
        return tuple(notice for notice in notices if notice)

    def case(self, alpha: float | None) -> Case:
        """The crisp problem of level α, or of the likely flows when α is None."""
        flows = self.flows.likely if alpha is None else self.flows.planned(alpha)
        volumes = (self.flows.likely if alpha is None else self.flows.expected).sum(axis=1)
        settings = self.settings
        return Case(
            self.dataset.costs, flows, volumes, self.weights, settings.hubs, settings.beta, settings.delta,
            self.rules,
        )  # fmt: skip


def build_problem(dataset: Dataset, settings: Settings) -> Problem:
    """Check the settings against the data, and report all that does not fit together."""
    site_count = len(dataset.sites)
    faults: list[str] = []
    try:
        weights = rank_weights(settings.weights, site_count)
    except InputError as error:
        faults += error.faults
    try:
        site_mask(dataset.sites, settings.site_spreads, "Spreads for single sites")
        flows = fuzzy_flows(dataset, settings)
        rules = build_rules(dataset, settings, sends=flows.corners[-1].sum(axis=1) > 0)
    except InputError as error:
        faults += error.faults
    if settings.engine != "auto" and site_count > (limit := ENGINE_SITE_LIMITS[settings.engine][1]):
        faults.append(
            f"The {settings.engine} engine's model does not fit in memory beyond {limit} sites, and there are "
            f"{site_count}. Use the auto engine."
        )
    raise_faults(faults)
    return Problem(dataset, settings, flows, weights, rules)


def content_key(dataset: Dataset, settings: Settings) -> str:
    """Equal for two requests that have the same proven answer, however long each may run."""
    timeless = replace(settings, time_limit=0, alphas=settings.levels)
    return sha256(f"{dataset.fingerprint}{timeless!r}".encode()).hexdigest()
