"""What a kind of cost or rule must say about itself. Each method's default is to do nothing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.geography import Geography
from fuzzyhub.core.terms.traffic import Amount, LegKind, Traffic


@dataclass(frozen=True)
class Breach:
    """A rule of some `kind` that a network breaks at a `site`, where a `value` is beyond its `limit`.

    A rule on the whole network has no site, and a rule on one `product` names it.
    """

    kind: str
    site: str
    value: float
    limit: float
    product: str = ""


@dataclass(frozen=True, eq=False)
class Inputs:
    """What a term is built from. `dataset` has the settings' edits applied."""

    dataset: Dataset
    settings: Settings
    geography: Geography


class Term:
    """One kind of cost or rule. `name` is how a message calls it, as in "without a delivery limit".

    The *linear* methods say what a unit pays and where it may go. The tariff gathers them, and the bill and every
    engine read the tariff. The *exact* methods see a whole network's traffic. Only the bill calls them, so an engine
    refuses a term that has one, unless it lists that term in `core/model/engines.py`.
    """

    name: ClassVar[str]

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        """The term as the settings ask for it, or None if it changes nothing."""
        raise NotImplementedError

    # Linear.

    def unit_costs(self, kind: LegKind, starts: Indices, ends: Indices, costs: Matrix) -> Matrix:
        """What a unit pays on these legs, given the `costs` that the terms before this one arrived at."""
        return costs

    def forbids(self, kind: LegKind, starts: Indices, ends: Indices) -> Mask | bool:
        return False

    def handling_costs(self) -> Vector | float:
        """What each site would charge as a hub, for each unit that passes."""
        return 0.0

    def fixed_costs(self) -> Vector | float:
        """What each site would cost as a hub, in one period."""
        return 0.0

    def forbidden_legs(self, traffic: Traffic) -> Iterator[Breach]:
        """Where a network that is costed as it runs, such as today's, uses a leg that this term forbids."""
        return iter(())

    # Exact.

    def link_costs(self, traffic: Traffic) -> Mapping[LegKind, Matrix]:
        """For any kind of leg that is not paid by the unit: the whole cost of each of its links."""
        return {}

    def items(self, traffic: Traffic) -> Mapping[str, Amount]:
        """What this term adds to the bill, by the name of a new item or of one that is there."""
        return {}

    def beside_the_bill(self, traffic: Traffic) -> float:
        """What counts in the objective, though no period's bill has it."""
        return 0.0

    def breaches(self, traffic: Traffic, is_planned: bool) -> Iterator[Breach]:
        """Where a network breaks this rule. `is_planned` says that the flows are those of a level, not real ones."""
        return iter(())

    def broken_promises(self, traffic: Traffic) -> Iterator[Breach]:
        """The same for a rule on the expected flows, whatever the level. The traffic is at those flows."""
        return iter(())

    @property
    def is_linear(self) -> bool:
        """Whether the tariff says all there is to this term. It is read off the methods, so it cannot be misstated."""
        return not self._overrides("link_costs", "items", "beside_the_bill", "breaches", "broken_promises")

    @property
    def is_paid_by_the_unit(self) -> bool:
        """Whether what this term charges a given network is linear in the flows."""
        return not self._overrides("link_costs", "items")

    def _overrides(self, *methods: str) -> bool:
        return any(getattr(type(self), name) is not getattr(Term, name) for name in methods)
