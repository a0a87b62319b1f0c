"""The kinds of value that a setting can have. Each checks a value, and gives it one spelling.

The command line, the reports and the dashboard each have one `match` on these kinds, and know no single setting.
"""

import inspect
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from fuzzyhub.core.base.arrays import LARGEST_VALUE
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.base.values import Pair, finite_number, is_about, number_pair, site_list, snapped
from fuzzyhub.core.choices.rate_card import RateCard
from fuzzyhub.core.choices.rates import LEG_FACTORS, Rate, Rates
from fuzzyhub.core.choices.starting_point import StartingPoint
from fuzzyhub.core.data.edits import LaneFlow, Scaling, lane_flows, scalings

MAX_LEVELS = 201
# The `per` of a figure that is for one of the flows' periods.
PERIOD = "period"
# Each site's new name, or None for a site that has gone. Sites that are not listed stay.
Renaming = Mapping[str, str | None]


class Kind:
    def tidy(self, value: Any, noun: str) -> Any:
        """The value as it is kept, or an `InputError` that calls it by `noun`."""
        raise NotImplementedError

    def for_period(self, value: Any, times: float, per: str) -> Any:
        """The value that means the same once the period `per`, as a `Number` names it, is `times` as long."""
        return value

    def renamed(self, value: Any, names: Renaming) -> Any:
        """The value after some sites are renamed, or have gone."""
        return value


class Switch(Kind):
    def tidy(self, value: Any, noun: str) -> bool:
        return bool(value)


@dataclass(frozen=True)
class Choice(Kind):
    """One of the `options`, each of which has its words for planners."""

    options: Mapping[str, str]

    def tidy(self, value: Any, noun: str) -> str:
        if value not in list(self.options):
            raise InputError(f'The {noun} "{value}" is unknown. Use {", ".join(self.options)}.')
        return str(value)


@dataclass(frozen=True)
class Number(Kind):
    """A number from `low` to `high`, or strictly `above` or `below` a limit.

    `unit` is "money", "flow" or "distance", which a study has its own words for, or "share", which planners see
    in percent, or any other word, such as "seconds". `each` is what a price is for, such as "unit" or "truck".

    `per` is PERIOD for a figure that follows the length of the flows' period, to the `power` given. It may also
    name the setting that says how many periods the figure covers. `step` is that of the dashboard's field.
    """

    unit: str = ""
    low: float = 0.0
    high: float = LARGEST_VALUE
    above: float | None = None
    below: float | None = None
    whole: bool = False
    each: str = ""
    per: str = ""
    power: float = 1.0
    step: float = 1.0

    def tidy(self, value: Any, noun: str) -> float:
        number = snapped(finite_number(value, noun), self.low, self.high)
        if self.whole and is_about(number, round(number)):
            number = round(number)
        if not self._allows(number):
            is_percentage = self.unit == "share" and self._allows(number / 100)
            hint = f"As a share, {number:g}% is written {number / 100:g}." if is_percentage else ""
            raise InputError(Notice(f"The {noun} is {self._shown(number)}. {self._rule(number)}", hint=hint))
        return number

    def for_period(self, value: float, times: float, per: str) -> float:
        return scaled(value, times**self.power) if self.per == per else value

    def _allows(self, number: float) -> bool:
        above = self.above is None or number > self.above
        below = self.below is None or number < self.below
        return self.low <= number <= self.high and above and below and (not self.whole or number == round(number))

    def _rule(self, number: float) -> str:
        limits = [f"at least {self._shown(self.low)}" if self.above is None else f"above {self._shown(self.above)}"]
        if self.below is not None:
            limits.append(f"below {self._shown(self.below)}")
        elif self.high < LARGEST_VALUE or number > self.high:
            limits.append(f"at most {self._shown(self.high)}")
        if self.whole:
            return f"It must be a whole number, {' and '.join(limits)}."
        return "It cannot be negative." if limits == ["at least 0"] else f"It must be {' and '.join(limits)}."

    def _shown(self, number: float) -> str:
        return f"{number * 100:,.10g}%" if self.unit == "share" else f"{number:,.10g}"


@dataclass(frozen=True)
class Periods(Number):
    """How many of the flows' periods some other figures cover. Those figures then stay as they were typed."""

    low: float = 1e-6
    high: float = 1e6
    per: str = PERIOD
    power: float = -1.0


class Numbers(Kind):
    """A few numbers that go together, kept as a `record`: a named tuple or a dataclass with these `parts`."""

    def __init__(self, record: type, /, **parts: Number) -> None:
        self.record, self.parts = record, parts
        arguments = inspect.signature(record).parameters.values()
        self.defaults = {one.name: one.default for one in arguments if one.default is not one.empty}

    def tidy(self, value: Any, noun: str) -> Any:
        if not isinstance(value, self.record):
            try:
                value = self.record(**value) if isinstance(value, Mapping) else self.record(*value)
            except TypeError:
                needed = ", ".join(part.replace("_", " ") for part in self.parts)
                raise InputError(f"The {noun} takes these numbers: {needed}. It cannot be {value!r}.") from None
        tidy = {}
        for part, kind in self.parts.items():
            is_left_out = getattr(value, part) is None and part in self.defaults
            if not is_left_out:
                tidy[part] = kind.tidy(getattr(value, part), f"{part.replace('_', ' ')} of the {noun}")
        return self.record(**tidy)

    def for_period(self, value: Any, times: float, per: str) -> Any:
        parts = self.given(value).items()
        return self.record(**{part: self.parts[part].for_period(one, times, per) for part, one in parts})

    def given(self, value: Any) -> dict[str, float]:
        """The parts that have a value."""
        return {part: getattr(value, part) for part in self.parts if getattr(value, part) is not None}


@dataclass(frozen=True)
class Repeated(Kind):
    """Any number of entries, each of which a message calls by `noun`."""

    entry: Numbers
    noun: str

    def tidy(self, value: Any, noun: str) -> tuple[Any, ...]:
        entries = value if isinstance(value, Iterable) else [value]
        return tuple(self.entry.tidy(one, self.noun) for one in entries)

    def for_period(self, value: Any, times: float, per: str) -> tuple[Any, ...]:
        return tuple(self.entry.for_period(one, times, per) for one in value)


@dataclass(frozen=True)
class BySite(Kind):
    """An entry for each of some sites, which a message calls the `noun` of that site."""

    entry: Kind
    noun: str

    def tidy(self, value: Any, noun: str) -> dict[str, Any]:
        given = {str(site): one for site, one in dict(value).items()}
        return {site: self.entry.tidy(given[site], f'{self.noun} of "{site}"') for site in sorted(given)}

    def for_period(self, value: Any, times: float, per: str) -> dict[str, Any]:
        return {site: self.entry.for_period(one, times, per) for site, one in value.items()}

    def renamed(self, value: Any, names: Renaming) -> dict[str, Any]:
        return {new: one for site, one in value.items() if (new := names.get(site, site)) is not None}


class SiteList(Kind):
    def tidy(self, value: Any, noun: str) -> tuple[str, ...]:
        return site_list(value)

    def renamed(self, value: Any, names: Renaming) -> tuple[str, ...]:
        return tuple(new for site in value if (new := names.get(site, site)) is not None)


@dataclass(frozen=True)
class Span(Kind):
    """A low end and a high one."""

    end: Number

    def tidy(self, value: Any, noun: str) -> Pair:
        low, high = (self.end.tidy(end, f"end of the {noun}") for end in number_pair(value, noun))
        if (low := snapped(low, high=high)) > high:
            raise InputError(f"The {noun} is reversed: its low end, {low:,.10g}, is above its high end, {high:,.10g}.")
        return low, high

    def for_period(self, value: Pair, times: float, per: str) -> Pair:
        return self.end.for_period(value[0], times, per), self.end.for_period(value[1], times, per)


class Spread(Kind):
    """(below, above), as shares of the likely flow. One share stands for both."""

    def tidy(self, value: Any, noun: str) -> Pair:
        below, above = number_pair(value, noun)
        below, above = snapped(below, 0, 1), snapped(above, 0, 100)
        if not (0 <= below <= 1 and 0 <= above <= 100):
            rule = "It must be from 0% to 100% below, and from 0% to 10,000% above."
            cause = f"The {noun} is {spread_words((below, above))}. {rule}"
            raise InputError(Notice(cause, hint="As a share, 10% is written 0.1."))
        return below, above


class Place(Kind):
    """(longitude, latitude), or (x, y)."""

    def tidy(self, value: Any, noun: str) -> Pair:
        return number_pair(value, noun)


class HubCount(Kind):
    def tidy(self, value: Any, noun: str) -> float | str:
        return value if value == "auto" else Number(low=1, whole=True).tidy(value, noun)


class Weights(Kind):
    """A preset's text, or a number for each site. Only a dataset can say whether they fit."""

    def tidy(self, value: Any, noun: str) -> str:
        if isinstance(value, str):
            return value
        return ",".join(repr(snapped(finite_number(weight, "rank weight (λ)"), 0, 1)) for weight in value)


class Levels(Kind):
    def tidy(self, value: Any, noun: str) -> tuple[float, ...]:
        given = [value] if isinstance(value, Real) else value
        levels = sorted({snapped(finite_number(alpha, "level (α)"), 0, 1) for alpha in given})
        if not 1 <= len(levels) <= MAX_LEVELS:
            raise InputError(f"There are {len(levels)} levels (α). Give from 1 to {MAX_LEVELS}.")
        if levels[0] < 0 or levels[-1] > 1:
            raise InputError(f"The levels (α) run from {levels[0]:g} to {levels[-1]:g}. They must be within 0 to 1.")
        return tuple(levels)


class LaneFlows(Kind):
    def tidy(self, value: Any, noun: str) -> tuple[LaneFlow, ...]:
        return lane_flows(value)

    def for_period(self, value: Any, times: float, per: str) -> tuple[LaneFlow, ...]:
        return tuple(lane._replace(flow=scaled(lane.flow, times)) for lane in value) if per == PERIOD else value

    def renamed(self, value: Any, names: Renaming) -> tuple[LaneFlow, ...]:
        lanes = ((names.get(start, start), names.get(end, end), flow) for start, end, flow in value)
        return tuple(LaneFlow(start, end, flow) for start, end, flow in lanes if start is not None and end is not None)


class Scalings(Kind):
    def tidy(self, value: Any, noun: str) -> tuple[Scaling, ...]:
        return scalings(value)

    def renamed(self, value: Any, names: Renaming) -> tuple[Scaling, ...]:
        moved = (one if one.column else one._replace(sites=SiteList().renamed(one.sites, names)) for one in value)
        return tuple(one for one in moved if one.sites)


class Card(Kind):
    """A rate card, or its bands."""

    def tidy(self, value: Any, noun: str) -> RateCard:
        return value if isinstance(value, RateCard) else RateCard(value)


class Derived(Kind):
    """A value that a scenario works out from its other choices. It has no flag, and no row of its own."""


class Start(Derived):
    def tidy(self, value: Any, noun: str) -> StartingPoint:
        if not isinstance(value, StartingPoint | Mapping):
            raise InputError(f"The {noun} must be a StartingPoint, not {value!r}.")
        return StartingPoint(**value) if isinstance(value, Mapping) else value


class TruckSizes(Derived):
    """(size, fill) by kind of leg, as the rates have them."""

    def tidy(self, value: Any, noun: str) -> dict[str, Pair]:
        raise_faults(
            f'"{leg}" is not a kind of leg. Use {", ".join(LEG_FACTORS)}.' for leg in value if leg not in LEG_FACTORS
        )
        trucks = {leg: Rate(0, *(number_pair(value[leg], noun) or ())) for leg in LEG_FACTORS if leg in value}
        return {leg: (truck.size, truck.fill) for leg, truck in trucks.items() if truck.size}


class LegRates(Kind):
    def tidy(self, value: Any, noun: str) -> Rates:
        return Rates(**value) if isinstance(value, Mapping) else value


def scaled(value: float, factor: float) -> float:
    """The product without its rounding noise, so that 0.07 is 7%, and a conversion and its reverse cancel."""
    product = value * factor
    short = float(f"{product:.12g}")
    return short if math.isclose(short, product, rel_tol=1e-14) else product


def spread_words(spread: Pair) -> str:
    return f"{spread[0] * 100:,.14g}% below, {spread[1] * 100:,.14g}% above"
