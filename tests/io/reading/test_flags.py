import argparse
import json
import shlex

import pytest

from fuzzyhub.cli.reading import add_check_command, add_reading_flags, dataset_from_flags
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import Question


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flows.csv").write_text("week,from,to,qty\n1,A,B,5\n2,A,B,2\n2,B,A,3\n")
    (tmp_path / "costs.csv").write_text("from;to;toll;fuel\nA;B;1.500;2\n")
    (tmp_path / "sites.csv").write_text("id,x,y\nA,0,0\nB,3,4\nC,1,1\n")


def check(command):
    parser = argparse.ArgumentParser()
    add_check_command(parser.add_subparsers())
    args = parser.parse_args(["check", *shlex.split(command)])
    return args.run(args)


def dataset(command):
    parser = argparse.ArgumentParser()
    add_reading_flags(parser)
    return dataset_from_flags(parser.parse_args(shlex.split(command)))[0]


def test_check_prints_totals_for_flows_and_none_for_sites(capsys):
    assert check("flows.csv --as flows --json") == 0
    summary = json.loads(capsys.readouterr().out)
    assert (summary["sites"], summary["total"], summary["row_totals"]) == (["A", "B"], 10, {"A": 7, "B": 3})
    check("sites.csv --as sites --json")
    assert json.loads(capsys.readouterr().out) == {"sites": ["A", "B", "C"], "notices": []}
    check("costs.csv --as costs --column cost=toll --decimal comma")
    assert "The costs add up to 3,000." in capsys.readouterr().out


def test_the_flags_that_questions_name_settle_them():
    command = "--flows flows.csv --costs costs.csv"
    for flag in ("--column costs:cost=toll", "--decimal costs:comma"):
        with pytest.raises(Question, match=flag):
            dataset(command)
        command += f" {flag}"
    assert dataset(command).costs[0, 1] == 1500


def test_history_rate_and_candidates():
    read = dataset(
        "--flows flows.csv --sites sites.csv --rate 2 --candidates --history --percentiles 0,100 --percentiles-of lanes"
    )
    assert (read.sites.ids, read.costs[0, 1], read.corners["high"][0, 1]) == (("A", "B", "C"), 10, 5)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--column origin", "MEANING=HEADER"),
        ("--column size=qty", "not a column of the flows"),
        ("--column flow=qtty", 'Did you mean "qty"'),
        ("--decimal dot", "point or comma"),
        ("--encoding klingon", "not a known encoding"),
        ("--period week", "Add --history"),
        ("--history type2 --percentiles 10,90", "four percentiles"),
    ],
)
def test_bad_flags_name_their_cause(flags, cause):
    with pytest.raises(InputError, match=cause):
        dataset(f"--flows flows.csv --sites sites.csv {flags}")
