"""The controls of the goal, the t-norm and the optimism. None of them ever solves."""

import math
from functools import partial

import streamlit as st

from fuzzyhub.core.choices.kinds import scaled
from fuzzyhub.core.choices.settings import Pair
from fuzzyhub.core.results.decision import Decision, default_goal
from fuzzyhub.figures.labels import level_label
from fuzzyhub.figures.numbers import objective_title
from fuzzyhub.report.decision.level_sentences import better_level, better_level_note, missing_levels
from fuzzyhub.report.decision.sentences import T_NORM_NAMES, plan_summary, recommendation
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import plain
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
    if (other := better_level(decision)) is None:
        return
    keep = partial(adopt, workspace, f"Level {level_label(other.alpha)}", decision.solution, other)
    with st.container(horizontal=True, vertical_alignment="center", key="offer"):
        st.info(plain(better_level_note(decision, workspace.study.units) or ""))
        st.button("Use that one", key="better_level", on_click=inputs.action(keep), help="It becomes a new scenario.")


def goal_controls(form: Form, decision: Decision) -> None:
    """A slider to explore with, and two fields for the exact figures."""
    low, high, step = _slider_range(default_goal(decision.solution))
    shown = decision.preferences.goal or _rounded(default_goal(decision.solution), step)
    scale, counted_in = _counting(high)
    title = objective_title(decision.solution.problem, form.units, f"Your goal, G{counted_in}")
    ends = (scaled(shown[0], scale), scaled(shown[1], scale))
    move = form.setter("goal", lambda entered: tuple(scaled(end, 1 / scale) for end in entered))
    slider, fields, more = st.columns([5, 4, 1.3], gap="medium", vertical_alignment="bottom")
    with slider:
        st.slider(
            plain(title),
            scaled(min(low, shown[0]), scale),
            scaled(max(high, shown[1]), scale),
            ends,
            scaled(step, scale),
            format="localized" if step * scale >= 1e-3 else "%.4g",
            help="A cost up to the left end meets the goal in full, and one beyond the right end not at all.",
            **inputs.bound("goal", ends, move),
        )
    with fields:
        _fields(form, "goal", ("Fully met up to", "Not met at all beyond"), shown, high, step)
    with more, st.popover("More", width="stretch"), st.container(width=420):
        _further_controls(form, decision, high, step)
    form.show_faults()


def _fields(form: Form, name: str, labels: tuple[str, str], otherwise: Pair, size: float, step: float) -> None:
    scale, counted_in = _counting(size)
    form.pair(name, (labels[0] + counted_in, labels[1] + counted_in), otherwise, scale, step=scaled(step, scale))


def _counting(size: float) -> tuple[float, str]:
    """Nobody can check a goal of eleven digits by eye, so a large one is entered in millions."""
    return (1e-6, ", in millions") if size >= 1e8 else (1.0, "")


def _further_controls(form: Form, decision: Decision, size: float, step: float) -> None:
    about = "How a level α and the degree K to which it meets the goal make one score."
    names = {key: name.capitalize() for key, name in T_NORM_NAMES.items()}
    inputs.choice("Rule that combines α and K (t-norm)", *form.field("t_norm"), names, help=about)
    goal = decision.preferences.goal
    if decision.solution.problem.flows.is_type_two:
        about = "A type II score is a range. At 0 its worst case ranks the levels, and at 1 its best case."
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
