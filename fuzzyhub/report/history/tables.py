"""The replay, the firmness of the hubs and the table of regret, as DataFrames."""

import pandas as pd

from fuzzyhub.core.results.solution import Solution
from fuzzyhub.core.studies.study import Study
from fuzzyhub.core.whatif.firmness import Firmness
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.core.whatif.replay import Replay
from fuzzyhub.figures.labels import site_names, today_label
from fuzzyhub.figures.measures import differs
from fuzzyhub.figures.numbers import money, percent
from fuzzyhub.report.whatif.future_sentences import hub_names

_VERDICTS = {"needed": "Needed", "free": "Free choice", "depends": "Depends on the flows", "required": "Must be a hub"}


def replay_table(replay: Replay) -> pd.DataFrame:
    """A row for each real period: its volume, the two bills, and each hub's load."""
    table = pd.DataFrame({replay.unit.capitalize(): replay.periods, "Volume": replay.volume, "The plan": replay.plan})
    if replay.today is not None and (savings := replay.saving_shares) is not None:
        table[today_label(replay.direct)], table["Change in bill"] = replay.today, -savings
    if (replay.capacities < float("inf")).any():
        names = pd.Series(replay.hub_names)
        table["Overloaded"] = [", ".join(names[row]) for row in replay.overloaded]
    loads = pd.DataFrame(replay.loads, columns=[f"Load at {name}" for name in _distinct(replay.hub_names)])
    return pd.concat([table, loads], axis="columns")


def firmness_table(firmness: Firmness, solution: Solution) -> pd.DataFrame:
    """Each site that is ever a hub, the most often chosen first."""
    names = site_names(solution.problem.dataset.sites)
    rows = [
        (names[site], share, _VERDICTS[firmness.verdict(site)] if site in firmness.hubs else "Not in the plan")
        for site, share in firmness.hub_share.items()
    ]
    return pd.DataFrame(rows, columns=["Site", "Share of solves", "Verdict"])


def regrets_table(regrets: Regrets, study: Study) -> pd.DataFrame:
    """A row for each network and a column for each future, in words, since a network may not cope."""
    units, sites, futures = study.units, study.dataset.sites, range(len(regrets.futures))

    def cell(network: int, future: int) -> str:
        regret, best = regrets.regret(network, future), regrets.best_bills[future] or 0.0
        if regret is None:
            return "Cannot cope" if regrets.proven[network][future] else "None found"
        if not differs(best + regret, best):
            return money(0, units)
        return money(regret, units) + (f" ({percent(regret / best)})" if best else "")

    rows = []
    for network, name in enumerate(regrets.networks):
        regret = [regrets.regret(network, future) for future in futures]
        worst = max(futures, key=lambda future: float("inf") if (x := regret[future]) is None else x)
        hubs = ", ".join(hub_names(sites, regrets.hubs[network]))
        rows.append([name, *(cell(network, future) for future in (*futures, worst)), hubs])
    bills = ["No network" if bill is None else money(bill, units) for bill in regrets.best_bills]
    rows.append(["The best network's bill", *bills, "", ""])
    if not set(regrets.best_hubs) <= {*regrets.hubs, ()}:
        rows.append(["Its hubs", *(", ".join(hub_names(sites, hubs)) for hubs in regrets.best_hubs), "", ""])
    columns = ["Network", *(f"Regret in {name}" for name in regrets.futures), "At worst", "Hubs"]
    return pd.DataFrame(rows, columns=columns)


def _distinct(names: tuple[str, ...]) -> list[str]:
    return [name if names.count(name) == 1 else f"{name} ({place + 1})" for place, name in enumerate(names)]
