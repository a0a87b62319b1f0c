"""A program that was written against a release keeps working."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fuzzyhub import load_sample
from fuzzyhub.cli import main
from tests.releases.surface import keys_of, surface, write_inputs
from tests.test_docs import run_examples

HERE = Path(__file__).parent
RELEASES = {
    path.parent.name: json.loads(path.read_text(encoding="utf-8")) for path in sorted(HERE.glob("*/surface.json"))
}
PAGES = "1_data", "2_settings", "3_decision", "4_network", "5_whatif", "6_scenarios", "7_report"


@pytest.fixture(scope="module")
def now():
    return surface()


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_its_documented_examples_run(release, tmp_path, monkeypatch):
    for number, text in enumerate((HERE / release / "examples.md").read_text(encoding="utf-8").split("\n## ")):
        page = tmp_path / str(number) / "examples.md"
        page.parent.mkdir()
        page.write_text(text, encoding="utf-8")
        monkeypatch.chdir(page.parent)
        run_examples(page)


@pytest.mark.parametrize("release", RELEASES)
def test_every_call_still_fits(release, now):
    for name, before in RELEASES[release]["arguments"].items():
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
@pytest.mark.parametrize("release", RELEASES)
def test_no_attribute_or_flag_is_gone(release, kind, now):
    gone = {name: set(before) - set(now[kind][name]) for name, before in RELEASES[release][kind].items()}
    assert not {name: lost for name, lost in gone.items() if lost}


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_no_json_key_is_gone(release, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_inputs()
    for line, keys in RELEASES[release]["json"].items():
        assert main([*line.split(), "--json"]) == 0, line
        assert not set(keys) - keys_of(json.loads(capsys.readouterr().out)), line


def test_a_dataset_still_has_its_matrices_and_can_be_varied():
    dataset = load_sample("six-sites").dataset
    doubled = replace(dataset, flows=2 * dataset.flows)
    assert (dataset.flows.shape, doubled.flows.sum(), dict(doubled.corners)) == ((6, 6), 280, {})
    assert np.array_equal(doubled.costs, dataset.costs)


def test_the_pages_keep_their_addresses():
    assert {f"{page}.py" for page in PAGES} <= {path.name for path in (HERE.parents[1] / "pages").iterdir()}
