"""The commands on a solved study: `report` and `compare`."""

import argparse
import json
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from fuzzyhub.cli import as_json, as_text, values
from fuzzyhub.cli.running import cancel_on_interrupt, check_folder, show_progress
from fuzzyhub.cli.saving import check_save, save
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.studies.futures import current_regrets
from fuzzyhub.core.studies.look import MAX_LOGO_BYTES, Look
from fuzzyhub.core.studies.study import Study
from fuzzyhub.io.study.archive import load_study
from fuzzyhub.report.documents import check_report, write_report
from fuzzyhub.solve.whatif.preparing import prepare
from fuzzyhub.solve.whatif.regret import regret_table


def add_study_commands(command: Callable[..., Any]) -> None:
    report = command("report", "write a report of a solved study", _report)
    report.add_argument("--output", required=True, metavar="FILE", help="ending in .html, .pptx, .xlsx or .geojson")
    report.add_argument("--full", action="store_true", help="first run the what-ifs that the report lacks")
    report.add_argument("--time-limit", type=values.number, metavar="SECONDS", help="for each of those what-ifs")
    report.add_argument("--title", type=values.label, metavar="TEXT", help="the report's title")
    report.add_argument("--logo", metavar="FILE", help="a PNG or JPEG file")
    report.add_argument("--accent", metavar="RRGGBB", help="the colour of headings and tables")
    compare = command("compare", "set each scenario's hubs against each scenario's flows", _compare)
    compare.add_argument("--json", action="store_true", help="print JSON alone")
    for parser in (report, compare):
        parser.add_argument("study", metavar="STUDY")
        parser.add_argument("--scenario", action="append", metavar="NAME", help="repeat it to compare scenarios")
        parser.add_argument("--cluster", metavar="ADDRESS", help="a Dask scheduler (default: local processes)")
        parser.add_argument("--save", metavar="STUDY", help="write the study too, with what this command adds")


def _report(args: argparse.Namespace) -> int:
    opened = load_study(args.study)
    study = replace(opened, look=_look(args, opened.look))
    check_save(args.save, study)
    if args.full:
        check_folder(args.output)
        check_report(study, args.output, args.scenario)
        study = _with_whatifs(args, study)
    try:
        write_report(study, args.output, args.scenario)
    finally:
        changes = {name: new for name in ("look", "regrets") if (new := getattr(study, name)) != getattr(opened, name)}
        lead = study.scenario(args.scenario[0] if args.scenario else None) if args.full else None
        save(args.save, study, lead, **changes)
    print(f"Wrote {args.output}")
    return 0


def _look(args: argparse.Namespace, look: Look) -> Look:
    changes = {name: getattr(args, name) for name in ("title", "accent", "logo") if getattr(args, name) is not None}
    if args.logo:
        try:
            with Path(args.logo).open("rb") as file:
                changes["logo"] = file.read(8 * MAX_LOGO_BYTES)
        except OSError as error:
            raise InputError(f"The logo {args.logo} cannot be read: {error.strerror}.") from None
    elif args.logo is not None:
        changes["logo"] = b""
    return replace(look, **changes)


def _with_whatifs(args: argparse.Namespace, study: Study) -> Study:
    """Those of the first scenario, and for a comparison the table of regret. Ctrl-C keeps what is finished."""
    names = list(dict.fromkeys(args.scenario or [study.scenario().name]))
    lead = study.scenario(names[0])
    limit = lead.settings.time_limit if args.time_limit is None else args.time_limit
    with cancel_on_interrupt() as cancelled:
        prepared = prepare(
            replace(lead, settings=replace(lead.settings, time_limit=limit)),
            cluster=args.cluster,
            cancelled=cancelled,
            on_progress=lambda progress: show_progress(f"{progress.share:.0%} {progress.doing}"),
        )
        limited = study.with_scenario(prepared)
        if len(names) > 1 and not current_regrets(study) and not cancelled():
            study = replace(study, regrets=regret_table(limited, names, cluster=args.cluster, cancelled=cancelled))
        if cancelled():
            print("Notice: cancelled, so the report has only the what-ifs that were finished.", file=sys.stderr)
    return study.with_scenario(replace(prepared, settings=lead.settings))


def _compare(args: argparse.Namespace) -> int:
    study = load_study(args.study)
    check_save(args.save, study)
    with cancel_on_interrupt() as cancelled:
        regrets = regret_table(
            study,
            args.scenario,
            cluster=args.cluster,
            cancelled=cancelled,
            on_progress=lambda done, steps: show_progress(f"{done} of {steps} solved"),
        )
    if regrets is None:
        raise KeyboardInterrupt
    scenarios = list(map(study.scenario, args.scenario)) if args.scenario else study.scenarios
    try:
        save(args.save, study, regrets=regrets)
    finally:
        print(
            json.dumps(as_json.regrets(regrets), indent=2) if args.json else as_text.regrets(regrets, study, scenarios)
        )
    return 0
