"""The interior-point method: a barrier, a crossover, and the simplex method for the last digits."""

import contextlib
import math
import time

import numpy as np

from xlsolver.engine import simplex, units
from xlsolver.engine.interior import crossover
from xlsolver.engine.interior.barrier import Barrier
from xlsolver.engine.interior.cholesky import TooDense
from xlsolver.engine.outcome import Outcome, stopped
from xlsolver.engine.progress import Progress
from xlsolver.matrix import Floats
from xlsolver.program import Program

_CONVERGED = 1e-9
# A point this near the optimum still shows the crossover its face.
_NEAR_ENOUGH = 1e-5
_MOST_ITERATIONS = 200
# Iterations without gain after which the barrier gives up, far from the optimum and near it.
_PATIENCE_FAR, _PATIENCE_NEAR = 20, 3


class _OutOfTime(Exception):
    pass


class Interior:
    """Making one works out the pattern of the Cholesky factor, so `factor_work` is known before it is spent."""

    def __init__(self, program: Program, deadline: float) -> None:
        self._program, self._deadline, self._balanced = program, deadline, units.balanced(program).apply(program)
        self._progress, self._news, self._iterations = Progress(), "preparing", 0
        self._barrier: Barrier | None = None
        with contextlib.suppress(TooDense, _OutOfTime):
            self._barrier = Barrier(self._balanced, self._pause)
        self.factor_work = math.inf if self._barrier is None else self._barrier.work()

    def solve(self) -> Outcome | None:
        """None if the barrier does not come near an optimum."""
        try:
            self._pause()
            if self._barrier is None or (point := self._converge(self._barrier)) is None:
                return None
        except _OutOfTime:
            return stopped("interior", iterations=self._iterations)
        basis = crossover.basis_near(self._balanced, *point, self._deadline)
        outcome = simplex.solve(self._program, start=basis, deadline=self._deadline)
        return outcome._replace(engine="interior", iterations=self._iterations + outcome.iterations)

    def _pause(self) -> None:
        if time.monotonic() >= self._deadline:
            raise _OutOfTime
        self._progress.report(f"interior point, {self._news}")

    def _converge(self, barrier: Barrier) -> tuple[Floats, Floats] | None:
        best, least_error, found_at = None, math.inf, 0
        with np.errstate(all="ignore"):
            for iteration, error in enumerate(barrier.errors()):
                self._iterations, self._news = iteration, f"iteration {iteration}, error {error:.0e}"
                if error < least_error:
                    best, least_error, found_at = barrier.plan_and_duals(), error, iteration
                patience = _PATIENCE_FAR if least_error > _NEAR_ENOUGH else _PATIENCE_NEAR
                if error < _CONVERGED or iteration >= min(found_at + patience, _MOST_ITERATIONS):
                    break
        return best if least_error <= _NEAR_ENOUGH else None


def solve(program: Program, deadline: float) -> Outcome:
    """Where there is no optimum the barrier diverges, and the simplex method finds the proof."""
    method = Interior(program, deadline)
    if (outcome := method.solve()) is not None:
        return outcome
    why = "would need too much memory" if math.isinf(method.factor_work) else "found no optimum"
    outcome = simplex.solve(program, deadline=deadline)
    return outcome._replace(message=outcome.message or f"The interior-point method {why}, so the simplex took over.")
