"""Chooses between the simplex and the interior-point method.

The barrier's cost can be told from the pattern of the matrix, but the simplex method's cannot. So the simplex method
goes first, and gives way once the work that seems to lie ahead of it is more than the barrier would take, or it has
done more than that already. Work is counted, not timed, so every run chooses alike.
"""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

import numpy as np

from xlsolver.engine import simplex
from xlsolver.engine.outcome import Outcome
from xlsolver.program import Program, Status

if TYPE_CHECKING:
    from xlsolver.engine.interior import Interior

# A whole interior-point solve, with its crossover, costs about this many of its iterations.
_ITERATIONS = 30
_PER_VARIABLE, _PER_ENTRY = 100, 25
# Below this much work, some hundredths of a second, loading the barrier's code would cost more than is saved.
_LEAST_WORK = 2e7
# As shares of the barrier's cost: the work before the first look, and the most that the simplex method may do.
_FIRST_LOOK, _MOST_WORK = 0.1, 2.0
_BETWEEN_LOOKS = 1.4


class _Judge:
    def __init__(self, program: Program, deadline: float) -> None:
        self._program, self._deadline = program, deadline
        self._iterations, self._work, self._factor_work = 0, 0.0, 0.0
        self.rival: Interior | None = None

    def allowance(self, iterations: int, work: float) -> float | None:
        if not work:
            return max(_LEAST_WORK, _FIRST_LOOK * self._barrier_work())
        # The simplex method usually takes an iteration for each row. One that is past that may be far from done.
        left = max(len(self._program.rhs) - iterations, iterations)
        ahead = left * (work - self._work) / max(iterations - self._iterations, 1)
        self._iterations, self._work, stake = iterations, work, max(ahead, work / _MOST_WORK)
        if self.rival is None:
            self._factor_work = self._factor_work or _least_factor_work(self._program)
            if stake > self._barrier_work():
                from xlsolver.engine.interior import Interior

                self.rival = Interior(self._program, self._deadline)
                self._factor_work = self.rival.factor_work
        return None if self.rival is not None and stake > self._barrier_work() else _BETWEEN_LOOKS * work

    def _barrier_work(self) -> float:
        matrix = self._program.matrix
        vector_work = _PER_VARIABLE * sum(matrix.shape) + _PER_ENTRY * len(matrix.columns.row)
        return _ITERATIONS * (vector_work + self._factor_work)


def _least_factor_work(program: Program) -> float:
    """Each pair of entries in a column takes a product, unless the column is one of the few longest."""
    lengths = np.sort(np.diff(program.matrix.columns.start)).astype(float)
    usual = lengths[: len(lengths) * 9 // 10]
    return float(usual @ usual) / 2


def solve(program: Program, deadline: float) -> Outcome:
    judge = _Judge(program, deadline)
    first = simplex.solve(program, deadline=deadline, allowance=judge.allowance)
    if first.status is not Status.STOPPED or first.interrupted or time.monotonic() >= deadline:
        return first
    assert judge.rival is not None
    second = judge.rival.solve() or simplex.solve(program, "dual", start=first.basis, deadline=deadline)
    return second._replace(iterations=first.iterations + second.iterations)
