"""What each command does."""

import argparse
import json
from collections.abc import Callable
from typing import Any

from fuzzyhub.cli import as_json, as_text
from fuzzyhub.cli.distances import add_distances_command
from fuzzyhub.cli.flags import add_scenario_flags
from fuzzyhub.cli.questions import add_question_flags, answers, check_questions
from fuzzyhub.cli.reading import add_check_command
from fuzzyhub.cli.roadmap import add_roadmap_command
from fuzzyhub.cli.running import announce, cancel_on_interrupt, check_folder
from fuzzyhub.cli.saving import check_save, save
from fuzzyhub.cli.scenario import study_from_flags, study_notices
from fuzzyhub.cli.studies import add_study_commands
from fuzzyhub.cli.sweeping import add_sweep_command
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.model.problem import Problem, build_problem
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.studies.standing import keeping_solution, with_only
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.solve.api import solve_network
from fuzzyhub.solve.control import Stop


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
    add_question_flags(solve)
    solve.add_argument(
        "--write-model", metavar="FILE", help="first write the model, as .mps or .lp: crisp, or at a single --alphas"
    )

    add_sweep_command(command)
    add_roadmap_command(command)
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
    check_questions(args, problem)
    check_save(args.save, study, args.name)
    if args.write_model:
        _write_model(args, problem)
    seconds, known, is_new = 0.0, scenario.solution, False
    with cancel_on_interrupt() as cancelled:
        notices = announce(*study_notices(study, scenario), *problem.notices)
        if known is None or scenario.is_stale or (known.status != "optimal" and args.time_limit is not None):
            start = known.crisp if known else None
            known = solve_network(study.dataset, scenario.settings, start=start, cancelled=cancelled)
            scenario, seconds, is_new = keeping_solution(scenario, known), known.seconds, True
        stop = Stop(scenario.settings.time_limit - seconds, cancelled)
        try:
            for answered in answers(args, problem, scenario, stop, is_new=is_new):
                scenario = answered
        finally:  # A further question that fails must not cost what is finished.
            _save_and_print(args, study, scenario, {"seconds": seconds, "notices": notices})
    return 0


def _save_and_print(args: argparse.Namespace, study: Study, scenario: Scenario, about_the_run: dict[str, Any]) -> None:
    shown = with_only(scenario, "current", "unfinished")
    assert shown.decision is not None
    try:
        save(args.save, study, scenario)
    finally:  # A failed save must not cost the result too.
        if args.json:
            print(json.dumps(as_json.scenario(shown, shown.decision, study.units) | about_the_run, indent=2))
        else:
            print(as_text.scenario(shown, shown.decision, study.units))


def _write_model(args: argparse.Namespace, problem: Problem) -> None:
    from fuzzyhub.solve.models.open_model import Model, check_model_file  # Pyomo takes a second to import.

    check_model_file(args.write_model)
    check_folder(args.write_model)
    if args.alphas and len(problem.alphas) > 1:
        raise InputError(f"--write-model writes one plan, and --alphas gives {len(problem.alphas)}. Give one, or none.")
    alpha = problem.alphas[0] if args.alphas and problem.alphas else None
    Model(problem.dataset, problem.settings, alpha).write(args.write_model)
