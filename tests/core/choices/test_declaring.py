"""All else follows from a setting's declaration. `tests/ui/test_fields.py` shows that for the dashboard."""

import argparse
from dataclasses import asdict, replace
from typing import Literal, get_args, get_origin, get_type_hints

import pytest

from fuzzyhub import InputError, Preferences, Rate, Scenario, Settings, Units, load_sample, solve_network
from fuzzyhub.cli import flags
from fuzzyhub.cli import scenario as from_flags
from fuzzyhub.core.choices.declaring import declared, for_period, renamed
from fuzzyhub.core.choices.kinds import Choice
from fuzzyhub.core.model.problem import content_key
from fuzzyhub.core.studies.futures import difference, distinct_futures
from fuzzyhub.io.study.members import Members
from fuzzyhub.io.study.records import Reader, Writer
from fuzzyhub.report.settings_tables import differences_table, settings_table
from tests.new_settings import NewSettings, Promise

SAMPLE = load_sample("six-sites")
PLAIN = NewSettings(**asdict(SAMPLE.scenario().settings))
CHANGED = replace(
    PLAIN, paint="red", polish=False, washes=4, toll=2.5, promise=(0.9, 150), vans=[(1.4, 33, 0.9), (2,)],
    rents={"B": 700}, sheds=["A", "C"],
)  # fmt: skip


def test_a_new_setting_is_tidied_and_checked():
    assert (CHANGED.promise, CHANGED.vans, CHANGED.sheds) == (
        Promise(0.9, 150),
        (Rate(1.4, 33, 0.9), Rate(2)),
        ("A", "C"),
    )
    with pytest.raises(InputError) as caught:
        replace(PLAIN, paint="green", washes=501, promise=(90, 150), vans=[(1, 2, 3, 4)], rents={"B": -1})
    assert list(caught.value.faults) == [
        'The paint "green" is unknown. Use red, blue.',
        "The washes is 501. It must be at least 0 and at most 500.",
        "The share of the promise is 9,000%. It must be at least 0% and at most 100%. As a share, 90% is written 0.9.",
        "The van takes these numbers: cost, size, fill. It cannot be (1, 2, 3, 4).",
        'The rent of "B" is -1. It cannot be negative.',
    ]


def test_a_new_setting_has_a_flag(monkeypatch):
    for module in (flags, from_flags):
        monkeypatch.setattr(module, "Settings", NewSettings)
    monkeypatch.setattr(from_flags, "load_sample", lambda _: SAMPLE.with_scenario(Scenario(settings=PLAIN)))
    parser = argparse.ArgumentParser()
    flags.add_scenario_flags(parser, sweeping=False)
    line = "--paint red --no-polish --washes 4 --toll 2.5 --promise 0.9,150 --van 1.4,33,0.9 --van 2 --rent B=700"
    args = parser.parse_args([*line.split(), "--sheds", "A,C", "--sample", "six-sites"])
    assert from_flags.study_from_flags(args)[1].settings == CHANGED
    assert "--van COST[,SIZE][,FILL] Vans. Further kinds. May be repeated." in " ".join(parser.format_help().split())


def test_a_new_setting_has_a_row_in_reports_once_it_is_used():
    units, plain, changed = Units(currency="€", period="week"), Scenario(settings=PLAIN), Scenario(settings=CHANGED)
    before, after = (dict(settings_table(one, units).frame().to_numpy()) for one in (plain, changed))
    assert {label: after[label] for label in after.keys() - before.keys()} == {
        "Paint": "Red vans",
        "Polish the vans": "No",
        "Washes": "4 per week",
        "Toll": "€2.50 for each truck",
        "Promise": "share 90%, km 150",
        "Vans": "cost €1.40, size 33, fill 90%; cost €2, fill 100%",
        "Rents": "B: €700 per week",
        "Sheds": "A; C",
    }
    assert len(differences_table([plain, replace(changed, name="Changed")])) == 8


def test_a_new_setting_leaves_stored_keys_as_they_are():
    keys = [content_key(SAMPLE.dataset, one) for one in (SAMPLE.scenario().settings, PLAIN, CHANGED)]
    assert keys[0] == keys[1] != keys[2]


def test_a_new_setting_is_stored():
    members = Members()
    assert Reader(members).read(NewSettings, Writer(members, {}).write(CHANGED)) == CHANGED


@pytest.mark.parametrize(
    ("changes", "assumed", "futures"), [({"toll": 1}, ("rates",), 2), ({"washes": 1}, (), 2), ({"sheds": "A"}, (), 1)]
)
def test_a_new_setting_plays_its_role_in_comparisons(changes, assumed, futures):
    solution = solve_network(SAMPLE.dataset, PLAIN)
    other = replace(solution, problem=replace(solution.problem, settings=replace(PLAIN, **changes)))
    assert difference(solution, solution.crisp, other, other.crisp).changed == assumed
    scenarios = [Scenario(settings=one.problem.settings, solution=one) for one in (solution, other)]
    assert len(distinct_futures(scenarios)) == futures


def test_a_new_setting_follows_its_sites_and_the_period():
    moved = renamed(CHANGED, {"A": None, "B": "Z"})
    assert (moved.rents, moved.sheds) == ({"Z": 700}, ("C",))
    longer = for_period(CHANGED, 52)
    assert (longer.washes, longer.rents, longer.toll, longer.vans) == (208, {"B": 36_400}, 2.5, CHANGED.vans)


@pytest.mark.parametrize("record", [Settings, Preferences])
def test_each_declaration_is_whole(record):
    hints, settings = get_type_hints(record), declared(record)
    assert len({one.label for one in settings.values()}) == len(settings)
    for name, one in settings.items():
        assert f"    {name} (" in record.__doc__
        assert one.help.endswith(".")
        assert one.needs in ("", *settings)
        if isinstance(one.kind, Choice):
            literal = hints[name] if get_origin(hints[name]) is Literal else get_args(hints[name])[0]
            assert tuple(one.kind.options) == get_args(literal)
