"""A planner with two tabs does things in any order. What they saw, typed and finished must be what is kept."""

import threading
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from fuzzyhub import InputError, load_study
from fuzzyhub.core.data.edits import Scaling
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import network_of
from fuzzyhub.core.studies import standing
from fuzzyhub.core.studies.converting import with_units
from fuzzyhub.core.whatif.summaries import at_level, solved_cases
from fuzzyhub.core.whatif.variations import swept_settings
from fuzzyhub.figures.numbers import money
from fuzzyhub.io.study.store import Store, new_token
from fuzzyhub.report.decision.sentences import recommendation
from fuzzyhub.solve.processes import batch, jobs
from fuzzyhub.solve.whatif import trials
from fuzzyhub.workspace import adopting, runs, whatifs
from fuzzyhub.workspace.work import Work
from fuzzyhub.workspace.workspace import Workspace
from tests.workspace.files import TOWNS, depots, shipments, use

YEARLY_COST, YEARLY_CAPACITY = 120_000, 18_000
TABS = st.integers(0, 1)
PICK = st.integers(0, 11)


class Machinery:
    """In place of threads and workers: a job waits until a step runs it, in this process."""

    def __init__(self, patch):
        self.waiting, self.after_each_solve = [], lambda: None
        ready = SimpleNamespace(ended=threading.Event(), timed_out=False)
        ready.ended.set()
        patch.setattr(jobs.Job, "start", lambda job, on_end, _: self.waiting.append((job, on_end)))
        patch.setattr(runs, "_save_now_and_then", lambda *_: None)
        patch.setattr(batch, "core_count", lambda: 1)
        for module in (jobs, trials):
            patch.setattr(module, "start_warming_up", lambda: ready)
        for module in (jobs, batch, trials):
            patch.setattr(module, "run_in_worker", self._run_here)

    def run(self, position=0, *, cancel=None):
        job, on_end = self.waiting.pop(position % len(self.waiting))
        if cancel == "at once":
            job.cancel()
        self.after_each_solve = job.cancel if cancel else lambda: None
        job._run(on_end)
        assert jobs._FAILED not in job.faults

    def run_all(self):
        while self.waiting:
            self.run()

    def _run_here(self, function, arguments, *, cancelled=lambda: False, report=lambda _: None, grace=0):
        def tell(news):
            report(news)
            self.after_each_solve()

        result = function(*arguments, cancelled=cancelled, report=tell)
        self.after_each_solve()
        return result


def whole_results(scenario):
    """What is current, and so must outlive any job that ends."""
    found = {"solve": standing.solve_standing(scenario), "firmness": standing.firmness_standing(scenario)}
    found |= {kind: standing.alternatives_standing(scenario, kind) for kind in ("runner_up", "lost")}
    found["sweep"] = standing.sweep_standing(scenario, "hubs")
    return {name for name, how in found.items() if how == "current"}


def choices(study):
    return [(one.name, one.settings, one.preferences, one.today, one.choice) for one in study.scenarios]


class Planner(RuleBasedStateMachine):
    """`typed` has each scenario's handling costs, the latest last, as far as Undo can go back.

    `seen` counts the cases that matter most, so that the test can tell that it met them.
    """

    def __init__(self, machinery, seen):
        super().__init__()
        self.machinery, self.seen, self.token = machinery, seen, new_token()
        machinery.waiting.clear()
        self.restart()

    @initialize()
    def start(self):
        use(self.tabs[0], shipments(range(1, 5)), depots("Berlin", "Munich", capacity=YEARLY_CAPACITY))
        own = replace(self.tabs[0].scenario.settings, hubs=2, alphas=(0.2, 0.9))
        self.tabs[0].change("Base", settings=own)
        runs.solve(self.tabs[0], "Base")
        self.machinery.run_all()
        self.restart()
        self.typed = {"Base": [0.0]}
        assert self.tabs[0].scenario.decision.chosen

    def restart(self):
        self.work = Work(Store(self.token))
        self.tabs = [Workspace(self.work), Workspace(self.work)]

    def shown(self, tab):
        self.tabs[tab].refresh()
        return self.tabs[tab], self.tabs[tab].scenario

    def forget_undo(self):
        self.typed = {name: values[-1:] for name, values in self.typed.items()}

    def note_new_scenarios(self, parent):
        for one in self.work.study.scenarios:
            self.typed.setdefault(one.name, self.typed[parent.name][-1:])

    @rule(tab=TABS, handling=st.sampled_from([0.0, 40.0, 300.0]), hubs=st.integers(2, 3), solves=st.booleans())
    def edit(self, tab, handling, hubs, solves):
        workspace, scenario = self.shown(tab)
        new = replace(scenario.settings, handling=handling, hubs=hubs)
        workspace.change(scenario.name, settings=new)
        if new != scenario.settings:
            self.typed[scenario.name].append(handling)
        if solves:
            runs.solve(workspace, scenario.name)

    @rule(tab=TABS, share=st.sampled_from([0.5, 0.95, 2.0]))
    def move_the_goal(self, tab, share):
        workspace, scenario = self.shown(tab)
        if scenario.decision:
            end = share * scenario.decision.plan.total_cost
            preferences = replace(scenario.preferences, goal=(0.9 * end, end))
            workspace.change(scenario.name, preferences=preferences)
            if preferences != scenario.preferences:
                self.typed[scenario.name].append(scenario.settings.handling)

    @rule(tab=TABS)
    def undo(self, tab):
        workspace, scenario = self.shown(tab)
        assert workspace.can_undo(scenario.name) == (len(self.typed[scenario.name]) > 1)
        if workspace.can_undo(scenario.name):
            self.typed[scenario.name].pop()
        workspace.undo(scenario.name)

    @rule(tab=TABS)
    def solve(self, tab):
        workspace, scenario = self.shown(tab)
        runs.solve(workspace, scenario.name)
        self.finish(0, None, every=True)

    @rule(tab=TABS, again=st.booleans())
    def ask_what_if(self, tab, again):
        """Either the jobs wait for later steps, or each is finished, asked for again and cancelled."""
        workspace, scenario = self.shown(tab)
        questions = (
            lambda: whatifs.sweep(workspace, "hubs", [2, 3, 4]),
            lambda: whatifs.alternatives(workspace),
            lambda: whatifs.firmness(workspace, 2),
        )
        for ask in questions if scenario.decision else ():
            ask()
            if again:
                self.finish(-1, None)
                ask()
                self.finish(-1, "halfway")
        self.seen["cancelled a second run"] += again and "sweep" in whole_results(workspace.scenario)

    @precondition(lambda self: self.machinery.waiting)
    @rule(position=PICK, cancel=st.sampled_from([None, "at once", "halfway"]))
    def finish(self, position, cancel, every=False):
        before = self.work.study
        self.machinery.run_all() if every else self.machinery.run(position, cancel=cancel)
        assert choices(self.work.study) == choices(before)
        for old, new in zip(before.scenarios, self.work.study.scenarios, strict=True):
            assert not cancel or whole_results(old) <= whole_results(new)

    @rule(tab=TABS, site=st.sampled_from(list(TOWNS)), optimises=st.booleans())
    def keep_a_trial(self, tab, site, optimises):
        workspace, scenario = self.shown(tab)
        if scenario.decision is None:
            return
        bench = workspace.activity().bench_for(scenario.decision.solution, scenario.decision.plan)
        bench.act("move", bench.hubs[0], site)
        if optimises and bench.trial:
            whatifs.optimise_the_rest(workspace, bench)
            if bench.job:
                self.finish(-1, None)
            bench.collect()
        if bench.trial and not bench.trial.breaches:
            self.adopts(
                workspace, bench.trial.plan, not scenario.is_stale, lambda: adopting.keep_trial(workspace, bench)
            )

    @rule(tab=TABS, position=PICK)
    def use_a_case_of_the_sweep(self, tab, position):
        workspace, scenario = self.shown(tab)
        if standing.sweep_standing(scenario, "hubs") == "current":
            cases = solved_cases(at_level(scenario.sweeps[0], scenario.decision.plan.alpha))
            if cases:
                case = cases[position % len(cases)]
                own = swept_settings(scenario.settings, "hubs", case.value)
                self.adopts(
                    workspace, case.plan, True, lambda: adopting.adopt(workspace, "It", case.solution, case.plan, own)
                )

    def adopts(self, workspace, seen, is_current, click):
        before = workspace.scenario
        try:
            click()
        except InputError:
            assert not is_current
            return
        names = workspace.names
        click()
        assert workspace.names == names and self.work.study.scenario(before.name) is before
        self.note_new_scenarios(before)
        runs.solve(workspace, workspace.scenario.name)
        self.finish(0, None, every=True)
        kept = workspace.scenario.decision
        self.seen["adopted"] += 1
        assert kept.by_hand and (network_of(kept.plan), kept.plan.alpha) == (network_of(seen), seen.alpha)
        assert not is_current or kept.plan.total_cost == pytest.approx(seen.total_cost)

    @precondition(lambda self: len(self.work.study.scenarios) < 3)
    @rule(tab=TABS)
    def add_a_future(self, tab):
        workspace, scenario = self.shown(tab)
        adopting.add_future(workspace, Scaling(("*",), 0.8))
        self.note_new_scenarios(scenario)

    @rule(tab=TABS, position=PICK)
    def select(self, tab, position):
        workspace, _ = self.shown(tab)
        workspace.select(workspace.names[position % len(workspace.names)])

    @rule(tab=TABS)
    def delete_without_looking(self, tab):
        """The tab has not been drawn since the other one's last step."""
        workspace, before = self.tabs[tab], self.work.study
        name, is_outdated = workspace.scenario.name, workspace.edition != self.work.edition
        with suppress(InputError):
            workspace.remove(name)
            del self.typed[name]
        assert not is_outdated or self.work.study is before

    @rule(tab=TABS, period=st.sampled_from(["month", "quarter", "year", "week"]))
    def change_the_period(self, tab, period):
        workspace, _ = self.shown(tab)
        new = with_units(workspace.study, workspace.study.units.with_period(period))
        workspace.change_study(dataset=new.dataset, scenarios=new.scenarios, units=new.units)
        self.forget_undo()

    @rule(tab=TABS, first=st.integers(5, 7), way=st.sampled_from(["replace", "extend"]))
    def upload_newer_flows(self, tab, first, way):
        workspace, _ = self.shown(tab)
        before = [(one.name, one.today, one.choice) for one in workspace.study.scenarios]
        use(workspace, shipments(range(first, first + 3)), way=way)
        assert [(one.name, one.today, one.choice) for one in workspace.study.scenarios] == before
        self.forget_undo()
        with pytest.raises(InputError, match="in another tab"):
            self.tabs[1 - tab].change(before[0][0], choice=None)

    @rule(tab=TABS, restarts=st.booleans())
    def reload(self, tab, restarts):
        before = self.work.study
        if restarts:
            self.machinery.waiting.clear()
            self.restart()
            self.forget_undo()
        self.tabs[tab] = Workspace(self.work)
        runs.catch_up(self.tabs[tab], self.tabs[tab].scenario.name)
        assert choices(self.work.study) == choices(before)
        assert list(map(whole_results, self.work.study.scenarios)) == list(map(whole_results, before.scenarios))

    @invariant()
    def every_shown_bill_is_that_of_the_shown_network_under_the_shown_settings(self):
        study = self.work.study
        for scenario in study.scenarios:
            if scenario.decision and not scenario.is_stale:
                problem, plan = build_problem(study.dataset, scenario.settings), scenario.decision.plan
                paid = bill(route(problem, network_of(plan)), problem.flows.expected).total
                said = recommendation(scenario.decision, study.units, scenario.today)
                assert plan.total_cost == pytest.approx(paid)
                assert scenario.decision.chosen is None or money(plan.total_cost, study.units) in said
                assert ("chosen by hand" in said) == (scenario.choice is not None)

    @invariant()
    def yearly_figures_and_typed_values_stay(self):
        study = self.work.study
        for scenario in study.scenarios:
            problem, hub = build_problem(study.dataset, scenario.settings), study.dataset.sites.index("Berlin")
            figures = [
                one[hub] * study.units.periods_per_year for one in (problem.tariff.fixed_costs, problem.capacities.full)
            ]
            assert figures == pytest.approx([YEARLY_COST, YEARLY_CAPACITY])
            assert scenario.settings.handling == self.typed[scenario.name][-1]

    def teardown(self):
        if self.work.is_stored:
            assert choices(load_study(self.work.store.folder / "study.fuzzyhub")) == choices(self.work.study)


@pytest.mark.slow
def test_what_the_planner_saw_is_what_is_kept(store, monkeypatch):
    machinery, seen = Machinery(monkeypatch), Counter()
    options = {"derandomize": True, "database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
    run_state_machine_as_test(
        lambda: Planner(machinery, seen), settings=settings(max_examples=15, stateful_step_count=25, **options)
    )
    assert seen["adopted"] and seen["cancelled a second run"], seen
