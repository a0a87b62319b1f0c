"""What futures and the table of regret show, and how two scenarios differ, in plain text without markup."""

from fuzzyhub.core.data.edits import EVERY_SITE, Scaling
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.results.measures import differs
from fuzzyhub.core.studies.futures import contenders, difference
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.core.whatif.firmness import FREE_REGRET
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.figures.labels import counted, hub_change, in_sentence, listed, quoted, site_names
from fuzzyhub.figures.numbers import cost, percent
from fuzzyhub.report.decision.choice_sentences import overload_note

_NAMED = 4
_NO_BOUND = 0.995


def scaling_label(scaling: Scaling, sites: Sites) -> str:
    """PL, CZ +30%, or All flows −10%."""
    names = list(scaling.sites) if scaling.column else hub_names(sites, scaling.sites)
    which = ", ".join(map(in_sentence, names)) if len(names) <= _NAMED else counted(len(names), "site")
    if scaling.column and len(names) > _NAMED:
        which = f"{', '.join(map(in_sentence, names[: _NAMED - 1]))} and {len(names) - _NAMED + 1} more"
    if scaling.sites == (EVERY_SITE,) and not scaling.column:
        which = "All flows"
    # The planner typed this share, so it is not rounded as a result would be.
    change = f"{round((scaling.factor - 1) * 100, 6):+,.10g}%".replace("-", "−")
    return f"{which} {'0%' if scaling.factor == 1 else change}"


def hub_names(sites: Sites, ids: tuple[str, ...]) -> list[str]:
    """A candidate that a scenario adds is not among the study's sites, and its id is its name."""
    names = site_names(sites)
    return [names.get(site, site) for site in ids]


def difference_summary(first: Scenario, other: Scenario, units: Units) -> str | None:
    """`other` against `first`. It calls a saving only what the network itself saves at the same flows and rates."""
    if len(pair := contenders([first, other])) < 2:
        return None
    base, rival = pair
    change = difference(base.solution, base.plan, rival.solution, rival.plan)
    bill, name = base.plan.total_cost, quoted(base.name)
    start = f"Against {name}, {quoted(rival.name)} has {_hub_change(first, other)}"
    if change.same_assumptions:
        return f"{start}, and {_effect(change.total, bill, units, 'saves', 'adds', 'costs the same')}."
    what = listed(change.changed)
    if change.network is None or change.assumptions is None:
        total = _effect(change.total, bill, units, "is lower by", "is higher by", "is the same")
        text = f"{start}. Its bill {total}, but it assumes other {what}, so the two bills do not compare."
        return f"{text} At the flows of {name}, its network would be overloaded." if change.overloads else text
    assumptions = (
        f"The change in {what} {_effect(change.assumptions, bill, units, 'takes off', 'adds', 'adds nothing')}"
    )
    if change.assumptions < 0 and differs(bill + change.assumptions, bill):
        assumptions += ", which is no saving"
    if not differs(bill + change.network, bill):
        return f"{start}. {assumptions}. The network itself makes no difference."
    network = _effect(change.network, bill, units, "would save", "would add", "")
    return f"{start}. {assumptions}. At the {what} of {name}, its network {network}."


def regret_summary(regrets: Regrets, study: Study) -> str:
    """The network whose worst regret is least, and where the others cannot cope."""
    futures, safest = range(len(regrets.futures)), regrets.safest
    if safest is None:
        parts = ["None of these networks was found to cope with every future."]
    else:
        hubs = listed([in_sentence(name) for name in hub_names(study.dataset.sites, regrets.hubs[safest])], 6)
        worst = max(futures, key=lambda future: regrets.regret(safest, future) or 0.0)
        regret, best = regrets.regret(safest, worst) or 0.0, regrets.best_bills[worst] or 0.0
        subject = f"The hubs of {quoted(regrets.networks[safest])} ({hubs})"
        if not differs(best + regret, best):
            parts = [f"{subject} are the best in every future, so there is nothing to regret."]
        else:
            share = f" ({percent(regret / best)})" if best else ""
            parts = [
                f"{subject} are the safest choice: at worst, in {quoted(regrets.futures[worst])}, they cost "
                f"{cost(regret, study.units)}{share} more than the best network for it."
            ]
    parts = [*first_look(regrets.gap), *parts]
    for network, name in enumerate(regrets.networks):
        failed = [future for future in futures if regrets.bills[network][future] is None]
        if failed:
            verb = "cannot" if all(regrets.proven[network][future] for future in failed) else "were not found to"
            where = listed([quoted(regrets.futures[future]) for future in failed], _NAMED)
            parts.append(f"The hubs of {quoted(name)} {verb} cope with {where}.")
    for own in contenders([one for one in study.scenarios if one.name in regrets.futures]):
        best = regrets.best_bills[regrets.futures.index(own.name)] or 0.0
        if own.plan.total_cost < best and overload_note(own.solution, own.plan):
            parts.append(f"The plan of {quoted(own.name)} is below the best bill only because it is overloaded.")
    return " ".join(parts)


def regret_method(regrets: Regrets, units: Units) -> str:
    per = f", for each {in_sentence(units.period)}" if units.period else ""
    return (
        "A regret is what a row's hubs cost in a column's future, with sites tied to them anew, less the best "
        f"network for that future{per}. Bills are at the expected flows, with {gap_in_words(regrets.gap)}. "
        "So a hub that is built for a peak counts as regret."
    )


def first_look(gap: float) -> list[str]:
    """A warning, if the gap is wider than the regrets that matter."""
    when = f"at a gap of {percent(gap)}" if gap < _NO_BOUND else "before any bound was found"
    return [f"Time ran out {when}, so this is a first look."] if gap > FREE_REGRET else []


def gap_in_words(gap: float) -> str:
    if gap >= _NO_BOUND:
        return "no proof"
    return "no gap" if gap <= 1e-9 else f"a gap of at most {percent(max(gap, 1e-4))}"


def _hub_change(first: Scenario, other: Scenario) -> str:
    base, rival = contenders([first, other])
    ours, theirs = (one.solution.problem.dataset.sites for one in (base, rival))
    labels = site_names(ours) | site_names(theirs)
    change = hub_change(Sites(tuple(labels), tuple(labels.values())), base.plan, rival.plan, 5)
    places = dict(base.placed_hubs)
    moved = [in_sentence(labels[hub]) for hub, place in rival.placed_hubs if places.get(hub, place) != place]
    return f"{change}, but another place for {listed(moved)}" if moved else change


def _effect(amount: float, bill: float, units: Units, less: str, more: str, same: str) -> str:
    if not differs(bill + amount, bill):
        return same
    share = f" ({percent(abs(amount) / bill)})" if bill else ""
    return f"{less if amount < 0 else more} {cost(abs(amount), units)}{share}"
