"""The `highs` and `paper` engines for a whole problem: one Pyomo model for each level."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.base.errors import InputError, NoNetworkError
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.networks.checks import obeys_rules
from fuzzyhub.core.networks.refusals import flows_named, no_fit, shortfall
from fuzzyhub.core.networks.routing import Routing, route
from fuzzyhub.core.networks.ties import cheapest_network
from fuzzyhub.core.results.solution import Findings, NoNetwork, Outcome, relative_gap
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.solve.chords import Chords
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.progress import Progress

# Calls `solve_whole_model` with these arguments until the stop, and notes each `Progress`.
ModelRunner = Callable[[tuple[Any, ...], Stop, Callable[[Any], None]], None]

# Larger models are built and presolved in steps that cannot be interrupted, so they run where they can be killed.
_MOST_SITES_IN_PROCESS = 14
# With no network there is nothing to return, so the first one gets some time even if the limit has run out.
_LEAST_SECONDS = 5.0


def solve_each_level(
    problem: Problem,
    hubs: Indices,
    stop: Stop,
    report: Callable[[Callable[[], Findings]], None],
    apart: ModelRunner | None = None,
) -> Findings:
    """The time is split evenly over the levels that are left. `hubs` give the network of last resort, if it fits."""
    run = apart if apart and len(problem.dataset.sites) > _MOST_SITES_IN_PROCESS else _run_here
    levels = _Levels(problem, hubs, run, report)
    levels.solve_crisp(stop)
    for position, alpha in enumerate(problem.alphas):
        if not stop():
            levels.solve(alpha, stop.share(len(problem.alphas) - position))
    return levels.findings()


class _Levels:
    def __init__(
        self, problem: Problem, hubs: Indices, run: ModelRunner, report: Callable[[Callable[[], Findings]], None]
    ) -> None:
        self.problem, self.run, self.report = problem, run, report
        self.cases = {alpha: problem.case(alpha) for alpha in (None, *problem.alphas)}
        self.start = route(problem, cheapest_network(self.cases[None], hubs))
        self.known = {
            alpha: Progress(bound=np.inf) if shortfall(case) else Progress().with_network(self.start, case)
            for alpha, case in self.cases.items()
        }

    def solve_crisp(self, stop: Stop) -> None:
        share = stop.share(len(self.cases))

        def has_had_its_share() -> bool:
            return stop.cancelled() or (share() and self.known[None].network is not None)

        self.solve(None, Stop(max(stop.remaining, _LEAST_SECONDS), has_had_its_share))
        if self.known[None].network is None:
            raise self._why_none(None, self._nearest() or self._without_capacities(stop))

    def solve(self, alpha: float | None, stop: Stop) -> None:
        if self.known[alpha].bound < np.inf and not stop():
            self.run((self.cases[alpha], self.known[alpha], stop.remaining), stop, partial(self._note, alpha))
        if self.known[alpha].stalled:
            raise InputError(_why_stalled(self.cases[alpha], self.known[alpha]))
        if alpha is not None and self.known[alpha].bound == np.inf:
            self.known |= {higher: Progress(bound=np.inf) for higher in self.problem.alphas if higher > alpha}

    def findings(self) -> Findings:
        problem, crisp = self.problem, self.known[None]
        assert crisp.network
        best = Outcome(crisp.network, crisp.bound)
        if problem.alphas and problem.has_capacities:
            return Findings(best, self._capacitated_levels(), curve_gap=None)
        networks = [known.network or crisp.network for known in self.known.values()]
        bounds = {alpha: self.known[alpha].bound for alpha in problem.alphas}
        if not bounds or problem.settings.fuzzy_ordering:
            return Findings(best, tuple(map(Outcome, networks[1:], bounds.values())))
        chords = Chords(problem)
        return chords.findings(best, networks, chords.spans(bounds, {}))

    def _note(self, alpha: float | None, progress: Progress) -> None:
        self.known[alpha] = progress
        if self.known[None].network:
            self.report(self.findings)

    def _capacitated_levels(self) -> tuple[Outcome | NoNetwork, ...]:
        """A level's bound holds for those above it, and any network serves wherever it fits."""
        networks = dict.fromkeys(known.network for known in self.known.values() if known.network)
        routings, bound = [route(self.problem, network) for network in networks], 0.0
        levels: list[Outcome | NoNetwork] = []
        for alpha in self.problem.alphas:
            best = self.known[alpha]
            for routing in routings:
                best = best.with_network(routing, self.cases[alpha]) if routing.network != best.network else best
            bound = max(bound, best.bound)
            if best.network:
                levels.append(Outcome(best.network, bound))
            else:
                levels.append(NoNetwork.of(alpha, self._why_none(alpha, routings[-1], bound)))
        return tuple(levels)

    def _why_none(self, alpha: float | None, nearest: Routing | None, bound: float = 0.0) -> NoNetworkError:
        case = self.cases[alpha]
        return shortfall(case) or no_fit(case, max(bound, self.known[alpha].bound) == np.inf, nearest)

    def _nearest(self) -> Routing | None:
        return self.start if obeys_rules(self.start) else None

    def _without_capacities(self, stop: Stop) -> Routing | None:
        """A network that tells whether the capacities or the limits on the legs are at fault."""
        problem, found = self.problem, [Progress()]
        if problem.has_capacities and not shortfall(self.cases[None]):
            case = problem.without(Capacities).case(None)
            patient = Stop(_LEAST_SECONDS, stop.cancelled)
            self.run((case, Progress(), patient.remaining), patient, found.append)
        return route(problem, found[-1].network) if found[-1].network else None


def _run_here(arguments: tuple[Any, ...], stop: Stop, note: Callable[[Progress], None]) -> None:
    from fuzzyhub.solve.models.whole import solve_whole_model  # Pyomo takes a second to import.

    note(solve_whole_model(*arguments, cancelled=stop, report=note))


def _why_stalled(case: Case, known: Progress) -> str:
    reached = f"at a gap of {100 * relative_gap(known.value, known.bound):.3g}%" if known.network else "with no network"
    return (
        f"The {case.problem.settings.engine} engine stopped {reached} for {flows_named(case)}, with time to spare: the "
        "flows, costs or capacities differ too much in size for HiGHS's precision. Use the auto engine."
    )
