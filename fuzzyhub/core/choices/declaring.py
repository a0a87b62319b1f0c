"""How a setting is declared, and what follows from the declarations alone."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cache
from typing import Any, Literal, TypeVar

from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.choices.kinds import PERIOD, Kind, Renaming

Record = TypeVar("Record")
Role = Literal["flow", "rate", "rule", "aim", "method"]
Group = Literal["network", "rates", "uncertainty", "decision", "rules", "hubs", "investment", "edits", "solving"]

GROUP_TITLES: dict[Group, str] = {
    "network": "The network",
    "rates": "Transport",
    "uncertainty": "How sure the flows are",
    "decision": "The decision",
    "rules": "Rules",
    "hubs": "What a hub costs and holds",
    "investment": "The investment",
    "edits": "Futures and corrections",
    "solving": "Solving",
}
REQUIRED: Any = MISSING


@dataclass(frozen=True)
class Setting:
    """All that the product knows of one field of `Settings` or `Preferences`.

    `role` is its part in a comparison of scenarios. A "flow" or a "rate" is an assumption, so a bill that it
    lowers is no saving. A "rule" binds every network in that future. An "aim" says which network is wanted, and a
    "method" how it is found or shown.
    """

    default: Any
    kind: Kind
    group: Group
    role: Role
    label: str
    help: str
    name: str = ""
    flag: str = ""  # If it is not the name.
    blank: str = "None"  # What it means to leave it out.
    needs: str = ""  # A setting without which it has no effect, and is not offered.
    column: str = ""  # The attribute of `Sites` that it switches on, or whose figure it gives.
    sweep_step: float | None = None  # For a range that gives none.
    is_always_listed: bool = False  # Reports list it even at its default.
    is_technical: bool = False  # Reports keep it for the appendix on the method.
    has_own_field: bool = False  # A page draws it by hand. Any other gets a plain field in its group.

    @property
    def noun(self) -> str:
        """The label within a sentence."""
        return self.label[0].lower() + self.label[1:] if self.label[1].islower() else self.label


def setting(default: Any, kind: Kind, group: Group, role: Role, *, label: str, help: str, **more: Any) -> Any:
    """A dataclass field that carries its `Setting`."""
    metadata = {"setting": Setting(default, kind, group, role, label, help, **more)}
    if isinstance(default, dict):
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata)


def declared(record: Any) -> Mapping[str, Setting]:
    """The settings of `Settings` or `Preferences`, or of one such value, by name."""
    return _declared(record if isinstance(record, type) else type(record))


def names_of(record: Any, *roles: Role) -> tuple[str, ...]:
    return tuple(name for name, one in declared(record).items() if one.role in roles)


def tidy(record: Any) -> None:
    """Give each field of a new frozen record its one spelling, and report all faults together."""
    faults: list[str] = []
    for name, one in declared(record).items():
        value = getattr(record, name)
        if value is None and one.default is None:
            continue
        try:
            object.__setattr__(record, name, one.kind.tidy(value, one.noun))
        except InputError as error:
            faults += error.faults
    raise_faults(faults)


def for_period(record: Record, times: float, per: str = PERIOD) -> Record:
    """The same choices, for flows whose period is `times` as long. `per` may name another period instead."""
    changes = {one.name: one.kind.for_period(value, times, per) for one, value in _given(record)}
    return replace(record, **changes)  # type: ignore[type-var]


def renamed(record: Record, names: Renaming) -> Record:
    """The same choices with some sites under new names, and without all that they say of sites named None."""
    changes = {one.name: one.kind.renamed(value, names) for one, value in _given(record)}
    return replace(record, **changes)  # type: ignore[type-var]


def documented(record: type[Record]) -> type[Record]:
    """Add each argument, with its default and its help, to the class's docstring."""
    lines = [f"{record.__doc__}", "Args:"]
    for name, one in declared(record).items():
        default = "required" if one.default is REQUIRED else f"default {one.default!r}"
        lines.append(f"    {name} ({default}): {one.label}. {one.help}")
    record.__doc__ = "\n    ".join(lines)
    return record


@cache
def _declared(record: Any) -> dict[str, Setting]:
    return {one.name: replace(one.metadata["setting"], name=one.name) for one in fields(record)}


def _given(record: Any) -> list[tuple[Setting, Any]]:
    return [(one, value) for name, one in declared(record).items() if (value := getattr(record, name)) is not None]
