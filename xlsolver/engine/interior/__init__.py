"""The interior-point method: a barrier, a crossover, and the simplex method for the last digits."""

import math
import time

import numpy as np

from xlsolver.engine import simplex, units
from xlsolver.engine.interior import crossover
from xlsolver.engine.interior.barrier import Barrier, Point
from xlsolver.engine.interior.normal_equations import TooDense
from xlsolver.engine.outcome import Outcome, stopped
from xlsolver.engine.progress import Progress
from xlsolver.program import Program

_CONVERGED = 1e-9
# A point this near the optimum still shows the crossover its face.
_NEAR_ENOUGH = 1e-5
_MOST_ITERATIONS = 200
_ITERATIONS_WITHOUT_GAIN = 20


class Interior:
    """Making one works out the pattern of the Cholesky factor, so its cost is known before it is paid."""

    def __init__(self, program: Program) -> None:
        self._program, self._balanced = program, units.balanced(program).apply(program)
        try:
            self._barrier: Barrier | None = Barrier(self._balanced)
        except TooDense:
            self._barrier = None
        self.factor_work = math.inf if self._barrier is None else self._barrier.equations.work()
        """Of one iteration."""

    def solve(self, deadline: float) -> Outcome | None:
        """None if the barrier does not come near an optimum."""
        if self._barrier is None:
            return None
        point, iterations = _converge(self._barrier, deadline)
        if time.monotonic() >= deadline:
            return stopped("interior", iterations=iterations)
        if point is None:
            return None
        basis = crossover.basis_near(self._balanced, *self._barrier.plan_and_duals(point), deadline)
        outcome = simplex.solve(self._program, start=basis, deadline=deadline)
        return outcome._replace(engine="interior", iterations=iterations + outcome.iterations)


def solve(program: Program, deadline: float) -> Outcome:
    """Where there is no optimum the barrier diverges, and the simplex method finds the proof."""
    method = Interior(program)
    if (outcome := method.solve(deadline)) is not None:
        return outcome
    why = "would need too much memory" if math.isinf(method.factor_work) else "found no optimum"
    outcome = simplex.solve(program, deadline=deadline)
    return outcome._replace(message=outcome.message or f"The interior-point method {why}, so the simplex took over.")


def _converge(barrier: Barrier, deadline: float) -> tuple[Point | None, int]:
    progress, best, least_error, found_at, iteration = Progress(), None, math.inf, 0, 0
    with np.errstate(all="ignore"):
        for iteration, (point, error) in enumerate(barrier.iterates()):
            if error < least_error:
                best, least_error, found_at = point, error, iteration
            patience = _ITERATIONS_WITHOUT_GAIN if least_error > _NEAR_ENOUGH else 3
            if error < _CONVERGED or iteration >= min(found_at + patience, _MOST_ITERATIONS):
                break
            if time.monotonic() >= deadline:
                break
            progress.report(f"interior point, iteration {iteration}, error {error:.0e}")
    return best if least_error <= _NEAR_ENOUGH else None, iteration
