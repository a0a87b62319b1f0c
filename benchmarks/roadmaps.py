"""Roadmaps: small ones against a dynamic programme, and the gap that is left on three planners' jobs."""

import time
from collections.abc import Iterator
from dataclasses import replace
from math import inf

import fuzzyhub as fh
from benchmarks.solver import Bench, Table
from benchmarks.supply import dairy_case
from fuzzyhub.core.roadmap.outlook import Growth
from fuzzyhub.core.roadmap.roadmap import evaluate_roadmap
from fuzzyhub.core.roadmap.years import Question
from fuzzyhub.solve.roadmap.planning import find_roadmap
from fuzzyhub.solve.run import compile_kernels
from tests.general_cases import general_case, model_of
from tests.roadmap_model import least_present_cost, with_outlook

_SMALL_CASES = 12


def roadmaps(bench: Bench) -> Table:
    yield "case", "time", "present cost", "net present value", "gap"
    compile_kernels()
    if bench.picks(name := f"{_SMALL_CASES} random cases of 7 candidates and 4 years"):
        yield name, *_small_cases()
    for name, dataset, scenario in _cases(bench):
        if bench.picks(name):
            settings = replace(scenario.settings, time_limit=min(scenario.settings.time_limit, bench.limit))
            found = fh.solve_roadmap(dataset, replace(scenario, settings=settings))
            worth = "none" if found.npv is None else f"{found.npv:,.0f}"
            yield name, f"{found.findings.seconds:.0f} s", f"{found.present_cost:,.0f}", worth, f"{found.gap:.2%}"


def _small_cases() -> tuple[str, ...]:
    seconds, errors, gaps = [], [], []
    for seed in range(10 * _SMALL_CASES):
        dataset, settings, weights = general_case(
            seed, "multiple", sizes=(7, 8), hubs="auto", closed=(), opening_cost=50
        )
        dataset, settings, outlook = with_outlook(seed, dataset, settings)
        question = Question(replace(settings, horizon=4), outlook)
        if (
            least := least_present_cost(model_of(dataset, settings, weights), dataset, question.settings, outlook)
        ) < inf:
            start = time.perf_counter()
            found = evaluate_roadmap(dataset, question, find_roadmap(dataset, question))
            seconds.append(time.perf_counter() - start)
            errors.append(abs(found.present_cost / least - 1))
            gaps.append(found.gap)
        if len(seconds) == _SMALL_CASES:
            break
    return f"at most {max(seconds):.1f} s", f"within {max(errors):.0e} of the programme's", "", f"{max(gaps):.0e}"


def _everywhere(rate: float) -> tuple[Growth, ...]:
    return (Growth(("*",), rate),)


def _cases(bench: Bench) -> Iterator[tuple[str, fh.Dataset, fh.Scenario]]:
    sample = fh.load_sample("carrier-trucks")
    settings, outlook = (
        replace(sample.scenario().settings, time_limit=120),
        fh.Outlook(growth=_everywhere(0.03), alpha=0.7),
    )
    yield "`carrier-trucks`, 5 years", sample.dataset, replace(sample.scenario(), settings=settings, outlook=outlook)
    if not (files := bench.folder.parent / "planner_files").is_dir():
        return
    dataset = fh.read_dataset(files / "manufacturer.xlsx", options=fh.ReadOptions(rate=1, only_candidates=True))
    settings = fh.Settings(
        hubs="auto", only_candidates=True, chi=0.06, beta=0.06, delta=0.2, opening_cost=800_000,
        capacity=dataset.lanes.flows.sum() / 5, horizon=10, discount=0.08, time_limit=60,
    )  # fmt: skip
    # The files have no hubs of today, so these are the best six for year 1.
    today = fh.solve_network(dataset, replace(settings, hubs=6, horizon=None, gap=0.01)).crisp.hubs
    costs = fh.Preferences(cost_to_open=2_000_000, cost_to_close=500_000, overflow_cost=50)
    outlook = fh.Outlook(growth=_everywhere(0.05))
    scenario = fh.Scenario(settings=settings, preferences=costs, today=fh.Baseline(today), outlook=outlook)
    yield "the manufacturer, 10 years, capacities", dataset, scenario
    dataset, settings = dairy_case(files)
    outlook = fh.Outlook(growth=_everywhere(0.03), alpha=0.5, max_changes=2, service_from=3, keep_until={"Adana DC": 2})
    scenario = fh.Scenario(
        settings=replace(settings, horizon=5, discount=0.1, time_limit=120, gap=1e-4),
        preferences=fh.Preferences(one_off_costs_from_sites=True, overflow_cost=40),
        outlook=outlook,
    )
    study = fh.Study(dataset, (scenario,), fh.Units(period="month"))
    yield "the dairy, 5 years, two changes a year", dataset, study.scenario()
