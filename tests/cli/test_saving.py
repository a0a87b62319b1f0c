"""The command line destroys no input, no scenario and no finished solve."""

import os
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from fuzzyhub import InputError, Look, Study, load_sample, load_study, save_study, write_report
from fuzzyhub.cli import commands, questions, saving

SIX = "solve --sample six-sites"
OTHER_DATA = "solve --flows in.csv --sites sites.csv --hubs 1"


@pytest.fixture
def files(run):
    Path("in.csv").write_text("from,to,flow\nA,B,1\n")
    Path("sites.csv").write_text("id,lat,lon\nA,50,8\nB,51,9\n")


def names(path):
    return [scenario.name for scenario in load_study(path).scenarios]


@pytest.mark.parametrize("command", [OTHER_DATA, "sweep --flows in.csv --sites sites.csv --hubs 1:2"])
def test_an_input_is_not_saved_over(run, files, command):
    code, out, error = run(f"{command} --save in.csv")
    assert (code, out, Path("in.csv").read_text()) == (2, "", "from,to,flow\nA,B,1\n")
    assert "in.csv exists, and does not open as a study" in error


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", ["sweep --flows in.csv --sites sites.csv --hubs 1:2 --csv", "distances --sites sites.csv --output"]
)
def test_no_table_is_written_over_an_input(run, files, command):
    code, _, error = run(f"{command} ./sites.csv")
    assert (code, Path("sites.csv").read_text()[:6], "also an input" in error) == (2, "id,lat", True)
    assert [run(f"{command} out.csv")[0] for _ in range(2)] == [0, 0]


def test_a_new_name_adds_a_scenario_to_whichever_study_of_the_same_data(run):
    run(f"{SIX} --hubs 3 --save old.fuzzyhub")
    save_study(replace(load_study("old.fuzzyhub"), look=Look(title="Ours")), "old.fuzzyhub")
    assert run(f"{SIX} --name One --hubs 1 --save old.fuzzyhub")[0] == 0
    study = load_study("old.fuzzyhub")
    assert [(one.name, len(one.solution.crisp.hubs)) for one in study.scenarios] == [("Base", 3), ("One", 1)]
    assert study.look.title == "Ours"


def test_scenarios_of_other_data_are_never_dropped(run, files):
    run(f"{SIX} --name One --save old.fuzzyhub")
    code, _, error = run(f"{OTHER_DATA} --name Two --save old.fuzzyhub")
    assert (code, names("old.fuzzyhub")) == (2, ["Base", "One"])
    assert "holds a study of other data" in error
    code, _, error = run(f"{OTHER_DATA} --save old.fuzzyhub")
    assert (code, names("old.fuzzyhub"), names("old.1.fuzzyhub")) == (0, ["Base"], ["Base", "One"])
    assert "They are now in old.1.fuzzyhub" in error


@pytest.mark.skipif(os.name == "nt", reason="Links need special rights on Windows")
def test_a_link_stays_a_link(run):
    run(f"{SIX} --save real.fuzzyhub")
    Path("link.fuzzyhub").symlink_to("real.fuzzyhub")
    run("solve link.fuzzyhub --name One --save link.fuzzyhub")
    assert (Path("link.fuzzyhub").is_symlink(), names("real.fuzzyhub")) == (True, ["Base", "One"])


def test_commands_that_save_at_once_each_add_their_scenario(tmp_path):
    study, path = load_sample("six-sites"), str(tmp_path / "plan.fuzzyhub")
    scenarios = [replace(study.scenario(), name=name) for name in "ABCDEF"]
    threads = [threading.Thread(target=saving.save, args=(path, study, one)) for one in scenarios]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(names(path)) == sorted(["Base", *"ABCDEF"])


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--flow-type crisp --stress together", "needs uncertain flows"),
        ("--stress together --draws 100001", "100,000 draws"),
        ("--alternatives 21", "0 to 20"),
        ("--firmness 1001", "1,000 solves"),
        ("--name caf\udce9", "not UTF-8"),
        ("--title caf\udce9", "not UTF-8"),
        ("--name " + "x" * 40_000, "40,000 characters"),
    ],
    ids=lambda text: ascii(text[:30]),
)
def test_what_cannot_be_done_is_refused_before_the_solve(run, monkeypatch, flags, cause):
    monkeypatch.setattr(commands, "solve_network", None)
    code, _, error = run(f"{SIX} {flags}")
    assert (code, cause in error) == (2, True)


def test_a_further_question_that_fails_costs_no_finished_answer(run, monkeypatch):
    def fail(*_, **__):
        raise InputError("The workers died.")

    monkeypatch.setattr(questions, "firmness", fail)
    code, out, error = run(f"{SIX} --stress together --firmness 2 --save plan.fuzzyhub")
    assert (code, "Put the 2 hubs" in out, error) == (2, True, "The workers died.\n")
    assert load_study("plan.fuzzyhub").scenario().stress


@pytest.mark.slow
def test_a_study_with_names_that_are_not_utf_8_or_endless_still_gives_reports(run):
    from pptx import Presentation

    run(f"{SIX} --save plan.fuzzyhub")
    study = load_study("plan.fuzzyhub")
    dataset = study.dataset.labelled(name="caf\udce9", notices=["caf\udce9.csv: a note."])
    scenarios = [replace(study.scenario(), name=name) for name in ("caf\udce9", "x" * 40_000)]
    save_study(Study(dataset, scenarios), "plan.fuzzyhub")
    study = load_study("plan.fuzzyhub")
    for kind in ("html", "xlsx", "geojson", "pptx"):
        write_report(study, f"plan.{kind}", names("plan.fuzzyhub"))
    assert "caf\\udce9" in Path("plan.html").read_text(encoding="utf-8")
    assert max(len(slide.shapes.title.text) for slide in Presentation("plan.pptx").slides) < 400
