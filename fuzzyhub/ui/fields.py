"""The plain field of a setting, drawn from its declaration."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import streamlit as st

from fuzzyhub.core.choices import kinds
from fuzzyhub.core.choices.declaring import Group, Setting
from fuzzyhub.core.choices.kinds import scaled
from fuzzyhub.core.choices.site_columns import SITE_COLUMNS
from fuzzyhub.core.data.periods import covering_period
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import one_of, plain, with_unit


def rest(form: Form, *groups: Group) -> None:
    """A field for each setting of these groups that no page draws by hand."""
    for setting in without_own_field(form, *groups):
        draw(form, setting.name)


def without_own_field(form: Form, *groups: Group) -> Iterator[Setting]:
    for one in form.declared.values():
        has_effect = not one.needs or bool(form[one.needs]) or form[one.name] != one.default
        if one.group in groups and has_effect and not one.has_own_field:
            yield one


def draw(form: Form, name: str, label: str = "", apply: inputs.Apply | None = None) -> None:
    """`label` is a shorter one for a place that makes it clear, and `apply` may change more than this setting."""
    setting, value = form.declared[name], form[name]
    label, about, apply = label or setting.label, plain(setting.help), apply or form.setter(name)
    match kind := setting.kind:
        case kinds.Switch():
            inputs.toggle(label, name, value, apply, help=about)
        case kinds.Choice():
            blank: dict[Any, str] = {None: setting.blank} if setting.default is None else {}
            inputs.choice(label, name, value, apply, blank | dict(kind.options), help=about)
        case kinds.Number():
            _single_number(form, setting, kind, with_unit(label, unit(form, kind)), apply)
        case kinds.SiteList():
            inputs.site_choice(label, name, value, apply, form.dataset.sites, placeholder="No site", help=about)
        case kinds.Numbers():
            st.caption(label, help=about)
            _numbers(form, name, kind, value, apply)
        case kinds.Repeated():
            st.caption(label, help=about)
            for position, entry in enumerate([*value, None]):
                _numbers(form, f"{name}_{position}", kind.entry, entry, partial(_put, value, position, apply))
        case kinds.BySite(entry=kinds.Number() as entry):
            st.caption(label, help=about)
            _by_site(form, name, kind.noun, entry, apply)
        case _:
            raise NotImplementedError(f"{name} needs a field of its own")


def unit(form: Form, kind: kinds.Number) -> str:
    """€ per year, pallets per month, € per pallet, km or %."""
    units, is_on_earth = form.units, form.dataset.sites.geographic
    words = {"money": units.currency, "flow": units.flow, "distance": "km" if is_on_earth else "", "share": "%"}
    per = kind.each.replace("unit", one_of(units.flow))
    if kind.per:
        per = _period_of(form, kind.per)
    return f"{words.get(kind.unit, kind.unit)} {f'per {per}' if per else ''}".strip()


def period_name(form: Form, periods: float) -> str:
    """The period that is so many of the flows' own."""
    units = form.units
    if periods == 1:
        return units.period or ("period" if units.per_year else "")
    name = covering_period(periods, units.period, units.periods_per_year)
    return name or f"{periods:.4g} {units.period or 'period'}s"


def _period_of(form: Form, per: str) -> str:
    """The header of a column in use has the say, even while the flows' period is not known."""
    if per == kinds.PERIOD:
        return period_name(form, 1)
    column, sites = form.declared[per].column, form.dataset.sites
    is_unconverted = column in sites.per and not form.units.periods_per_year
    return sites.per[column] if is_unconverted and form[SITE_COLUMNS[column].switch] else period_name(form, form[per])


def _single_number(form: Form, setting: Setting, kind: kinds.Number, label: str, apply: inputs.Apply) -> None:
    """An emptied field goes back to the default. A default of 0 is shown as a blank."""
    value, default = form[setting.name], setting.default

    def enter(entered: float | None) -> None:
        if entered and kind.unit == "share" and kind.step >= 0.01:
            form.doubt_percent(_shown(kind, entered))
        apply(default if entered is None else entered)

    shown = None if value == default and not default else value
    blank = f"{_shown(kind, default):g}" if default else setting.blank
    _number(label, setting.name, kind, shown, enter, placeholder=blank, help=plain(setting.help))


def _number(label: str, key: str, kind: kinds.Number, value: float | None, apply: inputs.Apply, **options: Any) -> None:
    def enter(entered: float | None) -> None:
        apply(None if entered is None else _kept(kind, entered))

    shown = None if value is None else _shown(kind, value)
    inputs.optional_number(label, key, shown, enter, step=_shown(kind, kind.step), **options)


def _shown(kind: kinds.Number, value: float) -> float:
    return scaled(float(value), 100 if kind.unit == "share" else 1)


def _kept(kind: kinds.Number, entered: float) -> float:
    return scaled(entered, 0.01) if kind.unit == "share" else entered


def _numbers(form: Form, key: str, kind: kinds.Numbers, value: Any, apply: inputs.Apply) -> None:
    """A row of fields. It counts once each part that it needs is filled in, and not while one is blank."""
    typed = kind.given(value) if value else form.remembered(key) or {}

    def enter(part: str, entered: float | None) -> None:
        parts = {name: one for name, one in (typed | {part: entered}).items() if one is not None}
        is_whole = kind.parts.keys() <= parts.keys() | kind.defaults.keys()
        form.remember(key, None if is_whole else parts)
        if is_whole or value:
            apply(kind.tidy(parts, "entry") if is_whole else None)

    for column, (part, number) in zip(st.columns(len(kind.parts)), kind.parts.items(), strict=True):
        with column:
            label = with_unit(part.replace("_", " ").capitalize(), unit(form, number))
            _number(label, f"{key}_{part}", number, typed.get(part), partial(enter, part))
    if typed and not value:
        show.note("This counts once the rest is filled in.")


def _put(entries: tuple[Any, ...], position: int, apply: inputs.Apply, entry: Any) -> None:
    apply(tuple(one for one in (*entries[:position], entry, *entries[position + 1 :]) if one is not None))


def _by_site(form: Form, name: str, noun: str, kind: kinds.Number, apply: inputs.Apply) -> None:
    def enter(rows: dict[str, list[float]]) -> None:
        apply({site: _kept(kind, row[0]) for site, row in rows.items()})

    title = f"{noun.capitalize()} ({words})" if (words := unit(form, kind)) else noun.capitalize()
    rows = {site: [_shown(kind, value)] for site, value in form[name].items()}
    inputs.site_table(name, form.dataset.sites, rows, enter, {title: st.column_config.NumberColumn(format="localized")})
