"""Solving the table of regret: each scenario's hubs, and the best ones, in each scenario's future."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from fuzzyhub.core.base.errors import InputError, proves_no_network
from fuzzyhub.core.model.problem import Problem, build_problem
from fuzzyhub.core.results.solution import Plan
from fuzzyhub.core.studies.futures import (
    Contender,
    contenders,
    distinct_futures,
    distinct_networks,
    known_plans,
    regret_key,
    with_sites_of,
)
from fuzzyhub.core.studies.study import Study
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.core.whatif.variations import at_flows, settings_with_hubs
from fuzzyhub.roads.needs import with_roads
from fuzzyhub.solve.processes.batch import Turn, run_batch
from fuzzyhub.solve.processes.workers import Abandoned, WorkerFailed

MOST_SCENARIOS = 12
_GAP_WITH_CAPACITIES = 0.001


@dataclass(frozen=True)
class _Cell:
    plan: Plan | None
    is_proven: bool = True


def regret_table(
    study: Study,
    names: Sequence[str] | None = None,
    *,
    cluster: str | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Regrets | None:
    """Each scenario's hubs in each scenario's future. Scenarios with the same hubs share a row, and likewise a column.

    Every bill is at a future's expected flows, under its rates, capacities and limits. The solves share the first
    scenario's time limit.

    Arguments:
        study: It holds the solved scenarios.
        names: The scenarios to take. By default, all that are solved.
        cluster: The address of a Dask scheduler. By default, local worker processes do the solves.
        cancelled: A function that is asked often. Once it is true, the result is None.
        on_progress: A function that gets how many solves are done, and of how many.
    """
    scenarios = study.scenarios if names is None else tuple(map(study.scenario, names))
    solved = contenders(scenarios)
    if not 1 <= len(solved) <= MOST_SCENARIOS:
        raise InputError(f"The table of regret takes from 1 to {MOST_SCENARIOS} solved scenarios, not {len(solved)}.")
    networks, futures = distinct_networks(solved), distinct_futures(scenarios)
    start = {one.name: one.plan.hubs for one in solved}
    pieces = [partial(_kept, future, network) for network in networks for _, future in futures]
    pieces += [partial(_cell, future, start[name], False) for name, future in futures]
    cells: dict[int, _Cell] = {}

    def note(position: int, cell: _Cell) -> None:
        cells[position] = cell
        if on_progress:
            on_progress(len(cells), len(pieces))

    run_batch(pieces, study.scenario(solved[0].name).settings.time_limit, cluster, cancelled, note)
    if cancelled and cancelled():
        return None
    grid = [[cells[row * len(futures) + column] for column in range(len(futures))] for row in range(len(networks) + 1)]
    # A scenario's own solve may have had more time, and the table must not show a dearer network than it does.
    for column, (_, future) in enumerate(futures):
        for known in known_plans(scenarios, future):
            for row, network in enumerate([*networks, known]):
                found = grid[row][column].plan
                is_cheaper = found is None or known.plan.total_cost < found.total_cost
                if network.placed_hubs == known.placed_hubs and is_cheaper:
                    grid[row][column] = _Cell(known.plan)
    best = [
        min((cell.plan for cell in column if cell.plan), key=lambda plan: plan.total_cost, default=None)
        for column in zip(*grid, strict=True)
    ]
    return Regrets(
        key=regret_key(scenarios),
        scenarios=tuple(one.name for one in solved),
        networks=tuple(one.name for one in networks),
        hubs=tuple(one.plan.hubs for one in networks),
        futures=tuple(name for name, _ in futures),
        bills=tuple(tuple(cell.plan.total_cost if cell.plan else None for cell in row) for row in grid[:-1]),
        proven=tuple(tuple(cell.is_proven for cell in row) for row in grid[:-1]),
        best_bills=tuple(plan.total_cost if plan else None for plan in best),
        best_hubs=tuple(plan.hubs if plan else () for plan in best),
        gap=max((cell.plan.gap for cell in cells.values() if cell.plan), default=0.0),
    )


def _kept(future: Problem, network: Contender, turn: Turn) -> _Cell:
    settings = with_sites_of(future.settings, network.solution.problem.settings)
    dataset = with_roads(future.dataset, settings, network.plan.hubs)
    problem = future if settings == future.settings and dataset is future.dataset else build_problem(dataset, settings)
    return _cell(problem, network.plan.hubs, True, turn)


def _cell(future: Problem, hubs: tuple[str, ...], are_kept: bool, turn: Turn) -> _Cell:
    dataset, settings = at_flows(future, future.flows.expected)
    least_gap = _GAP_WITH_CAPACITIES * future.has_capacities
    settings = replace(settings, weights="median", gap=max(settings.gap, least_gap))
    if are_kept:
        settings = settings_with_hubs(settings, dataset.sites, hubs)
    try:
        return _Cell(turn.solve(dataset, settings, hubs).crisp)
    except InputError as error:
        return _Cell(None, is_proven=proves_no_network(error))
    except WorkerFailed as error:
        raise InputError(f"The table of regret could not be worked out. {error}") from error
    except Abandoned:
        return _Cell(None, is_proven=False)
