"""Solves a Pyomo model with HiGHS.

Pyomo compiles the model to a matrix, and highspy takes it from there. Pyomo's own solver interfaces redirect
the process's output, which hangs with threads, and offer no way to cancel or to see networks as they come.
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import highspy
import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from fuzzyhub.solve.control import Stop

# HiGHS's tolerances are absolute, so objectives are scaled to about this size, where they are negligible.
OBJECTIVE_SIZE = 1e4

_Item = TypeVar("_Item")
_PYOMO_IN_USE = threading.Lock()


class _Stopped(Exception):
    pass


@dataclass(frozen=True)
class Answer:
    """`values` maps Pyomo variables to the best solution found, if there is one."""

    values: ComponentMap | None
    bound: float
    finished: bool = False


def until(stop: Stop, items: Iterable[_Item]) -> Iterator[_Item]:
    """The items, for a loop that builds a model and must give up when the solve is stopped."""
    for item in items:
        if stop():
            raise _Stopped
        yield item


def solve_model(
    build: Callable[[], Any],
    gap: float,
    stop: Stop,
    cutoff: float = np.inf,
    report: Callable[[Any, Answer], None] | None = None,
) -> tuple[Any, Answer]:
    """Build and minimise a model whose objective is never negative. Solutions above `cutoff` are of no interest."""
    try:
        with _PYOMO_IN_USE:
            model = build()
            form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    except _Stopped:
        return None, Answer(None, 0.0)
    highs = highspy.Highs()
    options = {
        "output_flag": False,
        "time_limit": stop.remaining,
        "mip_rel_gap": gap,
        "mip_abs_gap": 0.0,
        "mip_feasibility_tolerance": 1e-8,
        "objective_bound": float(cutoff),
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(_linear_program(form))

    def check(event: Any) -> None:
        if report:
            report(model, Answer(None, max(event.data_out.mip_dual_bound, 0.0)))
        if stop():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(check)
    if report:
        highs.cbMipImprovingSolution.subscribe(
            lambda event: report(model, Answer(_values(form, event.data_out.mip_solution), 0.0))
        )
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kObjectiveBound):
        return model, Answer(None, cutoff, finished=True)
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = _values(form, highs.getSolution().col_value) if found else None
    return model, Answer(
        values, min(max(info.mip_dual_bound, 0.0), cutoff), status == highspy.HighsModelStatus.kOptimal
    )


def _linear_program(form: Any) -> Any:
    program, matrix = highspy.HighsLp(), form.A.tocsc()
    program.num_row_, program.num_col_ = matrix.shape
    program.col_cost_, program.offset_ = form.c.toarray()[0], float(form.c_offset[0])
    bounds = [variable.bounds for variable in form.columns]
    program.col_lower_ = [-np.inf if low is None else low for low, _ in bounds]
    program.col_upper_ = [np.inf if high is None else high for _, high in bounds]
    kinds = highspy.HighsVarType
    program.integrality_ = [kinds.kInteger if variable.is_integer() else kinds.kContinuous for variable in form.columns]
    sense = np.array([row.bound_type for row in form.rows])
    program.row_lower_ = np.where(sense <= 0, form.rhs, -np.inf)
    program.row_upper_ = np.where(sense >= 0, form.rhs, np.inf)
    program.a_matrix_.start_, program.a_matrix_.index_ = matrix.indptr, matrix.indices
    program.a_matrix_.value_ = matrix.data
    return program


def _values(form: Any, solution: Iterable[float]) -> ComponentMap:
    return ComponentMap(zip(form.columns, solution, strict=True))
