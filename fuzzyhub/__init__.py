"""FuzzyHub: where to put hubs when flows are uncertain.

The names below are the whole public API, described in `docs/api.md`. Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.rate_card import RateCard
from fuzzyhub.core.choices.rates import Rate, Rates
from fuzzyhub.core.choices.settings import Preferences, Settings
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import Lanes
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.fuzzy.scoring import goal_met
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.comparison import Comparison, compare
from fuzzyhub.core.results.decision import Decision, Rating, decide
from fuzzyhub.core.results.payback import payback
from fuzzyhub.core.results.sensitivity import alpha_curve
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.look import Look
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.core.whatif.firmness import Firmness
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.core.whatif.replay import replay
from fuzzyhub.core.whatif.stress import Stress, stress_test
from fuzzyhub.core.whatif.variations import Alternatives, Sweep
from fuzzyhub.io.study.archive import load_study, save_study
from fuzzyhub.roads.table import road_distances
from fuzzyhub.solve.api import alternatives, solve_network
from fuzzyhub.solve.calibrating import calibrate, reconcile
from fuzzyhub.solve.whatif.firmness import firmness
from fuzzyhub.solve.whatif.preparing import prepare
from fuzzyhub.solve.whatif.regret import regret_table
from fuzzyhub.solve.whatif.sweeps import sweep
from fuzzyhub.solve.whatif.trials import try_hubs

if TYPE_CHECKING:
    from fuzzyhub.io.reading import Question, ReadOptions, TableOptions, read_dataset, read_rate_card
    from fuzzyhub.io.samples import load_sample
    from fuzzyhub.notebook.figures import chart, network_map
    from fuzzyhub.notebook.tables import experiment, table
    from fuzzyhub.report.documents import write_report
    from fuzzyhub.solve.models.open_model import Model

# These bring in pandas, Plotly or Pyomo, which a worker process would otherwise wait for and never use.
_ON_DEMAND = {
    "Question": "fuzzyhub.io.reading",
    "ReadOptions": "fuzzyhub.io.reading",
    "TableOptions": "fuzzyhub.io.reading",
    "read_dataset": "fuzzyhub.io.reading",
    "read_rate_card": "fuzzyhub.io.reading",
    "load_sample": "fuzzyhub.io.samples",
    "write_report": "fuzzyhub.report.documents",
    "chart": "fuzzyhub.notebook.figures",
    "network_map": "fuzzyhub.notebook.figures",
    "experiment": "fuzzyhub.notebook.tables",
    "table": "fuzzyhub.notebook.tables",
    "Model": "fuzzyhub.solve.models.open_model",
}

__all__ = [
    "Alternatives", "Baseline", "Comparison", "Costs", "Dataset", "Decision", "Firmness", "InputError", "Lanes",
    "Look", "Model", "Notice", "Plan", "Preferences", "Question", "Rate", "RateCard", "Rates", "Rating", "ReadOptions",
    "Regrets", "Scenario", "Settings", "Sites", "Solution", "Stress", "Study", "Sweep", "TableOptions", "Units",
    "alpha_curve", "alternatives", "calibrate", "chart", "compare", "decide", "experiment", "firmness", "goal_met",
    "load_sample", "load_study", "network_map", "payback", "prepare", "read_dataset", "read_rate_card", "reconcile",
    "regret_table", "replay", "road_distances", "save_study", "solve_network", "stress_test", "sweep", "table",
    "try_hubs", "write_report",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'fuzzyhub' has no attribute {name!r}")
    return getattr(import_module(_ON_DEMAND[name]), name)
