"""The further questions that `solve` answers about its plan."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fuzzyhub.cli import values
from fuzzyhub.cli.baseline import with_reassigning
from fuzzyhub.cli.running import show_progress
from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.sites import site_mask
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.studies.standing import keeping_alternatives, keeping_firmness
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.core.whatif.stress import check_stress_test, stress_test
from fuzzyhub.core.whatif.variations import check_runners_up
from fuzzyhub.solve.api import alternatives, solve_network
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.whatif.firmness import check_firmness, firmness


def add_question_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("further questions").add_argument
    add("--side-by-side", action="store_true", help="also solve with type I flows, and with median weights")
    add("--alternatives", type=int, metavar="N", help="the N next best hub sets, and the cost of losing each hub")
    add("--why-not", type=values.sites, default=(), metavar="A,B", help="the cost of forcing each site in")
    add(
        "--stress",
        choices=("together", "independent", "by-site"),
        help="draw flows at random, with lanes moving this way",
    )
    add("--draws", type=int, default=1000, help="for the stress test (default 1000)")
    add("--seed", type=int, default=0, help="for the stress test and firmness (default 0)")
    add("--firmness", type=int, metavar="N", help="choose the hubs again for at most N past periods, or draws")
    add("--cluster", metavar="ADDRESS", help="a Dask scheduler for firmness (default: local processes)")


def check_questions(args: argparse.Namespace, problem: Problem) -> None:
    """A question that cannot be asked is refused before the solve."""
    site_mask(problem.dataset.sites, args.why_not, "--why-not")
    check_runners_up(args.alternatives or 0)
    if args.stress:
        check_stress_test(problem, args.draws, args.seed)
    if args.firmness is not None:
        check_firmness(problem, args.firmness, args.seed)


def answers(
    args: argparse.Namespace, problem: Problem, scenario: Scenario, stop: Stop, *, is_new: bool
) -> Iterator[Scenario]:
    """The scenario after each further answer. The solves share what is left of the time limit."""
    assert scenario.decision is not None
    solution, plan = scenario.decision.solution, scenario.decision.plan
    yield (scenario := with_reassigning(scenario, problem, stop))
    twins = _twins_to_solve(args, scenario, may_add=is_new and not stop())
    for position, (name, settings) in enumerate(twins.items()):
        limited = replace(settings, time_limit=min(settings.time_limit, stop.remaining / (len(twins) - position)))
        try:
            twin: Any = solve_network(problem.dataset.unedited, limited, start=plan, cancelled=stop.cancelled)
        except NoNetworkError:  # A reserve may leave none.
            continue
        yield (scenario := replace(scenario, **{name: twin}))
    if args.alternatives is not None or args.why_not:
        found = alternatives(
            solution,
            plan,
            runners_up=args.alternatives or 0,
            losses=args.alternatives is not None,
            why_not=args.why_not,
            time_limit=stop.remaining,
            cancelled=stop.cancelled,
        )
        kept = keeping_alternatives(scenario, found)
        yield (scenario := kept if stop.cancelled() else replace(scenario, alternatives=found))
    if args.stress:
        moving = {"together": args.stress == "together", "by_site": args.stress == "by-site"}
        stress = stress_test(solution, plan, scenario.today, draws=args.draws, seed=args.seed, **moving)
        yield (scenario := replace(scenario, stress=stress))
    if args.firmness is not None:
        # It is many solves, so it has a time limit of its own.
        limit = scenario.settings.time_limit
        firm = firmness(
            solution, plan, args.firmness, seed=args.seed, time_limit=limit, cluster=args.cluster,
            cancelled=stop.cancelled, on_progress=lambda part: show_progress(f"Firmness: {part.done} of {part.asked}"),
        )  # fmt: skip
        yield keeping_firmness(scenario, firm)


def _twins_to_solve(args: argparse.Namespace, scenario: Scenario, may_add: bool) -> dict[str, Settings]:
    """All if asked for. Otherwise those that text and reports speak of: median weights, and a safer network."""
    twins = scenario.missing_twins()
    if args.side_by_side:
        return twins
    is_shown = args.save or not args.json
    return {name: twins[name] for name in ("plain", "safer") if may_add and is_shown and name in twins}
