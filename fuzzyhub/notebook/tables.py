"""Tables as DataFrames."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
from tqdm import tqdm

from fuzzyhub.core.choices.settings import Preferences, Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.whatif.experiment import combinations
from fuzzyhub.core.whatif.variations import Sweep
from fuzzyhub.notebook.results import Result, briefings_of, named
from fuzzyhub.report.decision.tables import sweep_table
from fuzzyhub.report.documents.sheets import sheets
from fuzzyhub.report.whatif.experiment_table import experiment_table
from fuzzyhub.solve.whatif.experiments import run_experiment


def table(result: Result | Sweep, name: str | None = None, scenarios: Sequence[str] | None = None) -> pd.DataFrame:
    """A sheet of the workbook as a DataFrame. Numbers are not rounded, and shares are fractions.

    Args:
        result: A `Solution`, a `Decision`, a solved `Scenario`, a `Study` or a `Sweep`.
        name: The sheet's name, such as "Levels", "Methods", "Hubs" or "Allocations". By default it is the first.
        scenarios: Of a study, the names of those to list, one under another. By default the first.

    Raises:
        InputError: If the result has no such table. It names those that it has.
    """
    offered = [("Sweep", sweep_table(result))] if isinstance(result, Sweep) else sheets(briefings_of(result, scenarios))
    return named(((title, one) for title, one in offered if len(one)), name, "table").frame()


def experiment(
    dataset: Dataset,
    settings: Settings,
    grid: Mapping[str, Iterable[Any]],
    preferences: Preferences | None = None,
    *,
    cluster: str | None = None,
    cancelled: Callable[[], bool] | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Sweep several settings at once. Gives a row for each combination, with its settings and its figures.

    The figures are those of the level nearest to 0.5, or of the crisp plan. A case that has no network has its
    reason under "Status".

    Args:
        dataset: The data.
        settings: What all cases share. Its `time_limit` is for all of them together.
        grid: The values of each field of `Settings` to vary, as in {"hubs": [2, 3], "weights": ["median", "center"]}.
        preferences: If they have a goal, each row also has the level that wins under it.
        cluster: The address of a Dask scheduler. By default the cases run on local worker processes.
        cancelled: Once this is true, the run ends with the best networks so far.
        progress: Whether to show a progress bar.
    """
    cases = combinations(grid)
    with tqdm(total=len(cases), unit="case", disable=not progress) as bar:
        found = run_experiment(dataset, settings, cases, cluster=cluster, cancelled=cancelled, on_case=bar.update)
    return experiment_table(found, preferences or Preferences()).frame()
