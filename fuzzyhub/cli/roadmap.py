"""The `roadmap` command."""

import argparse
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial
from typing import Any

from fuzzyhub.cli import as_text, values
from fuzzyhub.cli.flags import add_scenario_flags
from fuzzyhub.cli.running import announce, cancel_on_interrupt
from fuzzyhub.cli.saving import check_save, save
from fuzzyhub.cli.scenario import scaling, study_from_flags, study_notices
from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.data.edits import EVERY_SITE
from fuzzyhub.core.roadmap.outlook import Outlook
from fuzzyhub.core.roadmap.roadmap import Roadmap
from fuzzyhub.core.roadmap.years import Years
from fuzzyhub.core.studies.standing import keeping_roadmap, keeping_solution
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.solve.api import solve_network, solve_roadmap
from fuzzyhub.solve.control import Stop

_YEAR_KEYS = ("year", "hubs", "opened", "closed", "grown", "objective", "one_off_cost", "today_objective")
_KEYS = ("alpha", "present_cost", "bound", "gap", "today_present_cost", "npv", "today_fails_in")


def add_roadmap_command(command: Callable[..., Any]) -> None:
    parser = command("roadmap", "choose the hubs for each year of a horizon", _run, "Years count from 1.")
    add_scenario_flags(parser, sweeping=False)
    add = parser.add_argument_group("the years").add_argument
    by_site = {"action": "append", "type": partial(values.site_entry, values.number), "metavar": "SITE=YEAR"}
    add("--growth", action="append", type=_growth, metavar="[A,B=]RATE", help="a share a year; repeated ones multiply")
    add("--alpha", type=values.number, metavar="A", help="the level (default: the recommended one, or the crisp plan)")
    add("--keep-until", help="a lease: one of today's hubs stays until the end of that year", **by_site)
    add("--not-before", help="a site cannot open before that year", **by_site)
    add("--service-from", type=values.number, metavar="YEAR", help="the service floor holds from that year on")
    add("--tail-years", type=values.number, metavar="N", help="the last year's running cost goes on for so many more")
    add(
        "--growth-doubt",
        type=values.number,
        metavar="RATE",
        help="try the first moves with so much less growth, and more (default 0.03)",
    )


def _growth(text: str) -> tuple[str, float]:
    return values.site_entry(values.number, text) if "=" in text else (EVERY_SITE, values.number(text))


def _run(args: argparse.Namespace) -> int:
    # Here the most for changes is a year's, and does not bind the scenario's own plan.
    study, scenario = study_from_flags(argparse.Namespace(**vars(args) | {"max_changes": None}))
    given = {one.name: value for one in fields(Outlook) if (value := getattr(args, one.name)) is not None}
    if args.growth:
        given["growth"] = [scaling(text, rate, study.dataset.sites) for text, rate in args.growth]
    scenario = replace(scenario, outlook=replace(scenario.outlook, **given))
    years = Years(study.dataset, scenario.roadmap_question)
    check_save(args.save, study, args.name)
    with cancel_on_interrupt() as cancelled:
        notices, stop = (
            announce(*study_notices(study, scenario), *years.whole.notices),
            Stop(scenario.settings.time_limit),
        )
        if scenario.outlook.alpha is None and years.whole.alphas and (scenario.solution is None or scenario.is_stale):
            scenario = _with_a_level(study, scenario, cancelled)
        hurried = replace(scenario, settings=replace(scenario.settings, time_limit=stop.remaining))
        found = solve_roadmap(study.dataset, hurried, cancelled=cancelled)
    try:
        save(args.save, study, keeping_roadmap(scenario, found))
    finally:  # A failed save must not cost the result too.
        about_the_run = {"seconds": stop.elapsed, "notices": notices}
        print(json.dumps(_json(found) | about_the_run, indent=2) if args.json else as_text.roadmap(found, study.units))
    return 0


def _with_a_level(study: Study, scenario: Scenario, cancelled: Callable[[], bool]) -> Scenario:
    """Solved in a quarter of the time. A rule that holds only in later years may leave no plan, and so no level."""
    with suppress(NoNetworkError):
        settings = replace(scenario.settings, time_limit=scenario.settings.time_limit / 4)
        return keeping_solution(scenario, solve_network(study.dataset, settings, cancelled=cancelled))
    return scenario.with_solution(None)


def _json(roadmap: Roadmap) -> dict[str, Any]:
    return {key: getattr(roadmap, key) for key in _KEYS} | {
        "years": [{key: getattr(year, key) for key in _YEAR_KEYS} for year in roadmap.years],
        "first_moves": [move._asdict() | {"holds": move.holds} for move in roadmap.first_moves],
    }
