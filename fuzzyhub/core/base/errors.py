"""The one error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches

from fuzzyhub.core.base.notices import Notice


class InputError(ValueError):
    """Bad data, bad settings or rules that cannot be met.

    Arguments:
        faults: A message or a `Notice` for each fault, which says where, what, and what to do.
    """

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = tuple(Notice.of(fault).as_fault() for fault in faults)

    def __str__(self) -> str:
        return "\n".join(self.faults)

    @property
    def text(self) -> str:
        """The faults for readers who have no command line."""
        return "\n".join(fault.text for fault in self.faults)


class NoNetworkError(InputError):
    """A solve ended with no network. None exists if that is `proven`, and otherwise none was found."""

    def __init__(self, *faults: str, proven: bool = False) -> None:
        super().__init__(*faults)
        self.proven = proven


def proves_no_network(error: InputError) -> bool:
    """Any other fault of the input leaves open whether there is a network."""
    return isinstance(error, NoNetworkError) and error.proven


def raise_faults(faults: Iterable[str]) -> None:
    """Report all faults together, if there are any."""
    if found := tuple(faults):
        raise InputError(*found)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A suggestion to append to a message, or nothing when no known name is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.7)
    return f' Did you mean "{by_folded[close[0]]}"?' if close else ""
