"""Solves one case with a whole Pyomo model, for the `highs` and `paper` engines."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from fuzzyhub.core.arrays import Vector
from fuzzyhub.core.network import objective
from fuzzyhub.core.problem import Case
from fuzzyhub.core.settings import Engine
from fuzzyhub.core.solution import Outcome
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.compact import build_compact_model, compact_network
from fuzzyhub.solve.models.highs import OBJECTIVE_SIZE, Answer, solve_model
from fuzzyhub.solve.models.paper import build_paper_model, paper_network

# What HiGHS's own tolerances can put between its bound and the true cost of the optimum that it proved.
_SOLVER_NOISE = 1e-7


def solve_whole_model(
    case: Case,
    engine: Engine,
    ordering: tuple[Vector, Vector] | None,
    fallback: Outcome,
    gap: float,
    seconds: float,
    *,
    cancelled: Callable[[], bool],
    report: Callable[[Outcome], None],
) -> Outcome:
    """HiGHS is not told of `fallback`, so it checks the auto engine independently. The better network is kept."""
    stop, best = Stop(seconds, cancelled), fallback
    unit = (objective(case, fallback.network) or 1.0) / OBJECTIVE_SIZE
    volume = case.volumes.mean() or 1.0
    scaled = replace(
        case,
        costs=case.costs * (volume / unit),
        flows=case.flows / volume,
        volumes=case.volumes / volume,
        rules=replace(case.rules, opening_costs=case.rules.opening_costs / unit),
    )
    if engine == "highs":
        build, read = partial(build_compact_model, scaled, stop), partial(compact_network)
    else:
        volumes = (ordering[0] / volume, ordering[1] / volume) if ordering else None
        build, read = (
            partial(build_paper_model, scaled, stop, volumes),
            partial(paper_network, with_ranks=bool(ordering)),
        )

    def note(model: Any, answer: Answer) -> None:
        nonlocal best
        found = Outcome(best.network, max(best.bound, answer.bound * unit))
        if answer.values is not None:
            network = read(model, answer.values)
            if objective(case, network) <= objective(case, best.network):
                found = replace(found, network=network)
        if found != best:
            report(best := found)

    model, answer = solve_model(build, gap / 2, stop, report=note)
    note(model, answer)
    value = objective(case, best.network)
    if best.bound > value * (1 + _SOLVER_NOISE):
        return replace(best, bound=0.0)  # Numerical trouble: a known network disproves the bound.
    return replace(best, bound=value) if answer.finished and best.bound >= value * (1 - _SOLVER_NOISE) else best
