"""The `sweep` command: a sweep of one range, or an experiment with several."""

import argparse
import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from tqdm import tqdm

from fuzzyhub.cli import as_json, as_text
from fuzzyhub.cli.flags import add_scenario_flags, given_ranges
from fuzzyhub.cli.running import announce, cancel_on_interrupt, check_output
from fuzzyhub.cli.saving import check_save, save
from fuzzyhub.cli.scenario import study_from_flags, study_notices
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.studies.standing import keeping_sweep
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.core.whatif.experiment import Combination, combinations
from fuzzyhub.core.whatif.variations import Parameter
from fuzzyhub.io.atomic import write_atomically
from fuzzyhub.report.cells import csv_bytes
from fuzzyhub.report.whatif.experiment_table import experiment_table
from fuzzyhub.solve.whatif.experiments import run_experiment
from fuzzyhub.solve.whatif.sweeps import sweep

_RANGES = (
    "Give one range or several: --hubs 2:12, --beta 0.1:0.5:0.1, --chi, --delta, --spread, --capacity 800:1200:100, "
    "--handling, --reserve, --min-service 0.7:1,250, "
    " --max-changes 0:6, --fairness, --weights k-centrum:1:10 or --weights median,center."
)


def add_sweep_command(command: Callable[..., Any]) -> None:
    parser = command("sweep", "solve for each value of one setting, or of several", _run, _RANGES)
    add_scenario_flags(parser, sweeping=True)
    parser.add_argument("--cluster", metavar="ADDRESS", help="a Dask scheduler (default: local processes)")
    parser.add_argument("--csv", metavar="FILE", help="also write a row for each case, with its settings and figures")


def _run(args: argparse.Namespace) -> int:
    if not (ranges := given_ranges(args)):
        raise InputError("A sweep takes at least one range, such as --hubs 2:12.")
    study, scenario = study_from_flags(args)
    check_save(args.save, study, args.name)
    check_output(args.csv, args)
    if len(ranges) == 1 and ranges[0].parameter != "weights":
        _sweep(args, study, scenario, ranges[0].parameter, ranges[0].values)
    elif args.save:
        raise InputError("A study holds sweeps of one range of numbers. Keep this one with --csv, not --save.")
    else:
        _experiment(args, study, scenario, combinations({one.parameter: one.values for one in ranges}))
    return 0


def _sweep(
    args: argparse.Namespace, study: Study, scenario: Scenario, parameter: Parameter, values: Sequence[float]
) -> None:
    notices = announce(*study_notices(study, scenario))
    with cancel_on_interrupt() as cancelled, _progress_bar(len(values)) as bar:
        result = sweep(
            study.dataset, _settings(args, scenario), parameter, values,
            cluster=args.cluster, cancelled=cancelled, on_progress=lambda _: bar.update(),
        )  # fmt: skip
    found = [Combination({parameter: case.value}, case) for case in result.cases]
    _refuse_if_empty(found)
    try:
        save(args.save, study, keeping_sweep(scenario, result))
        if args.csv:
            write_atomically(args.csv, csv_bytes(experiment_table(found, scenario.preferences)))
    finally:  # A failed save must not cost the result too.
        if args.json:
            print(json.dumps(as_json.sweep(result, scenario) | {"notices": notices}, indent=2))
        elif parameter == "max_changes":
            print(as_text.ladder(result, scenario, study.units))
        else:
            print(as_text.sweep(result, study.units))


def _experiment(args: argparse.Namespace, study: Study, scenario: Scenario, cases: list[dict[str, Any]]) -> None:
    notices = announce(*study_notices(study, scenario))
    settings = _settings(args, scenario)
    with cancel_on_interrupt() as cancelled, _progress_bar(len(cases)) as bar:
        found = run_experiment(
            study.dataset, settings, cases, cluster=args.cluster, cancelled=cancelled, on_case=bar.update
        )
    _refuse_if_empty(found)
    table = experiment_table(found, scenario.preferences)
    try:
        if args.csv:
            write_atomically(args.csv, csv_bytes(table))
    finally:
        if args.json:
            print(json.dumps(as_json.experiment(found, scenario) | {"notices": notices}, indent=2))
        else:
            print(as_text.experiment(table))


def _settings(args: argparse.Namespace, scenario: Scenario) -> Settings:
    """A range of changes needs today's hubs, even if the scenario's own solve does not."""
    if args.max_changes is None:
        return scenario.settings
    return replace(scenario.settings, starting_point=scenario.starting_point)


def _progress_bar(cases: int) -> "tqdm[Any]":
    """It shows only in a terminal."""
    return tqdm(total=cases, unit="case", disable=None, leave=False)


def _refuse_if_empty(found: Sequence[Combination]) -> None:
    if not any(one.case.plan for one in found):
        raise InputError(*dict.fromkeys(one.case.error for one in found if one.case.error))
