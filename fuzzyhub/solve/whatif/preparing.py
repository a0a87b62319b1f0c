"""The what-ifs that a full report shows: which of them a scenario still lacks, and running those."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies import standing
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.core.whatif.variations import Sweep, one_level_settings
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.processes.tasks import alternatives_task
from fuzzyhub.solve.processes.workers import Abandoned, run_in_worker
from fuzzyhub.solve.whatif.firmness import firmness
from fuzzyhub.solve.whatif.sweeps import sweep

WhatIf = Literal["hubs", "runners_up", "firmness"]

_DOING = {
    "hubs": "Trying other numbers of hubs.",
    "runners_up": "Finding the next best sets of hubs.",
    "firmness": "Choosing the hubs again for other flows.",
}
_COUNTS_EACH_WAY = 2
_RUNNERS_UP = 3


@dataclass(frozen=True)
class Progress:
    """`scenario` holds the what-ifs that are `finished`. `share` is the part of all the work that is done."""

    scenario: Scenario
    doing: str
    share: float
    finished: tuple[WhatIf, ...] = ()

    def merged_into(self, scenario: Scenario) -> Scenario:
        """The finished what-ifs, in a scenario that may have changed in other ways meanwhile."""
        if "hubs" in self.finished:
            scenario = standing.keeping_sweep(scenario, self.scenario.sweeps[-1])
        if "runners_up" in self.finished and self.scenario.alternatives:
            scenario = standing.keeping_alternatives(scenario, self.scenario.alternatives)
        if "firmness" in self.finished and self.scenario.firmness:
            scenario = standing.keeping_firmness(scenario, self.scenario.firmness)
        return scenario


def missing_whatifs(scenario: Scenario) -> tuple[WhatIf, ...]:
    """Those that apply to a solved scenario, and are absent, cut short, or about another plan."""
    if (decision := scenario.decision) is None or scenario.is_stale:
        return ()
    counts = set(_hub_counts(decision.solution, len(decision.plan.hubs))) - {len(decision.plan.hubs)}
    swept = _whole_hub_sweep(scenario)
    has_choice, settled = standing.has_choice_of_hubs(decision.solution), ("current", "impossible")
    is_missing: dict[WhatIf, bool] = {
        "hubs": bool(counts - {case.value for case in (swept.cases if swept else ())}),
        "runners_up": standing.alternatives_standing(scenario, "runner_up") not in settled,
        "firmness": has_choice and standing.firmness_standing(scenario) not in settled,
    }
    return tuple(name for name, missing in is_missing.items() if missing)


def prepare(
    scenario: Scenario,
    *,
    cluster: str | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Scenario:
    """The scenario with the what-ifs of a full report: other numbers of hubs, the next best sets, and firmness.

    Those that it already has for its present plan are not run again. Each has the scenario's time limit.

    Args:
        scenario: A solved scenario. One that is unsolved or stale raises InputError.
        cluster: The address of a Dask scheduler, to use in place of this computer's cores.
        cancelled: Asked often. Once it returns True, the what-ifs that were finished are returned.
        on_progress: Gets a `Progress` after each step, with what is being done and the share that is done.
    """
    if (decision := scenario.decision) is None or scenario.is_stale:
        raise InputError(f'The scenario "{scenario.name}" must be solved before its what-ifs can be run.')
    solution, plan, missing = decision.solution, decision.plan, missing_whatifs(scenario)
    dataset, settings, is_cancelled = solution.problem.dataset, scenario.settings, cancelled or (lambda: False)
    finished: list[WhatIf] = []

    def tell(part_done: float = 0.0) -> None:
        if on_progress:
            doing = _DOING[missing[len(finished)]] if len(finished) < len(missing) else "Done."
            share = (len(finished) + part_done) / len(missing) if missing else 1.0
            on_progress(Progress(scenario, doing, share, tuple(finished)))

    def run(whatif: WhatIf) -> Scenario:
        if whatif == "hubs":
            # Another number of hubs is a fair rival only at the plan's own level.
            known = _whole_hub_sweep(scenario) or Sweep("hubs", one_level_settings(settings, plan.alpha), ())
            known = replace(known, settings=replace(known.settings, time_limit=settings.time_limit))
            return standing.keeping_sweep(scenario, _hub_sweep(solution, plan, known, cluster, is_cancelled, tell))
        if whatif == "runners_up":
            arguments = dataset, settings, plan, _RUNNERS_UP, False, ()
            found = run_in_worker(alternatives_task, arguments, cancelled=is_cancelled)
            return standing.keeping_alternatives(scenario, found)
        firm = firmness(
            solution, plan, time_limit=settings.time_limit, cluster=cluster, cancelled=cancelled,
            on_progress=lambda part: tell(part.done / part.asked),
        )  # fmt: skip
        return replace(scenario, firmness=firm)

    tell()
    with suppress(Abandoned):
        for whatif in missing:
            result = run(whatif)
            if is_cancelled():
                break
            scenario = result
            finished.append(whatif)
            tell()
    return scenario


def _hub_sweep(
    solution: Solution,
    plan: Plan,
    known: Sweep,
    cluster: str | None,
    cancelled: Callable[[], bool],
    tell: Callable[[float], None],
) -> Sweep:
    """The numbers around the plan's. Where hubs have a fixed cost, it follows the bill down until that turns."""
    found, stop = known, Stop(known.settings.time_limit, cancelled)
    counts = first = _hub_counts(solution, len(plan.hubs))
    while untried := sorted(set(counts) - {case.value for case in found.cases}):
        more = sweep(
            solution.problem.dataset, replace(found.settings, time_limit=stop.remaining), "hubs", untried,
            cluster=cluster, cancelled=cancelled,
            on_progress=None if found is not known else lambda part: tell(len(part.cases) / len(first)),
        )  # fmt: skip
        found = replace(found, cases=tuple(sorted((*found.cases, *more.cases), key=lambda case: case.value)))
        if stop() or not (found.cheapest and solution.problem.tariff.fixed_costs.any()):
            break
        counts = _hub_counts(solution, round(found.cheapest.value))
    return found


def _hub_counts(solution: Solution, count: int) -> range:
    rules = solution.problem.rules
    fewest = max(count - _COUNTS_EACH_WAY, int(rules.required.sum()), 1)
    return range(fewest, min(count + _COUNTS_EACH_WAY, len(rules.candidates)) + 1)


def _whole_hub_sweep(scenario: Scenario) -> Sweep | None:
    return standing.sweep_of(scenario, "hubs") if standing.sweep_standing(scenario, "hubs") == "current" else None
