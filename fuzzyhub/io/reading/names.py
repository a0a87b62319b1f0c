"""When two spellings are the same name, and when they only look alike."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.base.errors import did_you_mean

EASTERN_DIGITS = {chr(zero + digit): str(digit) for zero in (0x660, 0x6F0) for digit in range(10)}
INVISIBLE = "\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff\u00ad"
# Turkish has two letters i, and Arabic and Persian keyboards type different forms of yeh and kaf.
_SAME_LETTERS = str.maketrans(
    {"İ": "i", "ı": "i", "ي": "ی", "ى": "ی", "ك": "ک", "’": "'", "\u200c": " "}
    | EASTERN_DIGITS
    | dict.fromkeys(INVISIBLE, "")
)
_WITHOUT_STROKES = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe"})
_SHORTEST_MISSPELLING = 6
_NAMED = 5
_WORD = re.compile(r"[^\W_]+")


def name_key(name: str) -> str:
    """What is left of a name without its case, spacing and Unicode form. Equal keys are one site."""
    plain = name if name.isascii() else unicodedata.normalize("NFKC", name).translate(_SAME_LETTERS)
    return " ".join(plain.casefold().split())


def loose_words(text: str) -> list[str]:
    """The words of a text, without accents and punctuation either."""
    letters = name_key(text)
    if not letters.isascii():
        letters = unicodedata.normalize("NFKD", letters).translate(_WITHOUT_STROKES)
        letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _WORD.findall(letters)


def loose_key(name: str) -> str:
    return "".join(loose_words(name))


def alike(first: str, second: str) -> bool:
    """Whether two names may be one: "Acme" and "ACME Ltd", or a slip of the hand. "DC 1" and "DC 2" are not."""
    shorter, longer = sorted((loose_words(first), loose_words(second)), key=len)
    return set(shorter) <= set(longer) or bool(near_misses([first, second]))


def match_sites(wanted: Sequence[Sequence[str]], listed: Sequence[Sequence[str]]) -> Indices:
    """The position of each wanted site among the listed ones, or -1.

    Each side may have several sets of labels, ids first. The one pair of sets that matches best is used.
    """
    lookups = [_positions(labels) for labels in listed]
    # Labels that repeat are a last resort, and then match only where they do not.
    sets = [labels for labels in wanted if len(_positions(labels)) == len(labels)] or wanted
    keys = [dict(zip(own.values(), own, strict=True)) for own in map(_positions, sets)]
    matches = (
        np.array([lookup.get(own[site], -1) if site in own else -1 for site in range(len(wanted[0]))])
        for own, lookup in product(keys, lookups)
    )
    return max(matches, key=lambda positions: (positions >= 0).sum())


def suggestion(name: str, known: Sequence[str]) -> str:
    """A "Did you mean" that also sees lost accents, lost leading zeros and short forms."""
    key = _rough_key(name)
    alike = next((other for other in known if key and _rough_key(other) == key), None)
    if alike is None and len(key) > 3 and key.isalpha():
        alike = next((other for other in known if _rough_key(other).startswith(key)), None)
    return f' Did you mean "{alike}"?' if alike else did_you_mean(name, known)


def near_misses(names: Sequence[str]) -> list[tuple[str, str]]:
    """Pairs of names that differ only in accents, punctuation, leading zeros or one slip of the hand."""
    first_with: dict[str, str] = {}
    pairs = {}
    for name in names:
        key = _rough_key(name)
        forms = [key] if key else []
        if key.isalpha() and _SHORTEST_MISSPELLING <= len(key) < 50 and len(name.split()[-1]) > 2:
            forms += [key[:cut] + key[cut + 1 :] for cut in range(1, len(key))]
        for form in forms:
            if first_with.setdefault(form, name) != name:
                pairs[name] = first_with[form]
    return [(first, second) for second, first in pairs.items()]


def quoted(names: Iterable[str]) -> str:
    """The first few names in quotes, and a count of the others."""
    names = list(names)
    shown = ", ".join(f'"{shortened(name)}"' for name in names[:_NAMED])
    return shown + (f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else "")


def shortened(text: str) -> str:
    text = text.replace("\n", " ")
    return text if len(text) <= 60 else text[:57] + "…"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _rough_key(name: str) -> str:
    """Also without what a program does to an id that it takes for a number: 00601 becomes 601 or 601.0."""
    return loose_key(name.removesuffix(".0")).lstrip("0")


def _positions(labels: Sequence[str]) -> dict[str, int]:
    keys = [name_key(label) for label in labels]
    seen = Counter(keys)
    return {key: position for position, key in enumerate(keys) if seen[key] == 1}
