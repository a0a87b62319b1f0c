"""Experiments and the model, from the command line."""

from pathlib import Path

import pandas as pd
import pytest

from tests.solve.models.test_open_model import solved_file


@pytest.mark.slow
def test_several_ranges_give_a_row_for_each_case(answer):
    result = answer("sweep --sample six-sites --hubs 2:3 --weights median,trimmed:1,1 --csv cases.csv")
    table = pd.read_csv("cases.csv")
    assert table[["hubs", "weights"]].to_dict("records") == [case["values"] for case in result["cases"]]
    assert table["weights"].tolist() == ["median", "trimmed:1,1"] * 2
    assert table["Total cost"].tolist() == pytest.approx([case["plan"]["total_cost"] for case in result["cases"]])


@pytest.mark.parametrize("level", ["", "--alphas 0.3"])
def test_the_model_that_is_written_has_the_plans_objective(answer, level):
    result = answer(f"solve --sample six-sites {level} --write-model model.mps")
    plan = result["levels"][0] if level else result["crisp"]
    assert solved_file("model.mps")[0] == pytest.approx(plan["objective"])


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve --alphas 0.3,0.4 --write-model out.lp", "Give one, or none"),
        ("solve --write-model out.txt", ".lp or .mps"),
        ("sweep --hubs 1:2 --beta 0.1:0.2 --save out.fuzzyhub", "with --csv"),
    ],
)
def test_refusals_write_nothing(run, command, words):
    code, _, error = run(f"{command} --sample six-sites")
    assert (code, words in error, list(Path().glob("out.*"))) == (2, True, [])
