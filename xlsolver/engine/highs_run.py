"""One run of HiGHS, on a thread of its own so that ours can show progress and hear Ctrl-C."""

from __future__ import annotations

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis
from xlsolver.engine.progress import Progress
from xlsolver.matrix import Floats
from xlsolver.program import Program

if TYPE_CHECKING:
    from highspy import Highs

SMALLEST_COEFFICIENT = 1e-12
"""HiGHS takes a coefficient up to this for zero, whatever it is told."""

# With larger ones, its search for whole numbers can crash.
LARGEST_COEFFICIENT = 1e15
STATES = {"kBasic": BASIC, "kLower": AT_LOWER, "kUpper": AT_UPPER, "kZero": AT_ZERO, "kNonbasic": AT_ZERO}
_POLL_SECONDS = 0.1
# Some phases of HiGHS look at neither the clock nor our request to stop. After this long it is left to end by itself.
_GRACE_SECONDS = 1.5
_PLANS_KEPT = 8
_FEASIBLE = 2


def new_highs(**options: Any) -> Highs:
    import highspy

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    keep_all = {"small_matrix_value": SMALLEST_COEFFICIENT, "large_matrix_value": math.inf}
    for name, value in {"output_flag": False, **keep_all, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def pass_program(highs: Highs, program: Program) -> bool:
    """False if HiGHS refuses it."""
    rows, columns = program.matrix.shape
    start, row, value = program.matrix.columns
    whole = np.zeros(columns, np.int32) if program.integer is None else program.integer.astype(np.int32)
    by_column, sense = 1, -1 if program.maximise else 1
    status = highs.passModel(
        columns, rows, len(value), by_column, sense, program.constant, program.cost,
        program.lower, program.upper, *program.row_bounds(), start, row, value, whole,
    )  # fmt: skip
    return status.name != "kError"


def pass_basis(highs: Highs, basis: Basis) -> bool:
    """False if HiGHS refuses it."""
    import highspy

    given, columns = highspy.HighsBasis(), highs.getNumCol()
    names = {state: getattr(highspy.HighsBasisStatus, name) for name, state in STATES.items() if name != "kNonbasic"}
    states = [names[state] for state in basis.tolist()]
    given.col_status, given.row_status = states[:columns], states[columns:]
    return highs.setBasis(given).name == "kOk"


class Run:
    """`status` is HiGHS's name for how it ended. After a stop, only the attributes may be read, and not `highs`."""

    def __init__(self, program: Program, **options: Any) -> None:
        self.highs = new_highs(threads=1, large_matrix_value=LARGEST_COEFFICIENT, **options)
        self.status = "kInterrupt" if pass_program(self.highs, program) else "kModelError"
        self.interrupted = False
        self.iterations = 0
        self.nodes = 0
        self.plans: deque[Floats] = deque(maxlen=_PLANS_KEPT)
        """The latest whole-number plans, each better than the one before. None can be better than `bound`."""
        self.bound = math.inf if program.maximise else -math.inf
        self._asked_to_stop = False
        self._ended = threading.Event()
        if program.integer is None:
            self.highs.cbSimplexInterrupt.subscribe(self._on_iterations)
        else:
            self.highs.cbMipInterrupt.subscribe(self._on_nodes)
            self.highs.cbMipImprovingSolution.subscribe(self._on_plan)

    @property
    def plan(self) -> Floats | None:
        return self.plans[-1] if self.plans else None

    @property
    def stopped(self) -> bool:
        return self.interrupted or self.status in ("kInterrupt", "kTimeLimit")

    def start_from(self, plan: Floats) -> None:
        self.highs.setSolution(len(plan), np.arange(len(plan), dtype=np.int32), plan)

    def finish(self, deadline: float, progress: Progress, describe: Callable[[Run], str]) -> Run:
        seconds = deadline - time.monotonic()
        if seconds <= 0 or self.status == "kModelError":
            return self
        self.highs.setOptionValue("time_limit", seconds)
        try:
            threading.Thread(target=self._work, name="HiGHS").start()
            while not self._ended.wait(_POLL_SECONDS) and time.monotonic() < deadline:
                progress.report(describe(self))
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            self._asked_to_stop = True
        try:
            self._ended.wait(_GRACE_SECONDS)
        except KeyboardInterrupt:
            self.interrupted = True
        return self

    def _work(self) -> None:
        highs = self.highs
        try:
            highs.run()
            info = highs.getInfo()
            self.iterations = max(info.simplex_iteration_count, 0)
            if info.mip_node_count >= 0:
                self.nodes, self.bound = info.mip_node_count, info.mip_dual_bound
                if info.primal_solution_status == _FEASIBLE or (info.primal_solution_status and not self.plans):
                    self._keep(np.array(highs.getSolution().col_value))
            self.status = highs.getModelStatus().name
        except (MemoryError, RuntimeError, ValueError):
            self.status = "kSolveError"
        finally:
            # The callbacks refer back to us, and that cycle would keep HiGHS's memory until the next collection.
            highs.clearCallbacks()  # type: ignore[no-untyped-call]
            # On Windows a thread that ends with its scheduler alive can hang.
            highs.resetThreadScheduler(False)
            self._ended.set()

    def _on_iterations(self, event: Any) -> None:
        self.iterations = event.data_out.simplex_iteration_count
        event.interrupt(self._asked_to_stop)

    def _on_nodes(self, event: Any) -> None:
        self.nodes, self.bound = event.data_out.mip_node_count, event.data_out.mip_dual_bound
        event.interrupt(self._asked_to_stop)

    def _on_plan(self, event: Any) -> None:
        self._keep(np.array(event.data_out.mip_solution))

    def _keep(self, plan: Floats) -> None:
        if not (self.plans and np.array_equal(plan, self.plans[-1])):
            self.plans.append(plan)
