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

_Item = TypeVar("_Item")
_PYOMO_IN_USE = threading.Lock()


class _Stopped(Exception):
    pass


@dataclass(frozen=True)
class Answer:
    """`values` maps Pyomo variables to the best solution found, if there is one.

    The bound is infinite if there is none. `ended` says that HiGHS stopped by itself, with or without a proof.
    """

    values: ComponentMap | None
    bound: float
    ended: bool = False


def until(stop: Stop, items: Iterable[_Item]) -> Iterator[_Item]:
    """The items, for a loop that builds a model and must give up when the solve is stopped."""
    for item in items:
        if stop():
            raise _Stopped
        yield item


def solve_model(
    build: Callable[[], Any], gap: float, stop: Stop, report: Callable[[Any, Answer], None], presolve: bool = True
) -> tuple[Any, Answer]:
    """Minimise the `model` of what `build` returns. Its objective is never negative."""
    try:
        with _PYOMO_IN_USE:
            built = build()
            form = LinearStandardFormCompiler().write(built.model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    except _Stopped:
        return None, Answer(None, 0.0)
    highs = highspy.Highs()
    options = {
        "output_flag": False,
        "time_limit": stop.remaining,
        "mip_rel_gap": gap,
        "mip_abs_gap": 0.0,
        "mip_feasibility_tolerance": 1e-8,
        "presolve": "choose" if presolve else "off",
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(_linear_program(form))

    def check(event: Any) -> None:
        report(built, Answer(None, _finite(event.data_out.mip_dual_bound)))
        if stop():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(check)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(built, Answer(_values(form, event.data_out.mip_solution), 0.0))
    )
    highs.run()
    status, info, statuses = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    if status == statuses.kInfeasible:
        return built, Answer(None, np.inf, ended=True)
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = _values(form, highs.getSolution().col_value) if found else None
    ended = status not in (statuses.kTimeLimit, statuses.kInterrupt)
    bound = _finite(info.mip_dual_bound) if status == statuses.kOptimal or not ended else 0.0
    return built, Answer(values, bound, ended)


def _finite(bound: float) -> float:
    return bound if 0 < bound < np.inf else 0.0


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
