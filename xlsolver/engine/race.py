"""Chooses between the simplex and the interior-point method.

The barrier's cost can be told from the pattern of the matrix, but the simplex method's cannot. So the simplex method
goes first, and gives way once it has done as much work as the barrier would. That is never much more than twice the
cost of the better one. Work is counted, not timed, so every run chooses alike.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from xlsolver.engine import simplex
from xlsolver.engine.outcome import Outcome
from xlsolver.program import Program, Status

if TYPE_CHECKING:
    from xlsolver.engine.interior import Interior

# A whole interior-point solve, with its crossover, costs about this many of its iterations.
_ITERATIONS = 30
_PER_VARIABLE, _PER_ENTRY = 140, 20
# Below this much work, a tenth of a second or two, importing SciPy's linear algebra would cost more than is saved.
_LEAST_WORK = 1e8
# With about two entries in a column, as in a cash plan, bases are nearly triangular and the barrier seldom wins.
_NETWORK_ENTRIES, _NETWORK_HEAD_START = 2.2, 8


def solve(program: Program, deadline: float) -> Outcome:
    rivals: list[Interior] = []

    def allowance() -> Iterator[float]:
        (rows, columns), entries = program.matrix.shape, len(program.matrix.columns.row)
        vector_work = _PER_VARIABLE * (rows + columns) + _PER_ENTRY * entries
        head_start = _NETWORK_HEAD_START if entries <= _NETWORK_ENTRIES * columns else 1
        yield max(_LEAST_WORK, head_start * _ITERATIONS * vector_work)
        from xlsolver.engine.interior import Interior

        rivals.append(Interior(program, deadline))
        yield _ITERATIONS * (vector_work + rivals[0].factor_work)

    first = simplex.solve(program, deadline=deadline, allowance=allowance())
    if first.status is not Status.STOPPED or first.interrupted or time.monotonic() >= deadline:
        return first
    second = rivals[0].solve() or simplex.solve(program, "dual", start=first.basis, deadline=deadline)
    return second._replace(iterations=first.iterations + second.iterations)
