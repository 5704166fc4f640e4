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
from xlsolver.engine.outcome import Basis, Outcome
from xlsolver.engine.simplex import Look
from xlsolver.program import Program, Status

if TYPE_CHECKING:
    from xlsolver.engine.interior import Interior

# A whole interior-point solve, with its crossover, costs about this many of its iterations.
_ITERATIONS = 36
_PER_VARIABLE, _PER_ENTRY = 100, 25
# Below this much work, a hundredth of a second, loading the barrier's code would cost more than is saved.
_LEAST_WORK = 1e7
# As shares of the barrier's cost: the work before the first look, and the most that the simplex method may do.
_FIRST_LOOK, _MOST_WORK = 0.12, 1.5
# A solve from a basis usually ends long before its violations would suggest.
_FIRST_LOOK_IF_WARM = 0.6
_BETWEEN_LOOKS = 1.25
# Even where their number stands still, an iteration is taken to mend this many violations for good.
_LEAST_MENDED = 0.15
# Ordering the factor is itself costly, so it waits until the stake is this many times the least that the barrier takes.
_WORTH_ORDERING = 1.5


class _Judge:
    def __init__(self, program: Program, deadline: float, is_warm: bool) -> None:
        self._program, self._deadline, self._is_warm = program, deadline, is_warm
        self._looks, self._factor_work = [Look(0, 0.0, None)] * 2, 0.0
        self.rival: Interior | None = None

    def allowance(self, look: Look) -> float | None:
        first = max(_LEAST_WORK, (_FIRST_LOOK_IF_WARM if self._is_warm else _FIRST_LOOK) * self._barrier_work())
        if look.work < first and self.rival is None and not self._factor_work:
            if look.work:
                self._looks.append(look)
            return max(first / _BETWEEN_LOOKS**2, _BETWEEN_LOOKS * look.work)
        if self._is_warm and look.violations is None:
            # There is no telling what is left, and it is usually little.
            return _BETWEEN_LOOKS * look.work
        ahead, spent = self._work_ahead(look), look.work / _MOST_WORK
        if self.rival is None:
            self._factor_work = self._factor_work or _least_factor_work(self._program)
            if max(ahead / _WORTH_ORDERING, spent) > self._barrier_work():
                from xlsolver.engine.interior import Interior

                self.rival = Interior(self._program, self._deadline)
                self._factor_work = self.rival.factor_work
        gives_way = self.rival is not None and max(ahead, spent) > self._barrier_work()
        return None if gives_way else _BETWEEN_LOOKS * look.work

    def _work_ahead(self, look: Look) -> float:
        then, rows = self._looks[-2], len(self._program.rhs)
        self._looks.append(look)
        steps = max(look.iterations - then.iterations, 1)
        if look.violations is not None:
            left = look.violations / max(((then.violations or 0) - look.violations) / steps, _LEAST_MENDED)
        else:
            # A phase usually takes an iteration for each row. One that is past that may be far from done.
            left = rows - look.iterations if look.iterations < rows else 2 * look.iterations
        return left * (look.work - then.work) / steps

    def _barrier_work(self) -> float:
        matrix = self._program.matrix
        vector_work = _PER_VARIABLE * sum(matrix.shape) + _PER_ENTRY * len(matrix.columns.row)
        return _ITERATIONS * (vector_work + self._factor_work)


def _least_factor_work(program: Program) -> float:
    """Each pair of entries in a column takes a product, unless the column is one of the few longest."""
    lengths = np.sort(np.diff(program.matrix.columns.start)).astype(float)
    usual = lengths[: len(lengths) * 9 // 10]
    return float(usual @ usual) / 2


def solve(program: Program, deadline: float, start: Basis | None = None, method: str = "auto") -> Outcome:
    judge = _Judge(program, deadline, start is not None)
    first = simplex.solve(program, method, start=start, deadline=deadline, allowance=judge.allowance)
    if first.status is not Status.STOPPED or first.interrupted or time.monotonic() >= deadline:
        return first
    assert judge.rival is not None
    second = judge.rival.solve() or judge.rival.proof
    second = second or simplex.solve(program, first.engine, start=first.basis, deadline=deadline)
    return second._replace(iterations=first.iterations + second.iterations)
