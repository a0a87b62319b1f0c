"""The members of a study file beside its document: plain arrays, and other bytes."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzyhub.io.unpacking import TooLarge

MOST_BYTES = 400_000_000
# With their zeros filled in.
_MOST_ARRAY_BYTES = 1_000_000_000
_SPARSE_FROM_SIZE = 1000
_TYPES = {"f64": "<f8", "i64": "<i8", "bool": "?"}
_SUFFIXES = {"f": ".f64", "i": ".i64", "u": ".i64", "b": ".bool"}


@dataclass
class Members:
    """Bytes by their member's name."""

    contents: dict[str, bytes] = field(default_factory=dict)
    array_bytes: int = 0

    def fit_beside(self, document_bytes: int) -> bool:
        """Whether a file of these members is within the limits that hold for opening it."""
        return document_bytes + sum(map(len, self.contents.values())) <= MOST_BYTES and (
            self.array_bytes <= _MOST_ARRAY_BYTES
        )

    def add(self, label: str, suffix: str, data: bytes) -> str:
        name = f"{len(self.contents) + 1}-{re.sub('[^a-z_]', '', label)[:40]}{suffix}"
        self.contents[name] = data
        return name

    def add_array(self, label: str, array: NDArray) -> dict[str, Any]:
        """What the document says of the array. One that is mostly zeros, like a history, keeps only the rest."""
        stored: dict[str, Any] = {"shape": array.shape}
        self.array_bytes += 8 * array.size
        if array.size >= _SPARSE_FROM_SIZE and 2 * np.count_nonzero(is_kept := _not_plain_zero(array)) < array.size:
            stored["nonzero"], array = self.add(label, ".bits", np.packbits(is_kept).tobytes()), array[is_kept]
        suffix = _SUFFIXES[array.dtype.kind]
        return stored | {"values": self.add(label, suffix, array.astype(_TYPES[suffix[1:]], copy=False).tobytes())}

    def array(self, stored: dict[str, Any]) -> NDArray:
        name, shape = stored["values"], [int(length) for length in stored["shape"]]
        values, size = np.frombuffer(self.contents[name], _TYPES[name.rpartition(".")[2]]), math.prod(shape)
        self.array_bytes += 8 * max(size, len(values))
        if self.array_bytes > _MOST_ARRAY_BYTES:
            raise TooLarge(f"its arrays take more than {_MOST_ARRAY_BYTES // 10**6:,} MB")
        if "nonzero" not in stored:
            return values.reshape(shape)
        is_kept = np.unpackbits(np.frombuffer(self.contents[stored["nonzero"]], np.uint8), count=size)
        array = np.zeros(size, values.dtype)
        array[is_kept.view(bool)] = values
        return array.reshape(shape)


def _not_plain_zero(array: NDArray) -> NDArray:
    # A dataset's fingerprint tells −0 from 0.
    return (array != 0) | np.signbit(array)
