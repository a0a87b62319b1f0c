import json
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from fuzzyhub import Scenario, Settings, Study, decide, load_sample, load_study, save_study, solve_network
from fuzzyhub.cli import commands
from fuzzyhub.resources import APP_SCRIPT
from fuzzyhub.version import VERSION
from tests.random_cases import plane_dataset

SIX = "solve --sample six-sites"
FOLDER = APP_SCRIPT.parent / "sample_data" / "six-sites"
PLAN_KEYS = {"hubs", "first_hub", "objective", "bound", "transport_cost", "status"}


@pytest.fixture
def files(run):
    for name in ("flows.csv", "costs.csv"):
        Path(name).write_bytes((FOLDER / name).read_bytes())
    return "solve --flows flows.csv --costs costs.csv"


def test_the_six_sites_as_worked_by_hand(answer):
    result = answer(SIX)
    assert result["crisp"]["first_hub"] == dict(zip("ABCDEF", "BBBDDD", strict=True))
    assert result["crisp"]["objective"] == pytest.approx(700 + 1620)
    assert (result["goal"], result["chosen_alpha"]) == ([2200, 2400], 0.4)
    assert result["levels"][3]["cost"] == pytest.approx([2147.6, 2287.6, 2427.6])
    assert result["today"]["today_transport_cost"] == 5700


@pytest.mark.slow
@pytest.mark.parametrize("sample", ["iran-dairy", "us-flights"])
def test_the_command_line_and_the_library_agree(answer, sample):
    result, study = answer(f"solve --sample {sample}"), load_sample(sample)
    decision = decide(solve_network(study.dataset, study.scenario().settings), study.scenario().preferences)
    assert result["chosen_alpha"] == decision.chosen.alpha
    for level, rating in zip(result["levels"], decision.ratings, strict=True):
        assert level["hubs"] == list(rating.plan.hubs)
        assert (level["objective"], level["decision"]) == (rating.plan.objective, rating.score)
        assert level["status"] == "optimal"


def test_without_a_spread_there_is_the_crisp_plan_alone(answer, files):
    result = answer(f"{files} --hubs 2")
    assert (result["levels"], result["goal"], result["chosen_alpha"]) == ([], None, None)
    assert result["crisp"].keys() >= PLAN_KEYS
    assert result["crisp"]["objective"] == pytest.approx(2320)
    assert result["seconds"] > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "levels", "corners", "bands"),
    [
        ("--spread 0.2,0.3", 9, 3, False),
        ("--spread 0.2 --top-spread 0.05 --alphas 0.1:0.5:0.2", 3, 4, False),
        ("--spread 0.2 --cover", 19, 3, False),
        ("--spread 0.2 --inner-spread 0.1,0.15 --optimism 1", 9, 5, True),
        ("--spread 0.2 --inner-spread 0.1 --secondary 0.25,0.25 --t-norm minimum", 9, 5, True),
        ("--site-spread A=0.5", 9, 3, False),
    ],
)
def test_each_kind_of_flow_has_its_shape_of_level(answer, files, flags, levels, corners, bands):
    result = answer(f"{files} --hubs 2 {flags}")
    assert len(result["levels"]) == levels
    assert result["goal"] == [result["levels"][0]["cost"][0], result["levels"][-1]["cost"][-1]]
    for level in result["levels"]:
        assert level.keys() >= PLAN_KEYS | {"alpha"}
        assert (len(level["cost"]), level["cost"]) == (corners, sorted(level["cost"]))
        assert isinstance(level["satisfaction"], list) == isinstance(level["decision"], list) == bands


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["auto", "highs", "paper"])
def test_flags_override_a_sample_and_every_engine_obeys_them(answer, engine):
    result = answer(f"{SIX} --hubs 3 --open F --closed B --flow-type crisp --engine {engine}")
    expected = solve_network(load_sample("six-sites").dataset, Settings(hubs=3, open="F", closed="B")).crisp
    assert result["crisp"]["objective"] == pytest.approx(expected.objective)
    assert {"B", "F"} & set(result["crisp"]["hubs"]) == {"F"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"{SIX} --hubs 7", "only 6 sites"),
        (f"{SIX} --hubs 2.5", "whole number"),
        (f"{SIX} --alphas 0.1:0.6:0.1", "above 0.5"),
        (f"{SIX} --goal 5,4", "reversed"),
        (f"{SIX} --goal 5", "two numbers"),
        (f"{SIX} --beta nan", "finite"),
        (f"{SIX} --weights k-centrum:9", "k-centrum"),
        (f"{SIX} --inner-spread 0.5", "wider than the outer"),
        (f"{SIX} --inner-spread 0.1 --lenient-goal 1,2", "stricter"),
        (f"{SIX} --open Z", '"Z" is not in the site list'),
        (f"{SIX} --today B --today-first-hub A=C", "not one of today's hubs"),
        (f"{SIX} --max-leg-cost 5", "at least 6 hubs"),
        (f"{SIX} --save nowhere/a.fuzzyhub", "cannot be written"),
        (f"{SIX} --flows flows.csv", "one source of data"),
        ("solve --sample iran-diary", 'Did you mean "iran-dairy"'),
        ("solve --flows flows.csv --costs costs.csv", "--hubs"),
        ("solve --flows absent.csv --hubs 2", "absent.csv"),
        ("solve flows.csv", "not a FuzzyHub study"),
        ("sweep --sample six-sites", "at least one range"),
        ("sweep --sample six-sites --hubs 7:8", "only 6 sites"),
        ("app --port 0", "--port"),
    ],
)
def test_bad_input_exits_with_two_and_names_the_cause(run, files, line, cause):
    code, out, error = run(line)
    assert (code, out) == (2, "")
    assert cause in error


def test_the_paper_engine_warns_before_a_size_that_it_cannot_finish(run):
    code, out, error = run("solve --sample iran-dairy --engine paper --time-limit 0 --json")
    assert "unlikely to finish" in error
    assert (code, json.loads(out)["crisp"]["status"]) == (0, "time_limit")


@pytest.mark.slow
def test_a_study_gathers_scenarios_and_reopens_without_solving(answer, monkeypatch):
    first = answer(f"{SIX} --alternatives 2 --why-not F --stress together --today A,E --save a.fuzzyhub")
    answer("solve a.fuzzyhub --closed B --name Without --save a.fuzzyhub")
    answer("sweep a.fuzzyhub --hubs 1:3 --save a.fuzzyhub")
    monkeypatch.delattr(commands, "solve_network")
    assert answer("solve a.fuzzyhub") == first | {"seconds": 0}
    assert answer("solve a.fuzzyhub --goal 2000,2300")["chosen_alpha"] != first["chosen_alpha"]
    assert "B" not in answer("solve a.fuzzyhub --scenario Without")["crisp"]["hubs"]
    assert len(load_study("a.fuzzyhub").scenario().sweeps[0].cases) == 3


def test_text_and_studies_say_what_other_weights_add_to_the_bill(run):
    out = run("solve --sample iran-dairy --title Dairy --save a.fuzzyhub")[1]
    study = load_study("a.fuzzyhub")
    assert "to the bill of the median plan" in " ".join(out.split())
    assert (study.dataset.name, study.scenario().plain.problem.settings.weights) == ("Dairy", "median")


def test_side_by_side_adds_type_one_and_median(answer):
    flags = "--weights center --inner-spread 0.1"
    result = answer(f"{SIX} {flags} --side-by-side")
    assert result["type_one"]["levels"] == answer(f"{SIX} --weights center")["levels"]
    assert result["median_weights"]["crisp"] == answer(SIX)["crisp"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "parameter", "values"),
    [
        ("--hubs 1:3", "hubs", [1, 2, 3]),
        ("--beta 0.1:0.3", "beta", [0.1, 0.2, 0.3]),
        ("--spread 0:0.5:0.25", "spread", [0, 0.25, 0.5]),
        ("--weights k-centrum:1:2", "k", [1, 2]),
        ("--fairness 0:1:0.5", "fairness", [0, 0.5, 1]),
    ],
)
def test_sweep_ranges(answer, flags, parameter, values):
    result = answer(f"sweep --sample six-sites {flags}")
    assert (result["parameter"], [case["value"] for case in result["cases"]]) == (parameter, values)
    assert all(case["crisp"]["status"] == "optimal" for case in result["cases"])


@pytest.mark.slow
def test_text_leads_with_the_recommendation(run):
    code, out, _ = run(f"{SIX} --inner-spread 0.1 --side-by-side --alternatives 1 --stress independent")
    assert code == 0
    assert out.startswith("Put the 2 hubs at B and D")
    assert "least with 2 hubs" in run("sweep --sample six-sites --hubs 1:4 --opening-cost 300")[1]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_keeps_the_best_network(tmp_path):
    dataset, settings = plane_dataset(150), Settings(hubs=12, weights="linear", gap=0, time_limit=3000)
    save_study(Study(replace(dataset, notices=("Ready.",)), (Scenario(settings=settings),)), tmp_path / "hard")
    command = [sys.executable, "-m", "fuzzyhub", "solve", tmp_path / "hard", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        plan = json.loads(process.communicate()[0])["crisp"]
    assert (process.returncode, plan["status"], len(plan["hubs"])) == (0, "cancelled", 12)


def test_the_version_is_printed(run):
    assert run("--version")[:2] == (0, f"fuzzyhub {VERSION}\n")
