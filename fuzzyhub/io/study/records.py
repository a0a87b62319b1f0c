"""Dataclasses as JSON and back, guided by their type annotations. Arrays and bytes are kept beside the JSON."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Vector
from fuzzyhub.io.study.members import Members

Document = dict[str, Any]
_ARRAY_TYPES = {Vector: np.float64, Indices: np.int64, Mask: np.bool_}
_annotations = cache(get_type_hints)


@dataclass(frozen=True)
class Writer:
    """`stand_ins` give what is stored in place of a value of their type."""

    members: Members
    stand_ins: Mapping[type, Callable[[Any], Any]]

    def write(self, value: Any, name: str = "") -> Any:
        if type(value) in self.stand_ins:
            return self.write(self.stand_ins[type(value)](value), name)
        if value is None or isinstance(value, str | int):
            return value
        if isinstance(value, float):
            return value if math.isfinite(value) else str(value)
        if isinstance(value, np.generic):
            return self.write(value.item())
        if isinstance(value, np.ndarray):
            return self.members.add_array(name, value)
        if isinstance(value, bytes):
            return self.members.add(name, ".bin", value)
        if is_dataclass(value):
            value = {one.name: getattr(value, one.name) for one in fields(value) if one.init}
        if isinstance(value, Mapping):
            return {key: self.write(item, str(key)) for key, item in value.items()}
        return [self.write(item, name) for item in value]


@dataclass(frozen=True)
class Reader:
    """`builders` make a value of their type from what stood in for it. A value of the wrong type is an error."""

    members: Members
    builders: Mapping[type, Callable[[Any], Any]] = field(default_factory=dict)

    def knowing(self, builders: Mapping[type, Callable[[Any], Any]]) -> "Reader":
        return replace(self, builders={**self.builders, **builders})

    def record(self, kind: Any, stored: Document, **given: Any) -> Any:
        """A dataclass, with some fields `given`. A field that is not stored takes its default."""
        hints = _annotations(kind)
        if unknown := stored.keys() - hints.keys() - given.keys():
            raise TypeError(f"{kind.__name__} has no {', '.join(sorted(unknown))}")
        read = {name: self.read(hints[name], item) for name, item in stored.items() if name not in given}
        return kind(**read, **given)

    def read(self, hint: Any, stored: Any) -> Any:
        if hint in (bool, float, Any):
            return stored if hint is Any else hint(stored)
        if hint is str:  # A file's name need not be UTF-8, and no document could then hold it.
            return _checked(stored, str).encode(errors="backslashreplace").decode()
        if hint in (int, NoneType):
            return _checked(stored, hint)
        if hint is bytes:
            return self.members.contents[stored]
        if hint in _ARRAY_TYPES:
            values = self.members.array(stored) if isinstance(stored, dict) else _checked(stored, list)
            return np.asarray(values, _ARRAY_TYPES[hint])
        if hint in self.builders:
            return self.builders[hint](stored)
        if is_dataclass(hint):
            return self.record(hint, _checked(stored, dict))
        if hasattr(hint, "_fields"):
            return hint(*self._items(list(_annotations(hint).values()), stored))
        return self._generic(get_origin(hint), get_args(hint), stored)

    def _generic(self, kind: Any, parts: tuple[Any, ...], stored: Any) -> Any:
        if kind is Literal:
            if stored not in parts:
                raise ValueError(f"{stored!r} is not one of {parts}")
            return stored
        if kind in (Union, UnionType):
            return None if stored is None and NoneType in parts else self._first_that_fits(parts, stored)
        if kind in (Mapping, dict):
            return {self.read(parts[0], key): self.read(parts[1], item) for key, item in stored.items()}
        if kind is tuple:
            return self._items(parts[:1] * len(stored) if parts[-1] is ... else parts, stored)
        raise NotImplementedError(f"a study cannot hold a {kind}")

    def _items(self, hints: Sequence[Any], stored: Any) -> tuple[Any, ...]:
        return tuple(self.read(hint, item) for hint, item in zip(hints, _checked(stored, list), strict=True))

    def _first_that_fits(self, hints: tuple[Any, ...], stored: Any) -> Any:
        errors = []
        for hint in hints:
            try:
                return self.read(hint, stored)
            except (TypeError, ValueError) as error:
                errors.append(error)
        raise errors[0]


def _checked(stored: Any, kind: type) -> Any:
    if not isinstance(stored, kind):
        raise TypeError(f"{stored!r:.40} is not of the type {kind.__name__}")
    return stored
