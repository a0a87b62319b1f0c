"""A network that is tried, against the plan that it started from and against today."""

from fuzzyhub.core.choices.settings import Preferences
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.loads import hub_loads
from fuzzyhub.core.results.measures import comparison, differs, plan_routing, plan_service
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.whatif.trial import Trial
from fuzzyhub.core.whatif.variations import Sweep
from fuzzyhub.figures.labels import counted, hub_change, listed_sites, today_label
from fuzzyhub.figures.numbers import cost, distance, money, number, per_period, percent
from fuzzyhub.report.decision.sentences import KeyFigure
from fuzzyhub.report.network.sentences import breaches_summary


def bill_against(bill: float, base: float, units: Units) -> str:
    """$300 per day (2%) more."""
    if not differs(bill, base):
        return "the same bill"
    share = f" ({percent(abs(bill / base - 1))})" if base else ""
    return f"{cost(abs(bill - base), units)}{share} {'more' if bill > base else 'less'}"


def hub_count_verdict(sweep: Sweep, plan: Plan, units: Units) -> str | None:
    """Whether the plan has the right number of hubs. Other sweeps change the prices, so their least says nothing."""
    if sweep.parameter != "hubs" or not (case := sweep.cheapest) or not (best := case.plan):
        return None
    now = counted(len(plan.hubs), "hub")
    if best.total_cost > plan.total_cost or not differs(best.total_cost, plan.total_cost):
        return f"No number in this range beats the plan with {now}."
    saving = bill_against(best.total_cost, plan.total_cost, units)
    return f"With {counted(len(best.hubs), 'hub')}, the bill is {saving} than with the plan's {now}."


def trial_summary(trial: Trial, base: Plan, base_name: str, units: Units) -> str:
    plan = trial.plan
    same = not differs(plan.total_cost, base.total_cost)
    if same and set(plan.hubs) == set(base.hubs):
        return f"Trial: the hubs and the bill are those of {base_name}."
    change = hub_change(trial.solution.problem.dataset.sites, base, plan)
    effect = "the same as" if same else f"{bill_against(plan.total_cost, base.total_cost, units)} than"
    warning = "" if trial.obeys_rules else ", and breaks a rule"
    return f"Trial: with {change}, the network costs {effect} {base_name}{warning}."


def broken_rules(trial: Trial, units: Units) -> list[str]:
    """A sentence or two for each kind of rule."""
    sites, fixed_costs = trial.solution.problem.dataset.sites, trial.solution.problem.tariff.fixed_costs
    texts = broken_limits(trial, units)
    if trial.forbidden:
        free = [hub for hub in trial.forbidden if fixed_costs.any() and not fixed_costs[sites.index(hub)]]
        unpriced = f" The bill has no fixed cost for {listed_sites(sites, free, 4)}." if free else ""
        texts.append(f"The settings do not allow a hub at {listed_sites(sites, trial.forbidden, 4)}.{unpriced}")
    if trial.missing:
        texts.append(f"The settings ask for a hub at {listed_sites(sites, trial.missing, 4)}.")
    return texts


def broken_limits(trial: Trial, units: Units) -> list[str]:
    """The limits on a leg, and the capacities."""
    overloads = [breach for breach in trial.breaches if breach.kind == "capacity"]
    too_far = [breach for breach in trial.breaches if breach.kind != "capacity"]
    loads = breaches_summary(trial.solution, overloads, units, "At the planned flows")
    if loads and (reserve := trial.solution.problem.capacities.reserve):
        loads += f" That capacity is what the reserve of {percent(reserve)} leaves."
    return list(filter(None, [breaches_summary(trial.solution, too_far, units, "With these hubs"), loads]))


def network_figures(
    solution: Solution, plan: Plan, preferences: Preferences, units: Units, today: Baseline
) -> list[KeyFigure]:
    """The bill, the change against today, the loads and the service, of a plan or of a trial."""
    geography = solution.problem.geography
    hubs = counted(len(plan.hubs), "hub")
    figures = [KeyFigure("Total cost", money(plan.total_cost, units), f"{per_period(units)} with {hubs}".strip())]
    if (change := comparison(solution, plan, today)) and change.saving_share is not None:
        amount = f"{money(abs(change.saving), units)} {'less' if change.saving > 0 else 'more'}"
        against = f"Against {today_label(True).lower() if change.direct else 'today'}"
        figures.append(KeyFigure(against, percent(-change.saving_share, signed=True), amount))
    figures.append(_load_figure(solution, plan, units))
    if travel := plan_service(solution, plan).travel:
        if (limit := preferences.service_distance) is None:
            figures.append(KeyFigure("Last leg", distance(travel.last_leg.mean, geography), "on average"))
        else:
            share = percent(travel.last_leg.within(limit))
            figures.append(KeyFigure(f"Within {distance(limit, geography)}", share, "of the volume"))
    return figures


def _load_figure(solution: Solution, plan: Plan, units: Units) -> KeyFigure:
    sites, loads = solution.problem.dataset.sites, hub_loads(plan_routing(solution, plan), plan.alpha)
    uses = loads.expected / loads.capacities.clip(min=1e-300)
    if not uses.any():
        name = listed_sites(sites, [plan.hubs[loads.expected.argmax()]])
        return KeyFigure("Busiest hub", number(loads.expected.max()), f"{units.flow} at {name}".strip())
    peaks = loads.worst / loads.capacities.clip(min=1e-300)
    name, at_peak = (listed_sites(sites, [plan.hubs[shares.argmax()]]) for shares in (uses, peaks))
    if differs(peaks.max(), uses.max()):
        name += f"{',' if at_peak == name else f'; {at_peak}'} {percent(peaks.max())} at worst"
    return KeyFigure("Fullest hub", percent(uses.max()), name)
