"""The line plan as a reader meets it, and the warning where the bill assumes fuller trucks than would run."""

from dataclasses import replace

import pytest

import fuzzyhub as fh
from fuzzyhub.figures.network_map import drawing
from fuzzyhub.figures.scene import build_scene
from fuzzyhub.io.samples import ready_sample
from fuzzyhub.report.decision.caveats import caveats


def test_a_bill_by_the_unit_says_how_empty_its_lines_would_run():
    study = ready_sample("carrier")
    decision = study.scenario().decision
    assert (
        "90% full. With a departure on every working day, its 30 lines would run 47% full"
        in (caveats(decision, study.units)["empty_trucks"])
    )
    assert "empty_trucks" not in caveats(decision, replace(study.units, period=""))
    assert "empty_trucks" not in caveats(ready_sample("carrier-trucks").scenario().decision, study.units)


def test_the_table_and_the_map_have_every_line_that_the_bill_pays_for():
    study = ready_sample("carrier-trucks")
    scenario = study.scenario()
    plan, lines, costs = scenario.decision.plan, fh.table(study, "Lines"), fh.table(study, "Bill")
    assert lines["Departures"].min() >= 21 and lines["Fill"].max() <= 0.9
    assert lines["Cost"].sum() == pytest.approx(costs.set_index("Part of the bill")["The plan"]["Between hubs"])
    drawn = drawing(build_scene(scenario.solution, plan), study.units)
    assert len(drawn["layers"][-1]["legs"]) == len({frozenset((line.start, line.end)) for line in plan.lines})
    assert len(drawn["relays"]) == len(fh.table(study, "Relays")) > 0
