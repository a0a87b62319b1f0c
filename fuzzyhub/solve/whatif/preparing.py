"""The what-ifs that a full report shows: which of them a scenario still lacks, and running those."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.results.decision import decide
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.core.whatif.firmness import flows_vary
from fuzzyhub.core.whatif.variations import Alternatives, Sweep, has_level, is_current, one_level_settings
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.processes.tasks import alternatives_task
from fuzzyhub.solve.processes.workers import Abandoned, run_in_worker
from fuzzyhub.solve.whatif.firmness import firmness
from fuzzyhub.solve.whatif.sweeps import NOT_RUN, sweep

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
            scenario = _with_sweep(scenario, self.scenario.sweeps[-1])
        if "runners_up" in self.finished:
            scenario = replace(scenario, alternatives=self.scenario.alternatives)
        return replace(scenario, firmness=self.scenario.firmness) if "firmness" in self.finished else scenario


def missing_whatifs(scenario: Scenario) -> tuple[WhatIf, ...]:
    """Those that apply to a solved scenario, and are absent, cut short, or about another plan."""
    if scenario.solution is None or scenario.is_stale:
        return ()
    problem, plan = scenario.solution.problem, decide(scenario.solution, scenario.preferences).plan
    others, firm, rules = scenario.alternatives, scenario.firmness, problem.rules
    has_choice = bool(rules.required.sum() < rules.most and rules.fewest < len(rules.candidates))
    has_runners_up = others and others.base.alpha == plan.alpha and any(v.kind == "runner_up" for v in others.variants)
    is_missing: dict[WhatIf, bool] = {
        "hubs": len(_hub_counts(scenario.solution, len(plan.hubs))) > 1
        and not _has_hub_sweep(scenario, scenario.solution, plan),
        "runners_up": has_choice and not has_runners_up,
        "firmness": has_choice and flows_vary(problem) and not (firm and firm.hubs == plan.hubs and firm.is_whole),
    }
    return tuple(name for name, missing in is_missing.items() if missing)


def prepare(
    scenario: Scenario,
    *,
    cluster: str | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Scenario:
    """The scenario with its missing what-ifs, each within its time limit. A cancel keeps those that were finished."""
    if (solution := scenario.solution) is None or scenario.is_stale:
        raise InputError(f'The scenario "{scenario.name}" must be solved before its what-ifs can be run.')
    plan, missing = decide(solution, scenario.preferences).plan, missing_whatifs(scenario)
    dataset, settings, is_cancelled = solution.problem.dataset, scenario.settings, cancelled or (lambda: False)
    finished: list[WhatIf] = []

    def tell(part_done: float = 0.0) -> None:
        if on_progress:
            doing = _DOING[missing[len(finished)]] if len(finished) < len(missing) else "Done."
            share = (len(finished) + part_done) / len(missing) if missing else 1.0
            on_progress(Progress(scenario, doing, share, tuple(finished)))

    def run(whatif: WhatIf) -> Scenario:
        if whatif == "hubs":
            return _with_sweep(scenario, _hub_sweep(solution, plan, settings, cluster, is_cancelled, tell))
        if whatif == "runners_up":
            arguments = dataset, settings, plan, _RUNNERS_UP, False, ()
            return _with_variants(scenario, run_in_worker(alternatives_task, arguments, cancelled=is_cancelled))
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
    settings: Settings,
    cluster: str | None,
    cancelled: Callable[[], bool],
    tell: Callable[[float], None],
) -> Sweep:
    """The numbers around the plan's. Where hubs have a fixed cost, it follows the bill down until that turns."""
    # Another number of hubs is a fair rival only at the plan's own level.
    found, stop = Sweep("hubs", one_level_settings(settings, plan.alpha), ()), Stop(settings.time_limit, cancelled)
    counts = first = _hub_counts(solution, len(plan.hubs))
    while untried := sorted(set(counts) - {case.value for case in found.cases}):
        more = sweep(
            solution.problem.dataset, replace(found.settings, time_limit=stop.remaining), "hubs", untried,
            cluster=cluster, cancelled=cancelled,
            on_progress=None if found.cases else lambda part: tell(len(part.cases) / len(first)),
        )  # fmt: skip
        found = replace(found, cases=tuple(sorted((*found.cases, *more.cases), key=lambda case: case.value)))
        if stop() or not (found.cheapest and solution.problem.rules.opening_costs.any()):
            break
        counts = _hub_counts(solution, round(found.cheapest.value))
    return found


def _hub_counts(solution: Solution, count: int) -> range:
    rules = solution.problem.rules
    fewest = max(count - _COUNTS_EACH_WAY, int(rules.required.sum()), 1)
    return range(fewest, min(count + _COUNTS_EACH_WAY, len(rules.candidates)) + 1)


def _has_hub_sweep(scenario: Scenario, solution: Solution, plan: Plan) -> bool:
    return any(
        one.parameter == "hubs"
        and is_current(one, scenario.settings, solution)
        and has_level(one, plan.alpha)
        and all(case.error != NOT_RUN for case in one.cases)
        for one in scenario.sweeps
    )


def _with_sweep(scenario: Scenario, new: Sweep) -> Scenario:
    return replace(scenario, sweeps=(*(old for old in scenario.sweeps if old.parameter != new.parameter), new))


def _with_variants(scenario: Scenario, new: Alternatives) -> Scenario:
    old = scenario.alternatives
    kept = old.variants if old and old.base.alpha == new.base.alpha else ()
    return replace(scenario, alternatives=replace(new, variants=(*kept, *new.variants)))
