"""The files of format 1 were saved by the first release. They must never be written again, and must always open."""

import json
import os
import zipfile
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest

from fuzzyhub import Baseline, InputError, Units, decide, load_sample, load_study, save_study
from fuzzyhub.io.study.archive import study_bytes, study_from_bytes
from tests.io.study.figures import figures

FORMAT_ONE = Path(__file__).with_name("format-1.fuzzyhub")


def edited(change):
    with zipfile.ZipFile(FORMAT_ONE) as source, zipfile.ZipFile(buffer := BytesIO(), "w") as target:
        document = json.loads(source.read("study.json"))
        change(document)
        for name in source.namelist():
            target.writestr(name, json.dumps(document) if name == "study.json" else source.read(name))
    return buffer.getvalue()


def test_format_one_opens_whole():
    study = load_study(FORMAT_ONE)
    base, ruled, draft = study.scenarios
    assert study.units == Units(currency="$", flow="pallets", period="week")
    assert study.dataset.sites.names == ("=1+1", "<b>B</b>", "تهران", "北京", "NA", "01")
    assert (study.dataset.flows.sum(), study.dataset.corners["high"][0, 1]) == (140, 30)
    assert study.dataset.notices == ("A notice.",)
    assert (base.name, base.today, base.is_stale) == ("Base", Baseline(("A", "E"), {"C": "E"}), False)
    assert base.solution.crisp.hubs == ("B", "D")
    assert base.plain.crisp.objective == pytest.approx(2320)
    assert (base.solution.status, len(base.solution.levels[0].cost), len(base.type_one.levels[0].cost)) == (
        "optimal", 5, 3,
    )  # fmt: skip
    assert decide(base.solution, base.preferences).chosen.alpha == base.stress.alpha == base.alternatives.base.alpha
    assert {variant.kind for variant in base.alternatives.variants} == {"runner_up", "lost", "replaced", "forced"}
    assert len(base.stress.plan_costs) == 20
    assert [case.plan is None for case in base.sweeps[0].cases] == [False, False, True]
    assert (ruled.settings.closed, ruled.solution.crisp.opening_cost, ruled.is_stale) == (("B",), 150, True)
    assert draft.solution is None


@pytest.mark.parametrize("name", ["format-1.fuzzyhub", "format-1-varied.fuzzyhub"])
def test_format_one_gives_the_figures_that_its_release_gave(name):
    expected = json.loads(FORMAT_ONE.with_name("format-1-figures.json").read_text())[name]
    study = load_study(FORMAT_ONE.with_name(name))
    for found in figures(study), figures(study_from_bytes(study_bytes(study), name)):
        assert found.keys() == expected.keys()
        for key, values in expected.items():
            assert found[key] == [pytest.approx(one) if isinstance(one, float) else one for one in values], key


def test_saving_and_opening_changes_nothing(tmp_path):
    study = load_study(FORMAT_ONE)
    save_study(study, tmp_path / "copy")
    copy = load_study(tmp_path / "copy")
    assert copy.dataset.fingerprint == study.dataset.fingerprint
    assert copy.scenario().solution.levels == study.scenario().solution.levels
    assert copy.scenario().alternatives == study.scenario().alternatives
    assert study_bytes(copy) == study_bytes(study)


def test_a_study_holds_only_json_and_numbers():
    with zipfile.ZipFile(BytesIO(study_bytes(load_study(FORMAT_ONE)))) as archive:
        assert {Path(name).suffix for name in archive.namelist()} == {".json", ".f64", ".i64", ".bin"}
        costs = json.loads(archive.read("study.json"))["dataset"]["costs"]["values"]
        assert np.frombuffer(archive.read(costs["values"]), "<f8")[:3].tolist() == [0, 10, 20]


def test_a_newer_file_is_refused_by_name():
    with pytest.raises(InputError, match=r"next\.fuzzyhub was saved by a newer FuzzyHub, in study format 4"):
        study_from_bytes(edited(lambda document: document.update(fuzzyhub_study=4)), "next.fuzzyhub")


@pytest.mark.parametrize(
    "change",
    [
        lambda document: document.pop("sites"),
        lambda document: document.update(scenarios=[]),
        lambda document: document["units"].update(currency=5),
        lambda document: document["scenarios"][0]["settings"].update(hubs="many"),
        lambda document: document["scenarios"][0]["solution"]["crisp"].update(first_hub=[0, 1, 2, 3, 4, 5]),
        lambda document: document["scenarios"][0]["solution"]["crisp"].update(first_hub=[1, 1, 1, 9, 9, 9]),
        lambda document: document["scenarios"][0]["solution"]["crisp"].update(bound=1e9),
        lambda document: document["scenarios"][0]["solution"]["levels"].pop(),
    ],
)
def test_content_that_does_not_fit_together_is_refused_by_name(change):
    with pytest.raises(InputError, match=r"plan\.fuzzyhub is damaged"):
        study_from_bytes(edited(change), "plan.fuzzyhub")


def test_a_cut_or_corrupted_file_is_refused_or_reads_the_same():
    whole, random = FORMAT_ONE.read_bytes(), np.random.default_rng(0)
    expected = study_bytes(load_study(FORMAT_ONE))
    for place in random.integers(0, len(whole), 400):
        with pytest.raises(InputError, match="cut"):
            study_from_bytes(whole[:place], "cut")
        try:
            study = study_from_bytes(whole[:place] + bytes([whole[place] ^ 0x10]) + whole[place + 1 :], "flipped")
        except InputError as error:
            assert "flipped" in str(error)
        else:
            assert study_bytes(study) == expected


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    study, path = load_sample("six-sites"), tmp_path / "plan.fuzzyhub"
    save_study(study, path)
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        save_study(replace(study, units=Units(currency="€")), path)
    assert list(tmp_path.iterdir()) == [path]
    assert load_study(path).units == study.units
