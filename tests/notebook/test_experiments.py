from dataclasses import replace

import numpy as np
import pytest

import fuzzyhub as fh

SIX = fh.load_sample("six-sites")
DATA, SETTINGS = SIX.dataset, SIX.scenario().settings


@pytest.mark.slow
def test_each_combination_has_the_figures_of_its_own_solve(capsys):
    goal = fh.Preferences(goal=(2200, 2400))
    grid = {"hubs": np.array([2, 7]), "weights": ["median", "center"], "spread": [(0.1, 0.1), (0.0, 0.2)]}
    table = fh.experiment(DATA, SETTINGS, grid, goal)
    assert "8/8" in capsys.readouterr().err
    assert table[["hubs", "weights", "spread"]].iloc[3].tolist() == [2, "center", "0, 0.2"]
    alone = fh.solve_network(DATA, replace(SETTINGS, weights="center", spread=(0, 0.2)))
    assert table.loc[3, ["Objective", "Total cost", "Winning level (α)"]].tolist() == pytest.approx(
        [alone.levels[-1].objective, alone.levels[-1].total_cost, fh.decide(alone, goal).plan.alpha]
    )
    assert table["Total cost"][4:].isna().all()
    assert table["Status"][4:].str.contains("only 6 sites").all()


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ({}, "Give each setting"),
        ({"hub": [1]}, 'Did you mean "hubs"'),
        ({"weights": "median"}, "a list of one or more"),
        ({"hubs": [1, 2], "weights": ["median", "centre"]}, '"centre" are unknown'),
        ({"beta": [0.1, -1]}, "β"),
        ({"k": ["many"]}, "takes numbers"),
        ({"k": [1], "weights": ["center"]}, "only one of"),
        ({"hubs": range(1, 50), "beta": np.linspace(0, 1, 50)}, "limit is 1,000"),
    ],
)
def test_a_mistake_in_the_grid_is_refused_before_any_solve(grid, words):
    with pytest.raises(fh.InputError, match=words):
        fh.experiment(DATA, SETTINGS, grid, progress=False)


@pytest.mark.parametrize(
    ("parameter", "values"), [("weights", ["median"]), ("hubs", ["auto"]), ("spread", [(0.1, 0.2)]), ("hubs", 3)]
)
def test_a_sweep_that_is_not_offered_is_an_input_error(parameter, values):
    with pytest.raises(fh.InputError, match=r"cannot be swept|numbers"):
        fh.sweep(DATA, SETTINGS, parameter, values)
