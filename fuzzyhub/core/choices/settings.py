"""What the planner chooses: settings, which need a solve, and preferences, which never do.

Each is declared here once. "Adding a setting" in `docs/architecture.md` says what follows from a declaration.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.base.values import Pair, snapped
from fuzzyhub.core.choices.declaring import REQUIRED, documented, setting, tidy
from fuzzyhub.core.choices.kinds import (
    MAX_LEVELS,
    PERIOD,
    BySite,
    Card,
    Choice,
    HubCount,
    LaneFlows,
    LegRates,
    Levels,
    Number,
    Numbers,
    Periods,
    Place,
    Repeated,
    Scalings,
    SiteList,
    Span,
    Spread,
    Start,
    Switch,
    TruckSizes,
    Weights,
    spread_words,
)
from fuzzyhub.core.choices.rate_card import RateCard
from fuzzyhub.core.choices.rates import Rate, Rates
from fuzzyhub.core.choices.starting_point import StartingPoint
from fuzzyhub.core.choices.supply import HubSize, ServiceFloor
from fuzzyhub.core.data.edits import LaneFlow, Scaling

Allocation = Literal["origin", "single", "destination", "multiple"]
CapacityBasis = Literal["throughput", "collected"]
Engine = Literal["auto", "highs", "paper"]
FlowType = Literal["auto", "crisp", "type1"]
WholeTrucks = Literal["between", "all"]
TNorm = Literal["product", "minimum", "lukasiewicz", "drastic"]

_ALLOCATIONS = {
    "origin": "Each site sends through one hub (origin)",
    "single": "Each site works with one hub (single)",
    "destination": "Each customer is served from one hub (destination)",
    "multiple": "Each lane takes any hubs (multiple)",
}
_BASES = {"throughput": "All that passes through it", "collected": "Only what it collects"}
_ENGINES = {
    "auto": "The fast one (auto)",
    "highs": "A compact model, to check (highs)",
    "paper": "The paper's model, for small cases (paper)",
}
_FLOW_TYPES = {"auto": "As the data allows", "crisp": "Crisp: the likely flows only", "type1": "Type I only"}
_WHOLE_TRUCKS = {"between": "Between hubs", "all": "On all legs"}
_T_NORMS = {"product": "Product", "minimum": "Minimum", "lukasiewicz": "Łukasiewicz", "drastic": "Drastic"}

_FACTOR = Number(high=1e9, step=0.05)
_DISTANCE = Number("distance", step=50)
_FIXED_COST = Number("money", per="opening_cost_periods", step=1000)
_HANDLING = Number("money", each="unit", step=0.1)
_CAPACITY = Number("flow", per="capacity_periods", step=1000)
_ONE_OFF = Number("money", step=10_000)
_TRUCK = Numbers(
    Rate, cost=Number("money", each="km", step=0.1), size=Number("flow", above=0), fill=Number("share", high=1)
)
_HUB_SIZE = Numbers(
    HubSize, capacity=Number("flow", above=0, per="capacity_periods", step=1000), cost=_FIXED_COST, one_off=_ONE_OFF
)
_SERVICE_FLOOR = Numbers(ServiceFloor, share=Number("share", high=1, step=0.05), distance=_DISTANCE)
_GOAL = Span(Number("money", low=-math.inf, high=math.inf, per=PERIOD))


def alpha_grid(first: float, last: float, step: float) -> tuple[float, ...]:
    """Levels from `first` to `last` by `step`, with both ends included."""
    last = snapped(last, 0, 1)
    first = snapped(first, 0, last)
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


@documented
@dataclass(frozen=True, kw_only=True)
class Settings:
    """Everything that a solve depends on, besides the data.

    A spread is (below, above), as shares of the likely flow, and any other share is a fraction too. Sites are given
    by id. An added site is at (longitude, latitude), or (x, y). `docs/api.md` gives the shape of each value.
    """

    # fmt: off
    hubs: int | Literal["auto"] = setting(
        REQUIRED, HubCount(), "network", "aim", sweep_step=1, has_own_field=True,
        label="Number of hubs (p)",
        help="The best number (auto) is the one with the least total cost. It needs a fixed cost for a hub.",
    )
    allocation: Allocation | None = setting(
        None, Choice(_ALLOCATIONS), "network", "rule", blank="As the data suggests", has_own_field=True,
        label="Allocation",
        help="Which end of a lane keeps to one hub. By default its origin, or with pooled supply its destination.",
    )
    chi: float = setting(
        1.0, _FACTOR, "rates", "rate", sweep_step=0.1, has_own_field=True,
        label="Cost factor for collection (χ)",
        help="A unit pays this multiple of the unit cost on the way to its first hub.",
    )
    beta: float = setting(
        0.3, _FACTOR, "rates", "rate", sweep_step=0.1, is_always_listed=True, has_own_field=True,
        label="Cost factor between hubs (β)",
        help="A unit pays this multiple of the unit cost from hub to hub.",
    )
    delta: float = setting(
        0.5, _FACTOR, "rates", "rate", sweep_step=0.1, is_always_listed=True, has_own_field=True,
        label="Cost factor for delivery (δ)",
        help="A unit pays this multiple of the unit cost on the way from its last hub.",
    )
    direct: float | None = setting(
        None, _FACTOR, "rates", "rule", blank="No direct lanes", has_own_field=True,
        label="Cost factor for direct lanes (γ)",
        help="It lets a lane bypass the hubs, at this multiple of the unit cost.",
    )
    roads: bool = setting(
        False, Switch(), "rates", "rate", has_own_field=True,
        label="Distances by road",
        help="Shortest paths on the built-in network of the world's main roads and ferries, not straight lines.",
    )
    crossing_cost: float = setting(
        0.0, Number("money", each="truck", step=50), "rates", "rate", needs="roads", has_own_field=True,
        label="Fare for a ferry or rail shuttle",
        help="What one truck pays at each crossing, besides its km. The units on it share that.",
    )
    whole_trucks: WholeTrucks | None = setting(
        None, Choice(_WHOLE_TRUCKS), "rates", "rate", blank="No: each unit pays its share", has_own_field=True,
        label="Whole trucks",
        help="A line pays for each truck that runs, however little it carries. The trucks are those of the rates.",
    )
    departures: float = setting(
        0.0, Number(high=1e6, per=PERIOD), "rates", "rate", needs="whole_trucks", blank="Any", has_own_field=True,
        label="Least departures",
        help="A line that runs has at least this many trucks in each period.",
    )
    departure_cost: float = setting(
        0.0, Number("money", step=10), "rates", "rate", needs="whole_trucks", has_own_field=True,
        label="Cost of a departure",
        help="What each truck costs besides its km.",
    )
    round_trips: bool = setting(
        False, Switch(), "rates", "rate", needs="whole_trucks", has_own_field=True,
        label="Trucks come back",
        help="A line runs the same trucks both ways, as many as its fuller direction needs.",
    )
    relays: bool = setting(
        True, Switch(), "rates", "rule", needs="whole_trucks", has_own_field=True,
        label="Relay through a third hub",
        help="The flow between two hubs may change trucks at one other, so that they need no line of their own.",
    )
    trucks: tuple[Rate, ...] = setting(
        (), Repeated(_TRUCK, "truck"), "rates", "rate", flag="truck", needs="whole_trucks", has_own_field=True,
        label="Further kinds of truck",
        help="Each line between hubs runs the cheapest mix of these and the truck of its rate.",
    )
    truck_sizes: Mapping[str, Pair] = setting(
        {}, TruckSizes(), "rates", "rate", has_own_field=True,
        label="Size and fill of each leg's truck",
        help="Whole trucks and fares need them. A scenario takes them from its rates.",
    )
    local_crossings: bool = setting(
        True, Switch(), "rules", "rule", needs="roads", has_own_field=True,
        label="A site may reach its hub by ferry",
        help="Without it, only lines between hubs, supply from plants and direct lanes take a ferry or rail shuttle.",
    )
    road_factor: float = setting(
        1.0, Number(low=1e-6, high=1e6, step=0.05), "rates", "rate", has_own_field=True,
        label="Road factor",
        help="It multiplies each straight line. Roads are about 1.2 to 1.35 times as long.",
    )
    costs_are_distances: bool = setting(
        False, Switch(), "rates", "rule", has_own_field=True,
        label="The cost table is in km",
        help="Limits, service and CO₂ then use the cost table, and not straight lines.",
    )
    fit_tariff: bool = setting(
        False, Switch(), "rates", "rate", has_own_field=True,
        label="Deliveries pay the fitted tariff",
        help="Each shipment is priced by the tariff that best explains the charges, in place of the factor δ.",
    )
    rate_card: RateCard | None = setting(
        None, Card(), "rates", "rate", has_own_field=True,
        label="Rate card",
        help="Each shipment is priced by its bands of distance and quantity, in place of the factor δ.",
    )
    calibration: float = setting(
        1.0, Number(low=1e-12, high=1e12, step=0.01), "rates", "rate", has_own_field=True,
        label="Calibration factor",
        help="It multiplies the cost of the legs that the charges cover. Calibrating finds it.",
    )
    weights: str = setting(
        "median", Weights(), "network", "aim",
        sweep_step=1, is_always_listed=True, is_technical=True, has_own_field=True,
        label="Rank weights (λ)",
        help="Which collection costs count: all (median), the largest (center), k-centrum:K, anti-k-centrum:K, "
        "trimmed:A,B, centdian:G, linear, or a weight for each rank.",
    )
    keep_local_flow: bool = setting(
        True, Switch(), "network", "flow", has_own_field=True,
        label="Count the flow that stays at its own site",
        help="Such flow makes a round trip to a hub in this model. Leave it out if it needs no hub.",
    )

    added_sites: Mapping[str, Pair] = setting(
        {}, BySite(Place(), "place"), "edits", "aim", flag="add-site", has_own_field=True,
        label="Candidates added",
        help="A site that the data lacks, by its name and its place.",
    )
    lane_flows: tuple[LaneFlow, ...] = setting(
        (), LaneFlows(), "edits", "flow", flag="lane-flow", has_own_field=True,
        label="Lanes corrected",
        help="A lane's likely flow, or with a history its mean. Its range follows in proportion.",
    )
    scale: tuple[Scaling, ...] = setting(
        (), Scalings(), "edits", "flow", has_own_field=True,
        label="Flows scaled",
        help="A factor for the lanes of some sites, of all (*), or of those with some value in a column.",
    )

    spread: Pair | None = setting(
        None, Spread(), "uncertainty", "flow", sweep_step=0.05, has_own_field=True,
        label="Spread of the flows",
        help="How far a flow may lie below and above its likely value, where the data does not say.",
    )
    inner_spread: Pair | None = setting(
        None, Spread(), "uncertainty", "flow", is_technical=True, has_own_field=True,
        label="Inner spread (type II)",
        help="The least that the spread could be. It makes the flows interval type-2.",
    )
    top_spread: Pair | None = setting(
        None, Spread(), "uncertainty", "flow", is_technical=True, has_own_field=True,
        label="Spread of the trapezoid's top",
        help="The stretch of values that are all the most likely. It makes type I flows trapezoids.",
    )
    secondary: Pair | None = setting(
        None, Span(Number(high=1, step=0.05)), "uncertainty", "flow", is_technical=True, has_own_field=True,
        label="Secondary membership (A to B)",
        help="The most believable spreads, from the inner (0) to the outer (1). It makes the flows general type-2.",
    )
    site_spreads: Mapping[str, Pair] = setting(
        {}, BySite(Spread(), "spread"), "uncertainty", "flow", flag="site-spread", has_own_field=True,
        label="Spreads of single sites",
        help="Another spread for the lanes to and from a site.",
    )
    flow_type: FlowType = setting(
        "auto", Choice(_FLOW_TYPES), "uncertainty", "flow", is_technical=True, has_own_field=True,
        label="Kind of flows",
        help="It treats the flows as simpler than the data allows.",
    )
    alphas: tuple[float, ...] | None = setting(
        None, Levels(), "uncertainty", "method", is_always_listed=True, is_technical=True, has_own_field=True,
        label="Levels (α)",
        help="How much flow to plan for: 0.5 is the expected flow. By default 0.1 to 0.5 in steps of 0.05.",
    )
    cover: bool = setting(
        False, Switch(), "uncertainty", "method", is_technical=True, has_own_field=True,
        label="Also plan above the expected flow (cover mode)",
        help="It allows levels up to 1, for a planner who would rather have too much capacity than too little.",
    )

    open: tuple[str, ...] = setting(
        (), SiteList(), "rules", "aim", has_own_field=True,
        label="Must be hubs",
        help="Such as the hubs that you own and will keep. They count towards the number of hubs.",
    )
    closed: tuple[str, ...] = setting(
        (), SiteList(), "rules", "aim", has_own_field=True,
        label="May not be hubs",
        help="Sites that are ruled out as hubs.",
    )
    only_candidates: bool = setting(
        False, Switch(), "rules", "aim", column="candidates", has_own_field=True,
        label="Only the listed candidates may be hubs",
        help="Those with yes in the sites file's candidate column.",
    )
    extra_candidates: tuple[str, ...] = setting(
        (), SiteList(), "rules", "aim", has_own_field=True,
        label="Further candidates",
        help="Sites that may be hubs besides the listed or shortlisted ones.",
    )
    opening_cost: float = setting(
        0.0, _FIXED_COST, "hubs", "rate", column="opening_costs", has_own_field=True,
        label="Fixed cost of a hub",
        help="What it costs to have a hub, whatever passes through it, such as rent and staff.",
    )
    opening_costs_from_sites: bool = setting(
        False, Switch(), "hubs", "rate", column="opening_costs", has_own_field=True,
        label="Use the fixed costs in the sites file",
        help="Its opening_cost column. A blank takes the fixed cost of any hub.",
    )
    site_opening_costs: Mapping[str, float] = setting(
        {}, BySite(_FIXED_COST, "fixed cost"), "hubs", "rate",
        column="opening_costs", flag="site-opening-cost", has_own_field=True,
        label="Fixed cost at single sites",
        help="It overrides the sites file, and the fixed cost of any hub.",
    )
    opening_cost_periods: float = setting(
        1.0, Periods(), "hubs", "rate", column="opening_costs", is_technical=True, has_own_field=True,
        label="Number of periods that a fixed cost covers",
        help="12 for yearly costs beside monthly flows.",
    )
    handling: float = setting(
        0.0, _HANDLING, "hubs", "rate", column="handling", has_own_field=True,
        label="Handling cost of a hub",
        help="What a unit costs at each hub that it passes.",
    )
    handling_from_sites: bool = setting(
        False, Switch(), "hubs", "rate", column="handling", has_own_field=True,
        label="Use the handling costs in the sites file",
        help="Its handling column. A blank takes the handling cost of any hub.",
    )
    site_handling: Mapping[str, float] = setting(
        {}, BySite(_HANDLING, "handling cost"), "hubs", "rate", column="handling", has_own_field=True,
        label="Handling cost at single sites",
        help="It overrides the sites file, and the handling cost of any hub.",
    )
    max_leg_cost: float | None = setting(
        None, Number(), "rules", "rule", blank="No limit", has_own_field=True,
        label="Limit on the unit cost to the first hub",
        help="No site sends through a hub that is dearer to reach, before the cost factor.",
    )
    max_leg_distance: float | None = setting(
        None, _DISTANCE, "rules", "rule", blank="No limit", has_own_field=True,
        label="Limit on the distance to the first hub",
        help="No site sends through a hub that is farther away.",
    )
    max_delivery_cost: float | None = setting(
        None, Number(), "rules", "rule", blank="No limit", has_own_field=True,
        label="Limit on the unit cost of a delivery",
        help="No site is served from a hub at a higher unit cost, before the cost factor.",
    )
    max_delivery_distance: float | None = setting(
        None, _DISTANCE, "rules", "rule", blank="No limit", has_own_field=True,
        label="Limit on the distance of a delivery",
        help="No site is served from a hub that is farther away.",
    )

    capacity: float | None = setting(
        None, _CAPACITY, "hubs", "rule", column="capacities", blank="No limit", has_own_field=True,
        label="Capacity of a hub",
        help="The most that any one hub can handle. Single sites can have their own.",
    )
    capacities_from_sites: bool = setting(
        False, Switch(), "hubs", "rule", column="capacities", has_own_field=True,
        label="Use the capacities in the sites file",
        help="Its capacity column. A blank takes the capacity of any hub, or else has no limit.",
    )
    site_capacities: Mapping[str, float] = setting(
        {}, BySite(_CAPACITY, "capacity"), "hubs", "rule",
        column="capacities", flag="site-capacity", has_own_field=True,
        label="Capacity at single sites",
        help="It overrides the sites file, and the capacity of any hub.",
    )
    capacity_periods: float = setting(
        1.0, Periods(), "hubs", "rule", column="capacities", is_technical=True, has_own_field=True,
        label="Number of periods that a capacity covers",
        help="12 for yearly capacities beside monthly flows.",
    )
    capacity_basis: CapacityBasis = setting(
        "throughput", Choice(_BASES), "hubs", "rule", has_own_field=True,
        label="Measure of a hub's load",
        help="What fills a hub's capacity.",
    )
    reserve: float = setting(
        0.0, Number("share", below=1, step=0.05), "hubs", "rule", sweep_step=0.05, has_own_field=True,
        label="Reserve kept free",
        help="The share of each capacity that the plan leaves free, for peaks beyond the flows that it plans for.",
    )
    hub_sizes: tuple[HubSize, ...] = setting(
        (), Repeated(_HUB_SIZE, "hub size"), "hubs", "rule", flag="hub-size", has_own_field=True,
        label="Sizes of a hub",
        help="Each hub is built in one of these. A site with a capacity of its own keeps it, and may add one.",
    )
    plants_from_sites: bool = setting(
        False, Switch(), "hubs", "rule", has_own_field=True,
        label="Use the plants' capacities and costs",
        help="Their capacity, unit_cost and opening_cost in the sites file. A plant that makes nothing costs nothing.",
    )
    min_service: ServiceFloor | None = setting(
        None, _SERVICE_FLOOR, "rules", "rule", blank="No floor", has_own_field=True,
        label="Service floor",
        help="At least this share of the expected volume is delivered from within this distance.",
    )
    stock_cost: float = setting(
        0.0, Number("money", per=PERIOD, power=0.5, step=10), "hubs", "rate", has_own_field=True,
        label="Stock cost (X)",
        help="Each hub's stock costs X times the square root of its load, so fewer hubs hold less stock in all.",
    )

    horizon: int | None = setting(
        None, Number("years", low=1, high=50, whole=True), "investment", "aim", blank="None", has_own_field=True,
        label="Horizon",
        help="Over this many years, the one-off costs count in choosing the hubs. It gives the net present value.",
    )
    discount: float = setting(
        0.0, Number("share", high=1, step=0.01), "investment", "aim", needs="horizon", has_own_field=True,
        label="Discount rate",
        help="A year's interest, by which later money counts for less.",
    )
    max_changes: int | None = setting(
        None, Number(high=10_000, whole=True), "investment", "aim", blank="No limit", sweep_step=1, has_own_field=True,
        label="Most changes",
        help="How many hubs may open, close or grow, against today's. In a roadmap it holds for each year.",
    )
    starting_point: StartingPoint | None = setting(
        None, Start(), "investment", "aim", has_own_field=True,
        label="Starting point",
        help="Today's hubs and the one-off costs, for a horizon or a most for changes. A scenario fills it in.",
    )

    engine: Engine = setting(
        "auto", Choice(_ENGINES), "solving", "method", is_always_listed=True, is_technical=True, has_own_field=True,
        label="Engine",
        help="All three find the same optimum. The other two are far slower than auto, and serve to check it.",
    )
    fuzzy_ordering: bool = setting(
        False, Switch(), "solving", "method", is_technical=True, has_own_field=True,
        label="Use the paper's fuzzy ordering rule",
        help="Equation 17 as printed, in the paper engine. It lets the model hide large costs under zero weights.",
    )
    gap: float = setting(
        1e-4, Number("share", below=1, step=1e-4), "solving", "method", is_always_listed=True, is_technical=True,
        label="Gap to prove",
        help="A network is called optimal once it is proven that no other is better by more than this.",
    )
    time_limit: float = setting(
        120.0, Number("seconds", step=30), "solving", "method", is_always_listed=True, is_technical=True,
        label="Time limit",
        help="When the time is up, you get the best network found, and how far it may be from the best of all.",
    )
    # fmt: on

    def __post_init__(self) -> None:
        tidy(self)
        if self.alphas and (self.fuzzy_ordering or not self.cover):
            object.__setattr__(self, "alphas", tuple(sorted({snapped(alpha, high=0.5) for alpha in self.alphas})))
        for name in ("inner_spread", "top_spread"):
            if self.spread and (within := getattr(self, name)):
                ends = (snapped(end, high=outer) for end, outer in zip(within, self.spread, strict=True))
                object.__setattr__(self, name, tuple(ends))
        raise_faults(self._clashes())

    @property
    def hub_count(self) -> int | None:
        """p, or None if the number is free."""
        return None if self.hubs == "auto" else self.hubs

    @property
    def levels(self) -> tuple[float, ...]:
        """The α grid: the one given, or 0.10, 0.15, … up to 0.5, or up to 1 in cover mode."""
        return self.alphas or alpha_grid(0.1, 1.0 if self.cover else 0.5, 0.05)

    def _clashes(self) -> Iterator[str]:
        """Settings that are each allowed, but not together."""
        for noun, within in (("inner spread", self.inner_spread), ("top spread", self.top_spread)):
            if within and self.spread and (within[0] > self.spread[0] or within[1] > self.spread[1]):
                yield f"The {noun} ({spread_words(within)}) is wider than the outer one ({spread_words(self.spread)})."
        if self.levels[-1] > 0.5 and not self.cover:
            yield Notice(
                f"The level α = {self.levels[-1]:g} is above 0.5, where no plan can balance the flows. "
                "Stop at 0.5, or turn on cover mode to plan above the expected flow.",
                options=["cover"],
            )
        if self.fit_tariff and self.rate_card:
            cause = "Deliveries have both a fitted tariff and a rate card. Choose one of the two."
            yield Notice(cause, options=["fit_tariff", "rate_card"])
        if self.hub_sizes and self.capacity is not None:
            cause = "Hubs have both sizes and one capacity for all. Choose one of the two."
            yield Notice(cause, options=["hub_size", "capacity"])
        if self.fuzzy_ordering and (self.engine != "paper" or self.levels[-1] > 0.5):
            yield "The fuzzy ordering rule needs the paper engine, and levels (α) of at most 0.5."


@documented
@dataclass(frozen=True, kw_only=True)
class Preferences:
    """How solved levels are ranked and shown.

    A goal is (fully met up to, not met at all beyond), on the objective of one of the flows' periods.
    """

    # fmt: off
    goal: Pair | None = setting(
        None, _GOAL, "decision", "method",
        blank="Placeholder: the range of the fuzzy costs", is_always_listed=True, is_technical=True, has_own_field=True,
        label="Goal (G)",
        help="A cost up to its low end meets it in full, and one beyond its high end not at all.",
    )
    lenient_goal: Pair | None = setting(
        None, _GOAL, "decision", "method", is_technical=True, has_own_field=True,
        label="Lenient goal",
        help="With type II flows, the worst case is judged by the goal, and the best case by this one.",
    )
    t_norm: TNorm = setting(
        "product", Choice(_T_NORMS), "decision", "method", is_always_listed=True, is_technical=True, has_own_field=True,
        label="Decision rule (t-norm)",
        help="How a level α and the degree K to which it meets the goal make one score.",
    )
    optimism: float = setting(
        0.5, Number(high=1, step=0.05), "decision", "method",
        is_always_listed=True, is_technical=True, has_own_field=True,
        label="Optimism",
        help="A type II score is a range. At 0 its worst case ranks the levels, and at 1 its best case.",
    )
    service_distance: float | None = setting(
        None, _DISTANCE, "decision", "method", has_own_field=True,
        label="Service distance",
        help="It shows the share of the volume whose last leg is no longer than this.",
    )
    co2: float | None = setting(
        None, Number("kg", each="unit and km", step=0.01), "decision", "method", has_own_field=True,
        label="CO₂ factor",
        help="It shows the emissions, at this many kg for each unit and km.",
    )
    cost_to_open: float = setting(
        0.0, _ONE_OFF, "investment", "method", has_own_field=True,
        label="One-off cost to open a hub",
        help="Paid once for each new hub. It gives the payback time, and counts over a horizon.",
    )
    cost_to_close: float = setting(
        0.0, _ONE_OFF, "investment", "method", has_own_field=True,
        label="One-off cost to close a hub",
        help="Paid once for each of today's hubs that closes.",
    )
    one_off_costs_from_sites: bool = setting(
        False, Switch(), "investment", "method", has_own_field=True,
        label="Use the one-off costs in the sites file",
        help="Its columns cost_to_open and cost_to_close. A blank takes the cost for any hub.",
    )
    overflow_cost: float | None = setting(
        None, Number("money", each="unit"), "investment", "method", blank="No price", has_own_field=True,
        label="Cost of overflow",
        help="What a unit above a hub's full capacity costs. It shows what a safer level is worth, and moves no hub.",
    )
    rates: Rates | None = setting(
        None, LegRates(), "rates", "method", has_own_field=True,
        label="Rate",
        help="The rates that the cost factors came from.",
    )
    # fmt: on

    def __post_init__(self) -> None:
        tidy(self)
        if self.goal and self.lenient_goal:
            strict = self.goal
            lenient = snapped(self.lenient_goal[0], low=strict[0]), snapped(self.lenient_goal[1], low=strict[1])
            object.__setattr__(self, "lenient_goal", lenient)
            if lenient[0] < strict[0] or lenient[1] < strict[1]:
                raise InputError(
                    f"The lenient goal ({lenient[0]:,.10g} to {lenient[1]:,.10g}) is stricter than the goal "
                    f"({strict[0]:,.10g} to {strict[1]:,.10g}). Each of its ends must be at least as high."
                )
