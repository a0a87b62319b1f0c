"""A program that was written against release 1.0.0 keeps working."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fuzzyhub import load_sample
from fuzzyhub.cli import main
from tests.releases.surface import keys_of, surface
from tests.test_docs import run_examples

HERE = Path(__file__).parent
THEN = json.loads((HERE / "surface.json").read_text(encoding="utf-8"))
PAGES = "1_data", "2_settings", "3_decision", "4_network", "5_whatif", "6_scenarios", "7_report"


@pytest.fixture(scope="module")
def now():
    return surface()


def test_its_documented_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(HERE / "examples.md")


def test_every_call_still_fits(now):
    for name, before in THEN["arguments"].items():
        after = {argument: default for argument, _, default in now["arguments"][name]}
        by_position = [argument for argument, is_positional, _ in before if is_positional]
        # Results are made by the package alone, so only their attributes are promised.
        if name not in ("Plan", "Solution"):
            assert [one[0] for one in now["arguments"][name] if one[1]][: len(by_position)] == by_position, name
            required = {argument for argument, default in after.items() if default is None}
            assert required <= {argument for argument, _, default in before if default is None}, name
            defaults = {argument: default for argument, _, default in before if default not in (None, "<factory>")}
            assert {argument: after[argument] for argument in defaults} == defaults, name
            assert {argument for argument, _, _ in before} <= after.keys(), name


@pytest.mark.parametrize("kind", ["attributes", "flags"])
def test_no_attribute_or_flag_is_gone(kind, now):
    gone = {name: set(before) - set(now[kind][name]) for name, before in THEN[kind].items()}
    assert not {name: lost for name, lost in gone.items() if lost}


@pytest.mark.parametrize("line", THEN["json"])
def test_no_json_key_is_gone(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("flows.csv").write_text("from,to,flow\nA,B,1\n")
    assert main([*line.split(), "--json"]) == 0
    assert not set(THEN["json"][line]) - keys_of(json.loads(capsys.readouterr().out))


def test_a_dataset_still_has_its_matrices_and_can_be_varied():
    dataset = load_sample("six-sites").dataset
    doubled = replace(dataset, flows=2 * dataset.flows)
    assert (dataset.flows.shape, doubled.flows.sum(), dict(doubled.corners)) == ((6, 6), 280, {})
    assert np.array_equal(doubled.costs, dataset.costs)


def test_the_pages_keep_their_addresses():
    assert {f"{page}.py" for page in PAGES} <= {path.name for path in (HERE.parents[1] / "pages").iterdir()}
