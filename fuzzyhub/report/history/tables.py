"""The replay, the firmness of the hubs and the table of regret."""

from math import inf, nan

from fuzzyhub.core.results.measures import differs
from fuzzyhub.core.results.solution import Solution
from fuzzyhub.core.studies.study import Study
from fuzzyhub.core.whatif.firmness import Firmness
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.core.whatif.replay import Replay
from fuzzyhub.figures.labels import site_names, today_label
from fuzzyhub.figures.numbers import money, percent
from fuzzyhub.report import columns as col
from fuzzyhub.report.table import Column, Row, Table, Worded
from fuzzyhub.report.whatif.future_sentences import hub_names

_VERDICTS = {"needed": "Needed", "free": "Free choice", "depends": "Depends on the flows", "required": "Must be a hub"}


def replay_table(replay: Replay) -> Table:
    """A row for each real period: its name, its volume, the two bills, and each hub's load. Overloads are marked."""
    cells: Row = {
        Column(replay.unit.capitalize()): replay.periods,
        col.VOLUME: replay.volume,
        col.THE_PLAN: replay.plan,
    }
    if replay.today is not None and (savings := replay.saving_shares) is not None:
        cells |= {col.cost(today_label(replay.direct)): replay.today, col.BILL_CHANGE: -savings}
    if (replay.capacities < inf).any():
        cells[col.OVERLOADED] = [
            ", ".join(name for name, is_over in zip(replay.hub_names, row, strict=True) if is_over)
            for row in replay.overloaded
        ]
    for name, loads in zip(_distinct(replay.hub_names), replay.loads.T, strict=True):
        cells[col.volume(f"Load at {name}")] = loads
    return Table(cells, marked=map(any, replay.overloaded))


def firmness_table(firmness: Firmness, solution: Solution) -> Table:
    """Each site that is ever a hub, the most often chosen first."""
    names, shares = site_names(solution.problem.dataset.sites), firmness.hub_share
    verdicts = [_VERDICTS[firmness.verdict(site)] if site in firmness.hubs else "Not in the plan" for site in shares]
    return Table(
        {col.SITE: [names[site] for site in shares], col.SHARE_OF_SOLVES: shares.values(), col.VERDICT: verdicts}
    )


def regrets_table(regrets: Regrets, study: Study) -> Table:
    """A row for each network, with the safest marked, and a column for each future."""
    units, sites = study.units, study.dataset.sites
    futures = [Column(f"Regret in {name}", "worded", "cost") for name in regrets.futures]

    def cell(network: int, future: int) -> Worded:
        regret, best = regrets.regret(network, future), regrets.best_bills[future] or 0.0
        if regret is None:
            return Worded(nan, "Cannot cope" if regrets.proven[network][future] else "None found")
        if not differs(best + regret, best):
            return Worded(0.0, money(0, units))
        return Worded(regret, money(regret, units) + (f" ({percent(regret / best)})" if best else ""))

    def of_futures(name: str, cells: list[Worded]) -> Row:
        return {col.NETWORK: name, **dict(zip(futures, cells, strict=True))}

    rows = []
    for network, name in enumerate(regrets.networks):
        cells = [cell(network, future) for future in range(len(futures))]
        failed = [one for future, one in enumerate(cells) if regrets.regret(network, future) is None]
        worst, hubs = failed[0] if failed else max(cells), ", ".join(hub_names(sites, regrets.hubs[network]))
        rows.append(of_futures(name, cells) | {col.WORST_REGRET: worst, col.HUBS: hubs})
    bills = [Worded(nan, "No network") if x is None else Worded(x, money(x, units)) for x in regrets.best_bills]
    rows.append(of_futures("The best network's bill", bills))
    if not set(regrets.best_hubs) <= {*regrets.hubs, ()}:
        rows.append(of_futures("Its hubs", [Worded(nan, ", ".join(hub_names(sites, x))) for x in regrets.best_hubs]))
    return Table.of_rows(rows, marked=[row == regrets.safest for row in range(len(rows))])


def _distinct(names: tuple[str, ...]) -> list[str]:
    return [name if names.count(name) == 1 else f"{name} ({place + 1})" for place, name in enumerate(names)]
