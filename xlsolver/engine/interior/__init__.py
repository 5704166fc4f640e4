"""The interior-point method: a barrier, a crossover, and the simplex method for the last digits."""

import contextlib
import math
import time

import numpy as np

from xlsolver.engine import certify, simplex, units
from xlsolver.engine.interior import crossover
from xlsolver.engine.interior.barrier import Barrier
from xlsolver.engine.interior.cholesky import TooDense
from xlsolver.engine.interior.crossover import Point
from xlsolver.engine.outcome import Outcome, stopped
from xlsolver.engine.progress import Progress
from xlsolver.matrix import Floats
from xlsolver.program import Program, Status

# From a point this near the optimum the simplex method may have some way to go, but far less than from anywhere else.
_ROUGHLY_THERE = 1e-3
_CLEARLY_WORSE = 10
_MOST_ITERATIONS = 200
# Below each error, the iterations without gain after which the barrier stops.
_PATIENCE = (3e-13, 0), (1e-10, 2), (1e-5, 3), (_ROUGHLY_THERE, 8), (math.inf, 20)


class _OutOfTime(Exception):
    pass


class Interior:
    """Making one works out the pattern of the Cholesky factor, so `factor_work` is known before it is spent."""

    def __init__(self, program: Program, deadline: float) -> None:
        self._program, self._deadline, self._units = program, deadline, units.balanced(program)
        self._balanced = self._units.apply(program)
        self.proof: Outcome | None = None
        self._progress, self._news, self._iterations = Progress(), "preparing", 0
        self._barrier: Barrier | None = None
        with contextlib.suppress(TooDense, _OutOfTime):
            self._barrier = Barrier(self._balanced, self._pause)
        self.factor_work = math.inf if self._barrier is None else self._barrier.work()

    def solve(self) -> Outcome | None:
        """None if the barrier does not come near an optimum. It may then have found a `proof` that there is no plan."""
        try:
            self._pause()
            if self._barrier is None or (points := self._converge(self._barrier)) is None:
                return None
        except _OutOfTime:
            return stopped("interior", iterations=self._iterations)
        basis = crossover.basis_near(self._balanced, *points, self._deadline)
        outcome = simplex.solve(self._program, "finish", start=basis, deadline=self._deadline)
        return outcome._replace(engine="interior", iterations=self._iterations + outcome.iterations)

    def _pause(self) -> None:
        if time.monotonic() >= self._deadline:
            raise _OutOfTime
        self._progress.report(f"interior point, {self._news}")

    def _converge(self, barrier: Barrier) -> tuple[Point, Point] | None:
        """The best point, and one that was clearly less good."""
        points: list[tuple[float, Point]] = []
        least_error, found_at = math.inf, 0
        with np.errstate(all="ignore"):
            for iteration, error in enumerate(barrier.errors()):
                self._iterations, self._news = iteration, f"iteration {iteration}, error {error:.0e}"
                if error < least_error:
                    least_error, found_at = error, iteration
                    points.append((error, barrier.plan_and_duals()))
                    while len(points) > 2 and points[1][0] > _CLEARLY_WORSE * error:
                        del points[0]
                elif least_error > _ROUGHLY_THERE and self._proves_infeasible(barrier.plan_and_duals()[1]):
                    return None
                patience = next(turns for below, turns in _PATIENCE if least_error <= below)
                if iteration >= min(found_at + patience, _MOST_ITERATIONS):
                    break
        return (points[-1][1], points[0][1]) if least_error <= _ROUGHLY_THERE else None

    def _proves_infeasible(self, duals: Floats) -> bool:
        """Where there is no plan the duals grow without end, and soon the costs count for nothing beside them."""
        ray = (-duals if self._program.maximise else duals) / self._units.row
        ray[ray * self._program.relations < 0] = 0.0
        proof = Outcome(
            Status.INFEASIBLE, "interior", ray=ray / np.abs(ray).max(initial=0.0), iterations=self._iterations
        )
        if certify.check(self._program, proof) is None:
            self.proof = proof
        return self.proof is not None


def solve(program: Program, deadline: float) -> Outcome:
    """Where there is no optimum the barrier diverges, and the simplex method finds a proof that blames fewer rows."""
    method = Interior(program, deadline)
    if (outcome := method.solve()) is not None:
        return outcome
    why = "would need too much memory" if math.isinf(method.factor_work) else "found no optimum"
    outcome = simplex.solve(program, deadline=deadline)
    return outcome._replace(message=outcome.message or f"The interior-point method {why}, so the simplex took over.")
