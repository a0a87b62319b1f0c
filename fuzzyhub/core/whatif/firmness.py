"""Firmness: how often each site is a hub when the network is chosen again for other flows."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from fuzzyhub.core.model.problem import Problem

FirmnessSource = Literal["periods", "draws"]
HubVerdict = Literal["needed", "free", "depends", "required"]

# A hub that is chosen this often is needed. It is a free choice if keeping it costs less than this on average.
NEEDED_SHARE = 0.9
FREE_REGRET = 0.01
# A rare peak that overwhelms the whole plan says nothing about any one of its hubs.
_COPING_SHARE = 0.75


@dataclass(frozen=True)
class Firmness:
    """The plan with `hubs` against the best network of each real period, or of each draw.

    `labels`, `hub_sets` and `regret` have an entry for each solve that found a network. A regret is a share of the
    best bill, or None where the plan's hubs cannot cope: for certain if `failures_are_proven`, and otherwise
    as far as was found. `unserved` are the periods or draws for which no network was found, `asked` is how many
    were to be solved, and `gap` is the widest of their gaps. The rules force the `required` hubs on every solve.
    """

    hubs: tuple[str, ...]
    source: FirmnessSource
    asked: int
    labels: tuple[str, ...] = ()
    hub_sets: tuple[tuple[str, ...], ...] = ()
    regret: tuple[float | None, ...] = ()
    unserved: tuple[str, ...] = ()
    gap: float = 0.0
    failures_are_proven: bool = True
    required: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not len(self.labels) == len(self.hub_sets) == len(self.regret):
            raise ValueError("Firmness needs a label, hubs and a regret for each solve.")

    @property
    def solves(self) -> int:
        return len(self.hub_sets)

    @property
    def done(self) -> int:
        return self.solves + len(self.unserved)

    @property
    def is_whole(self) -> bool:
        return self.done == self.asked

    @property
    def hub_share(self) -> dict[str, float]:
        """The share of the solves in which a site is a hub, the highest first. The plan's hubs are always listed."""
        counts = Counter(dict.fromkeys(self.hubs, 0))
        counts.update(hub for hubs in self.hub_sets for hub in hubs)
        return {site: count / max(self.solves, 1) for site, count in counts.most_common()}

    def regret_without(self, hub: str) -> float | None:
        """The plan's mean regret in the solves that do without one of its hubs. None if it often cannot cope there."""
        regrets = [share for hubs, share in zip(self.hub_sets, self.regret, strict=True) if hub not in hubs]
        known = [share for share in regrets if share is not None]
        return sum(known) / max(len(known), 1) if len(known) >= _COPING_SHARE * len(regrets) else None

    def verdict(self, hub: str) -> HubVerdict:
        """Whether one of the plan's hubs is needed, is a free choice, or depends on how the flows turn out.

        A hub that the rules require was never put to the test.
        """
        if hub in self.required:
            return "required"
        if self.hub_share[hub] >= NEEDED_SHARE:
            return "needed"
        regret = self.regret_without(hub)
        return "free" if regret is not None and regret < FREE_REGRET else "depends"


def flows_vary(problem: Problem) -> bool:
    return problem.flows.kind != "crisp" or problem.lanes.history is not None
