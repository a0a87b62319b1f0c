"""The controls of the goal, the t-norm and the optimism. None of them ever solves."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from fuzzyhub.core.choices.kinds import scaled
from fuzzyhub.core.choices.settings import Pair
from fuzzyhub.core.results.decision import Decision, default_goal
from fuzzyhub.core.results.overflow import safer_plan
from fuzzyhub.figures.labels import level_label
from fuzzyhub.figures.numbers import objective_title
from fuzzyhub.report.decision.level_sentences import better_level, better_level_note, missing_levels
from fuzzyhub.report.decision.overflow_sentences import safer_summary
from fuzzyhub.report.decision.sentences import plan_summary, recommendation
from fuzzyhub.ui import fields, inputs, show
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import plain
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.adopting import adopt
from fuzzyhub.workspace.workspace import Workspace

TRADE_OFF_TITLE = "How well each level of flow (α) meets the goal (K)"
_LEAST_STEPS = 100


def recommend(workspace: Workspace, decision: Decision) -> None:
    """The recommendation. If the goal rules out every level, the planner still gets a network and a way on."""
    units, today = workspace.study.units, workspace.scenario.today
    show.lead(recommendation(decision, units, today))
    if decision.ratings and not decision.chosen:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show.say(
                "For the likely flows alone (crisp):", plan_summary(decision.solution, decision.plan, units, today)
            )
            _clear_button(Form(workspace, "preferences"))
    offer_to_release(workspace, decision)


def offer_to_release(workspace: Workspace, decision: Decision) -> None:
    if decision.by_hand or decision.misfit:
        release = inputs.action(partial(workspace.change, workspace.scenario.name, choice=None))
        label = "Let the goal choose instead" if decision.by_hand else "Forget the network chosen by hand"
        st.button(label, key="release", type="tertiary", icon=":material/lock_open:", on_click=release)


def offer_another_level(workspace: Workspace, decision: Decision) -> None:
    """Say which levels have no network, and offer one that costs less than the winner at no more risk."""
    if missing := missing_levels(decision.solution):
        show.warning(missing)
    _offer_the_safer(workspace, decision)
    if (other := better_level(decision)) is None:
        return
    keep = partial(adopt, workspace, f"Level {level_label(other.alpha)}", decision.solution, other)
    with st.container(horizontal=True, vertical_alignment="center", key="offer"):
        st.info(plain(better_level_note(decision, workspace.study.units) or ""))
        st.button("Use that one", key="better_level", on_click=inputs.action(keep), help="It becomes a new scenario.")


def _offer_the_safer(workspace: Workspace, decision: Decision) -> None:
    scenario = workspace.scenario
    if scenario.safer and not scenario.is_stale and (summary := safer_summary(decision, scenario.safer)):
        plan = safer_plan(decision.solution, scenario.safer)
        assert plan
        settings = replace(scenario.settings, reserve=scenario.safer.problem.settings.reserve)
        keep = inputs.action(partial(adopt, workspace, "With a reserve", scenario.safer, plan, settings))
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.info(plain(summary))
            st.button("Use the safer one", key="safer", on_click=keep, help="It becomes a new scenario.")
    elif runs.running(workspace, scenario.name, "safer"):
        show.note("Every level overloads a hub at times. A safer network, with a reserve, is being looked for.")


def goal_controls(form: Form, decision: Decision) -> None:
    """A slider to explore with, and two fields for the exact figures."""
    low, high, step = _slider_range(default_goal(decision.solution))
    shown = sorted(form["goal"] or default_goal(decision.solution))
    scale, counted_in = _counting(high)
    title = objective_title(decision.solution.problem, form.units, f"Your goal, G{counted_in}")
    ends = (scaled(shown[0], scale), scaled(shown[1], scale))

    def move(entered: Pair) -> None:
        _set_goal(form, (scaled(entered[0], 1 / scale), scaled(entered[1], 1 / scale)))

    slider, figures, more = st.columns([5, 4, 1.3], gap="medium", vertical_alignment="bottom")
    with slider:
        st.slider(
            plain(title),
            scaled(min(low, math.floor(shown[0] / step) * step), scale),
            scaled(max(high, math.ceil(shown[1] / step) * step), scale),
            ends,
            scaled(step, scale),
            format="%,.0f" if step * scale >= 1 else "%.4g",
            help=form.declared["goal"].help,
            **inputs.bound("goal", ends, move),
        )
    with figures:
        labels = ("Fully met up to", "Not met at all beyond")
        _fields(form, "goal", labels, default_goal(decision.solution), high, step)
    with more, st.popover("More", width="stretch"), st.container(width=420):
        _further_controls(form, decision, high, step)
    form.show_faults()


def _set_goal(form: Form, goal: Pair) -> None:
    """A lenient goal is pushed along, since it may not be the stricter one."""
    lenient = form["lenient_goal"]
    form.change(goal=goal, lenient_goal=lenient and tuple(map(max, lenient, goal)))


def _fields(form: Form, name: str, labels: tuple[str, str], otherwise: Pair, size: float, step: float) -> None:
    """While no goal is set they are blank, with the placeholder in grey. An emptied one takes that again."""
    scale, counted_in = _counting(size)

    def enter(end: int, entered: float | None) -> None:
        ends = list(form[name] or (float(f"{one:.7g}") for one in otherwise))
        ends[end] = float(f"{otherwise[end]:.7g}") if entered is None else scaled(entered, 1 / scale)
        if name == "goal":
            _set_goal(form, (ends[0], ends[1]))
        else:
            form.change(**{name: tuple(ends)})

    for end, column in enumerate(st.columns(2)):
        with column:
            shown = scaled(form[name][end], scale) if form[name] else None
            options = {"placeholder": f"{float(f'{otherwise[end] * scale:.7g}'):,.12g}", "step": scaled(step, scale)}
            inputs.optional_number(labels[end] + counted_in, f"{name}_{end}", shown, partial(enter, end), **options)


def _counting(size: float) -> tuple[float, str]:
    """Nobody can check a goal of eleven digits by eye, so a large one is entered in millions."""
    return (1e-6, ", in millions") if size >= 1e8 else (1.0, "")


def _further_controls(form: Form, decision: Decision, size: float, step: float) -> None:
    fields.draw(form, "t_norm")
    goal = decision.preferences.goal
    if decision.solution.problem.flows.is_type_two:
        about = form.declared["optimism"].help
        st.slider("Optimism", 0.0, 1.0, form["optimism"], 0.05, help=about, **inputs.bound(*form.field("optimism")))
        about = "The worst case is then judged by your goal, and the best case by this one. Set your own goal first."
        is_set, apply = bool(form["lenient_goal"]), form.setter("lenient_goal", lambda on: goal if on else None)
        inputs.toggle("Add a lenient goal", "lenient", is_set, apply, disabled=not (goal or is_set), help=about)
    if lenient := form["lenient_goal"]:
        _fields(form, "lenient_goal", ("Lenient: met up to", "Lenient: not beyond"), lenient, size, step)
    _clear_button(form)


def _clear_button(form: Form) -> None:
    if form["goal"]:
        clear = inputs.action(lambda: form.change(goal=None, lenient_goal=None))
        st.button("Clear the goal", key="clear_goal", on_click=clear, help="Use a placeholder that spans the costs.")


def _slider_range(costs: Pair) -> tuple[float, float, float]:
    """Round ends and a round step for the slider, which reaches well past the costs on both sides."""
    margin = (costs[1] - costs[0]) / 2 or costs[1] / 10 or 1.0
    step = 10.0 ** math.floor(math.log10(4 * margin / _LEAST_STEPS))
    return *_rounded((max(costs[0] - margin, 0), costs[1] + margin), step), step


def _rounded(ends: Pair, step: float) -> Pair:
    low, high = (scaled(round(end / step), step) for end in ends)
    return low, high
