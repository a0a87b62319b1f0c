"""What the planner chooses: settings, which need a solve, and preferences, which never do."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.base.values import Pair, choice_faults, finite_number, number_pair, site_list
from fuzzyhub.core.choices.rates import Rates
from fuzzyhub.core.data.edits import LaneFlow, Scaling, lane_flows, scalings

Allocation = Literal["origin", "single", "destination", "multiple"]
CapacityBasis = Literal["throughput", "collected"]
Engine = Literal["auto", "highs", "paper"]
FlowType = Literal["auto", "crisp", "type1"]
TNorm = Literal["product", "minimum", "lukasiewicz", "drastic"]

MAX_LEVELS = 201
MAX_FACTOR = 100
_FACTORS = {
    "chi": "cost factor for collection (χ)",
    "beta": "cost factor between hubs (β)",
    "delta": "cost factor for delivery (δ)",
    "direct": "cost factor for direct lanes (γ)",
}
_AMOUNTS = {
    "opening_cost": "fixed cost",
    "handling": "handling cost",
    "capacity": "capacity",
    "max_leg_cost": "limit on the first leg's cost",
    "max_leg_distance": "limit on the first leg's distance",
    "max_delivery_cost": "limit on the last leg's cost",
    "max_delivery_distance": "limit on the last leg's distance",
}
_SITE_AMOUNTS = {"site_opening_costs": "fixed cost", "site_handling": "handling cost", "site_capacities": "capacity"}
_MULTIPLES = {
    "road_factor": "road factor",
    "opening_cost_periods": "number of periods that the fixed costs cover",
    "capacity_periods": "number of periods that the capacities cover",
}
_FIGURES = {
    "service_distance": "service distance",
    "co2": "CO₂ factor",
    "cost_to_open": "one-off cost to open a hub",
    "cost_to_close": "one-off cost to close a hub",
}
_SPREADS = {"spread": "spread", "inner_spread": "inner spread", "top_spread": "top spread"}


def alpha_grid(first: float, last: float, step: float) -> tuple[float, ...]:
    """Levels from `first` to `last` by `step`, with both ends included."""
    if not (0 <= first <= last <= 1 and step > 0):
        raise InputError(
            f"The levels (α) {first:g}:{last:g}:{step:g} must run upwards, within 0 to 1, by a step above 0."
        )
    if (last - first) / step > MAX_LEVELS - 1 + 1e-9:
        raise InputError(f"A step of {step:g} gives more than {MAX_LEVELS} levels (α). Use a larger step.")
    return even_steps(first, last, step)


def even_steps(first: float, last: float, step: float) -> tuple[float, ...]:
    """From `first` by `step`, ending on `last` even if the final step is shorter."""
    steps = math.ceil((last - first) / step - 1e-9)
    return (*(round(first + index * step, 10) for index in range(steps)), float(last))


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Everything that a solve depends on, besides the data. `docs/api.md` describes each field.

    A spread is (below, above), as shares of the likely flow. Sites are given by id. An added site is at
    (longitude, latitude), or (x, y).
    """

    hubs: int | Literal["auto"]
    allocation: Allocation | None = None
    chi: float = 1.0
    beta: float = 0.3
    delta: float = 0.5
    direct: float | None = None
    road_factor: float = 1.0
    costs_are_distances: bool = False
    weights: str = "median"
    keep_local_flow: bool = True

    added_sites: Mapping[str, Pair] = field(default_factory=dict)
    lane_flows: tuple[LaneFlow, ...] = ()
    scale: tuple[Scaling, ...] = ()

    spread: Pair | None = None
    inner_spread: Pair | None = None
    top_spread: Pair | None = None
    secondary: Pair | None = None
    site_spreads: Mapping[str, Pair] = field(default_factory=dict)
    flow_type: FlowType = "auto"
    alphas: tuple[float, ...] | None = None
    cover: bool = False

    open: tuple[str, ...] = ()
    closed: tuple[str, ...] = ()
    only_candidates: bool = False
    extra_candidates: tuple[str, ...] = ()
    opening_cost: float = 0.0
    opening_costs_from_sites: bool = False
    site_opening_costs: Mapping[str, float] = field(default_factory=dict)
    opening_cost_periods: float = 1.0
    handling: float = 0.0
    handling_from_sites: bool = False
    site_handling: Mapping[str, float] = field(default_factory=dict)
    max_leg_cost: float | None = None
    max_leg_distance: float | None = None
    max_delivery_cost: float | None = None
    max_delivery_distance: float | None = None

    capacity: float | None = None
    capacities_from_sites: bool = False
    site_capacities: Mapping[str, float] = field(default_factory=dict)
    capacity_periods: float = 1.0
    capacity_basis: CapacityBasis = "throughput"
    reserve: float = 0.0

    engine: Engine = "auto"
    fuzzy_ordering: bool = False
    gap: float = 1e-4
    time_limit: float = 120.0

    def __post_init__(self) -> None:
        tidy: dict[str, Any] = {name: number_pair(getattr(self, name), label) for name, label in _SPREADS.items()}
        numbers = {**_FACTORS, **_AMOUNTS, **_MULTIPLES, "reserve": "reserve", "gap": "gap", "time_limit": "time limit"}
        for name, label in numbers.items():
            if getattr(self, name) is not None or getattr(Settings, name) is not None:
                tidy[name] = finite_number(getattr(self, name), label)
        for name, label in _SITE_AMOUNTS.items():
            tidy[name] = {k: finite_number(v, f'{label} of "{k}"') for k, v in sorted(getattr(self, name).items())}
        if self.hubs != "auto":
            if not finite_number(self.hubs, "number of hubs (p)").is_integer() or self.hubs < 1:
                raise InputError(f"The number of hubs (p) is {self.hubs}. It must be a whole number, at least 1.")
            tidy["hubs"] = int(self.hubs)
        tidy |= {
            "secondary": number_pair(self.secondary, "secondary membership"),
            "added_sites": {str(k): number_pair(v, f'place of "{k}"') for k, v in sorted(self.added_sites.items())},
            "lane_flows": lane_flows(self.lane_flows),
            "scale": scalings(self.scale),
            "open": site_list(self.open),
            "closed": site_list(self.closed),
            "extra_candidates": site_list(self.extra_candidates),
            "site_spreads": {k: number_pair(v, f'spread of "{k}"') for k, v in sorted(self.site_spreads.items())},
        }
        if not isinstance(self.weights, str):
            tidy["weights"] = ",".join(repr(finite_number(weight, "rank weight (λ)")) for weight in self.weights)
        if self.alphas is not None:
            tidy["alphas"] = tuple(sorted({finite_number(alpha, "level (α)") for alpha in self.alphas}))
        for name, value in tidy.items():
            object.__setattr__(self, name, value)
        raise_faults([*self._network_faults(), *self._flow_faults(), *self._run_faults()])

    @property
    def hub_count(self) -> int | None:
        """p, or None if the number is free."""
        return None if self.hubs == "auto" else self.hubs

    @property
    def levels(self) -> tuple[float, ...]:
        """The α grid: the one given, or 0.10, 0.15, … up to 0.5, or up to 1 in cover mode."""
        return self.alphas or alpha_grid(0.1, 1.0 if self.cover else 0.5, 0.05)

    def _network_faults(self) -> Iterator[str]:
        if self.allocation is not None:
            yield from choice_faults("allocation", self.allocation, Allocation)
        yield from choice_faults("capacity basis", self.capacity_basis, CapacityBasis)
        for name, label in _FACTORS.items():
            if not 0 <= (value := getattr(self, name) or 0) <= MAX_FACTOR:
                yield f"The {label} is {value:g}. It must be from 0 to {MAX_FACTOR}."
        for name, label in _MULTIPLES.items():
            if not 1e-6 <= (value := getattr(self, name)) <= 1e6:
                yield f"The {label} is {value:g}. It must be above 0, and at most a million."
        if not 0 <= self.reserve < 1:
            yield f"The reserve is {self.reserve:g}. It must be at least 0 and below 1; 15% is written 0.15."
        amounts = {label: getattr(self, name) for name, label in _AMOUNTS.items()}
        for name, label in _SITE_AMOUNTS.items():
            amounts |= {f'{label} of "{site}"': amount for site, amount in getattr(self, name).items()}
        for label, amount in amounts.items():
            if amount is not None and not 0 <= amount <= 1e100:
                yield f"The {label} is {amount:g}. It must be from 0 to 1e100."

    def _flow_faults(self) -> Iterator[str]:
        spreads = {label: getattr(self, name) for name, label in _SPREADS.items()}
        spreads |= {f'spread of "{site}"': spread for site, spread in self.site_spreads.items()}
        for label, spread in spreads.items():
            if spread and not (0 <= spread[0] <= 1 and 0 <= spread[1] <= 100):
                yield (
                    f"The {label} is {_shares(spread)}. It must be from 0% to 100% below, and from 0% to "
                    "10000% above. As a share, 10% is written 0.1."
                )
        for label, within in (("inner spread", self.inner_spread), ("top spread", self.top_spread)):
            if within and self.spread and (within[0] > self.spread[0] or within[1] > self.spread[1]):
                yield f"The {label} ({_shares(within)}) is wider than the outer one ({_shares(self.spread)})."
        if self.secondary and not 0 <= self.secondary[0] <= self.secondary[1] <= 1:
            yield f"The secondary membership (A, B) is {self.secondary}. It needs 0 ≤ A ≤ B ≤ 1."
        if self.alphas is not None and not 1 <= len(self.alphas) <= MAX_LEVELS:
            yield f"There are {len(self.alphas)} levels (α). Give from 1 to {MAX_LEVELS}."
        elif self.levels[0] < 0 or self.levels[-1] > 1:
            yield f"The levels (α) run from {self.levels[0]:g} to {self.levels[-1]:g}. They must be within 0 to 1."
        elif self.levels[-1] > 0.5 and not self.cover:
            yield Notice(
                f"The level α = {self.levels[-1]:g} is above 0.5, where no plan can balance the flows. "
                "Stop at 0.5, or turn on cover mode to plan above the expected flow.",
                options=["cover"],
            )

    def _run_faults(self) -> Iterator[str]:
        yield from choice_faults("engine", self.engine, Engine)
        yield from choice_faults("flow type", self.flow_type, FlowType)
        if not 0 <= self.gap < 1:
            yield f"The gap is {self.gap:g}. It must be at least 0 and below 1; 0.0001 means 0.01%."
        if self.time_limit < 0:
            yield f"The time limit is {self.time_limit:g} seconds. It cannot be negative."
        if self.fuzzy_ordering and (self.engine != "paper" or self.levels[-1] > 0.5):
            yield "The fuzzy ordering rule needs the paper engine, and levels (α) of at most 0.5."


@dataclass(frozen=True, kw_only=True)
class Preferences:
    """How solved levels are ranked and shown. A goal is (fully met up to, not met at all beyond), on the objective.

    `service_distance` is the last leg that counts as good service, and `co2` is in kg for each unit and km.
    `cost_to_open` and `cost_to_close` are paid once for each hub. `rates` remember where the cost factors came from.
    """

    goal: Pair | None = None
    lenient_goal: Pair | None = None
    t_norm: TNorm = "product"
    optimism: float = 0.5
    service_distance: float | None = None
    co2: float | None = None
    cost_to_open: float = 0.0
    cost_to_close: float = 0.0
    rates: Rates | None = None

    def __post_init__(self) -> None:
        if isinstance(self.rates, Mapping):
            object.__setattr__(self, "rates", Rates(**self.rates))
        for name, label in _FIGURES.items():
            if getattr(self, name) is not None or getattr(Preferences, name) is not None:
                object.__setattr__(self, name, finite_number(getattr(self, name), label))
        object.__setattr__(self, "goal", number_pair(self.goal, "goal"))
        object.__setattr__(self, "lenient_goal", number_pair(self.lenient_goal, "lenient goal"))
        object.__setattr__(self, "optimism", finite_number(self.optimism, "optimism"))
        raise_faults(self._faults())

    def _faults(self) -> Iterator[str]:
        strict, lenient = self.goal, self.lenient_goal
        for label, goal in (("goal", strict), ("lenient goal", lenient)):
            if goal and goal[0] > goal[1]:
                yield f"The {label} is reversed: its low end, {goal[0]:,.10g}, is above its high end, {goal[1]:,.10g}."
        if strict and lenient and (lenient[0] < strict[0] or lenient[1] < strict[1]):
            yield (
                f"The lenient goal ({lenient[0]:,.10g} to {lenient[1]:,.10g}) is stricter than the goal "
                f"({strict[0]:,.10g} to {strict[1]:,.10g}). Each of its ends must be at least as high."
            )
        yield from choice_faults("t-norm", self.t_norm, TNorm)
        if not 0 <= self.optimism <= 1:
            yield f"The optimism is {self.optimism:g}. It must be from 0 to 1."
        for name, label in _FIGURES.items():
            if not 0 <= (value := getattr(self, name) or 0) <= 1e100:
                yield f"The {label} is {value:g}. It must be from 0 to 1e100."


def _shares(spread: Pair) -> str:
    return f"{spread[0] * 100:g}% below, {spread[1] * 100:g}% above"
