"""One level solved as one Pyomo model, for the `highs` and `paper` engines."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.checks import fits
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import SMALLEST_GAP, relative_gap
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.coefficients import OBJECTIVE_SIZE, Coefficients
from fuzzyhub.solve.models.compact import CompactModel
from fuzzyhub.solve.models.highs import Answer, solve_model
from fuzzyhub.solve.models.paper import PaperModel
from fuzzyhub.solve.models.progress import Progress

# What HiGHS's own tolerances can put between its bound and the true cost of the optimum that it proved.
_SOLVER_NOISE = 1e-7
# A bound this far below the objective's intended size is lost in those tolerances.
_SMALLEST_TRUSTED = 1e-2
_ROOM_AFTER_ROUNDING = 1 - 1e-6


def solve_whole_model(
    case: Case, known: Progress, seconds: float, *, cancelled: Callable[[], bool], report: Callable[[Progress], None]
) -> Progress:
    """HiGHS is not told of the `known` network, which only sets the scale. The better network is kept."""
    return _Solver(case, known, Stop(seconds, cancelled), report).solve()


class _Solver:
    def __init__(self, case: Case, known: Progress, stop: Stop, report: Callable[[Progress], None]) -> None:
        self.case, self.best, self.stop, self.report = case, known, stop, report
        self.gap = max(case.problem.settings.gap, SMALLEST_GAP)
        self.overflowed = False

    def solve(self) -> Progress:
        """The model is solved again, at the scale of the best network, for as long as that scale was misjudged."""
        presolve = True
        while not (self._is_settled() or self.stop()):
            size = self.best.value if self.best.network else _rough_size(self.case)
            if not self._run(Coefficients(self.case, size), presolve):
                break
            if self.overflowed and not self._is_settled():
                self._run(Coefficients(self.case, size, _ROOM_AFTER_ROUNDING), presolve, proves=False)
            if not (self._is_settled() or self.stop()) and (not self.best.network or 0.5 < self.best.value / size < 2):
                if not presolve:
                    return replace(self.best, stalled=True)
                presolve = False
        return self.best

    def _is_settled(self) -> bool:
        best = self.best
        return relative_gap(best.value, best.bound) <= self.gap if best.network else best.bound == np.inf

    def _run(self, numbers: Coefficients, presolve: bool, proves: bool = True) -> bool:
        """Whether HiGHS ended by itself."""
        kind = PaperModel if self.case.problem.settings.engine == "paper" else CompactModel
        note = partial(self._note, numbers.size if proves else None, self.best.bound)
        built, answer = solve_model(lambda: kind(numbers, self.stop), self.gap / 2, self.stop, note, presolve)
        note(built, answer)
        if answer.ended and self.best.bound >= self.best.value * (1 - _SOLVER_NOISE):
            self.best = replace(self.best, bound=self.best.value)
        return answer.ended

    def _note(self, size: float | None, earlier_bound: float, built: Any, answer: Answer) -> None:
        found = self.best
        if answer.values is not None:
            found = self._better(built.network(answer.values))
        if size and answer.bound >= _SMALLEST_TRUSTED * OBJECTIVE_SIZE:
            found = replace(found, bound=max(found.bound, answer.bound / OBJECTIVE_SIZE * size))
        if found.bound > found.value * (1 + _SOLVER_NOISE):
            # Numerical trouble: a known network disproves the bound.
            found = replace(found, bound=earlier_bound if earlier_bound <= found.value else 0.0)
        if found != self.best:
            self.best = found
            self.report(found)

    def _better(self, network: Network) -> Progress:
        routing = route(self.case.problem, network)
        self.overflowed = not fits(routing, self.case.flows)
        return self.best.with_network(routing, self.case)


def _rough_size(case: Case) -> float:
    """An objective for lanes of middling cost, where no network is known yet."""
    tariff, rules, lanes = case.problem.tariff, case.problem.rules, case.problem.lanes
    legs = tariff.last_legs(rules.candidates[:, None], lanes.receivers)
    usable = legs[np.isfinite(legs) & (legs > 0)]
    transport = case.flows.sum() * np.median(usable) if len(usable) else 0.0
    return float(transport + rules.fewest * np.median(tariff.fixed_costs[rules.candidates])) or 1.0
