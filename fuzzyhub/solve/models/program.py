"""A linear or mixed-integer programme that is built from arrays and solved by HiGHS.

The `auto` engine solves many small ones, for which building a Pyomo model would take most of the time.
"""

from collections.abc import Callable
from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.solve.control import Stop

_STATUS = highspy.HighsModelStatus
_TIGHTEST_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Answer:
    """The best values found, if any, a lower bound, and each row's dual value."""

    values: Vector | None
    bound: float
    duals: Vector


class Program:
    """Minimises over columns that run from 0 to an upper limit."""

    def __init__(self) -> None:
        self._columns: list[np.ndarray] = []
        self._rows: list[np.ndarray] = [np.zeros((2, 0))]
        self._entries: list[list[np.ndarray]] = [[np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)]]

    def add_columns(self, costs: ArrayLike, upper: ArrayLike = 1.0, *, whole: bool = False) -> Indices:
        return _append(self._columns, np.array(np.broadcast_arrays(costs, upper, whole), dtype=np.float64))

    def add_rows(self, count: int, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Indices:
        return _append(self._rows, np.array([np.broadcast_to(limit, count) for limit in (lower, upper)]))

    def add_entries(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Entries in the same place add up."""
        self._entries.append([part.ravel() for part in np.broadcast_arrays(rows, columns, values)])

    def solve(
        self,
        stop: Stop,
        gap: float = 0.0,
        cutoff: float = np.inf,
        note: Callable[[Vector], None] | None = None,
        most_nodes: int | None = None,
    ) -> Answer:
        """Solutions above `cutoff` are of no interest. `note` sees each better one as it is found."""
        highs, is_mixed = highspy.Highs(), any(block[2].any() for block in self._columns)
        options: dict[str, bool | int | float | str] = {"output_flag": False}
        if is_mixed:
            options |= {"mip_rel_gap": gap, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-9}
            options |= {"objective_bound": float(cutoff), "time_limit": stop.remaining}
            options |= {"mip_max_nodes": most_nodes} if most_nodes else {}
            highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop()))
        else:
            options |= {"presolve": "off", "primal_feasibility_tolerance": _TIGHTEST_TOLERANCE}
            options |= {"dual_feasibility_tolerance": _TIGHTEST_TOLERANCE, "small_matrix_value": 1e-12}
        if note:
            highs.cbMipImprovingSolution.subscribe(lambda event: note(np.array(event.data_out.mip_solution)))
        for name, value in options.items():
            highs.setOptionValue(name, value)
        self._pass_to(highs)
        highs.run()
        status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
        if status in (_STATUS.kInfeasible, _STATUS.kObjectiveBound):
            return Answer(None, cutoff, np.zeros(0))
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        is_sound = is_mixed and status in (
            _STATUS.kOptimal,
            _STATUS.kTimeLimit,
            _STATUS.kInterrupt,
            _STATUS.kSolutionLimit,
        )
        bound = min(info.mip_dual_bound, cutoff) if is_sound else -np.inf
        return Answer(np.array(solution.col_value) if found else None, bound, np.array(solution.row_dual))

    def _pass_to(self, highs: highspy.Highs) -> None:
        (costs, upper, whole), (row_lower, row_upper) = np.hstack(self._columns), np.hstack(self._rows)
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        places, merged = np.unique(columns * len(row_lower) + rows, return_inverse=True)
        columns, rows = np.divmod(places, max(len(row_lower), 1))
        starts = np.searchsorted(columns, np.arange(len(costs)))
        highs.passModel(
            len(costs),
            len(row_lower),
            len(places),
            highspy.MatrixFormat.kColwise,
            highspy.ObjSense.kMinimize,
            0.0,
            costs,
            np.zeros(len(costs)),
            upper,
            row_lower,
            row_upper,
            starts.astype(np.int32),
            rows.astype(np.int32),
            np.bincount(merged, values, len(places)),
            whole.astype(np.int32),
        )


def _append(blocks: list[np.ndarray], block: np.ndarray) -> Indices:
    before = sum(earlier.shape[1] for earlier in blocks)
    blocks.append(block)
    return np.arange(before, before + block.shape[1])
