"""What the product tells a planner about their input, as values that each front end words in its own way."""

import shlex
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

Weight = Literal["note", "warning", "fault"]

# A repeated flag is named for one entry, and its option for all of them.
_FLAG_NAMES = {"columns": "column", "places": "place", "where_not": "where"}


class Option(NamedTuple):
    """A setting or a reading option by its `name`, with the `value` to give it if one is known.

    `table` is the input table that it is for, and `key` is its entry where the option is a mapping.
    """

    name: str
    value: str = ""
    table: str | None = None
    key: str | None = None

    @property
    def flag(self) -> str:
        """As it is typed on the command line."""
        name = _FLAG_NAMES.get(self.name, self.name).replace("_", "-")
        if not self.value:
            return f"--{name}"
        is_usual_table = self.table in (None, "flows") or (self.name, self.table) == ("role", "sites")
        table = "" if is_usual_table else f"{self.table}:"
        relation = "!=" if self.name == "where_not" else "="
        key = f"{self.key}{relation}" if self.key else ""
        return f"--{name} {shlex.quote(table + key + self.value)}"


class Notice(str):
    """An assumption, a doubt or a fault: its `place`, its `cause`, its `weight` and the `options` that settle it.

    A "fault" stops the work, a "warning" can change the answer, and a "note" only says what was done. As a string it
    is the wording of the command line, with the options' flags and any `hint` on how to write a value. `text` is for
    readers who have no command line.
    """

    cause: str
    place: str
    weight: Weight
    options: tuple[Option, ...]
    hint: str

    def __new__(
        cls, cause: str, place: str = "", weight: Weight = "note", options: Iterable[Option | str] = (), hint: str = ""
    ) -> "Notice":
        named = tuple(Option(option) if isinstance(option, str) else option for option in options)
        wording = _placed(cause, place)
        if named:
            wording = f"{wording.removesuffix('.')} ({', '.join(option.flag for option in named)})."
        notice = super().__new__(cls, f"{wording} {hint}" if hint else wording)
        vars(notice).update(cause=str(cause), place=place, weight=weight, options=named, hint=hint)
        return notice

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A notice cannot be changed.")

    def __reduce__(self) -> tuple[Any, ...]:
        return Notice, (self.cause, self.place, self.weight, self.options, self.hint)

    @classmethod
    def of(cls, message: str) -> "Notice":
        """A notice as it is, or plain text as a note."""
        return message if isinstance(message, Notice) else cls(message)

    @property
    def text(self) -> str:
        return _placed(self.cause, self.place)

    def as_fault(self) -> "Notice":
        return Notice(self.cause, self.place, "fault", self.options, self.hint)

    def is_settled_by(self, option: str) -> bool:
        return any(known.name == option for known in self.options)


def _placed(cause: str, place: str) -> str:
    return f"{place}: {cause}" if place else str(cause)
