"""The `highs` and `paper` engines for a whole problem: one Pyomo model for each level."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fuzzyhub.core.arrays import Indices, Vector
from fuzzyhub.core.problem import Problem
from fuzzyhub.core.solution import SMALLEST_GAP, Findings, Outcome
from fuzzyhub.solve.auto.instance import Instance
from fuzzyhub.solve.chords import Chords
from fuzzyhub.solve.control import Stop

# Calls `solve_whole_model` with these arguments until the stop, and notes each outcome.
ModelRunner = Callable[[tuple[Any, ...], Stop, Callable[[Outcome], None]], None]

# Larger models are built and presolved in steps that cannot be interrupted, so they run where they can be killed.
_MOST_SITES_IN_PROCESS = 14


def solve_each_level(
    problem: Problem,
    hubs: Indices,
    stop: Stop,
    report: Callable[[Callable[[], Findings]], None],
    apart: ModelRunner | None = None,
) -> Findings:
    """The time is split evenly over the levels that are left. `hubs` give the network of last resort."""
    run = apart if apart and len(problem.dataset.sites) > _MOST_SITES_IN_PROCESS else _run_here
    alphas = (None, *problem.alphas)
    instance = Instance(problem.case(None))
    start = instance.candidate(hubs, np.zeros(len(instance.steps.sizes)))
    assert start is not None
    outcomes = dict.fromkeys(alphas, Outcome(start.network, 0.0))

    for position, alpha in enumerate(alphas):

        def note(outcome: Outcome, alpha: float | None = alpha) -> None:
            outcomes[alpha] = outcome
            report(lambda: _findings(problem, outcomes))

        if not stop():
            _solve_level(problem, alpha, outcomes[alpha], stop.share(len(alphas) - position), note, run)
    return _findings(problem, outcomes)


def _solve_level(
    problem: Problem,
    alpha: float | None,
    fallback: Outcome,
    stop: Stop,
    note: Callable[[Outcome], None],
    run: ModelRunner,
) -> None:
    settings = problem.settings
    ordering = _ordering_volumes(problem, alpha) if settings.fuzzy_ordering and alpha is not None else None
    arguments = (
        problem.case(alpha),
        settings.engine,
        ordering,
        fallback,
        max(settings.gap, SMALLEST_GAP),
        stop.remaining,
    )
    run(arguments, stop, note)


def _run_here(arguments: tuple[Any, ...], stop: Stop, note: Callable[[Outcome], None]) -> None:
    from fuzzyhub.solve.models.whole import solve_whole_model  # Pyomo takes a second to import.

    note(solve_whole_model(*arguments, cancelled=stop, report=note))


def _ordering_volumes(problem: Problem, alpha: float) -> tuple[Vector, Vector]:
    """Rule 17 at degree α costs the lower rank at (1 − α)·E1 + α·E2, and the higher at (1 − α)·E2 + α·E1."""
    return problem.flows.planned(alpha).sum(axis=1), problem.flows.planned(1 - alpha).sum(axis=1)


def _findings(problem: Problem, outcomes: dict[float | None, Outcome]) -> Findings:
    crisp = outcomes[None]
    levels = {alpha: outcomes[alpha] for alpha in problem.alphas}
    if not levels or problem.settings.fuzzy_ordering:
        return Findings(crisp, tuple(levels.values()))
    chords = Chords(problem)
    spans = chords.spans({alpha: outcome.bound for alpha, outcome in levels.items()}, {})
    return chords.findings(crisp, [outcome.network for outcome in outcomes.values()], spans)
