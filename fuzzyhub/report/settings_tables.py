"""A scenario's choices in words, with every digit, so that they can be entered again."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import pandas as pd

from fuzzyhub.core.choices.settings import Pair, Preferences, Settings
from fuzzyhub.core.results.comparison import Baseline
from fuzzyhub.core.studies.study import Scenario, Units
from fuzzyhub.figures.labels import LEG_TITLES, PARAMETER_TITLES, in_sentence, today_label
from fuzzyhub.figures.numbers import per_period, with_currency
from fuzzyhub.report.decision.sentences import T_NORM_NAMES

Entry = tuple[str, str | None]

ALLOCATION_NAMES = {
    "origin": "Each site sends through one hub (origin)",
    "single": "Each site works with one hub (single)",
    "destination": "Each customer is served from one hub (destination)",
    "multiple": "Each lane takes any hubs (multiple)",
}
RUN_SETTINGS = ("Engine", "Gap to prove", "Time limit")
# What a researcher needs to repeat a run, and a board does not.
METHOD_SETTINGS = (
    *("Rank weights (λ)", "Kind of flows", "Inner spread (type II)", "Spread of the trapezoid's top", "Levels (α)"),
    *("Secondary membership (A to B)", "Goal (G)", "Lenient goal", "Decision rule (t-norm)", "Optimism"),
    *("Periods that a fixed cost covers", "Periods that a capacity covers"),
    *RUN_SETTINGS,
)
_BASES = {"throughput": None, "collected": "Only what it collects"}
_FLOW_TYPES = {"auto": None, "crisp": "Crisp: the likely flows only", "type1": "Type I only"}


def settings_table(scenario: Scenario, units: Units | None = None) -> pd.DataFrame:
    """The columns Setting and Value. Options that are not in use are left out."""
    used = [(label, value) for label, value in _entries(scenario, units or Units()) if value is not None]
    return pd.DataFrame(used, columns=["Setting", "Value"])


def differences_table(scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """The settings that differ, with a column for each scenario. It has no rows if none do."""
    entries = [dict(_entries(scenario, Units())) for scenario in scenarios]
    rows = [[label, *(entry[label] or "None" for entry in entries)] for label in entries[0]]
    names = [scenario.name for scenario in scenarios]
    heading = "Setting"
    while heading in names:
        heading += " "
    return pd.DataFrame([row for row in rows if len(set(row[1:])) > 1], columns=[heading, *names])


def _entries(scenario: Scenario, units: Units) -> Iterator[Entry]:
    km = " km" if units != Units() and scenario.solution and scenario.solution.problem.dataset.sites.geographic else ""
    for label, value in _plain_entries(scenario, units):
        yield label, value and value + km * ("distance" in label)


def _plain_entries(scenario: Scenario, units: Units) -> Iterator[Entry]:
    settings = scenario.settings
    yield PARAMETER_TITLES["hubs"], str(settings.hub_count or "The best number (auto)")
    yield "Allocation", settings.allocation and ALLOCATION_NAMES[settings.allocation]
    yield from _rate_entries(scenario, units)
    yield "Road factor", _unless(settings.road_factor, 1)
    yield "Rank weights (λ)", settings.weights
    yield from _flow_entries(settings)
    if scenario.solution is None or scenario.is_stale or scenario.solution.levels:
        yield "Levels (α)", _levels(settings.levels) + (", in cover mode" if settings.cover else "")
        yield from _goal_entries(scenario.preferences, _is_type_two(scenario))
    else:
        yield "Levels (α)", None
        yield from ((label, None) for label, _ in _goal_entries(scenario.preferences, type_two=False))
    yield from _rule_entries(settings, units)
    yield "Service distance", _unless(scenario.preferences.service_distance, None)
    yield "CO₂ (kg for each unit and km)", _unless(scenario.preferences.co2, None)
    yield "One-off cost to open a hub", _priced(_unless(scenario.preferences.cost_to_open, 0), units)
    yield "One-off cost to close a hub", _priced(_unless(scenario.preferences.cost_to_close, 0), units)
    yield from _edit_entries(settings)
    yield from _today_entries(scenario.today)
    yield "Engine", settings.engine + (", with the fuzzy ordering rule" if settings.fuzzy_ordering else "")
    yield "Gap to prove", f"{_exact(settings.gap * 100)}%"
    yield "Time limit", f"{_exact(settings.time_limit)} s"


def _is_type_two(scenario: Scenario) -> bool:
    if scenario.solution and not scenario.is_stale:
        return scenario.solution.problem.flows.is_type_two
    return scenario.settings.inner_spread is not None


def _rate_entries(scenario: Scenario, units: Units) -> Iterator[Entry]:
    """A factor that follows from a rate is rounded. Rates that the factors no longer follow are left out."""
    rates, dataset = scenario.preferences.rates, scenario.solution.problem.dataset if scenario.solution else None
    in_force = rates and (dataset is None or rates.explain(dataset, scenario.settings))
    settings = scenario.settings
    for leg, title, factor in (
        ("collection", PARAMETER_TITLES["chi"], None if settings.chi == 1 else settings.chi),
        ("transfer", PARAMETER_TITLES["beta"], settings.beta),
        ("delivery", PARAMETER_TITLES["delta"], settings.delta),
        ("direct", "Cost factor for direct lanes (γ)", settings.direct),
    ):
        is_derived = factor is not None and in_force and getattr(rates, leg)
        yield title, f"{factor:,.6g}" if is_derived else _unless(factor, None)
    for leg, title in LEG_TITLES.items():
        rate, text = getattr(rates, leg) if in_force else None, None
        if rate and rate.size is None:
            text = f"{_priced(_exact(rate.cost), units)} for each unit and km"
        elif rate:
            truck = f"a truck of {_exact(rate.size)}, {_exact(rate.fill * 100)}% full"
            text = f"{_priced(_exact(rate.cost), units)} a km for {truck}"
        yield f"Rate: {title.lower()}", text


def _edit_entries(settings: Settings) -> Iterator[Entry]:
    scaled = (
        f"{f'{column} ' * bool(column)}{'all' if sites == ('*',) else ', '.join(sites)} × {_exact(factor)}"
        for sites, factor, column in settings.scale
    )
    yield "Flows scaled", _joined(scaled)
    yield "Lanes corrected", _joined(f"{a or 'Supply'} → {b}: {_exact(flow)}" for a, b, flow in settings.lane_flows)
    yield (
        "Candidates added",
        _joined(f"{name} ({x:g} east, {y:g} north)" for name, (x, y) in settings.added_sites.items()),
    )


def _flow_entries(settings: Settings) -> Iterator[Entry]:
    yield "Flow that stays at its site", None if settings.keep_local_flow else "Left out"
    yield "Kind of flows", _FLOW_TYPES[settings.flow_type]
    yield PARAMETER_TITLES["spread"], _spread(settings.spread)
    yield "Inner spread (type II)", _spread(settings.inner_spread)
    yield "Spread of the trapezoid's top", _spread(settings.top_spread)
    yield "Secondary membership (A to B)", _span(settings.secondary)
    yield (
        "Spreads of single sites",
        _joined(f"{in_sentence(k)}: {_spread(v)}" for k, v in settings.site_spreads.items()),
    )


def _goal_entries(preferences: Preferences, type_two: bool) -> Iterator[Entry]:
    yield "Goal (G)", _span(preferences.goal) or "Placeholder: the range of the fuzzy costs"
    yield "Lenient goal", _span(preferences.lenient_goal) if type_two else None
    yield "Decision rule (t-norm)", T_NORM_NAMES[preferences.t_norm]
    yield "Optimism", _exact(preferences.optimism) if type_two else None


def _rule_entries(settings: Settings, units: Units) -> Iterator[Entry]:
    yield "Must be hubs", _joined(settings.open)
    yield "May not be hubs", _joined(settings.closed)
    yield "May be hubs", "Only the listed candidates" if settings.only_candidates else None
    yield "Further candidates", _joined(settings.extra_candidates)
    fixed = _covering(_priced(_unless(settings.opening_cost, 0), units), settings.opening_cost_periods, units)
    yield from _hub_entries("Fixed cost", fixed, settings.opening_costs_from_sites, settings.site_opening_costs)
    yield "Periods that a fixed cost covers", _unless(settings.opening_cost_periods, 1)
    handling = _priced(_unless(settings.handling, 0), units)
    handling = handling and f"{handling} for each unit"
    yield from _hub_entries("Handling cost", handling, settings.handling_from_sites, settings.site_handling)
    capacity = _covering(_unless(settings.capacity, None), settings.capacity_periods, units)
    yield from _hub_entries("Capacity", capacity, settings.capacities_from_sites, settings.site_capacities)
    yield "Periods that a capacity covers", _unless(settings.capacity_periods, 1)
    yield "What counts as a hub's load", _BASES[settings.capacity_basis]
    yield PARAMETER_TITLES["reserve"], f"{_exact(settings.reserve * 100)}%" if settings.reserve else None
    yield "Limit on the unit cost to the first hub", _unless(settings.max_leg_cost, None)
    yield "Limit on the distance to the first hub", _unless(settings.max_leg_distance, None)
    yield "Limit on the unit cost of a delivery", _unless(settings.max_delivery_cost, None)
    yield "Limit on the distance of a delivery", _unless(settings.max_delivery_distance, None)


def _hub_entries(figure: str, for_any: str | None, from_sites: bool, own: Mapping[str, float]) -> Iterator[Entry]:
    from_file = "From the sites file" + (f", or else {for_any}" if for_any else "")
    yield f"{figure} of a hub", from_file if from_sites else for_any
    yield f"{figure} at single sites", _joined(f"{in_sentence(site)}: {_exact(value)}" for site, value in own.items())


def _today_entries(today: Baseline) -> Iterator[Entry]:
    yield "Compared with", f"Today's hubs: {_joined(today.hubs)}" if today.hubs else today_label(direct=True)
    yield "Today's allocations", _joined(f"{in_sentence(site)} → {hub}" for site, hub in today.first_hub.items())


def _priced(amount: str | None, units: Units) -> str | None:
    return amount and with_currency(amount + "0" * (amount[-2:-1] == "." and bool(units.currency)), units)


def _covering(amount: str | None, periods: float, units: Units) -> str | None:
    """An amount with its period, where that has a name."""
    period = " per year" if periods == units.periods_per_year else per_period(units) * (periods == 1)
    return amount and amount + period


def _exact(value: float) -> str:
    return f"{value:,.14g}"


def _unless(value: float | None, default: float | None) -> str | None:
    return None if value is None or value == default else _exact(value)


def _span(ends: Pair | None) -> str | None:
    return f"{_exact(ends[0])} to {_exact(ends[1])}" if ends else None


def _spread(spread: Pair | None) -> str | None:
    return f"{_exact(spread[0] * 100)}% below, {_exact(spread[1] * 100)}% above" if spread else None


def _joined(parts: Iterable[str]) -> str | None:
    return "; ".join(map(in_sentence, parts)) or None


def _levels(alphas: Sequence[float]) -> str:
    steps = {round(after - before, 9) for before, after in pairwise(alphas)}
    if len(alphas) > 3 and len(steps) == 1:
        return f"{_span((alphas[0], alphas[-1]))} in steps of {_exact(steps.pop())}"
    return ", ".join(map(_exact, alphas))
