"""A network that is tried by hand, against the plan that it started from and against today."""

from fuzzyhub.core.baseline import Baseline
from fuzzyhub.core.loads import hub_loads
from fuzzyhub.core.settings import Preferences
from fuzzyhub.core.solution import Plan, Solution
from fuzzyhub.core.study import Units
from fuzzyhub.core.trial import Trial
from fuzzyhub.figures.labels import counted, hub_change, listed_sites, today_label
from fuzzyhub.figures.measures import comparison, differs, plan_routing, plan_service
from fuzzyhub.figures.numbers import cost, distance, money, number, per_period, percent
from fuzzyhub.report.network_sentences import breaches_summary
from fuzzyhub.report.sentences import KeyFigure


def bill_against(bill: float, base: float, units: Units) -> str:
    """$300 per day (2%) more."""
    if not differs(bill, base):
        return "the same bill"
    share = f" ({percent(abs(bill / base - 1))})" if base else ""
    return f"{cost(abs(bill - base), units)}{share} {'more' if bill > base else 'less'}"


def trial_summary(trial: Trial, base: Plan, base_name: str, units: Units) -> str:
    plan = trial.plan
    change = hub_change(trial.solution.problem.dataset.sites, base, plan)
    same = not differs(plan.total_cost, base.total_cost)
    effect = "the same as" if same else f"{bill_against(plan.total_cost, base.total_cost, units)} than"
    return f"Trial: with {change}, the network costs {effect} {base_name}."


def broken_rules(trial: Trial, units: Units) -> list[str]:
    sites, reserve = trial.solution.problem.dataset.sites, trial.solution.problem.rules.reserve
    overloads = any(breach.kind == "capacity" for breach in trial.breaches)
    texts = [
        breaches_summary(trial.solution, trial.breaches, units, "As planned" if overloads else "In this trial"),
        overloads and reserve and f"That capacity is what the reserve of {percent(reserve)} leaves.",
        trial.forbidden and f"The settings do not allow a hub at {listed_sites(sites, trial.forbidden, 4)}.",
        trial.missing and f"The settings ask for a hub at {listed_sites(sites, trial.missing, 4)}.",
    ]
    return [text for text in texts if isinstance(text, str)]


def network_figures(
    solution: Solution, plan: Plan, preferences: Preferences, units: Units, today: Baseline
) -> list[KeyFigure]:
    """The bill, the change against today, the loads and the service, of a plan or of a trial."""
    sites = solution.problem.dataset.sites
    hubs = counted(len(plan.hubs), "hub")
    figures = [KeyFigure("Total cost", money(plan.total_cost, units), f"{per_period(units)} with {hubs}".strip())]
    if (change := comparison(solution, plan, today)) and change.saving_share is not None:
        amount = f"{money(abs(change.saving), units)} {'less' if change.saving > 0 else 'more'}"
        against = f"Against {today_label(True).lower() if change.direct else 'today'}"
        figures.append(KeyFigure(against, percent(-change.saving_share, signed=True), amount))
    figures.append(_load_figure(solution, plan, units))
    if travel := plan_service(solution, plan).travel:
        if (limit := preferences.service_distance) is None:
            figures.append(KeyFigure("Last leg", distance(travel.last_leg.mean, sites), "on average"))
        else:
            share = percent(travel.last_leg.within(limit))
            figures.append(KeyFigure(f"Within {distance(limit, sites)}", share, "of the volume"))
    return figures


def _load_figure(solution: Solution, plan: Plan, units: Units) -> KeyFigure:
    sites, loads = solution.problem.dataset.sites, hub_loads(plan_routing(solution, plan), plan.alpha)
    uses = loads.expected / loads.capacities.clip(min=1e-300)
    if not uses.any():
        name = listed_sites(sites, [plan.hubs[loads.expected.argmax()]])
        return KeyFigure("Busiest hub", number(loads.expected.max()), f"{units.flow} at {name}".strip())
    slot = uses.argmax()
    name, worst = listed_sites(sites, [plan.hubs[slot]]), loads.worst[slot] / loads.capacities[slot].clip(min=1e-300)
    return KeyFigure(
        "Fullest hub", percent(uses[slot]), name + f", {percent(worst)} at worst" * bool(differs(worst, uses[slot]))
    )
