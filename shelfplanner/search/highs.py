"""The one wrapper of HiGHS, the solver of mixed-integer linear programs."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import highspy
import numpy as np
from scipy import sparse

from shelfplanner.arrays import Flags, Floats

_POLL_SECONDS = 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class Milp:
    """Minimise `cost @ x`, where `lower <= x <= upper` and `row_lower <= matrix @ x <= row_upper`."""

    cost: Floats
    lower: Floats
    upper: Floats
    is_integer: Flags
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats


@dataclass(frozen=True, eq=False)
class MilpResult:
    # "undecided" covers a stop, the limits on time and nodes, and numerical trouble.
    status: Literal["optimal", "infeasible", "undecided"]
    # The best solution met. HiGHS keeps rules only within tolerances: round it, then check it.
    values: Floats | None = None
    # No solution costs less.
    bound: float = -np.inf


def solve_milp(
    milp: Milp,
    should_stop: Callable[[], object],
    *,
    time_limit: float = np.inf,
    gap: float = 1e-6,
    start: Floats | None = None,
    seed: int = 0,
    max_nodes: int | None = None,
    on_improved: Callable[[float], None] | None = None,
) -> MilpResult:
    """Solve until the bound is within `gap` of the best cost. Returns promptly once `should_stop` is true.

    `start` gives the first columns' values in a known solution. `on_improved` hears each better cost.
    """
    highs = _load(milp, time_limit=float(time_limit), mip_abs_gap=float(gap), random_seed=seed)
    if max_nodes is not None:
        highs.setOptionValue("mip_max_nodes", max_nodes)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    values, bound, abandoned = None, -np.inf, threading.Event()

    def check(event: highspy.HighsCallbackEvent) -> None:
        nonlocal bound
        bound = event.data_out.mip_dual_bound
        event.interrupt(abandoned.is_set())

    def improve(event: highspy.HighsCallbackEvent) -> None:
        nonlocal values
        if len(event.data_out.mip_solution) == len(milp.cost):
            values = np.array(event.data_out.mip_solution)
        if on_improved is not None:
            on_improved(event.data_out.objective_function_value)

    highs.cbMipInterrupt.subscribe(check)
    highs.cbMipImprovingSolution.subscribe(improve)
    # HiGHS can go seconds without asking whether to stop, so it runs aside and is left to notice.
    solver = threading.Thread(target=highs.run, name="HiGHS")
    solver.start()
    try:
        while solver.is_alive() and not should_stop():
            solver.join(_POLL_SECONDS)
    finally:
        abandoned.set()
    if solver.is_alive():
        return MilpResult("undecided", values, bound)
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        return MilpResult("optimal", np.array(highs.getSolution().col_value), highs.getInfo().mip_dual_bound)
    if status == highspy.HighsModelStatus.kSolutionLimit:
        return MilpResult("undecided", values, highs.getInfo().mip_dual_bound)
    return (
        MilpResult("infeasible") if status == highspy.HighsModelStatus.kInfeasible else MilpResult("undecided", values)
    )


def _load(milp: Milp, **options: float) -> highspy.Highs:
    highs, matrix = highspy.Highs(), milp.matrix
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, **options}.items():
        highs.setOptionValue(option, value)
    highs.passModel(
        len(milp.cost), matrix.shape[0], matrix.nnz, int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize), 0.0, milp.cost, milp.lower, milp.upper, milp.row_lower, milp.row_upper,
        matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data, milp.is_integer.astype(np.int32),
    )  # fmt: skip
    return highs
