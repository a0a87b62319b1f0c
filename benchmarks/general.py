"""The tables of the general network and of capacities. Each answer is set beside its published optimum."""

import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from math import inf

from benchmarks.cases import Case, catalogue
from benchmarks.measure import Run, measure, measure_here
from benchmarks.solver import Bench, Table

_PROVEN = 1e-4
# Published optima are rounded, and some were proven only to a solver's tolerance.
_ROUNDING = 2e-6
_P_MEDIAN_SECONDS = 60
_OWN_PROCESS_FROM_SECONDS = 60


@dataclass(frozen=True)
class Target:
    """The cases whose names match, and what is asked of each. A run with a `gap` stops once it has reached that."""

    pattern: str
    seconds: float
    gap: float | None = None
    megabytes: float = inf

    def __str__(self) -> str:
        goal = "proven" if self.gap is None else f"{100 * self.gap:g}%"
        return f"{goal} in {self.seconds:g} s" + (f", {self.megabytes / 1024:g} GB" if self.megabytes < inf else "")


def references(bench: Bench) -> Table:
    """Every row of the two tables of reference values."""
    return _table(bench, Target(r"ref\d+|(ap\d+|cab25)-\d+-.*", bench.cap))


def allocations(bench: Bench) -> Table:
    kinds = r"-((single|multiple)-\d+|..-free)"
    return _table(bench, Target(rf"ap\d\d{kinds}", 2), Target(f"ap100{kinds}", 10), Target(f"ap200{kinds}", 60))


def set_one(bench: Bench) -> Table:
    return _table(bench, Target("seti250", 120), Target("seti500", 120, 0.01))


def distribution(bench: Bench) -> Table:
    large = Target("plants10000", 30, 0.001, 2048), Target("plants10000-cap", 120, 0.01, 4096)
    return _table(bench, Target(r"plants[39]00-\w+", 2), *large, Target("uniform500", 60, 0.01))


def capacities(bench: Bench) -> Table:
    loose = Target(r"ap\d\d-(LL|LT|TL)", 30), Target("ap100-(LL|LT|TL)", 120)
    return _table(bench, *loose, Target(r"ap(\d\d|100)-TT", 60, 0.01), Target("ap200-[LT]{2}", 300, 0.01))


def warehouses(bench: Bench) -> Table:
    return _table(bench, Target(r"cap\d+", 5), Target(r"capa-\d+", 60, 0.005))


def levels(bench: Bench) -> Table:
    """The crisp plan and ten levels, with capacities that bind. Each column is a run of its own."""
    yield "case", "levels with no network at 2 s", "all within 0.5% (target 15 s)", "proven (target 120 s)"
    for name, case in _cases(bench, "carrier|iran-dairy-cap"):
        early, near, whole = (_run(bench, case, Target(name, *goal)) for goal in ((2,), (15, 0.005), (120,)))
        yield f"`{name}`", "all" if early.objective == inf else str(early.unfound), str(near), str(whole)


def beside_highs(bench: Bench) -> Table:
    """`highs` gets the cap, or twenty times what `auto` took if that is more."""
    yield "case", "`auto`", "`highs`", "`highs` ÷ `auto`", "same answer"
    measure_here(Case("uniform-5", options={"hubs": 2}), bench.folder, {"engine": "highs"})  # Loads Pyomo.
    for name, case in _cases(bench, "ap(10|20|25)-[LT]{2}"):
        auto = _run(bench, case, Target(name, 30))
        seconds = min(max(bench.cap, 20 * auto.seconds), bench.limit)
        highs = measure_here(case, bench.folder, {"engine": "highs", "time_limit": seconds})
        assert highs is not None
        ratio = f"{'' if highs.proven else 'over '}{highs.seconds / auto.seconds:,.0f}"
        agree = max(auto.last[0], highs.last[0]) <= min(auto.objective, highs.objective) * (1 + _ROUNDING)
        yield (
            f"`{name}`",
            str(auto),
            str(highs),
            ratio,
            ("yes" if highs.proven else "within its gap") if agree else "NO",
        )


def p_median(bench: Bench) -> Table:
    """Beside `pbp-pmedian`, if that is installed. Its optimum stands in where the table has none."""
    yield "case", "sites", "p", "`auto`", "`pbp-pmedian`", "objective", "against the optimum"
    totals: dict[str, list[tuple[float, bool]]] = {"auto": [], "other": []}
    for name, case in _cases(bench, r"pmed\d+"):
        dataset, settings = case.load(bench.folder)
        run, other = _run(bench, case, Target(name, _P_MEDIAN_SECONDS), here=True), "not installed"
        totals["auto"].append((run.seconds, run.proven))
        if find_spec("pbp_pmedian"):
            solve, start = import_module("pbp_pmedian").solve, time.perf_counter()
            value, _, _, status, _ = solve(dataset.costs.copy(), settings.hubs, min(_P_MEDIAN_SECONDS, bench.limit))
            seconds, is_proven = time.perf_counter() - start, status == 0
            totals["other"].append((seconds, is_proven))
            other = f"{seconds:.2f} s" if is_proven else f"unproven at {seconds:.0f} s"
            if case.optimum is None and value is not None:
                case = replace(case, optimum=float(value), is_proven=is_proven)
        size = str(len(dataset.sites)), str(settings.hubs)
        yield f"`{name}`", *size, str(run), other, f"{run.objective:,.0f}", _against_optimum(case, run)
    sums = (f"{sum(proven for _, proven in runs)} proven, {sum(t for t, _ in runs):.1f} s" for runs in totals.values())
    yield "all", "", "", *sums, "", ""


def _table(bench: Bench, *targets: Target) -> Table:
    yield "case", "target", "`auto`", "met", "peak MB", "objective", "against the optimum"
    for target in targets:
        for name, case in _cases(bench, target.pattern):
            is_apart = target.seconds >= _OWN_PROCESS_FROM_SECONDS or target.megabytes < inf
            run = _run(bench, case, target, here=not is_apart)
            is_met = run.proven and run.seconds <= target.seconds and run.megabytes <= target.megabytes
            met = "yes" if is_met else "cut short" if bench.limit < target.seconds and not run.proven else "NO"
            took = f"{run.gap:.2%} in {run}" if run.proven and _PROVEN < run.gap < 1 else str(run)
            peak = f"{run.megabytes:.0f}" if is_apart else ""
            yield f"`{name}`", str(target), took, met, peak, f"{run.last[1]:,.2f}", _against_optimum(case, run)


def _cases(bench: Bench, pattern: str) -> Iterator[tuple[str, Case]]:
    named = catalogue(bench.folder).items()
    return ((name, case) for name, case in named if re.fullmatch(pattern, name) and bench.picks(name))


def _run(bench: Bench, case: Case, target: Target, here: bool = True) -> Run:
    changes = {"time_limit": min(target.seconds, bench.limit), "gap": target.gap or _PROVEN}
    run = measure_here(case, bench.folder, changes) if here else measure(case, bench.folder, None, **changes)
    assert run is not None
    return run


def _against_optimum(case: Case, run: Run) -> str:
    (bound, objective), optimum = run.last, case.optimum
    if optimum is None:
        return "none published"
    if bound > optimum * (1 + _ROUNDING):
        return "WRONG: the bound is above it"
    if objective < optimum * (1 - _ROUNDING):
        return "WRONG: below it" if case.is_proven else f"{1 - objective / optimum:.3%} below the best known"
    return "equal" if objective <= optimum * (1 + _ROUNDING) else f"{objective / optimum - 1:.3%} above"
