"""A scenario's choices in words, with every digit, so that they can be entered again."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from fuzzyhub.core.choices import kinds
from fuzzyhub.core.choices.declaring import GROUP_TITLES, Setting, declared
from fuzzyhub.core.choices.rates import LEG_FACTORS, Rate, Rates
from fuzzyhub.core.choices.site_columns import SITE_COLUMNS
from fuzzyhub.core.data.edits import EVERY_SITE, Scaling
from fuzzyhub.core.data.periods import covering_period
from fuzzyhub.core.studies.study import Scenario, Units
from fuzzyhub.figures.labels import LEG_TITLES, in_sentence, today_label
from fuzzyhub.figures.numbers import per_period, with_currency
from fuzzyhub.report.table import Column, Table

SETTING, VALUE = Column("Setting"), Column("Value")


@dataclass(frozen=True)
class _Row:
    label: str
    value: str
    is_listed: bool = True
    is_technical: bool = False
    is_of_solving: bool = False


def settings_table(scenario: Scenario, units: Units | None = None, *, technical: bool | None = None) -> Table:
    """The columns Setting and Value. Options that are not in use are left out.

    `technical` picks either what a researcher needs to repeat a run, or what a board needs.
    """
    rows = [row for row in _rows(scenario, units or Units()) if row.is_listed and technical in (None, row.is_technical)]
    return Table({SETTING: [row.label for row in rows], VALUE: [row.value for row in rows]})


def differences_table(scenarios: Sequence[Scenario], *, of_solving: bool = True) -> Table:
    """The settings that differ, with a column for each scenario. It has no rows if none do.

    Without `of_solving`, it leaves out those that only say how a solve runs, such as the time limit.
    """
    differing = []
    for rows in zip(*(_rows(scenario, Units()) for scenario in scenarios), strict=True):
        is_wanted = any(row.is_listed for row in rows) and (of_solving or not rows[0].is_of_solving)
        if is_wanted and len({row.value for row in rows}) > 1:
            differing.append(rows)
    cells = {SETTING: [rows[0].label for rows in differing]}
    for position, scenario in enumerate(scenarios):
        # The help keeps it apart from the first column, even under the name "Setting".
        cells[Column(scenario.name, help="The scenario's value.")] = [rows[position].value for rows in differing]
    return Table(cells)


def setting_words(scenario: Scenario, name: str, units: Units) -> str:
    """The value of one setting or preference, such as "€1,200 per year"."""
    record = scenario.settings if name in declared(scenario.settings) else scenario.preferences
    setting, value = declared(record)[name], getattr(record, name)
    if isinstance(setting.kind, kinds.Levels):
        value = value or scenario.settings.levels
    return (value is not None and _Wording(scenario, units).of(setting.kind, value)) or setting.blank


def _rows(scenario: Scenario, units: Units) -> Iterator[_Row]:
    """Every scenario has the same rows, whether they are listed or not."""
    records = scenario.settings, scenario.preferences
    choices = [(one, getattr(record, one.name)) for record in records for one in declared(record).values()]
    rates, idle = _rates_in_force(scenario), _idle_settings(scenario)
    if scenario.settings.roads:
        idle.add("road_factor")
    for group in GROUP_TITLES:
        for one, value in choices:
            if one.group != group or isinstance(one.kind, kinds.Derived):
                continue
            if isinstance(one.kind, kinds.LegRates):
                yield from _rate_rows(rates, units)
                continue
            is_listed = (one.is_always_listed or value != one.default) and one.name not in idle
            words = setting_words(scenario, one.name, units)
            row = _Row(one.label, words, is_listed, one.is_technical, group == "solving")
            yield _with_sites_file(_following_a_rate(row, one, value, rates), one, scenario)
    today = scenario.today
    yield _Row("Compared with", f"Today's hubs: {_joined(today.hubs)}" if today.hubs else today_label(direct=True))
    ties = _joined(f"{in_sentence(site)} → {hub}" for site, hub in today.first_hub.items())
    yield _Row("Today's allocations", ties or "None", bool(ties))


def _idle_settings(scenario: Scenario) -> set[str]:
    """Those that have no effect on these flows."""
    solution = None if scenario.is_stale else scenario.solution
    if solution and not solution.levels:
        return {"alphas", "cover", "goal", "lenient_goal", "t_norm", "optimism"}
    is_type_two = solution.problem.flows.is_type_two if solution else scenario.settings.inner_spread is not None
    return set() if is_type_two else {"lenient_goal", "optimism"}


def _rates_in_force(scenario: Scenario) -> Rates:
    """Rates that the factors no longer follow are left out."""
    rates, solution = scenario.preferences.rates, scenario.solution
    is_in_force = rates and (solution is None or rates.explain(solution.problem.dataset, scenario.settings))
    return rates if rates and is_in_force else Rates()


def _rate_rows(rates: Rates, units: Units) -> Iterator[_Row]:
    for leg, title in LEG_TITLES.items():
        rate: Rate | None = getattr(rates, leg)
        if rate is None:
            words = "None"
        elif rate.size is None:
            words = f"{_priced(rate.cost, units)} for each unit and km"
        else:
            truck = f"a truck of {_exact(rate.size)}, {_exact(rate.fill * 100)}% full"
            words = f"{_priced(rate.cost, units)} a km for {truck}"
        yield _Row(f"Rate: {title.lower()}", words, rate is not None)


def _following_a_rate(row: _Row, setting: Setting, value: Any, rates: Rates) -> _Row:
    """A factor that only repeats a rate is rounded, and is for the appendix."""
    if value is not None and any(getattr(rates, leg) for leg, name in LEG_FACTORS.items() if name == setting.name):
        return replace(row, value=f"{value:,.6g}", is_technical=True)
    return row


def _with_sites_file(row: _Row, setting: Setting, scenario: Scenario) -> _Row:
    """One row says where a hub's figure comes from: the sites file, the figure for any hub, or both."""
    column = SITE_COLUMNS.get(setting.column)
    if column is None or not column.for_any or not getattr(scenario.settings, column.switch):
        return row
    if setting.name == column.for_any:
        otherwise = f", or else {row.value}" if row.is_listed else ""
        return replace(row, value=f"From the sites file{otherwise}", is_listed=True)
    return replace(row, is_listed=False) if setting.name == column.switch else row


@dataclass(frozen=True)
class _Wording:
    scenario: Scenario
    units: Units

    def of(self, kind: kinds.Kind, value: Any) -> str:
        match kind:
            case kinds.Switch():
                return "Yes" if value else "No"
            case kinds.Choice():
                return kind.options[value]
            case kinds.Number():
                return self._amount(kind, value) + self._per(kind)
            case kinds.Numbers():
                parts = kind.given(value).items()
                return ", ".join(f"{part.replace('_', ' ')} {self.of(kind.parts[part], one)}" for part, one in parts)
            case kinds.Repeated():
                return _joined(self.of(kind.entry, one) for one in value)
            case kinds.BySite():
                return _joined(f"{in_sentence(site)}: {self.of(kind.entry, one)}" for site, one in value.items())
            case kinds.SiteList():
                return _joined(value)
            case kinds.Span():
                return f"{_exact(value[0])} to {_exact(value[1])}"
            case kinds.Spread():
                return kinds.spread_words(value)
            case kinds.Place():
                return f"{_exact(value[0])} east, {_exact(value[1])} north"
            case kinds.HubCount():
                return "The best number (auto)" if value == "auto" else str(value)
            case kinds.Levels():
                return _levels(value)
            case kinds.Card():
                return f"{value.name or 'Given'} ({len(value.bands)} bands, adding up to {_exact(value.total)})"
            case kinds.LaneFlows():
                return _joined(f"{start or 'Supply'} → {end}: {_exact(flow)}" for start, end, flow in value)
            case kinds.Scalings():
                return _joined(map(_scaling, value))
        return str(value)

    def _amount(self, kind: kinds.Number, value: float) -> str:
        match kind.unit:
            case "money":
                return _priced(value, self.units)
            case "share":
                return f"{_exact(value * 100)}%"
            case "flow":
                unit = in_sentence(self.units.flow)
            case "distance":
                solution = self.scenario.solution
                unit = "km" if self.units != Units() and solution and solution.problem.dataset.sites.geographic else ""
            case _:
                unit = kind.unit
        return f"{_exact(value)} {unit}".rstrip()

    def _per(self, kind: kinds.Number) -> str:
        """What an amount is for, where that has a name."""
        if kind.each:
            return f" for each {kind.each}"
        if not kind.per or isinstance(kind, kinds.Periods):
            return ""
        periods = 1 if kind.per == kinds.PERIOD else getattr(self.scenario.settings, kind.per)
        if periods == 1:
            return per_period(self.units)
        name = covering_period(periods, self.units.period, self.units.periods_per_year)
        return f" per {name}" if name else ""


def _priced(amount: float, units: Units) -> str:
    digits = _exact(amount)
    has_one_decimal = digits[-2:-1] == "."
    return with_currency(f"{digits}0" if has_one_decimal and units.currency else digits, units)


def _exact(value: float) -> str:
    return f"{value:,.14g}"


def _joined(parts: Iterable[str]) -> str:
    return "; ".join(map(in_sentence, parts))


def _scaling(scaling: Scaling) -> str:
    picked = "all" if scaling.sites == (EVERY_SITE,) else ", ".join(scaling.sites)
    return f"{scaling.column} {picked} × {_exact(scaling.factor)}".lstrip()


def _levels(alphas: Sequence[float]) -> str:
    steps = {round(after - before, 9) for before, after in pairwise(alphas)}
    if len(alphas) > 3 and len(steps) == 1:
        return f"{_exact(alphas[0])} to {_exact(alphas[-1])} in steps of {_exact(steps.pop())}"
    return ", ".join(map(_exact, alphas))
