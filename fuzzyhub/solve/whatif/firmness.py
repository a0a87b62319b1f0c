"""Choosing the hubs again for each real period, or for draws of the flows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import InputError, proves_no_network
from fuzzyhub.core.fuzzy.draws import draw_by_site
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.results.solution import Plan, Solution, relative_gap
from fuzzyhub.core.whatif.firmness import FREE_REGRET, Firmness, flows_vary
from fuzzyhub.core.whatif.variations import at_flows, settings_with_hubs
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.processes.batch import Turn, run_batch
from fuzzyhub.solve.processes.workers import Abandoned, WorkerFailed

DEFAULT_SOLVES = 24
MOST_SOLVES = 1000
# Where capacities bind, the last tenths of a percent take most of the time and change no finding.
_GAP_WITH_CAPACITIES = 0.005
_SHARE_FOR_THE_BEST = 0.7


@dataclass(frozen=True)
class _Answer:
    """`hubs` is empty where no network was found."""

    hubs: tuple[str, ...] = ()
    regret: float | None = None
    gap: float = 0.0
    is_proven: bool = True

    @property
    def doubt(self) -> float:
        return self.gap if self.hubs else 0.0 if self.is_proven else np.inf


def check_firmness(problem: Problem, solves: int, seed: int) -> None:
    if not flows_vary(problem):
        raise InputError("Firmness needs uncertain flows. Give a spread, low and high flows, or a history.")
    if not 1 <= solves <= MOST_SOLVES or seed < 0:
        raise InputError(f"Firmness takes from 1 to {MOST_SOLVES:,} solves, and a seed of at least 0.")


def firmness(
    solution: Solution,
    plan: Plan,
    solves: int = DEFAULT_SOLVES,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    cluster: str | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Firmness], None] | None = None,
) -> Firmness:
    """Choose the hubs again for each real period or, without a history, for flows drawn by site.

    These flows are what really comes, so they may use the reserve.

    Arguments:
        solution: What `solve_network` gave.
        plan: One of its plans.
        solves: The most periods, evenly spread, or the number of draws.
        seed: Of the draws.
        time_limit: Seconds for all the solves. By default, those of the settings.
        cluster: The address of a Dask scheduler. By default, local worker processes do the solves.
        cancelled: A function that is asked often. Once it is true, the work so far is returned.
        on_progress: A function that gets the result so far.
    """
    problem = solution.problem
    check_firmness(problem, solves, seed)
    labels, flows = _flows_to_try(problem, solves, seed)
    answers: dict[int, _Answer] = {}

    def so_far() -> Firmness:
        found = {labels[position]: answers[position] for position in sorted(answers) if answers[position].hubs}
        return Firmness(
            plan.hubs,
            "periods" if problem.lanes.history else "draws",
            len(labels),
            tuple(found),
            tuple(answer.hubs for answer in found.values()),
            tuple(answer.regret for answer in found.values()),
            tuple(labels[position] for position in sorted(answers) if not answers[position].hubs),
            max((answer.gap for answer in found.values()), default=0.0),
            all(answer.is_proven for answer in found.values()),
            tuple(problem.dataset.sites.ids[site] for site in np.flatnonzero(problem.rules.required)),
        )

    def run(positions: Sequence[int]) -> None:
        def note(piece: int, answer: _Answer | None) -> None:
            earlier = answers.get(positions[piece])
            if answer and (earlier is None or answer.doubt < earlier.doubt):
                answers[positions[piece]] = answer
                if on_progress:
                    on_progress(so_far())

        pieces = [partial(_solve_again, problem, plan, flows[position]) for position in positions]
        run_batch(pieces, stop.remaining, cluster, cancelled, note)

    stop = Stop(problem.settings.time_limit if time_limit is None else time_limit, cancelled)
    run(range(len(flows)))
    # The time that the easy ones left over goes to those that their share did not settle.
    if not stop() and (rough := [position for position in sorted(answers) if answers[position].doubt > FREE_REGRET]):
        run(rough)
    return so_far()


def _flows_to_try(problem: Problem, solves: int, seed: int) -> tuple[list[str], list[Callable[[], Vector]]]:
    """Each one's flows are made when its turn comes, so that they are not all in memory at once."""
    if history := problem.lanes.history:
        busy = np.flatnonzero(history.flows.any(axis=1))
        periods = busy[np.linspace(0, len(busy) - 1, min(solves, len(busy))).round().astype(int)]
        return [history.labels[one] for one in periods], [partial(np.copy, history.flows[one]) for one in periods]

    def draw(number: int) -> Vector:
        return draw_by_site(problem.flows, np.random.default_rng([seed, number]), 1)[0]

    return [f"Draw {number + 1}" for number in range(solves)], [partial(draw, number) for number in range(solves)]


def _solve_again(problem: Problem, plan: Plan, flows: Callable[[], Vector], turn: Turn) -> _Answer | None:
    """None if it was cancelled. Where the plan's hubs are as good as any, they count as the ones chosen."""
    dataset, settings = at_flows(problem, flows())
    least_gap = _GAP_WITH_CAPACITIES * problem.has_capacities
    settings = replace(settings, reserve=0.0, gap=max(settings.gap, least_gap))
    same_hubs = settings_with_hubs(settings, dataset.sites, plan.hubs)
    best, kept, is_proven = None, None, True
    try:
        best = turn.solve(dataset, settings, plan.hubs, _SHARE_FOR_THE_BEST).crisp
        kept = best if best.hubs == plan.hubs else turn.solve(dataset, same_hubs, (), 1 - _SHARE_FOR_THE_BEST).crisp
    except InputError as error:
        is_proven = proves_no_network(error)
    except WorkerFailed as error:
        raise InputError(f"Firmness could not be worked out. {error}") from error
    except Abandoned:
        return None
    if turn.cancelled():
        return None
    if best is None:
        return _Answer(is_proven=is_proven)
    if kept is None:
        return _Answer(best.hubs, None, best.gap, is_proven)
    if kept.objective <= best.objective * (1 + 1e-9):
        return _Answer(plan.hubs, 0.0, best.gap)
    regret = (kept.objective - best.objective) / (best.objective or kept.objective)
    return _Answer(best.hubs, regret, max(best.gap, relative_gap(kept.objective, max(kept.bound, best.bound))))
