"""What a result means, in plain text without markup: the one source for the dashboard, command line and reports.

A function that returns None has nothing to say about this result.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from fuzzyhub.core.choices.settings import Preferences, Settings
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.comparison import Comparison
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import bill_range, comparison, differs, net_present_value, relative_change
from fuzzyhub.core.results.payback import payback
from fuzzyhub.core.results.sensitivity import alpha_curve, winners_by_optimism
from fuzzyhub.core.results.solution import SMALLEST_GAP, Plan, Solution, network_of, searched_gap
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.whatif.summaries import cheaper_count
from fuzzyhub.core.whatif.variations import Sweep
from fuzzyhub.figures.labels import bill_name, counted, level_label, listed, today_label
from fuzzyhub.figures.numbers import (
    cost,
    money,
    money_range,
    objective_units,
    payback_time,
    per_period,
    percent,
    volume,
)
from fuzzyhub.figures.short_names import few_sites
from fuzzyhub.report.decision.choice_sentences import choice_note, overload_note
from fuzzyhub.report.decision.level_sentences import goal_missed
from fuzzyhub.report.history.sentences import plan_replay

T_NORM_NAMES = {"product": "product", "minimum": "minimum", "lukasiewicz": "Łukasiewicz", "drastic": "drastic"}
_STOPPED = {"time_limit": "The time limit stopped the search", "cancelled": "The search was cancelled"}


@dataclass(frozen=True)
class KeyFigure:
    """A headline figure: what it is, its rounded value, and a few words that go under it."""

    label: str
    value: str
    note: str


def recommendation(decision: Decision, units: Units, today: Baseline | None = None) -> str:
    """To read aloud: the hubs, their cost and the difference from today, after any miss of the goal."""
    if reason := why_nothing(decision, units):
        return " ".join(filter(None, [choice_note(decision, units), "Nothing is recommended.", reason]))
    summary = plan_summary(decision.solution, decision.plan, units, today)
    return " ".join(filter(None, [goal_missed(decision, units), summary, choice_note(decision, units)]))


def plan_summary(solution: Solution, plan: Plan, units: Units, today: Baseline | None = None) -> str:
    """The same sentence for any one plan, recommended or not."""
    change, hubs = comparison(solution, plan, today), few_sites(solution.problem.dataset.sites, plan.hubs)
    which = "the hub" if len(plan.hubs) == 1 else f"the {len(plan.hubs):,} hubs"
    text = f"Put {which} at {hubs}, for a {bill_name(solution.problem).lower()} of {cost(plan.total_cost, units)}"
    if change:
        text += f", {more_or_less(plan.total_cost, change.today_total_cost)} {_today(change)}"
    return " ".join(filter(None, [f"{text}.", _worth(solution, plan, units, today), overload_note(solution, plan)]))


def _worth(solution: Solution, plan: Plan, units: Units, today: Baseline | None) -> str | None:
    if (value := net_present_value(solution, plan, today)) is None:
        return None
    return f"Its net present value is {money(value, units)}, {horizon_words(solution.problem.settings)}."


def horizon_words(settings: Settings) -> str:
    """over 5 years at 8%"""
    rate = f" at {percent(settings.discount)}" if settings.discount else ""
    return f"over {counted(settings.horizon or 1, 'year')}{rate}"


def why_nothing(decision: Decision, units: Units) -> str | None:
    """Why every level scores zero, and what to change."""
    if decision.chosen or not decision.lenient_goal:
        return None
    preferences, ratings = decision.preferences, decision.ratings
    if not any(rating.satisfaction[1] > 0 for rating in ratings):
        scale = objective_units(decision.solution.problem, units)
        lowest, limit = min(rating.plan.cost[0] for rating in ratings), decision.lenient_goal[1]
        return (
            f"No level meets the goal at all: the goal ends at {money(limit, scale)}, and the lowest fuzzy cost "
            f"starts at {money(lowest, scale)}. Raise the goal."
        )
    if preferences.optimism == 0 and any(rating.decision[1] > 0 for rating in ratings):
        return "At an optimism of 0 only the worst case counts, and there every level scores 0. Raise it, or the goal."
    rule = {"lukasiewicz": "α and K add up to more than 1", "drastic": "α or K is a full 1"}.get(preferences.t_norm)
    if rule:
        return (
            f"The {T_NORM_NAMES[preferences.t_norm]} t-norm gives a level no score unless {rule} and neither is 0, "
            "which holds for none. Raise the goal, or use the product t-norm."
        )
    return "The goal is met too slightly, or only at α = 0, for any level to score above 0. Raise the goal."


def key_figures(
    decision: Decision, units: Units, today: Baseline | None = None, sweeps: Sequence[Sweep] = ()
) -> list[KeyFigure]:
    """Four figures of `decision.plan`: its cost, the difference from today, how sure it is, and its proof."""
    plan, solution = decision.plan, decision.solution
    parts = {"handling": plan.handling_cost, "fixed costs": plan.opening_cost}
    parts |= {"production": plan.production_cost, "stock": plan.stock_cost}
    extras = [name for name, part in parts.items() if part]
    basis = f"with {money(sum(parts.values()), units)} of {listed(extras)}"
    label, total = bill_name(solution.problem) + per_period(units), plan.total_cost
    note = basis if extras else "at the expected flows"
    if (in_a_year := units.periods_per_year or 1) != 1:
        note = f"{money(total * in_a_year, units)} per year, {f'with {listed(extras)}' if extras else note}"
    figures = [KeyFigure(label, money(total, units), note)]
    if change := comparison(solution, plan, today):
        before = change.today_total_cost
        shift = percent(relative_change(total, before), signed=True) if before else money(total, units)
        figures.append(KeyFigure(f"Against {_today(change)}", shift, f"which costs {money(before, units)}"))
    else:
        carried = solution.problem.flows.expected.sum()
        figures.append(KeyFigure("Cost per unit", money(total / (carried or 1), units), f"on {volume(carried, units)}"))
    if (periods := plan_replay(solution, plan, today)) or solution.levels:
        ends = (periods.plan.min(), periods.plan.max()) if periods else bill_range(solution, plan)
        label = f"Cheapest to dearest {periods.unit}" if periods else "If flows are low or high"
        low, high = (percent(relative_change(end, total or end), signed=True) for end in ends)
        figures.append(KeyFigure(label, f"{low} to {high}", money_range(ends[0], ends[1], units)))
    else:
        among = counted(len(solution.problem.rules.candidates), "candidate")
        figures.append(KeyFigure("Hubs", f"{len(plan.hubs):,}", f"among {among}"))
    return [*figures, _choice_figure(decision) if decision.by_hand else _proof_figure(solution, plan, sweeps)]


def _choice_figure(decision: Decision) -> KeyFigure:
    plan, best = decision.plan, decision.solution.plan_at(decision.plan.alpha)
    note = f"{more_or_less(plan.total_cost, best.total_cost)} the best found" if best else "not compared"
    return KeyFigure("Proof", "Chosen by hand", note)


def _proof_figure(solution: Solution, plan: Plan, sweeps: Sequence[Sweep]) -> KeyFigure:
    value, note = f"{percent(solution.gap)} gap", "best found, not proven"
    if solution.problem.rules.is_shortlisted:
        value, note = "Not proven", f"best found{proof_scope(solution)}"
    elif plan.status == "optimal":
        value, note = "Optimal", f"proven{proof_scope(solution)}, {_tolerance(solution)}"
    if other := cheaper_count(solution, plan, sweeps):
        less = percent(1 - other.total_cost / plan.total_cost)
        note = f"for {counted(len(plan.hubs), 'hub')}, but {len(other.hubs)} would cost {less} less"
    return KeyFigure("Proof", value, note)


def proof_status(solution: Solution) -> str:
    """Whether lower bounds prove the crisp plan and every level, or else the gap that is left."""
    if solution.status == "optimal":
        levels = (
            f"The crisp plan and {counted(len(solution.levels), 'level')} are" if solution.levels else "The plan is"
        )
        return f"{levels} proven optimal{proof_scope(solution)}, {_tolerance(solution)}."
    plans = (solution.crisp, *solution.levels)
    if solution.problem.rules.is_shortlisted:
        gap = searched_gap(solution)
        within = _tolerance(solution) if solution.status == "shortlist" else f"to within {percent(gap)}"
        return f"The plan is the best{proof_scope(solution)}, {within}. Nothing is proven about the other sites."
    unproven = sum(plan.status != "optimal" for plan in plans)
    if not unproven:
        return f"{_STOPPED[solution.status]} before it could settle every level. The plans shown are proven optimal."
    which = "the plan is" if len(plans) == 1 else "the plans are"
    if unproven < len(plans):
        which = f"{unproven} of the {len(plans)} plans {'is' if unproven == 1 else 'are'}"
    return (
        f"{_STOPPED[solution.status]}, so {which} the best found and not proven optimal. "
        f"A better network could lower the objective by at most {percent(solution.gap)}."
    )


def chosen_level(decision: Decision, units: Units) -> str | None:
    """Which level wins, and how well it meets the goal."""
    rating = decision.winner
    if not (rating and decision.goal):
        return None
    goal = money_range(*decision.goal, objective_units(decision.solution.problem, units))
    met = " to ".join(dict.fromkeys(map(percent, rating.satisfaction)))
    if decision.by_hand:
        return f"The goal does not choose here. It would pick {level_label(rating.plan.alpha)}."
    flatters = (rating.plan.alpha or 0) < 0.5 and goal_missed(decision, units)
    return (
        f"The level {level_label(rating.plan.alpha)} best balances planning for enough flow against the "
        f"{'goal' if decision.preferences.goal else 'placeholder goal'} of {goal}, which it meets to a degree of {met}"
        f"{', but only by planning for less than the expected flow' if flatters else ''}."
    )


def scores_explained(decision: Decision) -> str:
    """What K and μ_D are, for a reader who has not met them."""
    text = (
        "A higher level plans for more flow, which raises its fuzzy cost. K says how well that cost meets the goal, "
        "from 0 (not at all) to 1 (fully), and the decision μ_D combines K with α."
    )
    if decision.solution.problem.flows.is_type_two:
        return f"{text} Type II flows give each a low and a high end, which the optimism weighs into one score."
    return text


def stability(solution: Solution) -> str | None:
    """Whether one network, or one set of hubs, is best at every level. It says "best" only with a proof."""
    if len(solution.levels) < 2:
        return None
    segments, sites = solution.segments, solution.problem.dataset.sites
    networks = [part.curve.network for part in segments] or list(map(network_of, solution.levels))
    span = f"from α = {solution.alphas[0]:g} to {solution.alphas[-1]:g}"
    has_curve = solution.findings.curve_gap is not None
    is_proven = solution.curve_is_proven if has_curve else solution.status == "optimal"
    best = "best" if is_proven else "the best found"
    doubt = "" if is_proven else " This is not proven for the whole range."
    switching = sum(len(set(hubs)) > 1 for hubs in zip(*(network.ties for network in networks), strict=True))
    if len({(network.hubs, network.ties, network.detours) for network in networks}) == 1:
        so = ", so the choice of level does not change what to build" if is_proven else ""
        return f"One and the same network is {best} at every level {span}{so}.{doubt}"
    hub_sets = [set(network.hubs) for network in networks]
    always = set.intersection(*hub_sets)
    if always == set.union(*hub_sets):
        change = f"allocation of {counted(switching, 'site')} changes" if switching else "routes change"
        return f"The same hubs are {best} at every level {span}. Only the {change}.{doubt}"
    sometimes = sorted(set.union(*hub_sets) - always)
    others = few_sites(sites, (sites.ids[hub] for hub in sometimes), 6)
    changes = (
        f" The network changes at α = {listed([f'{part.start:.3f}' for part in segments[1:]], 5)}." if segments else ""
    )
    return (
        f"The hubs depend on the level: {len(always) or 'none'} {'stay' if len(always) > 1 else 'stays'} {span}, while "
        f"{others} {'are hubs' if len(sometimes) > 1 else 'is a hub'} at only some levels.{changes}{doubt}"
    )


def best_alpha(decision: Decision) -> str | None:
    """The best α when it may lie between the grid's levels."""
    curve, rating = alpha_curve(decision), decision.winner
    if curve is None or curve.best_alpha is None or len(decision.ratings) < 2:
        return None
    peak = f"With α free to vary between the levels, the decision peaks at {level_label(curve.best_alpha)}"
    if rating is None:
        return f"{peak}, although every level of the grid scores 0."
    if not differs(curve.best_score, rating.score):
        return f"No value of α between the levels beats {level_label(rating.plan.alpha)}."
    gain = curve.best_score / rating.score - 1
    margin = f"{percent(gain)} more" if gain >= 0.001 else "hardly more"
    return f"{peak}, which scores {margin} than {level_label(rating.plan.alpha)}."


def optimism_effect(decision: Decision) -> str | None:
    """For type II flows, whether another level wins at another optimism."""
    if not decision.solution.problem.flows.is_type_two:
        return None
    stretches = winners_by_optimism(decision)
    winners = ["no level" if part.alpha is None else level_label(part.alpha) for part in stretches]
    if len(stretches) == 1:
        return f"Optimism does not change the winner: {winners[0]} wins at every optimism from 0 to 1."
    parts = [f"{name} from {part.start:.2f} to {part.end:.2f}" for name, part in zip(winners, stretches, strict=True)]
    return f"The winner depends on the optimism: {listed(parts, 5)}."


def against_today(solution: Solution, plan: Plan, units: Units, today: Baseline | None = None) -> str:
    """The like-for-like difference from today's network or direct shipping, and the hubs and sites that change."""
    change = comparison(solution, plan, today)
    if change is None:
        return "The data has no cost for shipping without hubs, so name today's hubs to see a saving."
    total = change.today_total_cost
    effect = f"the plan {'saves' if change.saving > 0 else 'adds'} {cost(abs(change.saving), units)}"
    if not differs(total, plan.total_cost):
        effect = "the plan costs the same"
    opening = ", fixed costs included" if plan.opening_cost or change.today_opening_cost else ""
    sentence = f"At the same expected flows{opening}, {_today(change)} costs {cost(total, units)}, so {effect}."
    return sentence if change.direct else f"{sentence} It {hub_moves(solution, change)}."


def hub_moves(solution: Solution, change: Comparison) -> str:
    """The words after "The plan": opens D; closes E; and gives 2 sites another hub."""
    sites = solution.problem.dataset.sites
    moves = (("opens", change.opened), ("closes", change.closed))
    steps = [f"{verb} {few_sites(sites, hubs, 6)}" for verb, hubs in moves if hubs] or ["keeps today's hubs"]
    reassigned = counted(len(change.reassigned), "site") if change.reassigned else "no site"
    return f"{'; '.join(steps)}; and gives {reassigned} another hub"


def yearly_saving(
    solution: Solution, plan: Plan, preferences: Preferences, units: Units, today: Baseline | None = None
) -> str | None:
    """What the plan saves in a year, and how soon that repays opening and closing hubs."""
    change = comparison(solution, plan, today)
    if change is None or not differs(change.today_total_cost, plan.total_cost):
        return None
    back, texts = payback(change, preferences, units), []
    if back.yearly_saving is not None:
        effect = "saves" if change.saving > 0 else "costs a further"
        texts.append(f"That {effect} {money(abs(back.yearly_saving), units)} per year against {_today(change)}.")
    if back.one_off_cost:
        time = payback_time(back)
        repaid = f"are paid back in {time}" if time else "are never paid back"
        texts.append(f"The one-off costs of {money(back.one_off_cost, units)} {repaid}.")
    return " ".join(texts) or None


def against_crisp(decision: Decision, units: Units) -> str | None:
    """The recommended plan against the crisp one, like for like."""
    plan, crisp = decision.chosen, decision.solution.crisp
    if plan is None:
        return None
    if (plan.hubs, plan.first_hub, plan.last_hub) == (crisp.hubs, crisp.first_hub, crisp.last_hub) and not differs(
        plan.total_cost, crisp.total_cost
    ):
        return "The crisp plan, made for the likely flows alone, has this very network, and so the same bill."
    hubs = "the same hubs but other allocations" if plan.hubs == crisp.hubs else "other hubs"
    return (
        f"The crisp plan, made for the likely flows alone, has {hubs}. At the expected flows the recommended plan "
        f"costs {more_or_less(plan.total_cost, crisp.total_cost)} the crisp plan's {cost(crisp.total_cost, units)}."
    )


def _today(change: Comparison) -> str:
    return today_label(change.direct).lower()


def more_or_less(value: float, base: float) -> str:
    if not differs(value, base):
        return "the same as"
    return f"{percent(abs(value / base - 1))} {'less' if value < base else 'more'} than" if base else "more than"


def lacking_costs(problem: Problem) -> str:
    """Handling and fixed costs, as far as the bill has none."""
    parts = {"handling": problem.tariff.handling, "the hubs' fixed costs": problem.tariff.fixed_costs}
    return listed([name for name, rates in parts.items() if not rates.any()])


def proof_scope(solution: Solution) -> str:
    """What a proof is limited to: the number of hubs that was asked for, and any shortlist of the sites."""
    count, rules = solution.problem.settings.hub_count, solution.problem.rules
    among = f" among {len(rules.candidates):,} shortlisted sites" if rules.is_shortlisted else ""
    most = solution.problem.settings.max_changes
    changes = "" if most is None else f" and at most {counted(most, 'change')}"
    return (f" for {counted(count, 'hub')}" if count else " for any number of hubs") + changes + among


def _tolerance(solution: Solution) -> str:
    gap = solution.problem.settings.gap
    return f"to within {gap * 100:.3g}%" if gap > SMALLEST_GAP else "with no gap"
