"""A branch is the networks in which each site keeps to some of its states. Below it lies a plain problem.

One-off costs, and a price on each change, become fixed costs and a constant. Engines take no fixed cost below 0. With
a fixed number of hubs all are raised alike. Otherwise such a credit counts whether its hub stays or not, which is
exact once the branch says which.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.model.coverage import stranded_faults
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.model.rules import Rules
from fuzzyhub.core.terms.hub_sizes import HubSizes
from fuzzyhub.core.terms.most_changes import MostChanges
from fuzzyhub.core.terms.one_off_costs import OneOffCosts
from fuzzyhub.core.terms.site_states import CLOSED, OPEN, running_costs
from fuzzyhub.core.terms.term import Term


@dataclass(frozen=True, eq=False)
class _OtherFixedCosts(Term):
    name = "one-off costs as fixed costs"
    added: Vector

    def fixed_costs(self) -> Vector:
        return self.added


@dataclass(frozen=True, eq=False)
class Plain:
    """No network of a branch costs less than its objective in `problem`, plus `offset`.

    The `credited` sites count as if they stayed hubs, even in a network that closes them.
    """

    problem: Problem
    offset: float
    credited: Mask


@dataclass(frozen=True, eq=False)
class Branch:
    """`allowed`, and each other table here, has the axes [site, state]."""

    problem: Problem
    allowed: Mask

    @classmethod
    def whole(cls, problem: Problem) -> Self:
        rules, allowed = problem.rules, np.isfinite(_state_costs(problem))
        allowed[rules.required, CLOSED] = False
        allowed[np.setdiff1d(np.arange(len(allowed)), rules.candidates), OPEN:] = False
        return cls(problem, allowed)._tightened()

    @cached_property
    def changes(self) -> Mask:
        limit = self.problem.tariff.term(MostChanges)
        return limit.changes if limit else np.zeros(self.allowed.shape, dtype=bool)

    @cached_property
    def changes_left(self) -> float:
        """Beyond those that the branch has made already."""
        limit = self.problem.tariff.term(MostChanges)
        return limit.most - int(self._are_changed.sum()) if limit else np.inf

    @cached_property
    def hub_counts(self) -> range:
        """Each change that is left adds or drops at most one hub."""
        if self.changes_left < 0 or not self.allowed.any(axis=1).all():
            return range(0)
        must, may, rules = ~self.allowed[:, CLOSED], self.allowed[:, OPEN:].any(axis=1), self.problem.rules
        fewest, most = max(rules.fewest, int(must.sum())), min(rules.most, int(may.sum()))
        if self.changes_left < np.inf:
            staying, left = int((may & self.changes[:, CLOSED] & ~must).sum()), int(self.changes_left)
            fewest = max(fewest, int(must.sum()) + staying - left)
            most = min(most, int((must | (may & ~self._are_changed & self.changes[:, CLOSED])).sum()) + left)
        return range(fewest, most + 1)

    @cached_property
    def undecided(self) -> Mask:
        """Today's hubs that may yet change or not. With none, the number of hubs alone keeps the most for changes."""
        return self.changes[:, CLOSED] & ~self._are_changed & (self.allowed & self.changes).any(axis=1)

    def split(self, sites: Indices) -> Iterator["Branch"]:
        """For each of today's hubs in turn: it closes or grows, and those before it stay. Last, they all stay."""
        rest = self.allowed.copy()
        for site in sites:
            is_hub = np.arange(rest.shape[1]) != CLOSED
            for states in (~is_hub, is_hub & self.changes[site]):
                changed = rest.copy()
                changed[site] &= states
                yield from self._if_possible(changed)
            rest[site] &= is_hub & ~self.changes[site]
        yield from self._if_possible(rest)

    def exact_parts(self) -> Iterator["Branch"]:
        """Branches that make up this one, and whose plain problems miss nothing. The least changed come first."""
        try:
            unsure = np.flatnonzero(self.undecided | self.plain().credited)
        except NoNetworkError:
            return
        if not len(unsure):
            yield self
            return
        for part in reversed(list(self.split(unsure))):
            yield from part.exact_parts()

    def plain(self, price: float = 0.0) -> Plain:
        """With a `price` on each change. It raises a `NoNetworkError` if some site is out of every hub's reach."""
        problem = self.problem.without(OneOffCosts, MostChanges, HubSizes)
        rules, tariff = self._rules(), self.problem.tariff
        if stranded := list(stranded_faults(tariff, problem.lanes, rules)):
            raise NoNetworkError(*stranded, proven=True)
        costs = np.where(self.allowed, _state_costs(self.problem) + price * self.changes, np.inf)
        closed = np.where(rules.required, 0.0, costs[:, CLOSED])
        cheapest = np.where(rules.allowed, costs[:, OPEN:].min(axis=1), 0.0)
        fixed = np.where(rules.allowed, tariff.fixed_costs + cheapest - closed, 0.0)
        offset = closed.sum() - (price * (self.changes_left + self._are_changed.sum()) if price else 0.0)
        if rules.fewest == rules.most and (lowest := fixed.min()) < 0:
            fixed[rules.allowed & ~rules.required] -= lowest
            offset += lowest * (rules.most - rules.required.sum())
        terms = (*problem.tariff.terms, _OtherFixedCosts(np.maximum(fixed, 0) - tariff.fixed_costs))
        if tariff.term(HubSizes):
            terms = (*terms, HubSizes(np.roll(costs[:, OPEN:] - cheapest[:, None], -1, axis=1)))
        problem = replace(problem, rules=rules, tariff=replace(tariff, terms=terms))
        return Plain(problem, float(offset + np.minimum(fixed, 0).sum()), fixed < 0)

    @cached_property
    def _are_changed(self) -> Mask:
        return np.count_nonzero(self.allowed & ~self.changes, axis=1) == 0

    def _rules(self) -> Rules:
        counts, must = self.hub_counts, ~self.allowed[:, CLOSED]
        may = must if counts[-1] == must.sum() else np.count_nonzero(self.allowed[:, OPEN:], axis=1) > 0
        return Rules(self.problem.rules.allocation, counts[0], counts[-1], must, may, np.flatnonzero(may))

    def _tightened(self) -> Self:
        if self.changes_left:
            return self
        return replace(self, allowed=self.allowed & (~self.changes | self._are_changed[:, None]))

    def _if_possible(self, allowed: Mask) -> Iterator["Branch"]:
        if (branch := Branch(self.problem, allowed)._tightened()).hub_counts:
            yield branch


def needs_branches(problem: Problem) -> bool:
    return bool(problem.tariff.term(OneOffCosts) or problem.tariff.term(MostChanges))


def _state_costs(problem: Problem) -> Matrix:
    """What each state adds to the objective, beyond the site's fixed cost."""
    costs = running_costs(len(problem.dataset.sites), problem.tariff.term(HubSizes))
    one_off = problem.tariff.term(OneOffCosts)
    return costs + one_off.costs / one_off.periods if one_off else costs
