"""A most for changes: the hubs that open, close or grow, against today's."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.terms.site_states import Built, Steps, at_states, states_of
from fuzzyhub.core.terms.term import Breach, Inputs, Term
from fuzzyhub.core.terms.traffic import Traffic


@dataclass(frozen=True, eq=False)
class MostChanges(Term):
    """`changes[site, state]` says whether that is a change."""

    name = "a most for changes"
    changes: Mask
    most: int

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        if (most := given.settings.max_changes) is None:
            return None
        steps = Steps.of(given)
        return cls(steps.from_today(steps.changes), most)

    def count(self, built: Built) -> int:
        return int(at_states(self.changes, states_of(built, len(self.changes))).sum())

    def breaches(self, traffic: Traffic, is_planned: bool) -> Iterator[Breach]:
        if is_planned and (count := self.count(traffic)) > self.most:
            yield Breach("changes", "", count, self.most)
