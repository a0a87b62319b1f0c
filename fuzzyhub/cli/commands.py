"""What each command does."""

import argparse
import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fuzzyhub.cli import as_json, as_text, values
from fuzzyhub.cli.baseline import with_reassigning
from fuzzyhub.cli.distances import add_distances_command
from fuzzyhub.cli.flags import add_scenario_flags
from fuzzyhub.cli.reading import add_check_command
from fuzzyhub.cli.running import announce, cancel_on_interrupt, check_folder, show_progress
from fuzzyhub.cli.scenario import study_from_flags, study_notices
from fuzzyhub.cli.studies import add_study_commands
from fuzzyhub.cli.sweeping import add_sweep_command
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.sites import site_mask
from fuzzyhub.core.model.problem import Problem, build_problem
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.studies.standing import with_only
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.core.whatif.stress import stress_test
from fuzzyhub.io.study.archive import save_study
from fuzzyhub.solve.api import alternatives, solve_network
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.whatif.firmness import firmness


def add_commands(commands: "argparse._SubParsersAction[Any]") -> None:
    def command(name: str, summary: str, run: Callable[[argparse.Namespace], int], more: str = "") -> Any:
        parser = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}. {more}")
        parser.set_defaults(run=run)
        return parser

    app = command("app", "start the dashboard", _app)
    app.add_argument("--port", type=int, default=8501, help="default 8501")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")
    add_check_command(commands)
    add_distances_command(command)

    solve = command("solve", "find the hubs, and the level to plan at", _solve)
    add_scenario_flags(solve, sweeping=False)
    add = solve.add_argument_group("further questions").add_argument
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
    add("--write-model", metavar="FILE", help="first write the model, as .mps or .lp: crisp, or at a single --alphas")

    add_sweep_command(command)
    add_study_commands(command)


def _app(args: argparse.Namespace) -> int:
    from fuzzyhub.ui.launch import serve

    if not 1 <= args.port <= 65535:
        raise InputError(f"--port is {args.port}. It must be from 1 to 65535.")
    serve(args.port, not args.no_browser)
    return 0


def _solve(args: argparse.Namespace) -> int:
    study, scenario = study_from_flags(args)
    problem = build_problem(study.dataset, scenario.settings)
    today_routing(problem.with_today(scenario.today))
    site_mask(problem.dataset.sites, args.why_not, "--why-not")
    check_folder(args.save)
    if args.write_model:
        _write_model(args, problem)
    seconds, known, is_new = 0.0, scenario.solution, False
    with cancel_on_interrupt() as cancelled:
        notices = announce(*study_notices(study, scenario), *problem.notices)
        if known is None or scenario.is_stale or (known.status != "optimal" and args.time_limit is not None):
            start = known.crisp if known else None
            known = solve_network(study.dataset, scenario.settings, start=start, cancelled=cancelled)
            scenario, seconds, is_new = scenario.with_solution(known), known.seconds, True
        stop = Stop(scenario.settings.time_limit - seconds, cancelled)
        scenario = with_reassigning(scenario, problem, stop)
        twins = _twins_to_solve(args, scenario, may_add=is_new and not stop())
        scenario = _answer_further_questions(args, study, scenario, twins, stop)
    shown = with_only(scenario, "current", "unfinished")
    decision = shown.decision
    assert decision is not None
    try:
        if args.save:
            save_study(study.with_scenario(scenario), args.save)
    finally:  # A failed save must not cost the result too.
        if args.json:
            result = as_json.scenario(shown, decision, study.units)
            print(json.dumps(result | {"seconds": seconds, "notices": notices}, indent=2))
        else:
            print(as_text.scenario(shown, decision, study.units))
    return 0


def _write_model(args: argparse.Namespace, problem: Problem) -> None:
    from fuzzyhub.solve.models.open_model import Model, check_model_file  # Pyomo takes a second to import.

    check_model_file(args.write_model)
    check_folder(args.write_model)
    if args.alphas and len(problem.alphas) > 1:
        raise InputError(f"--write-model writes one plan, and --alphas gives {len(problem.alphas)}. Give one, or none.")
    alpha = problem.alphas[0] if args.alphas and problem.alphas else None
    Model(problem.dataset, problem.settings, alpha).write(args.write_model)


def _twins_to_solve(args: argparse.Namespace, scenario: Scenario, may_add: bool) -> dict[str, Settings]:
    """All if asked for. Otherwise the median one, for text and reports to say what other weights add to the bill."""
    twins = scenario.missing_twins()
    if args.side_by_side:
        return twins
    is_shown = args.save or not args.json
    return {"plain": twins["plain"]} if may_add and is_shown and "plain" in twins else {}


def _answer_further_questions(
    args: argparse.Namespace, study: Study, scenario: Scenario, twins: dict[str, Settings], stop: Stop
) -> Scenario:
    """The further solves share what is left of the time limit."""
    assert scenario.decision is not None
    solution, plan = scenario.decision.solution, scenario.decision.plan
    for position, (name, settings) in enumerate(twins.items()):
        limited = replace(settings, time_limit=stop.remaining / (len(twins) - position))
        twin: Any = solve_network(study.dataset, limited, start=plan, cancelled=stop.cancelled)
        scenario = replace(scenario, **{name: twin})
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
        scenario = replace(scenario, alternatives=found)
    if args.stress:
        together = args.stress == "together"
        stress = stress_test(
            solution,
            plan,
            scenario.today,
            together=together,
            by_site=args.stress == "by-site",
            draws=args.draws,
            seed=args.seed,
        )
        scenario = replace(scenario, stress=stress)
    if args.firmness is not None:
        # It is many solves, so it has a time limit of its own.
        limit = scenario.settings.time_limit
        firm = firmness(
            solution, plan, args.firmness, seed=args.seed, time_limit=limit, cluster=args.cluster,
            cancelled=stop.cancelled, on_progress=lambda part: show_progress(f"Firmness: {part.done} of {part.asked}"),
        )  # fmt: skip
        scenario = replace(scenario, firmness=firm)
    return scenario
