"""Numbers as a reader wants them: rounded, and in the planner's units."""

import math
import unicodedata

from fuzzyhub.core.data.geography import Geography
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.results.payback import Payback
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import in_sentence

NOT_MONEY = "rank-weighted, not money"
_SCALES = ((1e12, "trillion"), (1e9, "billion"))


def decimals(value: float) -> int:
    """The decimal places that show three digits of a value, and none from 100 on."""
    return max(0, 2 - math.floor(math.log10(abs(value)))) if value else 0


def number(value: float) -> str:
    """0.123, 12.3, 1,069,234 or 5.62 billion."""
    size = abs(value)
    sign = "−" if value < 0 else ""
    if size >= 1e15 or 0 < size < 1e-4:
        return f"{sign}{size:.3g}"
    for scale, word in _SCALES:
        if size >= scale:
            return f"{number(value / scale)} {word}"
    digits = f"{size:,.{decimals(size)}f}"
    return sign + (digits.rstrip("0").rstrip(".") if "." in digits else digits)


def percent(share: float, *, signed: bool = False) -> str:
    """37%, 4.2% or 0.03%. A share that is neither none nor all never reads as 0% or 100%."""
    size = abs(share) * 100
    if size < 1e-7:
        return "0%"
    if size < 0.00999 and (signed or share < 0):
        return "≈0%"
    places = 0 if size >= 10 else 1 if size >= 1 else 2
    digits = "<0.01" if size < 0.00999 else ">99" if 99.5 <= size < 100 - 1e-7 else f"{round(size, places):,.10g}"
    return f"{'−' if share < 0 else '+' if signed else ''}{digits}%"


def money(value: float, units: Units, *, signed: bool = False) -> str:
    """$1,200 for a currency sign, and 1,200 CHF for anything else."""
    size = abs(value)
    has_cents = 1 <= size < 100 and units.currency and size != round(size)
    sign = "−" if value < 0 else "+" if signed and value > 0 else ""
    return sign + with_currency(f"{size:.2f}" if has_cents else number(size), units)


def with_currency(digits: str, units: Units) -> str:
    currency = in_sentence(units.currency)
    return currency + digits if _has_sign(units) else f"{digits} {currency}".rstrip()


def money_range(low: float, high: float, units: Units) -> str:
    """$900 to $1,200, or 900 to 1,200 CHF."""
    return f"{money(low, units if _has_sign(units) else Units())} to {money(high, units)}"


def per_period(units: Units) -> str:
    """The words " per day", or nothing."""
    return f" per {in_sentence(units.period)}" if units.period else ""


def cost(value: float, units: Units) -> str:
    """$1,200 per day."""
    return money(value, units) + per_period(units)


def volume(value: float, units: Units) -> str:
    """80 tonnes per day."""
    return f"{number(value)} {in_sentence(units.flow)}".rstrip() + per_period(units)


def distance(value: float, geography: Geography) -> str:
    """480 km, or a bare number between x and y."""
    return f"{number(value)} km" if geography.is_in_km else number(value)


def carbon(kilograms: float) -> str:
    """850 kg, or 1,240 t."""
    return f"{number(kilograms / 1000)} t" if kilograms >= 1000 else f"{number(kilograms)} kg"


def risk_text(problem: Problem, share: float) -> str:
    """9 of 24 months, or 12% of the draws."""
    if history := problem.lanes.history:
        return f"{round(share * len(history.labels))} of {len(history.labels)} {history.unit}s"
    return f"{percent(share)} of the draws"


def payback_time(back: Payback) -> str | None:
    """7 months, 2.5 years, or so many of the flows' own periods. None if nothing is saved."""
    if back.periods is None:
        return None
    time, unit = (back.periods, "period") if back.months is None else (back.months, "month")
    time, unit = (time / 12, "year") if unit == "month" and time > 24 else (time, unit)
    time = max(round(time, 1), 0.1)
    return f"1 {unit}" if time == 1 else f"{number(time)} {unit}s"


def volume_title(title: str, units: Units) -> str:
    """Load (pallets per month)."""
    unit = (units.flow + per_period(units)).strip()
    return f"{title} ({unit})" if unit else title


def cost_unit(units: Units) -> str:
    """$ per day, or nothing."""
    return (units.currency + per_period(units)).strip()


def cost_title(title: str, units: Units) -> str:
    """Transport cost ($ per day)."""
    unit = cost_unit(units)
    return f"{title} ({unit})" if unit else title


def objective_units(problem: Problem, units: Units) -> Units:
    """The units of the objective and the goal: none, unless the rank weights count every cost in full."""
    return units if problem.objective_is_money else Units()


def objective_title(problem: Problem, units: Units, title: str = "Objective") -> str:
    """An axis title for the objective or the goal."""
    return cost_title(title, units) if problem.objective_is_money else f"{title} ({NOT_MONEY})"


def _has_sign(units: Units) -> bool:
    return 0 < len(units.currency) <= 3 and unicodedata.category(units.currency[-1]) == "Sc"
