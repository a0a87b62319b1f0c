"""Which solver takes a problem whose bill is not linear, and what every such solver offers."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from fuzzyhub.core.model.engines import SUPPLY_TERMS
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.results.solution import Findings, Outcome
from fuzzyhub.core.terms.whole_trucks import WholeTrucks
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.lines.levels import LineSolver
from fuzzyhub.solve.supply.levels import SupplySolver


class Solver(Protocol):
    @property
    def has_network(self) -> bool: ...

    def rounds(self, threads: ThreadPoolExecutor) -> Iterator[None]:
        """Work until all is proven or the stop comes, pausing often."""

    def findings(self) -> Findings: ...


class CaseSolver(Solver, Protocol):
    def outcomes(self) -> list[Outcome]:
        """The best distinct sets of hubs for the first case, or the error that says why there is none."""


# From the cases, the hubs to try first, the stop, and how many sets of hubs to keep.
SolverKind = Callable[[Sequence[Case], Sequence[str], Stop, int], CaseSolver]


def solver_for(problem: Problem) -> SolverKind | None:
    """None where the tariff and the capacities say all."""
    if problem.tariff.term(WholeTrucks):
        return LineSolver
    if problem.dataset.plants is not None and any(map(problem.tariff.term, SUPPLY_TERMS)):
        return SupplySolver
    return None
