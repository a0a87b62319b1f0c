"""Long names of sites made to fit, in a way that still tells them apart."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

from fuzzyhub.core.data.sites import Sites
from fuzzyhub.figures.labels import listed_sites, shortened

_LONGEST_LIST = 170


def name_cutter(names: Iterable[str]) -> Callable[[str, int], str]:
    """Cuts one of the names to a length, first by the words that most others have too: … Amol …"""
    uses = Counter(word for name in set(names) for word in set(name.split()))

    def cut(name: str, most: int) -> str:
        words = name.split()
        for count in sorted({uses[word] for word in words}, reverse=True)[:-1]:
            if len(name) > most:
                name = " ".join(word for word, _ in groupby(word if uses[word] < count else "…" for word in words))
        return shortened(name, most)

    return cut


def short_names(names: Sequence[str], most: int) -> list[str]:
    cut = name_cutter(names)
    return [cut(name, most) for name in names]


def few_sites(sites: Sites, ids: Iterable[str], most: int = 12) -> str:
    """A, B and 8 more: at most `most` names, and fewer if they are long."""
    ids = list(ids)
    while len(text := listed_sites(sites, ids, most)) > _LONGEST_LIST and most > 1:
        most -= 1
    return text
